"""One predictive distribution, from which every figure is read.

A future has some number of faults to expect within each horizon, and the count is Poisson around that.
So all that a method has to supply is the quantiles of that expected number.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, pdtr

from pytest_reliability._data.failure_data import Array

from .counts import ENDLESS, least_count

# A few futures stand for all, closer together in the tails.
_EDGES = np.concatenate([[0], ndtr(np.linspace(-4, 4, 97)), [1]])
FUTURES, _CHANCES = (_EDGES[:-1] + _EDGES[1:]) / 2, np.diff(_EDGES)
_INSTANT = 1e-5  # of the testing done


class Predictive(ABC):
    """Each method gives quantiles at `levels`, in the last axis. Infinity means that there is no bound."""

    @property
    @abstractmethod
    def tested(self) -> float: ...

    @abstractmethod
    def expected(self, horizons: Array, levels: Array) -> Array:
        """The faults to expect, with a row for each horizon. It never falls as either rises."""

    def new_faults(self, horizons: ArrayLike, levels: Sequence[float]) -> Array:
        return self._counts(self.expected(np.asarray(horizons, dtype=float), FUTURES), levels)

    def chance_of_none(self, horizon: float) -> float:
        return float(np.exp(-self.expected(np.array([horizon]), FUTURES)[0]) @ _CHANCES)

    def expected_within(self, horizon: float, levels: Sequence[float]) -> Array:
        """Its negative exponential is the reliability."""
        return np.asarray(self.expected(np.array([horizon]), np.asarray(levels))[0])

    def rate(self, levels: Sequence[float]) -> Array:
        """New faults for each unit of testing, now."""
        return self.expected_within(_INSTANT * self.tested, levels) / (_INSTANT * self.tested)

    @staticmethod
    def _counts(means: Array, levels: Sequence[float]) -> Array:
        wanted, means = np.asarray(levels, dtype=float), means.clip(0, ENDLESS)
        high = np.ceil(2 * means[:, np.searchsorted(FUTURES, (1 + wanted) / 2).clip(max=len(FUTURES) - 1)] + 30)
        # Poisson's function is slow for a huge mean, whose spread no longer matters.
        is_huge = means[:, None, :] > 1e6

        def chance_of_at_most(counts: Array) -> Array:
            exact = pdtr(counts[..., None], np.where(is_huge, 0, means[:, None, :]))
            return np.asarray(np.where(is_huge, counts[..., None] >= means[:, None, :], exact) @ _CHANCES)

        return least_count(chance_of_at_most, wanted, high)
