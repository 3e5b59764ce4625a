"""Weighing many curves of every family against the binned data."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Self

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.curve import Curve, columns

_POINTS = (1, 64, 256, 512)  # by the number of coordinates
_ZOOMS = 6
_NEGLIGIBLE = 8  # in log-likelihood
_LEAST_SHARE = 1e-12
_STRETCHES = 12


@dataclass(frozen=True)
class Bins:
    edges: Array  # where each bin ends, as a share of the observation
    counts: Array

    @classmethod
    def of(cls, data: FailureData, most: int) -> Self:
        """Bins of about equal length. A period is never split."""
        edges = np.linspace(0, data.end, most + 1)[1:]
        if data.counts is not None and len(data.times) <= most:
            edges = data.times
        elif data.counts is not None:
            middles = (data.times[:-1] + data.times[1:]) / 2
            edges = np.unique(data.times[np.searchsorted(middles, edges * (1 + 1e-9))])
        return cls(edges / data.end, np.diff(data.found_by(edges), prepend=0))

    def recency(self, discount: float) -> Array:
        """Each bin's weight: 1 at the end, e^(−discount) at the start."""
        return np.exp(-discount * (1 - self.edges))

    def dispersion(self, expected: Array, most: int | None = None) -> float:
        """Pearson's statistic for each degree of freedom, and at least Poisson's 1; with `most`, in so many bins."""
        starts = np.unique(np.linspace(0, len(expected), (most or len(expected)) + 1)[:-1].astype(int))
        counts, expected = np.add.reduceat(self.counts, starts), np.add.reduceat(expected, starts)
        # A bin that expects almost nothing would either swamp the statistic or dilute it.
        variance = np.maximum(expected, 1)
        freedom = max(float(np.sum(expected / variance)) - 3, 1)
        return float(np.fmax(np.sum((counts - expected) ** 2 / variance) / freedom, 1))


@dataclass(frozen=True)
class Candidates:
    """Curves of one family, spread evenly over a box of its coordinates."""

    curve: Curve
    low: Array
    high: Array
    points: Array
    log_found: Array  # ln G at the end of the data
    shares: Array  # for each curve, the share of its faults so far that falls in each bin
    log_prior: float = 0  # of the box
    _fits: dict[bytes, Array] = field(default_factory=dict)  # the counts are always those of its own bins

    @classmethod
    def spread(cls, curve: Curve, low: Array, high: Array, bins: Bins) -> Self:
        points = low + (high - low) * even_points(_POINTS[min(len(low), 3)], len(low))
        log_mean = np.atleast_2d(curve.log_mean(bins.edges, columns(points)))
        shares = np.diff(np.exp(log_mean - log_mean[:, -1:]), axis=1, prepend=0)
        sound = np.isfinite(log_mean[:, -1]) & np.all(shares > -1e-6, axis=1)
        shares = np.where(sound[:, None], np.maximum(shares, _LEAST_SHARE), np.nan)
        return cls(curve, low, high, points, log_mean[:, -1], shares)

    @cached_property
    def _log_shares(self) -> Array:
        return np.log(self.shares)

    def log_likelihood(self, counts: Array, recency: Array) -> Array:
        """Σ w·k·ln(share) − n·ln Σ w·share, for each curve: its scale is integrated out where it has one."""
        key = recency.tobytes()
        if key not in self._fits:
            self._fits[key] = self._log_likelihood(counts, recency)
        return self._fits[key]

    def _log_likelihood(self, counts: Array, recency: Array) -> Array:
        weighted, exposure = counts * recency, self.shares @ recency
        faults, fit = weighted.sum(), self._log_shares @ weighted
        if self.curve.has_scale:
            fit -= faults * np.log(exposure)
        else:
            fit += faults * (self.log_found + 1 - math.log(faults)) - np.exp(self.log_found) * exposure
        return np.asarray(np.where(np.isfinite(fit), fit, -np.inf))

    def log_evidence(self, counts: Array, dispersion: float) -> float:
        """The family's mean likelihood over the whole history, with a burst counted as one event."""
        fits = self.log_likelihood(counts, np.ones(len(counts))) / dispersion
        return float(np.logaddexp.reduce(fits)) + self.log_prior - math.log(len(fits))

    def zoomed(self, matter: np.ndarray, bins: Bins) -> "Candidates":
        """The same family over the smaller box that holds the curves that `matter`, if that is worth it."""
        size = self.high - self.low
        if not len(size) or not matter.any():
            return self
        cell = 1.5 * size / len(self.points) ** (1 / len(size))
        low = np.maximum(self.points[matter].min(axis=0) - cell, self.low)
        high = np.minimum(self.points[matter].max(axis=0) + cell, self.high)
        kept = float(np.prod((high - low) / size))
        if kept > 0.4:
            return self
        return replace(Candidates.spread(self.curve, low, high, bins), log_prior=self.log_prior + math.log(kept))


@dataclass(frozen=True)
class WeighedFamilies:
    bins: Bins
    families: Mapping[str, Candidates]
    # How many times more the counts vary than Poisson's would: over long stretches, and from bin to bin.
    waves: float
    bursts: float


def weigh_families(bins: Bins, curves: Mapping[str, Curve], discount: float) -> WeighedFamilies:
    families = {}
    for name, curve in curves.items():
        low, high = (np.array([axis.scan[side] for axis in curve.space.axes], dtype=float) for side in (0, 1))
        # A third party's formula may raise or make no sense. Its fit then fails too, and is reported there.
        with suppress(Exception):
            family = Candidates.spread(curve, low, high, bins)
            if np.isfinite(family.shares).any():
                families[name] = family
    weightings = [bins.recency(value) for value in {0, discount}]
    for _ in range(_ZOOMS):
        burst = max(_dispersions(bins, families))
        before = dict(families)
        for name, family in before.items():
            fits = [family.log_likelihood(bins.counts, weights) for weights in weightings]
            matter = np.any([fit > fit.max() - _NEGLIGIBLE * burst for fit in fits], axis=0)
            with suppress(Exception):
                families[name] = family.zoomed(matter, bins)
        if all(families[name] is before[name] for name in families):
            break
    return WeighedFamilies(bins, families, *_dispersions(bins, families))


def _dispersions(bins: Bins, families: Mapping[str, Candidates]) -> tuple[float, float]:
    """At the best curve of any family."""
    if not families:
        return 1.0, 1.0
    fits = [(family.log_likelihood(bins.counts, bins.recency(0)), family) for family in families.values()]
    fit, family = max(fits, key=lambda pair: pair[0].max())
    expected = bins.counts.sum() * family.shares[fit.argmax()]
    return bins.dispersion(expected, _STRETCHES), bins.dispersion(expected)


@cache
def even_points(count: int, dimensions: int) -> Array:
    """Points that fill the unit cube evenly, the same each time: multiples of a generalised golden ratio."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return np.asarray((0.5 + np.arange(count)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1)
