"""Failure times or counts per period, with the end of the observation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pytest_reliability._base.errors import ReliabilityError

from .fault import Fault
from .lookback import CodeHistory, ReleaseHistory, in_days
from .origin import Origin
from .recorded import Recorded

Array = NDArray[np.float64]
NO_COMPONENT = "(none)"
# Sums of decimal intervals carry rounding error.
_SLACK = 1 + 1e-12


class _Extras(TypedDict, total=False):
    effort: ArrayLike | None
    covariates: Mapping[str, ArrayLike]
    unit: str
    details: Iterable[Fault]
    origin: Origin
    recorded: Recorded
    lookback: CodeHistory | ReleaseHistory | None


@dataclass(frozen=True, eq=False, kw_only=True)
class FailureData:
    """Distinct faults against testing. Immutable: build it with `from_times`, `from_intervals` or `from_counts`.

    Attributes:
        times: The failure times or, where there are `counts`, the end of each period; in `unit`, from 0.
        end: When the observation stopped.
        counts: The faults in each period, or None.
        effort: What was spent in the stretch that ends at each of `times`, in any unit, or None.
        covariates: For counts, several kinds of effort by name, each with a value for each period.
        unit: A plural, such as "hours".
        details: A `Fault` for each fault that the source can describe.
        origin: Where the data came from, how they were read, and any doubts.
        recorded: The runs behind the data, where they come from a test history.
        lookback: The git history or the earlier releases from which escaped faults are forecast, if any.

    Times that fall, or anything negative or not finite, raise ReliabilityError.

    >>> data = FailureData.from_counts([9, 7, 4, 1], unit="weeks")
    >>> data.faults, data.end, data.until(2).faults
    (21, 4.0, 16)
    """

    times: Array
    end: float
    counts: Array | None = None
    effort: Array | None = None
    covariates: Mapping[str, Array] = field(default_factory=dict)
    unit: str = "time units"
    details: tuple[Fault, ...] = field(default=(), repr=False)
    origin: Origin = field(default_factory=Origin, repr=False)
    recorded: Recorded = field(default_factory=Recorded, repr=False)
    lookback: CodeHistory | ReleaseHistory | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name in ("times", "counts", "effort"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _amounts(name, getattr(self, name)))
                if len(getattr(self, name)) != len(self.times):
                    raise ReliabilityError(f"Give one value of {name} for each of the {len(self.times)} times.")
        object.__setattr__(self, "covariates", {name: _amounts(name, given) for name, given in self.covariates.items()})
        if any(self.counts is None or len(column) != len(self.times) for column in self.covariates.values()):
            raise ReliabilityError("Covariates go with counts: give one value of each for each period.")
        object.__setattr__(self, "end", float(_amounts("end", [self.end])[0]))
        object.__setattr__(self, "details", tuple(self.details))
        if self.origin._recorded is not self.recorded:
            object.__setattr__(self, "origin", replace(self.origin, _recorded=self.recorded))
        if np.any(self.widths < 0) or (self.counts is not None and np.any(self.widths == 0)):
            raise ReliabilityError("The times must rise, and each period must have some length.")
        if len(self.times) and self.times[-1] > self.end:
            raise ReliabilityError(f"The end, {self.end:g}, lies before the last time, {self.times[-1]:g}.")
        if self.counts is not None and np.any(self.counts % 1):
            raise ReliabilityError("Counts must be whole numbers.")
        if self.counts is not None and self.end != (self.times[-1] if len(self.times) else 0):
            raise ReliabilityError("Counts end with their last period. Add a period with no faults to go on.")

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None, **more: Unpack[_Extras]) -> Self:
        """From failure times in any order. Without `end`, the observation stops at the last one."""
        given = _amounts("times", times)
        order = np.argsort(given, kind="stable")
        if (effort := more.get("effort")) is not None and np.size(effort) == len(given):
            more["effort"] = _amounts("effort", effort)[order]
        return cls(times=given[order], end=given.max(initial=0) if end is None else end, **_unchecked(more))

    @classmethod
    def from_intervals(cls, intervals: ArrayLike, quiet: float = 0, **more: Unpack[_Extras]) -> Self:
        """From the times between failures, and the `quiet` time after the last."""
        times = np.cumsum(_amounts("intervals", intervals))
        return cls(times=times, end=times.max(initial=0) + quiet, **_unchecked(more))

    @classmethod
    def from_counts(cls, counts: ArrayLike, times: ArrayLike | None = None, **more: Unpack[_Extras]) -> Self:
        """From the faults in each period. `times` are the periods' ends: 1, 2, 3… by default."""
        given = _amounts("counts", counts)
        ends = np.arange(1.0, len(given) + 1) if times is None else _amounts("times", times)
        return cls(times=ends, end=ends.max(initial=0), counts=given, **_unchecked(more))

    @cached_property
    def faults(self) -> int:
        """How many were found within the observation."""
        return len(self.times) if self.counts is None else int(self.counts.sum())

    @cached_property
    def widths(self) -> Array:
        """The time between failures, or each period's length."""
        return np.diff(self.times, prepend=0.0)

    @cached_property
    def cumulative(self) -> Array:
        """Faults found by each of `times`."""
        return np.arange(1.0, len(self.times) + 1) if self.counts is None else np.cumsum(self.counts)

    def found_by(self, times: ArrayLike) -> Array:
        """Faults known at these times; a period's faults are known at its end."""
        known = np.searchsorted(self.times, np.asarray(times, dtype=float) * _SLACK, side="right")
        return np.asarray(np.concatenate([[0.0], self.cumulative])[known])

    def until(self, time: float) -> Self:
        """What was known at that time. Counts keep whole periods only."""
        if not time >= 0:
            raise ReliabilityError(f"until({time}) lies before the start. Give a time from 0 to {self.end:g}.")
        if time >= self.end:
            return self
        kept = int(np.searchsorted(self.times, time * _SLACK, side="right"))
        last = float(self.times[kept - 1]) if kept else 0.0
        end = max(float(time), last) if self.counts is None else last
        runs = tuple(run for run in self.recorded.runs if run.end <= end)
        moment = runs[-1].finished if runs else self.date_at(end)
        return replace(
            self,
            **self._rows(slice(kept)),
            end=end,
            details=tuple(_as_of(fault, end) for fault in self.details if (fault.found or 0) <= end),
            recorded=replace(self.recorded, runs=runs, attempts=None, variants={}),
            lookback=self.lookback.until(in_days(moment)) if self.lookback and moment else None,
        )

    def since(self, time: float) -> Self:
        """What came after that time, on an axis that starts there. Counts start at the last whole period before."""
        if not 0 <= time <= self.end:
            raise ReliabilityError(f"since({time}) lies outside the data. Give a time from 0 to {self.end:g}.")
        dropped = int(np.searchsorted(self.times, time, side="right"))
        if self.counts is not None:
            time = float(self.times[dropped - 1]) if dropped else 0.0
        if time == 0:
            return self
        rows = self._rows(slice(dropped, None))
        runs = tuple(replace(run, end=run.end - time) for run in self.recorded.runs if run.end > time)
        details = (_shifted(fault, time) for fault in self.details)
        return replace(
            self,
            **rows | {"times": rows["times"] - time},
            end=self.end - time,
            details=tuple(fault for fault in details if fault.found is not None or fault.is_open),
            origin=replace(self.origin, start=self.origin.start and self.date_at(time)),
            recorded=replace(self.recorded, runs=runs),
        )

    def phases(self, splits: Iterable[float]) -> list[Self]:
        """The stretches before, between and after these times, each on its own axis."""
        cuts = sorted(set(splits))
        if not all(0 < cut < self.end for cut in cuts):
            raise ReliabilityError(f"Phases must be split at times between 0 and {self.end:g} ({self.unit}).")
        parts = [self.until(cut) for cut in (*cuts, self.end)]
        return [part.since(start) for start, part in zip([0, *(part.end for part in parts)], parts, strict=False)]

    def components(self) -> dict[str, Self]:
        """Each component's faults over the whole observation. Empty where the source names no components."""
        groups: dict[str, list[Fault]] = {}
        for fault in self.details:
            groups.setdefault(fault.component or NO_COMPONENT, []).append(fault)
        if set(groups) <= {NO_COMPONENT}:
            return {}
        return {name: self._only(faults) for name, faults in sorted(groups.items())}

    def date_at(self, time: float) -> datetime | None:
        """When a place on the axis was reached, where that is known."""
        if self.origin.start is not None:
            try:
                return self.origin.start + timedelta(days=time)
            except OverflowError:
                return None
        return next((run.finished for run in self.recorded.runs if run.end >= time), None)

    def with_notes(self, *notes: str, doubts: Iterable[str] = ()) -> Self:
        """The same data, with more said of how they were read or why they may be incomplete."""
        origin = self.origin
        return replace(self, origin=replace(origin, notes=(*origin.notes, *notes), doubts=(*origin.doubts, *doubts)))

    def _only(self, faults: list[Fault]) -> Self:
        found = np.sort([fault.found for fault in faults if fault.found is not None])
        if self.counts is None:
            return replace(self, times=found, effort=None, details=tuple(faults))
        periods = np.searchsorted(self.times, found).clip(max=len(self.times) - 1)
        return replace(
            self, counts=np.bincount(periods, minlength=len(self.times)).astype(float), details=tuple(faults)
        )

    def _rows(self, rows: slice) -> dict[str, Any]:
        columns = {"times": self.times, "counts": self.counts, "effort": self.effort}
        covariates = {name: column[rows] for name, column in self.covariates.items()}
        return {name: None if c is None else c[rows] for name, c in columns.items()} | {"covariates": covariates}


def _unchecked(extras: _Extras) -> dict[str, Any]:
    """__post_init__ gives each its proper type."""
    return dict(extras)


def _amounts(name: str, given: ArrayLike) -> Array:
    try:
        array = np.array(given, dtype=float)
    except (TypeError, ValueError):
        array = np.array(np.nan)
    if array.ndim != 1 or not np.all(np.isfinite(array) & (array >= 0)):
        raise ReliabilityError(f"The {name} must be a list of finite numbers, none of them negative.")
    array.flags.writeable = False
    return array


def _as_of(fault: Fault, time: float) -> Fault:
    fixed_later = fault.fixed is not None and fault.fixed > time
    return replace(fault, is_open=True, fixed=None, fixed_on=None) if fixed_later else fault


def _shifted(fault: Fault, time: float) -> Fault:
    found = fault.found - time if fault.found is not None and fault.found > time else None
    return replace(fault, found=found, fixed=None if fault.fixed is None else fault.fixed - time)
