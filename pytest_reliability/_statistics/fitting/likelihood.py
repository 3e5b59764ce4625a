"""The log-likelihood of a curve at many points at once, with the scale at its best."""

import math
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import gammaln

from pytest_reliability._data.failure_data import Array, FailureData

from .curve import Curve, Point, columns
from .search import finite_or_lowest

_BLOCK = 2048  # times evaluated at once: few enough to stay in the processor's cache
_LOST_TO_ROUNDING = 1e-7
_ONE = np.ones(1)


def positive_times(data: FailureData) -> Array:
    """Failure times, with any at zero moved halfway to the next.

    Zero only means "before the clock's first tick". Taken literally, it makes the likelihood
    of some models zero and of others infinite.
    """
    if not len(data.times) or data.times[0] > 0:
        return data.times
    later = data.times[data.times > 0]
    return np.where(data.times > 0, data.times, (later[0] if len(later) else data.end) / 2)


class Counts:
    """Faults in periods that end at `edges`; the last edge is 1."""

    def __init__(self, edges: Array, counts: Array, *, exact: bool = True) -> None:
        # An empty period matters only as the start of the next, so stretches of them merge.
        needed = (counts > 0) | (np.append(counts[1:], 1) > 0)
        self.edges, self.counts = edges[needed], counts[needed]
        self.faults = float(counts.sum())
        self._struck = np.flatnonzero(self.counts[1:])
        self._weights = self.counts[1:][self._struck]
        self._exact = exact
        self.constant = _poisson_part(self.faults) - float(gammaln(self.counts + 1).sum())

    def shape(self, curve: Curve, point: Point) -> tuple[Array, Array]:
        """Σ k·ln ΔG, and ln G(1)."""
        log_mean = np.atleast_2d(curve.log_mean(self.edges, point))
        after = log_mean[:, self._struck + 1]
        gain = after - log_mean[:, self._struck]
        log_gain = after + np.log(-np.expm1(-np.fmax(gain, 1e-300)))
        lost = gain < _LOST_TO_ROUNDING
        if self._exact and lost.any():
            log_gain = np.where(lost, self._from_rates(curve, point), log_gain)
        total = log_gain @ self._weights
        return (total + self.counts[0] * log_mean[:, 0] if self.counts[0] else total), log_mean[:, -1]

    def _from_rates(self, curve: Curve, point: Point) -> Array:
        """ln ΔG far out in a tail, where G has stopped changing and the rate falls exponentially."""
        log_rate = np.atleast_2d(curve.log_rate(self.edges, point))
        left, right = log_rate[:, self._struck], log_rate[:, self._struck + 1]
        fall = np.fmax(np.abs(left - right), 1e-12)
        widths = np.diff(self.edges)[self._struck]
        return np.asarray(np.maximum(left, right) + np.log(widths * -np.expm1(-fall) / fall))


class Times:
    def __init__(self, times: Array, end: float) -> None:
        self._blocks = [times[start : start + _BLOCK] / end for start in range(0, len(times), _BLOCK)]
        self.faults = float(len(times))
        self.constant = _poisson_part(self.faults) - self.faults * math.log(end)

    def shape(self, curve: Curve, point: Point) -> tuple[Array, Array]:
        """Σ ln G'(u), and ln G(1)."""
        total = sum(np.atleast_2d(curve.log_rate(block, point)).sum(axis=1) for block in self._blocks)
        return np.asarray(total), np.atleast_2d(curve.log_mean(_ONE, point))[:, 0]


def log_likelihood(observed: Counts | Times, curve: Curve, points: Array) -> Array:
    """Σ ln h(tᵢ) − H(T), or Σ [kᵢ ln ΔHᵢ − ln kᵢ!] − H(T), at the best scale, n/G(T) (Yamada, 1991)."""
    shape, log_found = observed.shape(curve, columns(points))
    if curve.has_scale:
        return finite_or_lowest(shape - observed.faults * log_found + observed.constant)
    return finite_or_lowest(shape - np.exp(log_found) + observed.constant - _poisson_part(observed.faults))


_FULL: WeakKeyDictionary[FailureData, Counts | Times] = WeakKeyDictionary()
_ROUGH: WeakKeyDictionary[FailureData, dict[int, Counts]] = WeakKeyDictionary()


def in_full(data: FailureData) -> Counts | Times:
    """The data as the likelihood needs them, worked out once for all models."""
    if data not in _FULL:
        times = positive_times(data)
        _FULL[data] = Times(times, data.end) if data.counts is None else Counts(times / data.end, data.counts)
    return _FULL[data]


def in_bins(data: FailureData, bins: int) -> Counts:
    """A stand-in for the scan: bins of about equal counts, finer at both ends, where families differ most."""
    known = _ROUGH.setdefault(data, {})
    if bins not in known:
        times = positive_times(data)
        ranks = data.faults * np.sin(np.linspace(0, np.pi / 2, bins + 1)[1:]) ** 2
        picked = np.searchsorted(data.cumulative, ranks).clip(max=len(times) - 1)
        before_first = max(int(np.searchsorted(data.cumulative, 1)) - 1, 0)
        edges = np.unique([times[before_first], *times[picked], data.end])
        found = np.append(0, data.cumulative)[np.searchsorted(times, edges, side="right")]
        known[bins] = Counts(edges / data.end, np.diff(found, prepend=0), exact=False)
    return known[bins]


def _poisson_part(faults: float) -> float:
    return faults * math.log(faults) - faults if faults else 0.0
