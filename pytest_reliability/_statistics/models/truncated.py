"""Curves that are a distribution cut off at time zero. Each has the exponential model as a limit."""

import numpy as np
from scipy.special import log_ndtr

from pytest_reliability._data.failure_data import Array
from pytest_reliability._statistics.fitting.curve import Curve, Point, log1mexp
from pytest_reliability._statistics.fitting.search import Axis, Space

from .lifetimes import LOG_ROOT_TWO_PI, softplus


class InflectionS(Curve):
    """H = a(1 − e^(−bt))/(1 + ce^(−bt)) (Ohba; Yamada, 1991).

    Coordinates: ln b, ln c.
    """

    space = Space((Axis((-1, 4, 13), -18, 30), Axis((-3, 9, 9), -18, 3000)))

    def log_mean(self, u: Array, point: Point) -> Array:
        x = np.exp(point[0]) * u
        return log1mexp(x) - softplus(point[1] - x)

    def log_rate(self, u: Array, point: Point) -> Array:
        x = np.exp(point[0]) * u
        return (point[0] + softplus(point[1])) - x - 2 * softplus(point[1] - x)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"a": scale, "b": np.exp(point[0]) / end, "c": np.exp(point[1])}


class TruncatedNormal(Curve):
    """The rate is proportional to exp(αu − γu²/2). Coordinates: asinh α, ln(γ / (1 + α²))."""

    # The lower limit keeps the normal scores below 1000, where ln Φ still has digits to spare.
    space = Space((Axis((-3, 4, 12), -25, 14), Axis((-4.5, 2.5, 8), -13.5, 25)))

    def log_mean(self, u: Array, point: Point) -> Array:
        start, slope = self._line(point)
        # Work in whichever tail holds the observation.
        side = np.where(start + slope < 0, 1.0, -1.0)
        first, now = log_ndtr(side * start), log_ndtr(side * start + (side * slope) * u)
        return np.asarray(np.maximum(first, now) + log1mexp(np.abs(now - first)) - log_ndtr(-start))

    def log_rate(self, u: Array, point: Point) -> Array:
        start, slope = self._line(point)
        return np.asarray((np.log(slope) - LOG_ROOT_TWO_PI - log_ndtr(-start)) - 0.5 * (start + slope * u) ** 2)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        start, slope = self._line(point)
        return {"a": scale, "mu": -end * start / slope, "sigma": end / slope}

    @staticmethod
    def _line(point: Point) -> tuple[Array, Array]:
        """The normal score at time zero, and its slope."""
        root = np.exp(point[1] / 2)
        return -np.tanh(point[0]) / root, np.cosh(point[0]) * root


class Gompertz(Curve):
    """F = exp(−λe^(−su)). Coordinates: ln s, ln λs."""

    space = Space((Axis((-2, 4, 13), -13, 30), Axis((-2, 7, 10), -18, 300)))

    def log_mean(self, u: Array, point: Point) -> Array:
        x, size = np.exp(point[0]) * u, np.exp(point[1] - point[0])
        return np.asarray(log1mexp(-size * np.expm1(-x)) - size * np.exp(-x) - log1mexp(size))

    def log_rate(self, u: Array, point: Point) -> Array:
        x, size = np.exp(point[0]) * u, np.exp(point[1] - point[0])
        return np.asarray((point[1] - log1mexp(size)) - x - size * np.exp(-x))

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        spread = end * np.exp(-point[0])
        return {"a": scale, "location": spread * (point[1] - point[0]), "scale": spread}


class TruncatedGumbelMin(Curve):
    """H = a(F(t) − F(0))/(1 − F(0)), with F = 1 − exp(−e^((t − location)/scale)).

    The hazard grows as e^(su). Coordinates: ln s, and ln of the cumulative hazard at the end.
    """

    space = Space((Axis((-2, 3, 9), -18, 9), Axis((-3, 4, 11), -18, 600)))

    def log_mean(self, u: Array, point: Point) -> Array:
        x = np.exp(point[0]) * u
        return log1mexp(np.exp(self._start(point) + x) * -np.expm1(-x))

    def log_rate(self, u: Array, point: Point) -> Array:
        x = np.exp(point[0]) * u
        score = self._start(point) + x
        return np.asarray(point[0] + score + np.exp(score) * np.expm1(-x))

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        spread = end * np.exp(-point[0])
        return {"a": scale, "location": -spread * self._start(point), "scale": spread}

    @staticmethod
    def _start(point: Point) -> Array:
        slope = np.exp(point[0])
        return point[1] - slope - log1mexp(slope)
