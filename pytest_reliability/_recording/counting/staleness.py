"""Whether the evidence still speaks of the software as it is now."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from pytest_reliability._base import clock
from pytest_reliability._base.text import clean
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.recorded import RunSummary
from pytest_reliability._data.window import last_seen
from pytest_reliability._recording.git.revision import commit_of, current_revision, edited_since, label_of
from pytest_reliability._settings.project import Project

_USUAL_AGE_DAYS = 7
_CLOCK_SKEW_DAYS = 1 / 24
_COMMIT_LABEL = re.compile(r"([0-9a-f]{9})(?: with changes \w+)?")


def staleness(data: FailureData, project: Project, *, is_own: bool) -> Iterator[str]:
    """Only the project's own history is compared with its checkout."""
    settings, runs = project.settings, data.recorded.runs
    limit = settings.max_age_days or (_USUAL_AGE_DAYS if runs else None)
    last = last_seen(data)
    if limit and last:
        age = (datetime.fromtimestamp(clock.now(), UTC) - last) / timedelta(days=1)
        if runs and age < -_CLOCK_SKEW_DAYS:
            yield doubts.run_in_the_future(last)
        if age > limit:
            yield doubts.too_old(age, limit, "Run the tests again" if runs else "Fetch newer data")
    if runs and is_own and (change := _change_since(runs[-1], project)):
        yield doubts.code_changed(runs[-1].revision, change)


def _change_since(run: RunSummary, project: Project) -> str | None:
    if named := project.settings.revision:
        return f"the code is now at {clean(named)}" if run.revision not in (None, named, named[:9]) else None
    tested = _COMMIT_LABEL.fullmatch(run.revision or "")
    now = current_revision(project.root) if tested else None
    if not tested or not now or label_of(now) == run.revision:
        return None
    if not (commit_of(now) or "").startswith(tested[1]) or label_of(now) == tested[1]:
        return f"the code is now at {label_of(now)}"
    # Not every difference counts, or setting a target, or a job's own outputs, would spoil the run.
    edited = edited_since(project.root, run.finished.timestamp())
    return f"{clean(edited)} has been edited since" if edited else None
