"""How much testing each run added. Repeating a test on the same code, in the same environment, adds none."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate

from pytest_reliability._recording.run import EXECUTED, FRESH, Run

from .states import State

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
    uncommitted: int = 0  # executions on edits that were thrown away or changed again
    lines_changed: int | None = None

    def add(self, run: Run, state: State | None, all_fresh: bool) -> None:
        """Work in progress has no `state`. Its failures stay out of the growth curve, and so must its testing."""
        executed = [test for test, outcome in run.outcomes.items() if outcome & EXECUTED]
        self.executions += len(executed)
        self.finished = max(self.finished, run.started + run.seconds)
        if state is None:
            self.uncommitted += len(executed)
            return
        repeats = state.executed.among(run.environment, executed) if not all_fresh else set()
        counted = len(executed) - sum(1 for test in repeats if not run.outcomes[test] & FRESH)
        state.executed.add(run.environment, executed)
        self.counted += counted
        self.counted_seconds += run.seconds * counted / max(len(executed), 1)


def first_midnight(efforts: list[Effort]) -> datetime:
    return datetime.fromtimestamp(min(effort.started for effort in efforts) // _DAY * _DAY, UTC)


def places(efforts: list[Effort], axis: str) -> list[float]:
    """Where on the axis each run ends."""
    if axis == "days":
        first = min(effort.started for effort in efforts) // _DAY
        days = (effort.started // _DAY - first + 1 if effort.counted else 0.0 for effort in efforts)
        return list(accumulate(days, max))
    amounts = {
        "executions": (float(effort.counted) for effort in efforts),
        "runs": (effort.counted / max(effort.executions, 1) for effort in efforts),
        "seconds": (effort.counted_seconds for effort in efforts),
    }
    return list(accumulate(amounts[axis]))
