"""Tohma's hypergeometric model: each period's tests react to some of the faults, drawn at random."""

import numpy as np
from scipy.special import expit, gammaln

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.result import (
    LARGEST_TOTAL_RATIO,
    UNBOUNDED,
    Fit,
    not_applicable,
    too_little,
)
from pytest_reliability._statistics.fitting.search import Axis, Space, finite_or_lowest, in_blocks, maximise

from .least_squares import NO_LIKELIHOOD
from .options import check_choice

_LOG_SENSITIVITY = Axis((-3, 5, 17), -16, 30)
_POWER = Axis((-2, 4, 13), -10, 10)
_ZOOMS = 40


class Hypergeometric:
    name = "hypergeometric"

    def fit(self, data: FailureData, error: str = "squared") -> Fit:
        """`error` is "squared" (EF4) or "absolute" (EF1)."""
        check_choice("error", error, ("squared", "absolute"))
        if data.counts is None:
            return not_applicable("It needs faults counted by period, and these data are failure times.")
        varies = data.effort is not None and bool(np.ptp(data.effort))
        if refusal := too_little(data, 2 + varies):
            return refusal
        problem = _Problem(data.cumulative, data.effort if varies else None, squared=error == "squared")
        space = Space((_LOG_SENSITIVITY, _POWER)[: 1 + varies])
        score = in_blocks(problem.score, len(data.times))
        point = maximise(score, space).point
        # The absolute error has creases, on which Newton's method stalls. A shrinking grid does not.
        around = np.indices((7,) * len(point)).reshape(len(point), -1).T - 3
        for zoom in range(0 if problem.squared else _ZOOMS):
            points = (point + around * 0.1 * 0.75**zoom).clip(space.low, space.high)
            point = points[score(points).argmax()]
        return _result(data, problem, point)


class _Problem:
    """C(i) = m·(1 − Π(1 − w(j)/m)). Coordinates: the odds of w_max/m times the number of periods, and p."""

    def __init__(self, found: Array, effort: Array | None, *, squared: bool) -> None:
        self.found, self.squared = found, squared
        self.effort = np.ones(len(found)) if effort is None else effort / effort.max()

    def sensitivity(self, points: Array) -> Array:
        return np.asarray(expit(points[:, :1] - np.log(len(self.found))))

    def shares(self, points: Array) -> Array:
        weights = np.where(self.effort > 0, self.effort ** (points[:, 1:] if points.shape[1] > 1 else 1), 0)
        return np.asarray(-np.expm1(np.cumsum(np.log1p(-np.minimum(self.sensitivity(points) * weights, 1)), axis=1)))

    def solve(self, points: Array) -> tuple[Array, Array]:
        """The best m at each point, and the error there."""
        shares = self.shares(points)
        if self.squared:
            total = (shares @ self.found) / np.sum(shares**2, axis=1)
        else:
            # The weighted median of found / share.
            ratios = self.found / shares
            order = np.argsort(ratios, axis=1)
            weight = np.cumsum(np.take_along_axis(shares, order, axis=1), axis=1)
            middle = np.sum(weight < weight[:, -1:] / 2, axis=1, keepdims=True)
            total = np.take_along_axis(ratios, np.take_along_axis(order, middle, axis=1), axis=1)[:, 0]
        return total, np.mean(np.abs(total[:, None] * shares - self.found) ** (1 + self.squared), axis=1)

    def score(self, points: Array) -> Array:
        return finite_or_lowest(-50 * np.log(self.solve(points)[1] + 1e-12))


def _result(data: FailureData, problem: _Problem, point: Array) -> Fit:
    (total,), (error,) = problem.solve(point[None])
    hazard = -np.log1p(-np.minimum(problem.shares(point[None])[0], 1 - 1e-16))
    # Past the end, testing goes on at its average strength.
    knots = np.concatenate([[0], data.times, [1e12 * data.end]])
    hazard = np.concatenate([[0], hazard, [1e12 * hazard[-1]]])
    parameters = {"m": total, "w_max": total * problem.sensitivity(point[None])[0, 0]}
    bounded = total < LARGEST_TOTAL_RATIO * data.faults
    return Fit(
        status="converged" if bounded else "unbounded",
        reason=NO_LIKELIHOOD if bounded else UNBOUNDED,
        parameters=parameters | ({"p": point[1]} if len(point) > 1 else {}),
        total_faults=total,
        mean_value=lambda times: -total * np.expm1(-np.interp(times, knots, hazard)),
        scores={"mean_squared_error" if problem.squared else "mean_absolute_error": error},
    )


def new_fault_chances(total: int, found: int, reacting: int) -> Array:
    """Of 0, 1, 2… new faults in a period that reacts to w of the m: C(m − found, x)·C(found, w − x)/C(m, w)."""

    def log_ways(among: float, taken: Array) -> Array:
        return np.asarray(gammaln(among + 1) - gammaln(taken + 1) - gammaln(among - taken + 1))

    new = np.arange(min(reacting, total - found) + 1.0)
    return np.exp(log_ways(total - found, new) + log_ways(found, reacting - new) - log_ways(total, np.array(reacting)))
