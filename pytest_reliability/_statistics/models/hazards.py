"""Discrete hazards: the chance h(i) that a fault still there is found in period i."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from pytest_reliability._data.failure_data import Array
from pytest_reliability._statistics.fitting.search import Axis


@dataclass(frozen=True)
class Parameter:
    name: str
    axis: Axis
    value: Callable[[Array], Array]  # from its coordinate


@dataclass(frozen=True)
class Hazard:
    parameters: tuple[Parameter, ...]
    log_missed: Callable[..., Array]  # ln(1 − h(i)), from i and the parameters


def _fraction(name: str, low: float = -7, high: float = 2) -> Parameter:
    return Parameter(name, Axis((low, high, 10), -25, 25), expit)


def _positive(name: str, low: float, high: float) -> Parameter:
    return Parameter(name, Axis((low, high, 9), -25, 15), np.exp)


HAZARDS = {
    # h = b
    "geometric": Hazard((_fraction("b"),), lambda i, b: np.log1p(-b) + 0 * i),
    # h = ib²/(1 + b(i − 1))
    "negative_binomial_2": Hazard((_fraction("b"),), lambda i, b: np.log1p(-i * b**2 / (1 + b * (i - 1)))),
    # h = 1 − b^(2i − 1)
    "discrete_weibull_2": Hazard((_fraction("b", 0, 11),), lambda i, b: (2 * i - 1) * np.log(b)),
    # h = 1 − exp(−c·i^s)
    "discrete_weibull_3": Hazard(
        (_positive("c", -9, 1), Parameter("s", Axis((-1.5, 2.5, 9), -30, 30), np.asarray)), lambda i, c, s: -c * i**s
    ),
    # h = b(1 − r^i)
    "s_distribution": Hazard((_fraction("b"), _fraction("r", -3, 6)), lambda i, b, r: np.log1p(-b * (1 - r**i))),
    # h = (1 − e^(−1/d))/(1 + e^(−(i − μ)/d))
    "truncated_logistic": Hazard(
        (_positive("d", -1, 6), Parameter("mu", Axis((-4, 6, 11), -12, 12), np.sinh)),
        lambda i, d, mu: np.log1p(np.expm1(-1 / d) * expit((i - mu) / d)),
    ),
    # h = 1 − b/i
    "ifr_salvia_bollinger": Hazard((_fraction("b", -3, 6),), lambda i, b: np.log(b / i)),
    # h = 1 − b/(1 + a(i − 1))
    "ifr_generalised_salvia_bollinger": Hazard(
        (_fraction("b", -1, 8), _positive("a", -10, 1)), lambda i, b, a: np.log(b) - np.log1p(a * (i - 1))
    ),
}
