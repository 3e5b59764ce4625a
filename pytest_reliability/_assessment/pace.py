"""Further testing in the user's terms: runs, days and a date, where the pace is known."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

from pytest_reliability._base.words import count, rounded, singular
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.window import last_seen

_RECENT_RUNS = 20
_FARTHEST_DAYS = 36500


@dataclass(frozen=True)
class FurtherTesting:
    """An `amount` of further testing, on the data's axis."""

    amount: float
    runs: int | None
    days: float | None
    date: date | None
    text: str


def further_testing(data: FailureData, amount: float) -> FurtherTesting:
    runs, days, start = _runs(data, amount), _days(data, amount), last_seen(data)
    reached = (start + timedelta(days=days)).date() if start and days is not None and days < _FARTHEST_DAYS else None
    also = []
    if runs is not None and data.unit != "runs":
        also.append(f"about {count(runs, 'runs')} on changed code")
    if reached:
        also.append(f"until about {reached.isoformat()}" + (" at the recent pace" if data.recorded.runs else ""))
    text = in_units(data, amount) + (f" ({', '.join(also)})" if also else "")
    return FurtherTesting(amount, runs, days, reached, text)


def in_units(data: FailureData, amount: float) -> str:
    return f"{rounded(amount)} {singular(data.unit) if rounded(amount) == '1' else data.unit}"


def _runs(data: FailureData, amount: float) -> int | None:
    ends = sorted({0.0, *(run.end for run in data.recorded.runs)})[-_RECENT_RUNS:]
    return math.ceil(amount * (len(ends) - 1) / (ends[-1] - ends[0])) if len(ends) > 1 else None


def _days(data: FailureData, amount: float) -> float | None:
    if data.origin.start is not None:
        return amount
    recent = data.recorded.runs[-_RECENT_RUNS:]
    if len(recent) < 3 or recent[-1].end <= recent[0].end:
        return None
    days = (recent[-1].finished - recent[0].finished) / timedelta(days=1)
    return amount * days / (recent[-1].end - recent[0].end) if days >= 1 else None
