"""The exact bound on a rate, for much testing with few or no faults."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, gammaincinv

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.diagnostics.trend import Trend, laplace_factor

from .predictive import Predictive

MOST_FAULTS = 9  # with more, a curve says more than the average does
_LATE_SHARES = (1 / 2, 1 / 4, 1 / 8, 1 / 16)
_UNLIKELY = 0.02


@dataclass(frozen=True)
class ConstantRate(Predictive):
    faults: int
    exposure: float

    @classmethod
    def of(cls, data: FailureData) -> "ConstantRate | None":
        """Where a last stretch has more than its share of the faults, the average would flatter, so it counts."""
        if data.faults > MOST_FAULTS or not data.end:
            return None
        is_rising = Trend(laplace_factor(data) or 0).direction == "rising"
        stretches = [cls(data.faults, data.end)]
        for share in _LATE_SHARES:
            start = _period_start(data, (1 - share) * data.end)
            late = cls(data.faults - int(data.found_by(start)), data.end - start)
            is_crowded = late.faults and bdtrc(late.faults - 1, data.faults, late.exposure / data.end) < _UNLIKELY
            stretches += [late] if start and (is_crowded or (is_rising and share == 1 / 4)) else []
        return max(stretches, key=lambda stretch: (stretch.faults + 1) / stretch.exposure)

    @property
    def tested(self) -> float:
        return self.exposure

    def expected(self, horizons: Array, levels: Array) -> Array:
        """Garwood's exact limits for a Poisson mean (1936). The middle one is the plain average."""
        lower = np.minimum(gammaincinv(self.faults, levels), self.faults) if self.faults else 0
        limits = np.select([levels > 0.5, levels < 0.5], [gammaincinv(self.faults + 1, levels), lower], self.faults)
        return np.asarray(horizons[:, None] / self.exposure * limits)

    def clean_testing_needed(self, rate: float, level: float) -> float:
        """The further testing, with no new fault, after which the upper limit is down to `rate`."""
        return max(float(gammaincinv(self.faults + 1, level)) / rate - self.exposure, 0)


def _period_start(data: FailureData, time: float) -> float:
    return time if data.counts is None else float(data.times[data.times <= time].max(initial=0))
