"""The exact bound on a rate, for much testing with few or no faults."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.diagnostics.trend import Trend, laplace_factor

MOST_FAULTS = 9  # with more, a curve says more than the average does


@dataclass(frozen=True)
class ConstantRate:
    faults: int
    exposure: float

    @classmethod
    def of(cls, data: FailureData) -> "ConstantRate | None":
        """Where the rate is rising its average would flatter, so only the last quarter counts."""
        if data.faults > MOST_FAULTS or not data.end:
            return None
        rising = Trend(laplace_factor(data) or 0).direction == "rising"
        counted = data.since(0.75 * data.end) if rising else data
        return cls(counted.faults, counted.end)

    def rate(self, levels: Sequence[float]) -> Array:
        """Garwood's limits. The middle one is the plain average."""
        return np.asarray(np.array([self._limit(level) for level in levels]) / self.exposure)

    def expected_within(self, horizon: float, levels: Sequence[float]) -> Array:
        return self.rate(levels) * horizon

    def clean_testing_needed(self, rate: float, confidence: float) -> float:
        """The further testing, with no new fault, after which the upper limit is down to `rate`."""
        return max(self._limit(confidence, upper=True) / rate - self.exposure, 0)

    def _limit(self, level: float, upper: bool = False) -> float:
        if level > 0.5 or upper:
            return float(gammaincinv(self.faults + 1, level))
        return float(gammaincinv(self.faults, level)) if self.faults and level < 0.5 else float(self.faults)
