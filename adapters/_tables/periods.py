"""Where the periods of a table of counts end: by date, by number, by time or by length."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from pytest_reliability import Settings
from pytest_reliability.sources import folded, is_in_the_future

from .._doubts import period_in_the_future, unsorted_periods
from .._reading.columns import Columns
from .._reading.dates import read_dates
from .._reading.numbers import Array, Numbers
from .._reading.vocabulary import unit_in

_NUMBERED = re.compile(r"([^\W\d][^\d]*)(\d+)")  # "Week 3"
_RSRAT_COUNTS = ("fault", "faults")


@dataclass(frozen=True)
class Periods:
    ends: Array  # of each row's period, in the file's order
    described: str
    unit: str | None = None
    start: datetime | None = None


def periods_of(columns: Columns, numbers: Numbers, settings: Settings) -> Periods:
    if "interval" in columns and "interval" not in columns.named and _is_numbering(numbers.read("interval")):
        columns.rename("interval", "period")
    if "period" in columns and not any(char.isdigit() for cell in columns.cells["period"] for char in cell):
        del columns.cells["period"]  # mere names, such as months'
    lengths = next((role for role in ("length", "interval") if role in columns), None)
    if (
        lengths is None
        and "time" in columns
        and _holds_lengths(columns, numbers.read("time")[row_order(columns, numbers)])
    ):
        lengths = "time"
    # A date says when; a number beside it says how much testing, which is what the models need.
    for role in ("time", lengths, "date", "period", "number"):
        if role is None or role not in columns:
            continue
        if role == lengths:
            order = row_order(columns, numbers)
            ends = np.cumsum(numbers.read(role)[order])[np.argsort(order)]
            return Periods(ends, f"with each period's length in {columns.label(role)}", unit_in(columns.headers[role]))
        return _by_date(columns, settings) if role == "date" else _by_place(columns, numbers, role)
    return Periods(np.arange(1.0, len(columns.rows) + 1), "a row for each period, in the file's order", "periods")


def row_order(columns: Columns, numbers: Numbers) -> np.ndarray:
    """By the rows' own numbers, where they have any."""
    role = next((role for role in ("number", "period") if role in columns), None)
    if role is None:
        return np.arange(len(columns.rows))
    _strip_words(columns, role)
    return np.argsort(numbers.read(role), kind="stable")


def _is_numbering(values: Array) -> bool:
    return len(values) > 2 and bool(np.all(np.diff(np.sort(values)) == 1))


def _holds_lengths(columns: Columns, times: Array) -> bool:
    """Rsrat's and pysrat's 'time' is each period's length. Everyone else's is its end."""
    if "time" in columns.named or "component" in columns:
        return False
    if "failed" in columns or (len(times) > 1 and not np.ptp(times)):
        return True
    is_rsrat = folded(columns.headers["time"]) == "time" and folded(columns.headers.get("count", "")) in _RSRAT_COUNTS
    steps = np.diff(times)
    in_order = bool(np.all(steps > 0) or np.all(steps < 0))
    # Beside numbered periods, times that do not rise with them can only be what each period took.
    if "period" in columns:
        return not np.all(steps > 0)
    return is_rsrat and not in_order and bool(np.ptp(np.diff(np.sort(times))))


def _strip_words(columns: Columns, role: str) -> None:
    matches = [_NUMBERED.fullmatch(cell) for cell in columns.cells[role]]
    if all(matches) and len({folded(match[1]) for match in matches if match}) == 1:
        columns.cells[role] = [match[2] for match in matches if match]


def _by_place(columns: Columns, numbers: Numbers, role: str) -> Periods:
    _strip_words(columns, role)
    ends = numbers.read(role)
    if "component" not in columns:
        _refuse_repeats(columns, role, ends)
    _doubt_disorder(columns, role, ends)
    distinct = np.unique(ends)
    step = float(np.diff(distinct).min()) if len(distinct) > 1 else 1.0
    counts = numbers.read("count" if "count" in columns else "cumulative")
    # Day 0 and week 14 are labels. Taken for times, they would give a first period of no length, or a very long one.
    starts_at_zero = distinct[0] == 0 and counts[ends == 0].any()
    if starts_at_zero or (role != "time" and distinct[0] > step):
        columns.notes.append(f"Time is counted from the start of the period labelled {distinct[0]:g}.")
        ends = ends - distinct[0] + step
    unit = unit_in(columns.headers[role]) or (None if role == "time" else "periods")
    return Periods(ends, f"with each period's end in {columns.label(role)}", unit)


def _by_date(columns: Columns, settings: Settings) -> Periods:
    moments = []
    for index, moment in enumerate(read_dates(columns, ["date"], settings.date_order)["date"]):
        if moment is None:
            raise columns.refusal("date", index, "has no date. Fill it in, or remove the row.")
        moments.append(moment)
    start = min(moments)
    starts = np.array([(moment - start) / timedelta(days=1) for moment in moments])
    if "cumulative" in columns and "component" not in columns:
        _refuse_repeats(columns, "date", starts)
    _doubt_disorder(columns, "date", starts)
    if is_in_the_future(max(moments)):
        columns.doubts.append(period_in_the_future(max(moments)))
    distinct = np.unique(starts)
    usual = float(np.diff(distinct).min()) if len(distinct) > 1 else 1.0
    ends = np.append(distinct[1:], distinct[-1] + usual)[np.searchsorted(distinct, starts)]
    return Periods(ends, f"with each period's first day in {columns.label('date')}", "days", start)


def _doubt_disorder(columns: Columns, role: str, places: Array) -> None:
    """Sorted, a mistyped period or a week number from another year becomes a long quiet spell."""
    steps, gaps, header = np.diff(places), np.diff(np.unique(places)), columns.headers[role]
    if role in columns.named or len(gaps) < 2 or np.all(steps >= 0):
        return
    if np.any(steps > 0) and gaps.max() > 10 * np.median(gaps) and gaps.max() > gaps.sum() / 2:
        problem = "once sorted they leave one gap longer than all the rest. Correct any mistyped one"
    elif role == "time" and folded(header) == unit_in(header) and np.ptp(gaps):
        problem = f"may be the periods' lengths. If so, give --columns length={header}"
    else:
        return
    columns.doubts.append(unsorted_periods(header, role, problem))


def _refuse_repeats(columns: Columns, role: str, places: Array) -> None:
    order = np.argsort(places, kind="stable")
    for at in np.flatnonzero(np.diff(places[order]) == 0)[:1]:
        raise columns.refusal(
            role,
            order[at + 1],
            f"repeats row {columns.rows[order[at]]}. Join the two rows, or if these are the periods' lengths, "
            f"give --columns length={columns.headers[role]}.",
        )
