"""Models of the time between failures: Jelinski–Moranda, geometric and Littlewood."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import betaincinv

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.likelihood import positive_times
from pytest_reliability._statistics.fitting.result import (
    LARGEST_TOTAL_RATIO,
    UNBOUNDED,
    Fit,
    not_applicable,
    too_little,
)
from pytest_reliability._statistics.fitting.search import (
    Axis,
    Objective,
    Peak,
    Space,
    finite_or_lowest,
    in_blocks,
    maximise,
)

from .options import check_ahead

AT_MAXIMUM = "The likelihood is at its maximum."
NO_MAXIMUM = Fit(status="failed", reason="The likelihood has no maximum: it rises without limit on the zero intervals.")
_LOG_LEFT = Axis((-8, 4, 13), -30, 16)  # ln((N − n) / n)


@dataclass(frozen=True)
class Intervals:
    """The intervals as shares of the observation. The last is the quiet time, which no failure ended."""

    data: FailureData
    lengths: Array

    @property
    def faults(self) -> int:
        return len(self.lengths) - 1

    @property
    def found(self) -> Array:
        """Faults found before each interval."""
        return np.arange(float(len(self.lengths)))

    def best(self, objective: Objective, *axes: Axis) -> Peak:
        """The peak, with its value as a log-likelihood in the data's own unit."""
        peak = maximise(in_blocks(lambda points: finite_or_lowest(objective(points)), self.faults), Space(axes))
        return Peak(peak.point, peak.value - self.faults * math.log(self.data.end), peak.settled)

    def exponential(self, log_weights: Array, exposure: Array) -> Array:
        """The log-likelihood where each interval's rate is its weight times the best common factor."""
        n = self.faults
        total = np.sum(np.exp(log_weights) * exposure, axis=1)
        return np.asarray(n * np.log(n / total) - n + log_weights[:, :-1].sum(axis=1))

    def mean_value(self, past: Callable[[Array], Array], ahead: Callable[[Array], Array]) -> Callable[[Array], Array]:
        """The fitted course up to the end, scaled to the faults found, then what is expected of the rest."""

        def mean_value(times: Array) -> Array:
            u = times / self.data.end
            so_far = self.faults * past(np.minimum(u, 1)) / past(np.ones(1))
            return so_far + ahead(np.maximum(u - 1, 0))

        return mean_value


@dataclass(frozen=True)
class IntervalModel:
    name: str
    degrees: int
    estimate: Callable[[Intervals], Fit]

    def fit(self, data: FailureData) -> Fit:
        return unsuitable(data, self.degrees) or self.estimate(intervals_of(data))


def unsuitable(data: FailureData, degrees: int) -> Fit | None:
    if data.counts is not None:
        return not_applicable("It needs the time of each failure, and these data are counts.")
    return too_little(data, degrees)


def intervals_of(data: FailureData) -> Intervals:
    return Intervals(data, np.diff(positive_times(data), prepend=0, append=data.end) / data.end)


def _log_remaining(x: Intervals, points: Array) -> Array:
    return np.asarray(np.log(x.faults * np.exp(points[:, :1]) + (x.faults - x.found)))


def _finite_population(x: Intervals, peak: Peak, hazard: Callable[[Array], Array], named: dict[str, float]) -> Fit:
    """N faults, each with this cumulative hazard."""
    left = x.faults * math.exp(peak.point[0])
    result = partial(
        Fit,
        log_likelihood=peak.value,
        degrees=1 + len(named),
        mean_value=x.mean_value(
            lambda u: -np.expm1(-hazard(u)), lambda u: -left * np.expm1(hazard(np.ones(1)) - hazard(1 + u))
        ),
        survival=lambda t: np.exp(left * (hazard(np.ones(1)) - hazard(1 + t / x.data.end))),
    )
    if left > LARGEST_TOTAL_RATIO * x.faults:
        return result(status="unbounded", reason=UNBOUNDED)
    total = x.faults + left
    return result(status="converged", reason=AT_MAXIMUM, parameters={"N": total, **named}, total_faults=total)


def jelinski_moranda(x: Intervals) -> Fit:
    """The i-th interval is exponential with rate φ(N − i + 1) (Jelinski and Moranda; Sandoh, 1990)."""
    peak = x.best(lambda points: x.exponential(_log_remaining(x, points), x.lengths), _LOG_LEFT)
    rate = x.faults / float(np.exp(_log_remaining(x, peak.point[None]))[0] @ x.lengths)
    return _finite_population(x, peak, lambda u: rate * u, {"phi": rate / x.data.end})


class Littlewood:
    name = "littlewood"

    def fit(self, data: FailureData, ahead: int = 1) -> Fit:
        """The reliability is that of the interval that is `ahead` failures away."""
        check_ahead(ahead)
        return unsuitable(data, 3) or _littlewood(intervals_of(data), ahead)


def _littlewood(x: Intervals, ahead: int) -> Fit:
    """N faults with Gamma(α, β) rates: the hazard is (N − n)α/(β + t) (Littlewood; Sandoh, 1990)."""
    starts = np.cumsum(x.lengths) - x.lengths

    def exposure(points: Array) -> Array:
        return np.log1p(x.lengths / (np.exp(points[:, 1:]) + starts))

    def objective(points: Array) -> Array:
        at_failures = np.log(np.exp(points[:, 1:]) + starts[1:]).sum(axis=1)
        return np.asarray(x.exponential(_log_remaining(x, points), exposure(points)) - at_failures)

    peak = x.best(objective, Axis((-6, 4, 7), -30, 16), Axis((-6, 3, 7), -60, 16))
    alpha = x.faults / float(np.sum(np.exp(_log_remaining(x, peak.point[None])) * exposure(peak.point[None])))
    beta = math.exp(peak.point[1])
    result = _finite_population(
        x, peak, lambda u: alpha * np.log1p(u / beta), {"alpha": alpha, "beta": beta * x.data.end}
    )
    return _further_on(result, x.faults * math.exp(peak.point[0]), alpha, (beta + 1) * x.data.end, ahead)


def _further_on(result: Fit, left: float, alpha: float, age: float, ahead: int) -> Fit:
    """Each fault strikes within t with chance F = 1 − (age/(age + t))^α. At the k-th, F is Beta(k, left − k + 1)."""

    def wait_for(k: int, levels: Array) -> Array:
        return np.asarray(age * np.expm1(-np.log1p(-betaincinv(k, left - k + 1, levels)) / alpha))

    waits = wait_for(ahead, np.array([0.05, 0.5, 0.95])).tolist() if left >= ahead else []
    named = zip(("wait_lower", "wait_median", "wait_upper"), waits, strict=False)
    result = replace(result, scores={name: wait for name, wait in named if math.isfinite(wait)})
    if ahead == 1:
        return result
    if left <= ahead - 1:
        return replace(result, survival=np.ones_like)
    ages, power = age + wait_for(ahead - 1, (np.arange(400) + 0.5) / 400), (left - ahead + 1) * alpha
    return replace(result, survival=lambda t: np.mean(np.exp(-power * np.log1p(t[:, None] / ages)), axis=1))


def geometric(x: Intervals) -> Fit:
    """The i-th interval is exponential with rate Dk^(i−1) (Moranda; Tohma, 1989).

    Coordinate: the fall in ln rate over all the faults. Each fix lowers the rate, so k ≤ 1.
    """
    n = x.faults
    peak = x.best(lambda points: x.exponential(-np.exp(points) * x.found / n, x.lengths), Axis((-3, 3, 13), -18, 6))
    if not peak.settled:
        return NO_MAXIMUM
    decay = math.exp(peak.point[0]) / n
    first = n / float(np.exp(-decay * x.found) @ x.lengths)
    now = first * math.exp(-decay * n)
    return Fit(
        status="converged",
        reason=f"{AT_MAXIMUM} This model has no finite total.",
        log_likelihood=peak.value,
        parameters={"D": first / x.data.end, "k": math.exp(-decay)},
        mean_value=x.mean_value(lambda u: np.log1p(first * decay * u), lambda u: np.log1p(now * decay * u) / decay),
        survival=lambda t: np.exp(-now * t / x.data.end),
    )
