"""Recognising what a table holds, and saying how it was read."""

from dataclasses import replace

import numpy as np

from pytest_reliability import FailureData, Fault, ReliabilityError, Settings
from pytest_reliability.sources import Origin, excerpt, folded, suggest

from .._doubts import unsorted_times
from .._reading.columns import COVARIATE, Columns, unrecognised
from .._reading.limits import MOST_FAULTS, MOST_ROWS
from .._reading.numbers import Array, Numbers
from .._reading.vocabulary import unit_in
from .periods import periods_of, row_order

_ABOUT_FAULTS = ("title", "component", "severity", "damage")
_COULD_BE_INTERVALS = (
    "time",
    "times",
    "t",
    "hours",
    "seconds",
    "minutes",
    "days",
    "cpu time",
    "execution time",
)


def table_data(columns: Columns, settings: Settings) -> FailureData:
    numbers = Numbers(columns, settings.decimal)
    if "failed" in columns and "count" in columns and "interval" not in columns and "time" in columns:
        columns.rename("time", "interval")  # Rsrat's
    if "failed" in columns and "count" in columns and not numbers.read("count").any():
        del columns.cells["count"]
    if _lists_tied_failures(columns, numbers):
        columns.cells.pop("count", None)
        columns.cells.pop("cumulative", None)
    if "count" in columns or "cumulative" in columns:
        data, layout = _counts(columns, numbers, settings)
    elif "interval" in columns or "time" in columns:
        data, layout = _times(columns, numbers)
        columns.notes += ["Not used, since this table has no counts by period: covariates."] * bool(settings.covariates)
    else:
        raise unrecognised(columns.name, columns.all_headers or columns.headers.values())
    extras = "".join(f", {role} in {columns.label(role)}" for role in ("effort", *_ABOUT_FAULTS[1:]) if role in columns)
    notes = (f"Read as {layout}{extras}.", *columns.notes)
    return replace(
        data, origin=Origin(name=columns.name, notes=notes, doubts=tuple(columns.doubts), start=data.origin.start)
    )


def _lists_tied_failures(columns: Columns, numbers: Numbers) -> bool:
    """Periods cannot end at the same time, but failures can. Each row must then stand for one."""
    if "time" not in columns or "component" in columns or not ("count" in columns or "cumulative" in columns):
        return False
    if not all(cell[:1].isdigit() for cell in columns.cells["time"]):
        return False
    steps = np.diff(numbers.read("time"))
    if not (np.any(steps == 0) and np.any(steps) and (np.all(steps >= 0) or np.all(steps <= 0))):
        return False
    if "cumulative" in columns:
        return bool(np.all(np.sort(numbers.read("cumulative")) == np.arange(1, len(columns.rows) + 1)))
    return bool(np.all(numbers.read("count") == 1))


def _times(columns: Columns, numbers: Numbers) -> tuple[FailureData, str]:
    order = row_order(columns, numbers)
    failed = _indicator(columns, numbers)
    if "time" in columns and "interval" not in columns and folded(columns.headers.get("failed", "")) == "indicator":
        columns.rename("time", "interval")
    if "time" in columns:
        if "interval" not in columns and _is_vague(columns):
            columns.refuse_unexplained_numbers("time")
        role, places = "time", numbers.read("time")
        steps = np.diff(places[order])
        order = order[np.argsort(places[order], kind="stable")]
        if "interval" in columns and "time" not in columns.named:
            _check_sums(columns, "time", places[order], numbers.read("interval")[order], order)
        elif np.any(steps < 0) and np.any(steps > 0) and _is_vague(columns):
            # Sorted, any list of intervals looks like a history of splendid growth.
            columns.doubts.append(unsorted_times(columns.headers["time"]))
    else:
        role, places = "interval", np.cumsum(numbers.read("interval")[order])[np.argsort(order)]
    rows = order[failed[order] > 0]
    spent = np.cumsum(numbers.read("effort", empty=0)[order])[failed[order] > 0] if "effort" in columns else None
    data = FailureData(
        times=places[rows],
        end=places.max(),
        effort=None if spent is None else np.diff(spent, prepend=0),
        unit=unit_in(columns.headers[role]) or FailureData.unit,
        details=_details(columns, numbers, places, failed),
    )
    return data, f"{'failure times' if role == 'time' else 'times between failures'} in {columns.label(role)}"


def _is_vague(columns: Columns) -> bool:
    return "time" not in columns.named and folded(columns.headers["time"]).partition(" (")[0] in _COULD_BE_INTERVALS


def _indicator(columns: Columns, numbers: Numbers) -> Array:
    failed = numbers.read("failed") if "failed" in columns else np.ones(len(columns.rows))
    for index in np.flatnonzero((failed != 0) & (failed != 1))[:1]:
        header = columns.headers["failed"]
        raise columns.refusal("failed", index, f"is not 0 or 1. If it is a count, give --columns count={header}.")
    return failed


def _counts(columns: Columns, numbers: Numbers, settings: Settings) -> tuple[FailureData, str]:
    periods = periods_of(columns, numbers, settings)
    order = np.argsort(periods.ends, kind="stable")
    role = "count" if "count" in columns else "cumulative"
    counts = numbers.read(role)
    if "cumulative" not in columns and len(counts) > 5 and np.ptp(counts) and np.all(np.diff(counts[order]) >= 0):
        header = columns.headers["count"]
        columns.notes.append(f"The counts never fall. If they are running totals, give --columns cumulative={header}.")
    if "cumulative" in columns:
        gains = _gains(columns, numbers.read("cumulative"), order)
        if role == "count" and "component" not in columns:
            _check_sums(columns, "cumulative", np.cumsum(gains[order]), counts[order], order)
        counts = counts if role == "count" else gains
    if "failed" in columns:
        counts = counts + _indicator(columns, numbers)
    if counts.sum() > MOST_FAULTS:
        raise ReliabilityError(
            f"{columns.name} is over the limit of {MOST_FAULTS:,} faults. Check the column {columns.label(role)}."
        )
    # A period of no length shares the next one's place.
    ends = np.unique(periods.ends[periods.ends > 0])
    if not len(ends):
        raise ReliabilityError(
            f"{columns.name}: no period has any length. Name the right column with --columns time=NAME."
        )
    places = np.searchsorted(ends, periods.ends)
    data = FailureData.from_counts(
        np.bincount(places, counts),
        ends,
        effort=np.bincount(places, numbers.read("effort")) if "effort" in columns else None,
        covariates={name: np.bincount(places, _covariate(columns, numbers, name)) for name in settings.covariates},
        unit=periods.unit or FailureData.unit,
        details=_details(columns, numbers, ends[places], counts),
        origin=Origin(start=periods.start),
    )
    return (
        data,
        f"{'counts' if role == 'count' else 'cumulative counts'} in {columns.label(role)}, {periods.described}",
    )


def _covariate(columns: Columns, numbers: Numbers, name: str) -> Array:
    if COVARIATE + name not in columns:
        hint = suggest(name, columns.all_headers) if columns.all_headers else "Give the table a header."
        raise ReliabilityError(f"{columns.name} has no column '{excerpt(name)}' to use as a covariate. {hint}")
    return numbers.read(COVARIATE + name)


def _gains(columns: Columns, cumulative: Array, order: np.ndarray) -> Array:
    gains, reached = np.zeros(len(order)), dict[str, float]()
    components = columns.cells.get("component") or [""] * len(order)
    for row in order.tolist():
        gains[row] = cumulative[row] - reached.get(components[row], 0)
        reached[components[row]] = cumulative[row]
        if gains[row] < 0:
            raise columns.refusal(
                "cumulative",
                row,
                "is less than the one before, but a cumulative count cannot fall. "
                f"Correct it, or give --columns count={columns.headers['cumulative']}.",
            )
    return gains


def _check_sums(columns: Columns, role: str, totals: Array, steps: Array, order: np.ndarray) -> None:
    """Where a file gives both the steps and their running total, a mismatch means that one of them is wrong."""
    slack = 0 if role == "cumulative" else 0.01 * totals + 0.05 * np.median(steps)
    # Among tied times the order of the steps is unknown, so they are added up.
    _, first, group = np.unique(totals, return_index=True, return_inverse=True)
    mismatch = np.abs(np.diff(totals[first], prepend=0) - np.bincount(group, steps))
    for at in first[mismatch > np.broadcast_to(slack, totals.shape)[first]][:1]:
        other = "count" if role == "cumulative" else "interval"
        raise columns.refusal(
            role,
            order[at],
            f"is not the sum of {columns.label(other)} so far. Correct it, or leave one of the two "
            f"columns out with --columns ignore={columns.headers[role]}.",
        )


def _details(columns: Columns, numbers: Numbers, places: Array, counts: Array) -> tuple[Fault, ...]:
    if not any(role in columns for role in _ABOUT_FAULTS):
        return ()
    if counts.sum() > MOST_ROWS:
        raise ReliabilityError(
            f"{columns.name} is over the limit of {MOST_ROWS:,} faults with details. Keep only the counts."
        )
    damages = numbers.read("damage", empty=np.nan) if "damage" in columns else np.full(len(places), np.nan)
    faults: list[Fault] = []
    for row in np.argsort(places, kind="stable").tolist():
        title, component, severity = (
            excerpt(columns.cells[role][row]) if role in columns else "" for role in _ABOUT_FAULTS[:3]
        )
        # A period's damage is shared among its faults.
        damage = None if np.isnan(damages[row]) else float(damages[row] / max(counts[row], 1))
        fault = Fault(
            found=float(places[row]),
            title=title,
            component=component or None,
            severity=severity or None,
            damage=damage,
        )
        faults += [fault] * int(counts[row])
    return tuple(faults)
