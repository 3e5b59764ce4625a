"""What became of a failing test that a later run does not have."""

import re

from pytest_reliability._recording.git.changes import ChangedUnit, Changes
from pytest_reliability._recording.git.paths import usual_kind
from pytest_reliability._recording.run import Run

from .identity import without_parameters
from .line import Place

# What Surefire, Gradle, Go and Mocha call a case that they write only when a class, package or suite fails as a whole.
_STAND_IN = re.compile(
    r"|initializationError|classMethod|executionError|TestMain|\[(?:build|setup) failed\]"
    r'|.*"(?:before|after) (?:all|each)" hook.*'
)


def stands_in_for(test: str) -> str | None:
    """How the ids of the real tests start, if this one is a stand-in."""
    owner, separator, name = test.partition("::")
    return owner + separator if separator and (name == owner or _STAND_IN.fullmatch(name)) else None


def is_gone(test: str, run: Run, *, whole_file: bool = False) -> bool:
    """Its file ran whole, without it. With `whole_file`, a run of the whole suite without its file will do too."""
    if not _would_list(test, run):
        return False
    path = test.partition("::")[0] + "::"
    return (whole_file and not run.by_path) or any(other.startswith(path) for other in (*run.outcomes, *run.left_out))


def successors(test: str, before: Run | None, run: Run, old: Place, new: Place, changes: Changes | None) -> list[str]:
    """The new ids of a test that was renamed or moved, or whose parameter has another id."""
    if before is None or not _would_list(test, run):
        return []
    function = without_parameters(test)
    names = {function}
    if changes and old.code and new.code:
        names |= _renamed(function, changes.units(old.code, new.code) or [])
    known = {*before.outcomes, *before.left_out}
    return [
        other for other in (*run.outcomes, *run.left_out) if other not in known and without_parameters(other) in names
    ]


def _would_list(test: str, run: Run) -> bool:
    return (
        run.scope != "narrowed"
        and not run.problem
        and test not in run.left_out
        and (run.scope == "whole" or bool(run.left_out))
    )


def _renamed(function: str, changed: list[ChangedUnit]) -> set[str]:
    def test_id(unit: ChangedUnit) -> str:
        return f"{unit.path}::{unit.name.replace('.', '::')}"

    was = next((unit.old for unit in changed if test_id(unit) == function and not unit.new), None)
    if was is None:
        return set()
    added = [(unit, unit.new) for unit in changed if unit.new and not unit.old]
    same = {test_id(unit) for unit, now in added if now.meaning == was.meaning}
    # Reworded as well as renamed: it must still use all that it used, and something must have been mended.
    is_mended = any(usual_kind(unit.path) != "test" for unit in changed)
    return same or {test_id(unit) for unit, now in added if is_mended and was.names and now.names >= was.names}
