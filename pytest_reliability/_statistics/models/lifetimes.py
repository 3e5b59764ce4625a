"""Curves that are a lifetime distribution, a·F(t).

Most tend to a power law as the total grows without limit. One coordinate is that
power, and the other says how much of the distribution the observation covers.
"""

import numpy as np
from scipy.special import gammainc, gammaln, log_ndtr

from pytest_reliability._data.failure_data import Array
from pytest_reliability._statistics.fitting.curve import Curve, Point, log1mexp
from pytest_reliability._statistics.fitting.search import Axis, Space

LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2
LOG_HAZARD = Axis((-3, 3, 9), -18, 7)
_LOG_POWER = Axis((-1.5, 2, 11), -9, 7)


class Gamma(Curve):
    """F = P(shape, rate·t), the regularised incomplete gamma function.

    Coordinates: ln shape, ln(rate / shape).
    """

    space = Space((Axis((-1.5, 3, 8), -9, 12), Axis((-3, 4, 9), -16, 30)))

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.asarray(np.log(gammainc(np.exp(point[0]), np.exp(point[0] + point[1]) * u)))

    def log_rate(self, u: Array, point: Point) -> Array:
        shape, log_rate = np.exp(point[0]), point[0] + point[1]
        return np.asarray((shape * log_rate - gammaln(shape)) + (shape - 1) * np.log(u) - np.exp(log_rate) * u)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"a": scale, "shape": np.exp(point[0]), "rate": np.exp(point[0] + point[1]) / end}


class Weibull(Curve):
    """F = 1 − exp(−(t/scale)^shape).

    Coordinates: ln shape, and ln of the cumulative hazard at the end.
    """

    space = Space((_LOG_POWER, Axis((-3, 4, 10), -18, 600)))

    def log_mean(self, u: Array, point: Point) -> Array:
        return log1mexp(np.exp(point[1] + np.exp(point[0]) * np.log(u)))

    def log_rate(self, u: Array, point: Point) -> Array:
        log_u = np.log(u)
        z = point[1] + np.exp(point[0]) * log_u
        return np.asarray(z - np.exp(z) - log_u + point[0])

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        shape = np.exp(point[0])
        return {"a": scale, "shape": shape, "scale": end * np.exp(-point[1] / shape)}


class LogLogistic(Weibull):
    """F = 1/(1 + (t/scale)^(−shape)).

    Coordinates: ln shape, and the log odds at the end.
    """

    space = Space((_LOG_POWER, Axis((-3, 7, 11), -18, 3000)))

    def log_mean(self, u: Array, point: Point) -> Array:
        return -softplus(-point[1] - np.exp(point[0]) * np.log(u))

    def log_rate(self, u: Array, point: Point) -> Array:
        log_u = np.log(u)
        distance = np.abs(point[1] + np.exp(point[0]) * log_u)
        return np.asarray(point[0] - log_u - distance - 2 * np.log1p(np.exp(-distance)))


class Lognormal(Curve):
    """F = Φ((ln t − μ)/σ).

    Coordinates: ln of the limiting power, and asinh of the normal score at the end.
    """

    # Past a score of −1000, differences of ln Φ are mostly rounding error.
    space = Space((Axis((-1.5, 2.5, 10), -9, 12), Axis((-2.4, 2.1, 10), -7.6, 8)))

    def log_mean(self, u: Array, point: Point) -> Array:
        score, slope = self._line(point)
        return np.asarray(log_ndtr(score + slope * np.log(u)))

    def log_rate(self, u: Array, point: Point) -> Array:
        (score, slope), log_u = self._line(point), np.log(u)
        return np.asarray((np.log(slope) - LOG_ROOT_TWO_PI) - log_u - 0.5 * (score + slope * log_u) ** 2)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        score, slope = self._line(point)
        return {"a": scale, "mu": np.log(end) - score / slope, "sigma": 1 / slope}

    @staticmethod
    def _line(point: Point) -> tuple[Array, Array]:
        return np.sinh(point[1]), np.exp(point[0]) / (1 + np.exp(-point[1]) / 2)


class Frechet(Curve):
    """F = exp(−λu^(−s)). Coordinates: ln s(1 + λ), and −ln λ. G is F / F(1), which stays exact as λ grows."""

    space = Space((_LOG_POWER, Axis((-3, 6, 10), -18, 600)))

    def log_mean(self, u: Array, point: Point) -> Array:
        return -np.exp(-point[1]) * np.expm1(-self._shape(point) * np.log(u))

    def log_rate(self, u: Array, point: Point) -> Array:
        shape, log_u = self._shape(point), np.log(u)
        rise = -shape * log_u
        return np.asarray((np.log(shape) - point[1]) + rise - log_u - np.exp(-point[1]) * np.expm1(rise))

    def log_total(self, point: Point) -> Array:
        return np.exp(-point[1])

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        shape = self._shape(point)
        return {
            "a": scale * np.exp(self.log_total(point)),
            "shape": shape,
            "scale": end * np.exp(-point[1] / shape),
        }

    @staticmethod
    def _shape(point: Point) -> Array:
        return np.asarray(np.exp(point[0]) / (1 + np.exp(-point[1])))


class Pareto(Curve):
    """F = 1 − (1 + t/scale)^(−shape).

    Lomax. Coordinates: −ln scale, and ln of the cumulative hazard at the end.
    """

    space = Space((Axis((-3, 7, 9), -18, 300), LOG_HAZARD))

    def log_mean(self, u: Array, point: Point) -> Array:
        return log1mexp(self._shape(point) * np.log1p(np.exp(point[0]) * u))

    def log_rate(self, u: Array, point: Point) -> Array:
        shape = self._shape(point)
        return (np.log(shape) + point[0]) - (shape + 1) * np.log1p(np.exp(point[0]) * u)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"a": scale, "shape": self._shape(point), "scale": end * np.exp(-point[0])}

    @staticmethod
    def _shape(point: Point) -> Array:
        return np.exp(point[1]) / np.log1p(np.exp(point[0]))


def softplus(x: Array) -> Array:
    """ln(1 + e^x); several times faster than numpy's logaddexp."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))
