"""What is simply known: what was read, what is open, and what changed lately."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from pytest_reliability._base.words import count
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.fault import Fault
from pytest_reliability._data.window import last_seen
from pytest_reliability._statistics.forecast.outlook import Forecaster
from pytest_reliability._statistics.forecast.repair import repair_times

from .evidence import Evidence
from .ranges import Forecast, Range, Residual

_WEEK = 7
_URGENCY = ("regressed", "new", "open", "flaky", "known", "found", "fixed")


@dataclass(frozen=True)
class DataSummary:
    source: str
    faults: int
    end: float
    unit: str
    kind: str  # "times" or "counts"
    runs: int | None
    executions: int | None
    repeats: int | None
    revision: str | None
    start_date: datetime | None
    end_date: datetime | None
    by_status: Mapping[str, int]
    notes: tuple[str, ...]
    set_aside: Mapping[str, int]


@dataclass(frozen=True)
class Fixing:
    fixes: int
    median_days: float | None
    mean_days: float
    availability: Range | None  # if each new fault stopped the service until it was fixed


@dataclass(frozen=True)
class Changes:
    """The latest run; for a tracker, the last week; for a table, the last period."""

    period: str
    found: int
    fixed: int | None
    forecast_before: Forecast | None
    residual_before: Residual | None


def summary_of(evidence: Evidence) -> DataSummary:
    data = evidence.data
    origin, runs, why_not = data.origin, data.recorded.runs, data.lookback and evidence.why_no_escaped
    no_escaped = f"There is no estimate of the escaped faults. {why_not}"
    statuses = Counter(fault.status for fault in data.details if fault.status != "found")
    return DataSummary(
        source=origin.name,
        faults=data.faults,
        end=data.end,
        unit=data.unit,
        kind="times" if data.counts is None else "counts",
        runs=len(runs) if runs else None,
        executions=sum(run.executions for run in runs) if runs else None,
        repeats=sum(run.repeats for run in runs) if runs else None,
        revision=runs[-1].revision if runs else None,
        start_date=data.date_at(0),
        end_date=last_seen(data),
        by_status={status: statuses[status] for status in _URGENCY if statuses[status]},
        notes=(*origin.notes, no_escaped) if why_not and why_not not in origin.doubts else origin.notes,
        set_aside=origin.set_aside,
    )


def listed_faults(data: FailureData) -> tuple[Fault, ...]:
    """Those that need attention first, and the latest first among them."""
    named = (fault for fault in data.details if fault.title or fault.id)
    return tuple(sorted(named, key=lambda fault: (_URGENCY.index(fault.status), -(fault.found or 0))))


def fixing(evidence: Evidence) -> Fixing | None:
    data, now = evidence.data, last_seen(evidence.data)
    repair = now and repair_times(data.details, now)
    if not repair or data.origin.lists_only_fixed:
        return None
    availability = None
    # Only a tracker's faults arrive in calendar time, as outages would.
    if data.origin.start and not data.recorded.runs and evidence.rate_source:
        availability = Range.of(1 / (1 + repair.mean * evidence.rate_source.rate(evidence.levels)[::-1]))
    return Fixing(repair.fixes, repair.median, repair.mean, availability)


def changes(evidence: Evidence, forecaster: Forecaster) -> Changes | None:
    data, runs = evidence.data, evidence.data.recorded.runs
    fixed: int | None = None
    if runs:
        period, since = "the latest run", runs[-2].end if len(runs) > 1 else 0
    elif data.origin.start is not None:
        period, since = f"the last {_WEEK} days of the data", max(data.end - _WEEK, 0)
    elif data.end:
        since = data.end - data.widths[-1] if data.counts is not None else 0.9 * data.end
        period = "the last period" if data.counts is not None else f"the last {count(data.end - since, data.unit)}"
    else:
        return None
    earlier = data.until(since)
    found = runs[-1].found if runs else data.faults - earlier.faults * bool(since)
    if runs:
        fixed = runs[-1].fixed
    elif any(fault.fixed is not None for fault in data.details):
        fixed = sum(fault.fixed is not None and fault.fixed > since for fault in data.details)
    before = evidence if earlier is data else Evidence(earlier, forecaster.outlook(earlier), evidence.settings)
    return Changes(period, found, fixed, before.forecast, before.residual)
