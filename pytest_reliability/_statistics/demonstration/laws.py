"""The chance of so many failures: Poisson's law for time, the binomial for trials."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import (
    betainc,
    betaincc,
    betaln,
    gammainc,
    gammaincc,
    gammainccinv,
    gammaln,
    xlog1py,
    xlogy,
)

from pytest_reliability._data.failure_data import Array

LONGEST_TRIALS = 1e15  # past this, floats no longer count in ones


class Law(Protocol):
    """Arguments broadcast. `rate` is failures for each unit of time, or the chance that a trial fails."""

    whole: bool

    def exactly(self, failures: Any, length: Any, rate: float) -> Array: ...
    def at_most(self, failures: Any, length: Any, rate: float) -> Array: ...
    def more_than(self, failures: Any, length: Any, rate: float) -> Array: ...

    def length_for(self, failures: Any, rate: float, chance: float) -> Array:
        """The length, not yet whole, at which no more than these failures have just this chance."""
        ...


class Poisson:
    whole = False

    def exactly(self, failures: Any, length: Any, rate: float) -> Array:
        return np.asarray(np.exp(xlogy(failures, length * rate) - length * rate - gammaln(failures + 1)))

    def at_most(self, failures: Any, length: Any, rate: float) -> Array:
        return np.asarray(gammaincc(failures + 1, length * rate))

    def more_than(self, failures: Any, length: Any, rate: float) -> Array:
        return np.asarray(gammainc(failures + 1, length * rate))

    def length_for(self, failures: Any, rate: float, chance: float) -> Array:
        # A hair longer, so that rounding never leaves the true risk above the agreed one.
        return np.asarray(gammainccinv(failures + 1, chance) / rate * (1 + 1e-13))


class Binomial:
    whole = True

    def exactly(self, failures: Any, length: Any, rate: float) -> Array:
        passes = np.maximum(length - failures, -1 + 1e-9)
        ways = -np.log1p(length) - betaln(passes + 1, failures + 1)
        return np.where(length - failures > -1, np.exp(ways + xlogy(failures, rate) + xlog1py(passes, -rate)), 0)

    def at_most(self, failures: Any, length: Any, rate: float) -> Array:
        chance = np.array(1 - self.more_than(failures, length, rate))
        # betaincc is far slower, so it serves only where the subtraction loses digits.
        return np.asarray(betaincc(failures + 1, length - failures, rate, out=chance, where=chance < 1e-4))

    def more_than(self, failures: Any, length: Any, rate: float) -> Array:
        return np.where(length > failures, betainc(failures + 1, np.maximum(length - failures, 1e-9), rate), 0)

    def length_for(self, failures: Any, rate: float, chance: float) -> Array:
        longest = failures + 1 + Poisson().length_for(failures, rate, chance)
        return bisect(lambda length: self.at_most(failures, length, rate) <= chance, failures, longest)


LAWS: dict[str, Law] = {"time": Poisson(), "trials": Binomial()}


def bisect(holds: Callable[[Array], Any], low: ArrayLike, high: ArrayLike, steps: int = 60) -> Array:
    """The least value at which something `holds` that is false at `low` and true at `high`, for many at once."""
    below, above = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(steps):
        middle = (below + above) / 2
        held = holds(middle)
        below, above = np.where(held, below, middle), np.where(held, middle, above)
    return above


def least_whole(holds: Callable[[int], Any], limit: float) -> int | None:
    """The least whole number from which on something `holds`. None if it does not by `limit`."""
    low, high = -1, 0
    while not holds(high):
        if high >= limit:
            return None
        low, high = high, min(2 * high + 1, int(limit))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def usable_length(law: Law, failures: Any, rate: float, chance: float) -> Array:
    """The shortest test, in whole trials where it has trials, that passes with no more than this chance."""
    length = law.length_for(failures, rate, chance)
    if not law.whole:
        return length
    nearest = np.round(length)
    return np.where(law.at_most(failures, nearest, rate) <= chance, nearest, nearest + 1)
