"""Whether the evidence still speaks of the software as it is now."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import PurePosixPath

from pytest_reliability._base import clock
from pytest_reliability._base.text import clean
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.window import last_seen
from pytest_reliability._recording.git.project import GitProject
from pytest_reliability._recording.git.revision import PROGRAM_SUFFIXES, label_of
from pytest_reliability._recording.run import Run
from pytest_reliability._settings.keys import Settings

from .line import tested_code
from .order import Step

_USUAL_AGE_DAYS = 7
_CLOCK_SKEW_DAYS = 1 / 24


def staleness(data: FailureData, settings: Settings) -> Iterator[str]:
    runs = data.recorded.runs
    limit = settings.max_age_days or (_USUAL_AGE_DAYS if runs else None)
    last = last_seen(data)
    if limit and not last:
        yield doubts.AGE_UNKNOWN
    if limit and last:
        age = (datetime.fromtimestamp(clock.now(), UTC) - last) / timedelta(days=1)
        if runs and age < -_CLOCK_SKEW_DAYS:
            yield doubts.run_in_the_future(last)
        if age > limit:
            yield doubts.too_old(age, limit, "Run the tests again" if runs else "Fetch newer data")
    if runs and data.recorded.change_since:
        yield doubts.code_changed(runs[-1].revision, data.recorded.change_since)


def change_since(step: Step, settings: Settings, git: GitProject | None) -> str | None:
    """How the checkout differs, by content, from the code that this run tested."""
    run, named = step.head, settings.revision
    if (
        named
        and label_of(run.revision) not in (None, named, named[:9])
        and not (run.code and run.code.commit.startswith(named))
    ):
        return f"the code is now at {clean(named)}"
    tested = tested_code(run)
    if git is None or tested is None or git.revision == run.revision:
        return None
    if text := git.changes.prose_in_use(tested.commit, git.checkout.commit):
        return f"{clean(text)}, which the code names, has changed since"
    if tested.fingerprint == git.checkout.fingerprint:
        return None
    # An old run's uncommitted changes are known only by a digest.
    files = None if run.code is None and "+" in (run.revision or "") else git.changes.files(tested, git.checkout)
    if files is None:
        return f"the code is now at {label_of(git.revision)}"
    is_same_commit = tested.commit == git.checkout.commit
    changed = next((name for name in files if not _is_an_output(name, run, git)), None)
    if changed is None:
        return None
    return (
        f"{clean(changed)} has been edited since" if is_same_commit else f"the code is now at {label_of(git.revision)}"
    )


def _is_an_output(name: str, run: Run, git: GitProject) -> bool:
    """A data file that the tests themselves wrote does not spoil their run."""
    is_uncommitted = any(path.endswith(name) for path in git.checkout.edits)
    if PurePosixPath(name).suffix in PROGRAM_SUFFIXES or not is_uncommitted or not (git.folder / name).is_file():
        return False
    return run.started <= (git.folder / name).stat().st_mtime <= run.started + run.seconds
