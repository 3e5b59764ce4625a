"""The Laplace test: are faults being found more slowly than before?"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_reliability._data.failure_data import FailureData

_CRITICAL = 1.645  # one-sided, at the 5% level
# Starting at the peak favours a fall. Even so, a steady rate gets this low in under 2% of histories.
_CLEAR_SINCE_PEAK = -2.9
_PEAK_HANDICAP = 0.85  # so that is like an ordinary factor of −2.05
_STRETCHES = 12


@dataclass(frozen=True)
class Trend:
    factor: float  # the textbook's; negative where the rate falls
    dispersion: float = 1
    since_peak: float = 0  # the factor of what came after the busiest stretch

    @property
    def adjusted(self) -> float:
        """Faults that come in bursts are fewer independent events than they seem."""
        return self.factor / math.sqrt(self.dispersion)

    @property
    def chance_of_no_fall(self) -> float:
        """How often a steady rate would seem to fall this much, from the start or from its peak."""
        since_peak = self.since_peak / math.sqrt(self.dispersion) + _PEAK_HANDICAP
        return math.erfc(-min(self.adjusted, since_peak) / math.sqrt(2)) / 2

    @property
    def chance_limit(self) -> float:
        return _CRITICAL * math.sqrt(self.dispersion)

    @property
    def direction(self) -> Literal["falling", "steady", "rising"]:
        if self.since_peak / math.sqrt(self.dispersion) < _CLEAR_SINCE_PEAK:
            return "falling"
        return "falling" if self.adjusted < -_CRITICAL else "rising" if self.adjusted > _CRITICAL else "steady"


def laplace_factor(data: FailureData) -> float | None:
    """Laplace's test: (mean tᵢ − T/2)/(T/√(12n)), and its form for counts in periods of any length.

    None where there is no fault, or only one period.
    """
    if not data.faults or not data.end:
        return None
    places = data.times / data.end
    if data.counts is None:
        return (float(places.mean()) - 0.5) * math.sqrt(12 * data.faults)
    # A fault lies at the middle of its period, whose chance under a constant rate is its length.
    widths = data.widths / data.end
    offsets = places - widths / 2 - 0.5
    variance = float(widths @ offsets**2)
    return float(data.counts @ offsets) / math.sqrt(data.faults * variance) if variance > 1e-20 else None


def factor_since_peak(data: FailureData) -> float:
    """The lowest Laplace factor from any early time on, which is about the peak. Rates often rise, then fall."""
    factors = [0.0]
    for time in data.end * np.arange(1, 2 * _STRETCHES // 3 + 1) / _STRETCHES:
        start = time if data.counts is None else data.times[data.times <= time].max(initial=0)
        kept = data.times > start
        counts = None if data.counts is None else data.counts[kept]
        factors.append(
            laplace_factor(FailureData(times=data.times[kept] - start, counts=counts, end=data.end - start)) or 0
        )
    return min(factors)


def trend_over_time(data: FailureData, points: int = 40) -> list[tuple[float, float]]:
    """The factor as it stood at several earlier times."""
    bare = replace(data, details=(), lookback=None)
    cuts = (bare.until(time) for time in np.linspace(0, data.end, points + 1)[1:])
    factors = {cut.end: laplace_factor(cut) for cut in cuts}
    return [(time, factor) for time, factor in factors.items() if factor is not None]
