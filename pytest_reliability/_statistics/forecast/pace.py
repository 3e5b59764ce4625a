"""What no smooth curve knows: that the pace has lately been off the curve, and that it will change again."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import exprel, ndtri

from pytest_reliability._data.failure_data import Array, FailureData

from .candidates import Bins, even_points
from .futures import Futures

# All as shares of the testing done.
_LATELY, _FADES_IN, _SHORTEST = 0.07, 0.1, 0.04
_FINE_BINS = 48
_MOST_VARIANCE = 0.7


@dataclass(frozen=True)
class Paced:
    futures: Futures
    lately: Array  # for each future: the faults found lately, over those that its curve expected
    burst: float
    spread: float

    @classmethod
    def of(cls, futures: Futures, data: FailureData, trust: float, spread: float) -> Self:
        """`trust` is the curve's weight against the latest faults, in bursts. `spread` is how much any pace changes."""
        burst = min(_burst_size(Bins.of(data, _FINE_BINS)), futures.dispersion)
        before = np.interp((1 - _LATELY) * data.end, np.append(0, data.times), np.append(0, data.cumulative))
        seen = data.faults - (before if data.counts is not None else data.found_by((1 - _LATELY) * data.end))
        return cls(futures, (seen + trust * burst) / (futures.lately(_LATELY) + trust * burst), burst, spread)

    def within(self, horizons: Array) -> Array:
        """Each curve, moved towards the latest pace for a while, times a gamma factor with mean 1."""
        ahead = horizons[:, None]
        means = self.futures.within(horizons) * self.lately ** exprel(-ahead / _FADES_IN)
        bursts = (self.burst - 1) / (means * np.maximum(_SHORTEST / ahead.clip(1e-12), 1) + 0.5)
        variance = np.minimum(self.spread**2 + bursts, _MOST_VARIANCE)
        scores = ndtri(even_points(means.shape[1], 2)[:, 1].clip(1e-4, 1 - 1e-4))
        return np.asarray(
            means * np.maximum(1 - variance / 9 + scores * np.sqrt(variance) / 3, 0.05) ** 3
        )  # Wilson–Hilferty


def _burst_size(bins: Bins) -> float:
    """Pearson's statistic between neighbouring bins, which a slow trend hardly moves."""
    counts, widths = bins.counts, np.diff(bins.edges, prepend=0)
    both = counts[1:] + counts[:-1]
    squares = (counts[1:] * widths[:-1] - counts[:-1] * widths[1:]) ** 2 / (widths[1:] * widths[:-1])
    return max(float(np.mean(squares[both > 0] / both[both > 0])), 1) if both.any() else 1
