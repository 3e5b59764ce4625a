"""Quantiles of a number of faults whose mean is itself uncertain."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, ndtr

from pytest_reliability._data.failure_data import Array

ENDLESS = 1e12  # a mean that stands for "no limit"
_GROUPS = 80
_ALMOST_POISSON = 1.0001


def count_quantiles(means: Array, dispersion: float, levels: ArrayLike) -> Array:
    """`means` has equally likely draws in its last axis, which the result has `levels` in place of.

    Given its mean, the count is negative binomial with `dispersion` times Poisson's variance.
    """
    ranks, weights = _groups(means.shape[-1])
    dispersion, wanted = max(dispersion, _ALMOST_POISSON), np.asarray(levels, dtype=float)
    sizes = np.sort(means, axis=-1)[..., None, ranks].clip(1e-12, ENDLESS) / (dispersion - 1)
    high = np.ceil(3 * np.quantile(means, (1 + wanted) / 2, axis=-1).T.clip(0, ENDLESS) + 30 * dispersion)
    low = np.full_like(high, -1)
    while np.any(high - low > 1):
        middle = np.maximum(np.floor(np.sqrt((low + 2) * (high + 2))) - 2, low + 1)
        enough = betainc(sizes, middle[..., None] + 1, 1 / dispersion) @ weights >= wanted
        low, high = np.where(enough | (middle >= high), low, middle), np.where(enough, middle, high)
    return np.where(high < ENDLESS / 2, high, np.inf)


@cache
def _groups(draws: int) -> tuple[np.ndarray, Array]:
    """A few ranks to stand for all the draws, closer together in the tails, and the share that each stands for."""
    edges = np.unique([0, *np.round(draws * ndtr(np.linspace(-3.6, 3.6, _GROUPS))), draws]).astype(int)
    return (edges[:-1] + edges[1:]) // 2, np.diff(edges) / draws
