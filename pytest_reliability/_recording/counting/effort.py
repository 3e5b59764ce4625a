"""How much testing each run added. Repeating a test at an unchanged revision adds none."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate

from pytest_reliability._recording.run import EXECUTED, FRESH, Run

from .ledger import Revision

UNITS = {"executions": "test executions", "runs": "runs", "seconds": "seconds of testing", "days": "days"}
_DAY = 86400


@dataclass
class Effort:
    """One run, with its shards added up."""

    started: float
    finished: float
    revision: str | None
    executions: int = 0
    counted: int = 0
    counted_seconds: float = 0
    problem: str | None = None

    def add(self, run: Run, revision: Revision, all_fresh: bool) -> None:
        executed = [test for test, outcome in run.outcomes.items() if outcome & EXECUTED]
        repeats = revision.executed.intersection(executed) if not all_fresh else set()
        counted = len(executed) - sum(1 for test in repeats if not run.outcomes[test] & FRESH)
        revision.executed.update(executed)
        self.executions += len(executed)
        self.counted += counted
        self.counted_seconds += run.seconds * counted / max(len(executed), 1)
        self.finished = max(self.finished, run.started + run.seconds)
        self.problem = self.problem or run.problem


def first_midnight(efforts: list[Effort]) -> datetime:
    return datetime.fromtimestamp(efforts[0].started // _DAY * _DAY, UTC)


def places(efforts: list[Effort], axis: str) -> list[float]:
    """Where on the axis each run ends."""
    if axis == "days":
        first = efforts[0].started // _DAY
        days = (effort.started // _DAY - first + 1 if effort.counted else 0.0 for effort in efforts)
        return list(accumulate(days, max))
    amounts = {
        "executions": (float(effort.counted) for effort in efforts),
        "runs": (effort.counted / max(effort.executions, 1) for effort in efforts),
        "seconds": (effort.counted_seconds for effort in efforts),
    }
    return list(accumulate(amounts[axis]))
