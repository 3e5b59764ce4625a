"""Turning a 'since' that names a revision into one that the data can place."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import excerpt
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.lookback import CodeHistory
from pytest_reliability._data.window import as_date
from pytest_reliability._recording.git.repository import Repository, Unreadable
from pytest_reliability._recording.git.revision import resolve_tag


def resolved_since(since: str | None, data: FailureData, root: Path) -> str | None:
    """A recorded revision or a git tag, as the date or the place that it stands for."""
    if since is None or as_date(since) or not (data.recorded.runs or data.origin.start):
        return since
    tags = data.lookback.releases if isinstance(data.lookback, CodeHistory) and not data.recorded.runs else ()
    if own := next((tag for tag in tags if tag.name == since), None):
        # The source may be another repository than the one that the command runs in. The tagged commit is not "since".
        return datetime.fromtimestamp(round(own.branched * 86400) + 1, UTC).isoformat()
    runs, tag = data.recorded.runs, resolve_tag(root, since) if not since.isdigit() else None
    if tag is None and not since.isdigit() and since[0] != "+" and all(run.revision != since for run in runs):
        _refuse_if_shallow(since, root)
    labels = {since, *([tag[0][:9]] if tag else [])}
    first = next((index for index, run in enumerate(runs) if run.revision in labels), None)
    if first is not None:
        return repr(runs[first - 1].end if first else 0.0)
    return datetime.fromtimestamp(tag[1], UTC).isoformat() if tag else since


def _refuse_if_shallow(since: str, root: Path) -> None:
    """A tag such as 1.2 that was not fetched would otherwise be read as a place on the axis."""
    with suppress(Unreadable):
        if Repository.at(root).is_shallow:
            raise ReliabilityError(
                f"since is '{excerpt(since)}', and this shallow clone has no such tag. Run 'git fetch --unshallow "
                "--tags' (in a workflow, fetch-depth: 0), or give a date. Write a place on the axis as +2.5."
            )
