"""The fixes in a repository's past as faults."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from pytest_reliability._base.errors import describe
from pytest_reliability._base.text import clean
from pytest_reliability._base.words import count
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.fault import Fault
from pytest_reliability._data.lookback import CodeHistory, Days, Tagged
from pytest_reliability._data.origin import Origin
from pytest_reliability._data.source_files import component_of
from pytest_reliability._recording.git.fixes import Fix
from pytest_reliability._recording.git.past import Past, read_past
from pytest_reliability._recording.git.repository import Repository
from pytest_reliability._recording.git.revision import code_folder
from pytest_reliability._recording.git.tags import branching_points, commit_address, release_tags
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.project import Project

from .file_history import source_files, with_measures

_DAY = 86400
_FILES_LISTED = 20
_NEIGHBOURS = 5
_WRONG_CLOCK_DAYS = 365


@dataclass(frozen=True)
class Fixed:
    """`faults` are placed in days since `start`."""

    faults: tuple[Fault, ...]
    start: datetime
    days: float
    history: CodeHistory
    head: str
    notes: tuple[str, ...]
    repeated: int


def git_data(folder: Path, settings: Settings) -> FailureData:
    """The fixes in a checkout, one folder of it or a bare repository, against days since its first source.

    The observation ends at the commit that is checked out. The user's settings for git apply. Where git cannot
    read the folder, it raises ReliabilityError. docs/escaped.md has the rules.
    """
    fixed = read_fixes(folder, settings, measure=settings.measure_code is not False)
    reasons = (fixed.history.flaw, None if fixed.faults else doubts.NO_FIXES)
    origin = Origin(
        name=clean(f"the git history of {Path(os.path.abspath(folder)).name} at {fixed.head[:9]}"),  # noqa: PTH100 (keeps a link's name)
        notes=fixed.notes,
        set_aside=+Counter({"fixes that were applied again": fixed.repeated}),
        doubts=tuple(filter(None, reasons))[:1],
        start=fixed.start,
        lists_only_fixed=True,
    )
    times = [fault.found or 0 for fault in fixed.faults]
    return FailureData.from_times(
        times, fixed.days, unit="days", details=fixed.faults, origin=origin, lookback=fixed.history
    )


def fixes_beside_runs(project: Project) -> Fixed:
    """A git history that cannot be read costs the report on the test runs no more than a note."""
    try:
        return read_fixes(code_folder(project.root), project.settings, measure=bool(project.settings.measure_code))
    except Exception as error:
        return Fixed((), _date(0), 0, CodeHistory(problem=describe(error)), "", (), 0)


def read_fixes(folder: Path, settings: Settings, *, measure: bool, measure_on: Sequence[float] = ()) -> Fixed:
    repository = Repository.at(folder)
    with repository.objects() as objects:
        past = read_past(repository, objects, settings)
        points = branching_points(objects, release_tags(repository), [change.commit for change in past.changes])
        seconds = _steadied(np.array([change.time for change in past.changes], dtype=float))
        days = seconds / _DAY
        ours = [name.startswith(repository.prefix) for name in past.tree.names]
        files = None if repository.is_shallow else source_files(past, days, ours, repository)
        if files and measure:
            files = with_measures(files, past, days, repository, objects, measure_on)
    lines = [[new for file, new in change.new_lines if ours[file]] for change in past.changes]
    changed = [number for number, new in enumerate(lines) if new]
    fixes = [fix for fix in past.fixes if not fix.files or any(ours[file] for file in fix.files)]
    first = min([*changed[:1], *(fix.found for fix in fixes[:1])], default=len(days) - 1)
    history = CodeHistory(
        end=float(days[-1]),
        found=days[[fix.found for fix in fixes]],
        introduced=days[[fix.found if fix.introduced is None else fix.introduced for fix in fixes]],
        changed=days[changed],
        new_lines=np.array([sum(lines[number]) for number in changed], dtype=float),
        is_mute=np.array([past.changes[number].is_mute for number in changed], dtype=bool),
        releases=[
            Tagged(clean(tag.name, 60), max(tag.time / _DAY, float(days[at])), float(days[at]))
            for tag, at in points.items()
            if tag.time <= seconds[-1] or tag.commit == past.changes[at].commit
        ],
        files=files,
        problem=doubts.SHALLOW_CLONE if repository.is_shallow else None,
    )
    address = commit_address(repository)
    return Fixed(
        tuple(_fault(fix, past, seconds, float(days[first]), repository, address) for fix in fixes),
        _date(seconds[first]),
        float(days[-1] - days[first]),
        history,
        repository.head,
        tuple(_notes(past, settings)),
        past.repeated,
    )


def _steadied(seconds: Days) -> Days:
    """Commit times that never fall. One from a wrong clock takes its neighbours' time, and moves no other."""
    around = np.lib.stride_tricks.sliding_window_view(np.pad(seconds, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    later = np.median(around[:, _NEIGHBOURS + 1 :], axis=1)
    is_ahead = seconds > later + _WRONG_CLOCK_DAYS * _DAY
    is_ahead[-_NEIGHBOURS:] = False
    is_wrong = (
        is_ahead
        | (seconds < _WRONG_CLOCK_DAYS * _DAY)
        | (seconds > datetime.now(UTC).timestamp() + _WRONG_CLOCK_DAYS * _DAY)
    )
    sound = seconds[~is_wrong]
    return np.maximum.accumulate(np.where(is_wrong, sound[0] if len(sound) else 0, seconds))


def _fault(fix: Fix, past: Past, seconds: Days, first: float, repository: Repository, address: str | None) -> Fault:
    names = (past.tree.names[file] for file in fix.files)
    files = [clean(name.removeprefix(repository.prefix)) for name in names if name.startswith(repository.prefix)]
    found, found_on = float(seconds[fix.found] / _DAY - first), _date(seconds[fix.found])
    # A shallow clone's first commit seems to have written all that is older.
    is_dated = fix.introduced is not None and (fix.introduced > 0 or not repository.is_shallow)
    return Fault(
        found=found,
        title=fix.title or "(no message)",
        id=fix.commits[0][:9],
        is_open=False,
        fixed=found,
        found_on=found_on,
        fixed_on=found_on,
        introduced_on=_date(seconds[fix.introduced or 0]) if is_dated else None,
        component=component_of(files[0]) if files else None,
        url=address and address + fix.commits[0],
        location=files[0] if files else None,
        commits=tuple(fix.commits),
        files=tuple(files[:_FILES_LISTED]),
        why=f"Taken for a fix because {fix.why}.",
    )


def _notes(past: Past, settings: Settings) -> Iterator[str]:
    if past.unread:
        files = count(len(past.unread), "source files")
        yield f"This clone lacks the content of {files}, such as {clean(past.unread[0])}, so no fix there is seen."
    counted = [commit for fix in past.fixes for commit in fix.commits]
    for name in settings.count_commits:
        if not any(commit.startswith(name) for commit in counted):
            yield f"count-commits names {name}, which is not a fix of its own in this history. Check the hash."


def _date(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
