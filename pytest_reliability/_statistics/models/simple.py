"""Poisson-process curves with at most one coordinate."""

import numpy as np
from scipy.special import gammainc

from pytest_reliability._data.failure_data import Array
from pytest_reliability._statistics.fitting.curve import Curve, Point, log1mexp
from pytest_reliability._statistics.fitting.search import Axis, Space

LOG_RATE = Axis((-3, 7, 21), -18, 30)


class Exponential(Curve):
    """H = a(1 − e^(−bt)) (Goel and Okumoto; Yamada, 1991).

    Coordinate: ln b.
    """

    space = Space((LOG_RATE,))

    def log_mean(self, u: Array, point: Point) -> Array:
        return log1mexp(np.exp(point[0]) * u)

    def log_rate(self, u: Array, point: Point) -> Array:
        return point[0] - np.exp(point[0]) * u

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"a": scale, "b": np.exp(point[0]) / end}


class DelayedS(Exponential):
    """H = a(1 − (1 + bt)e^(−bt)) (Yamada, 1991)."""

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.asarray(np.log(gammainc(2, np.exp(point[0]) * u)))

    def log_rate(self, u: Array, point: Point) -> Array:
        return 2 * point[0] + np.log(u) - np.exp(point[0]) * u


class Endless(Curve):
    def log_total(self, point: Point) -> float:
        return np.inf


class MusaOkumoto(Endless):
    """H = ln(1 + λ₀θt)/θ (Musa and Okumoto; Yamada, 1991).

    Coordinate: ln(λ₀θ).
    """

    space = Space((Axis((-3, 9, 13), -18, 600),))

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.log(np.log1p(np.exp(point[0]) * u))

    def log_rate(self, u: Array, point: Point) -> Array:
        return -np.log(np.exp(-point[0]) + u)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"lambda0": scale * np.exp(point[0]) / end, "theta": 1 / scale}


class PowerLaw(Endless):
    """H = λt^β (Duane; Crow).

    Coordinate: ln β.
    """

    space = Space((Axis((-3, 2, 11), -12, 7),))

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.exp(point[0]) * np.log(u)

    def log_rate(self, u: Array, point: Point) -> Array:
        return np.asarray(point[0] + np.expm1(point[0]) * np.log(u))

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"lambda": scale / end ** np.exp(point[0]), "beta": np.exp(point[0])}


class ConstantRate(Endless):
    """H = λt: the plain Poisson process."""

    space = Space(())

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.log(u)

    def log_rate(self, u: Array, point: Point) -> Array:
        return np.zeros_like(u)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"lambda": scale / end}
