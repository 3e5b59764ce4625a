"""Curves with two detection rates: easy and hard faults, or faults that tests must first reach."""

from dataclasses import replace

import numpy as np
from scipy.special import exprel

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.curve import Curve, Point, log1mexp
from pytest_reliability._statistics.fitting.engine import Family
from pytest_reliability._statistics.fitting.result import Fit
from pytest_reliability._statistics.fitting.search import Axis, Space

from .lifetimes import softplus


class ModifiedExponential(Curve):
    """H = a Σ pᵢ(1 − e^(−bᵢt)), for easy and hard faults (Yamada, 1991).

    Coordinates: ln of each rate, and the log odds that a fault found so far is of the first kind.
    """

    space = Space((Axis((0.3, 9.3, 10), -18, 30), Axis((-2, 4, 10), -18, 30), Axis((-7, 4, 8), -20, 20)))

    def log_mean(self, u: Array, point: Point) -> Array:
        first, second = self._log_sizes(point)
        return np.logaddexp(first + log1mexp(np.exp(point[0]) * u), second + log1mexp(np.exp(point[1]) * u))

    def log_rate(self, u: Array, point: Point) -> Array:
        first, second = self._log_sizes(point)
        return np.logaddexp(first + point[0] - np.exp(point[0]) * u, second + point[1] - np.exp(point[1]) * u)

    def log_total(self, point: Point) -> Array:
        return np.logaddexp(*self._log_sizes(point))

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        sizes, total = self._log_sizes(point), self.log_total(point)
        easy = int(point[1] > point[0])
        return {
            "a": scale * np.exp(total),
            "p1": np.exp(sizes[easy] - total),
            "b1": np.exp(point[easy]) / end,
            "b2": np.exp(point[1 - easy]) / end,
        }

    @staticmethod
    def _log_sizes(point: Point) -> tuple[Array, Array]:
        return -softplus(-point[2]) - log1mexp(np.exp(point[0])), -softplus(point[2]) - log1mexp(np.exp(point[1]))


class TestingDomain(Curve):
    """The solution of u' = v(αe^(βt) − u), H' = b(u − H), with β = 0 (the testing-domain model).

    Coordinates: ln b, ln v. The formula is symmetric in the two; the smaller is reported as b.
    """

    # No scanned point has v = b: by symmetry, a search that starts on that line never leaves it.
    space = Space((Axis((-2, 4, 10), -18, 30), Axis((0.2, 9.2, 10), -18, 30)))

    def log_mean(self, u: Array, point: Point) -> Array:
        # The textbook's three fractions are a second divided difference of e^(xu), at x = β, −b, −v.
        growth, slow, fast = self._rates(point)
        near, far = (growth + slow) * u, (growth + fast) * u
        series = 1 / 2 - (near + far) / 6 + (near**2 + near * far + far**2) / 24
        difference = np.where(far < 1e-3, series, (exprel(-near) - np.exp(-near) * exprel(near - far)) / far)
        return np.asarray(point[0] + point[1] + growth * u + np.log(u * u * difference))

    def log_rate(self, u: Array, point: Point) -> Array:
        _, slow, fast = self._rates(point)
        return np.asarray(point[0] + point[1] - slow * u + np.log(u * exprel((slow - fast) * u)))

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        _, slow, fast = self._rates(point)
        return {"alpha": scale, "b": slow / end, "v": fast / end}

    @staticmethod
    def _rates(point: Point) -> tuple[Array | float, Array, Array]:
        growth = np.exp(point[2]) if len(point) > 2 else 0.0
        return growth, np.exp(np.minimum(point[0], point[1])), np.exp(np.maximum(point[0], point[1]))


class ImperfectTestingDomain(TestingDomain):
    """A third coordinate: ln β, the rate at which fixes add faults."""

    space = Space((Axis((-2, 6, 9), -18, 30), Axis((0.2, 9.2, 7), -18, 30), Axis((-4, 2, 7), -20, 6)))

    def log_rate(self, u: Array, point: Point) -> Array:
        return np.logaddexp(super().log_rate(u, point), point[2] + self.log_mean(u, point))

    def log_total(self, point: Point) -> Array:
        """The faults that exist by the end of the data, αe^(βT). More follow."""
        return np.exp(point[2])

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return super().parameters(point, scale, end) | {"beta": np.exp(point[2]) / end}


class ImperfectDebugging:
    """Not a PoissonModel: its total keeps growing, so the combined forecast has no residual to take from it."""

    name = "testing-domain-imperfect"

    def fit(self, data: FailureData) -> Fit:
        result = Family(self.name, ImperfectTestingDomain()).fit(data)
        note = " Its total counts the faults made so far; fixes go on adding more."
        return replace(result, reason=result.reason + note) if result.total_faults else result


def domain(times: Array, alpha: float, v: float, beta: float) -> tuple[Array, Array]:
    """The faults within the tests' reach, u = αv(e^(βt) − e^(−vt))/(β + v), and its growth γ = du/dt."""
    scale, made, unreached = alpha * v / (beta + v), np.exp(beta * times), np.exp(-v * times)
    return scale * (made - unreached), scale * (beta * made + v * unreached)
