"""Listing the recorded runs, and setting one aside or bringing it back. Nothing is ever deleted."""

from collections.abc import Iterator
from datetime import UTC, datetime

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import clean, excerpt
from pytest_reliability._data import doubts
from pytest_reliability._recording.git.revision import label_of
from pytest_reliability._recording.run import EXECUTED, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project

HEADER = ("id", "started (UTC)", "revision", "branch", "environment", "tests", "failed", "note")
_SHORTEST_ID = 4


def listed(project: Project) -> Iterator[tuple[str, ...]]:
    _check_exists(project)
    with database.reading(project.history) as connection:
        yield from map(_row, Store(connection).runs())


def set_discarded(project: Project, name: str, discarded: bool) -> str:
    """The run's id. It may be given by its start."""
    _check_exists(project)
    with database.writing(project.history) as connection:
        store = Store(connection)
        found = [head for head in store.heads() if head.uid.startswith(name.lower()) and len(name) >= _SHORTEST_ID]
        if len(found) != 1:
            problem = "several runs whose ids start with" if found else "no run"
            raise ReliabilityError(
                f"{project.history} has {problem} '{excerpt(name)}'. 'pytest-reliability runs' lists the ids."
            )
        if found[0].is_discarded != discarded:
            store.toggle(found[0].uid)
    return found[0].id


def _check_exists(project: Project) -> None:
    if not project.history.exists():
        raise ReliabilityError(doubts.no_history(project.history))


def _row(run: Run) -> tuple[str, ...]:
    remarks = [
        "discarded" * run.is_discarded,
        run.problem,
        "part of the suite" * (run.scope != "whole" and not run.problem),
    ]
    cells = (
        run.id,
        f"{datetime.fromtimestamp(run.started, UTC):%Y-%m-%d %H:%M}",
        label_of(run.revision),
        run.code and run.code.branch,
        run.environment,
        f"{sum(bool(outcome & EXECUTED) for outcome in run.outcomes.values()):,}",
        f"{len({failure.test for failure in run.failures if not failure.expected}):,}",
        "; ".join(filter(None, remarks)),
    )
    return tuple(clean(cell or "-", 80) for cell in cells)
