"""The logistic and Gompertz curves, fitted by least squares to the cumulative counts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.curve import Point, columns
from pytest_reliability._statistics.fitting.result import LARGEST_TOTAL_RATIO, UNBOUNDED, Fit, too_little
from pytest_reliability._statistics.fitting.search import Axis, Space, finite_or_lowest, in_blocks, maximise

from .lifetimes import softplus

LogShape = Callable[[Array, Point], Array]

NO_LIKELIHOOD = "Fitted to the cumulative counts. It has no likelihood, so it is not ranked."
_ROUGH_POINTS = 50


def fit_shape(log_shape: LogShape, space: Space, u: Array, observed: Array) -> tuple[Point, float, float]:
    """The best coordinates, the fitted value at u = 1, and the mean squared error."""
    top = float(observed[-1])

    def solve(points: Array, rows: slice) -> tuple[Array, Array]:
        point, y = columns(points), observed[rows] / top
        shape = np.exp(log_shape(u[rows], point) - log_shape(np.ones(1), point))
        size = (shape @ y) / np.einsum("ij,ij->i", shape, shape)
        return size, np.mean((size[:, None] * shape - y) ** 2, axis=1)

    def score(points: Array, rows: slice = slice(None)) -> Array:
        # On the scale of a log-likelihood, so that the search's tolerances suit it.
        return finite_or_lowest(-50 * np.log(solve(points, rows)[1] + 1e-14))

    thinned = slice(None, None, -(-len(u) // _ROUGH_POINTS))
    peak = maximise(in_blocks(score, len(u)), space, lambda points: score(points, thinned))
    size, error = solve(peak.point[None], slice(None))
    return tuple(peak.point), float(size[0]) * top, float(error[0]) * top**2


@dataclass(frozen=True)
class GrowthCurve:
    """k/(1 + me^(−αt)) or ka^(bᵗ) (Yamada, 1991)."""

    name: str
    log_shape: LogShape  # tends to 0
    space: Space
    parameters: Callable[[Point, float], dict[str, Array]]

    def fit(self, data: FailureData) -> Fit:
        if refusal := too_little(data, 3):
            return refusal
        point, size, error = fit_shape(self.log_shape, self.space, data.times / data.end, data.cumulative)
        log_total = np.log(size) - self.log_shape(np.ones(1), point)[0]
        bounded = log_total < np.log(LARGEST_TOTAL_RATIO * data.faults)
        named = {"k": np.exp(log_total), **self.parameters(point, data.end)}
        return Fit(
            status="converged" if bounded else "unbounded",
            reason=NO_LIKELIHOOD if bounded else UNBOUNDED,
            parameters={name: float(value) for name, value in named.items() if np.isfinite(value)},
            total_faults=float(named["k"]) if bounded else None,
            mean_value=lambda times: np.exp(log_total + self.log_shape(times / data.end, point)),
            scores={"mean_squared_error": error},
        )


LOGISTIC_CURVE = GrowthCurve(
    "logistic-curve",
    lambda u, point: -softplus(point[1] - np.exp(point[0]) * u),
    Space((Axis((-1, 5, 13), -12, 20), Axis((-2, 10, 13), -18, 600))),
    lambda point, end: {"m": np.exp(point[1]), "alpha": np.exp(point[0]) / end},
)
GOMPERTZ_CURVE = GrowthCurve(
    "gompertz-curve",
    lambda u, point: -np.exp(point[1] - point[0] - np.exp(point[0]) * u),
    Space((Axis((-2, 5, 15), -12, 20), Axis((-1, 9, 15), -18, 600))),
    lambda point, end: {"a": np.exp(-np.exp(point[1] - point[0])), "b": np.exp(-np.exp(point[0]) / end)},
)
