"""Equally likely futures, drawn from the curves that the data allow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.curve import Curve, Point, columns
from pytest_reliability._statistics.fitting.result import Fit

from .candidates import Bins, WeighedFamilies, even_points
from .counts import ENDLESS

_DRAWS = 2048
_REFITS = 100
_SCORES, _KNOTS = ndtri(even_points(_DRAWS, 1)[:, 0]), np.linspace(-4, 4, 65)


class _Group(Protocol):
    def within(self, horizons: Array) -> Array: ...
    def left(self) -> Array: ...


@dataclass(frozen=True)
class Futures:
    """Each method gives expected values, one for each future in the last axis. Time is in observations."""

    groups: Sequence[_Group]
    weights: dict[str, float]  # each family's weight
    dispersion: float

    def within(self, horizons: Array) -> Array:
        return _joined([group.within(horizons) for group in self.groups]).T

    def lately(self, share: float) -> Array:
        return _joined([-group.within(np.array([-share])) for group in self.groups])[:, 0]

    def left(self) -> Array:
        return _joined([group.left() for group in self.groups])


def _joined(parts: list[Array]) -> Array:
    # A curve that cannot tell what comes next must not be taken to promise that nothing does.
    return np.nan_to_num(np.concatenate(parts), nan=ENDLESS).clip(0, ENDLESS)


@dataclass(frozen=True)
class _Curves:
    curve: Curve
    point: Point  # each distinct curve once
    log_found: Array
    which: np.ndarray  # the curve of each future
    found: Array  # the faults that each future expected by the end of the data

    def within(self, horizons: Array) -> Array:
        return self._scaled(np.expm1(self.curve.log_mean(1 + horizons, self.point) - self.log_found))

    def left(self) -> Array:
        return self._scaled(np.expm1(self.curve.log_total(self.point) - self.log_found))[:, 0]

    def _scaled(self, shares: Array) -> Array:
        return np.asarray(self.found[:, None] * shares[self.which])


def from_families(weighed: WeighedFamilies, burst: float, discount: float, tolerance: float) -> Futures:
    """Families whose evidence is within `tolerance` of the best have an equal weight; the rest fade."""
    counts, recency = weighed.bins.counts, weighed.bins.recency(discount)
    families = weighed.families
    fits = [family.log_likelihood(counts, recency) / burst for family in families.values()]
    evidence = np.array([family.log_evidence(counts, burst) for family in families.values()])
    weight = np.exp(np.minimum(evidence - evidence.max() + tolerance, 0))
    weight /= weight.sum()
    weights = np.concatenate(
        [np.exp(fit - np.logaddexp.reduce(fit)) * share for fit, share in zip(fits, weight, strict=True)]
    )
    reached = np.cumsum(np.nan_to_num(weights))
    picks = np.searchsorted(reached, reached[-1] * (np.arange(_DRAWS) + 0.5) / _DRAWS)
    # The scale's posterior under Jeffreys's prior, with a burst counted as one event.
    faults = burst * np.interp(_SCORES, _KNOTS, gammaincinv(counts @ recency / burst + 0.5, ndtr(_KNOTS)))

    groups, offset = [], 0
    for family in families.values():
        own = (offset <= picks) & (picks < offset + len(family.points))
        rows, which = np.unique(picks[own] - offset, return_inverse=True)
        offset += len(family.points)
        if len(rows):
            log_found = family.log_found[rows]
            scaled = faults[own] / (family.shares[rows] @ recency)[which]
            found = scaled if family.curve.has_scale else np.exp(log_found)[which]
            groups.append(_Curves(family.curve, columns(family.points[rows]), log_found[:, None], which, found))
    return Futures(groups, dict(zip(families, weight.tolist(), strict=True)), burst)


@dataclass(frozen=True)
class _Refits:
    fits: Sequence[Fit]
    end: float

    def within(self, horizons: Array) -> Array:
        means = np.array([fit.expected_faults(self.end * np.append(1, 1 + horizons)) for fit in self.fits])
        return np.asarray(means[:, 1:] - means[:, :1])

    def left(self) -> Array:
        return np.array([fit.residual_faults for fit in self.fits], dtype=float)


def from_refits(fit: Callable[[FailureData], Fit], data: FailureData, bins: Bins) -> Futures | None:
    """For a model that is not a family of curves: refit it to histories simulated from its own fit."""
    fitted = fit(data)
    times = data.times if data.counts is not None else np.linspace(0, data.end, 501)[1:]
    expected = fitted.expected_faults(times)
    if expected is None:
        return None
    means = np.diff(expected, prepend=0).clip(0)
    dispersion = bins.dispersion(np.diff(np.interp(bins.edges * data.end, times, expected), prepend=0).clip(0))
    random = np.random.default_rng(0)
    refits = []
    for _ in range(_REFITS):
        counts = random.poisson(random.gamma(means / (dispersion - 1), dispersion - 1) if dispersion > 1 else means)
        if data.counts is None:
            simulated = np.repeat(times, counts) - times[0] * random.random(counts.sum())
            refits.append(fit(FailureData.from_times(simulated, data.end)))
        else:
            refits.append(fit(replace(data, counts=counts.astype(float), details=())))
    usable = [refit for refit in refits if refit.mean_value is not None]
    return Futures([_Refits(usable, data.end)], {fitted.model: 1.0}, dispersion) if 2 * len(usable) > _REFITS else None
