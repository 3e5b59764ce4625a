"""The negative binomial: a count whose mean is itself uncertain."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from pytest_reliability._data.failure_data import Array

ENDLESS = 1e12  # a mean that stands for "no limit"


def least_count(chance_of_at_most: Callable[[Array], Array], levels: Array, high: Array) -> Array:
    """Quantiles by bisection, for many levels at once. Each must lie below its `high`."""
    low = np.full_like(high, -1)
    while np.any(high - low > 1):
        middle = np.maximum(np.floor(np.sqrt((low + 2) * (high + 2))) - 2, low + 1)
        enough = chance_of_at_most(middle) >= levels
        low, high = np.where(enough | (middle >= high), low, middle), np.where(enough, middle, high)
    return np.where(high < ENDLESS / 2, high, np.inf)


def negative_binomial(mean: float, variance: float, levels: ArrayLike) -> Array:
    """Quantiles of a Poisson count whose mean is Gamma: Var = mean + variance × mean²."""
    wanted, chance = np.asarray(levels, dtype=float), 1 / (1 + variance * mean)
    high = np.full(len(wanted), np.ceil(40 * (mean + 1) * (1 + variance)))
    return least_count(lambda counts: betainc(1 / variance, counts + 1, chance), wanted, high)
