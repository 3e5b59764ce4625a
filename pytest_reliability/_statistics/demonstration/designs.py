"""The fixed-length designs that count failures alone."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betaincc, gammainccinv

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._data.failure_data import Array

from .laws import LONGEST_TRIALS, Law, least_whole, usable_length
from .rule import Rule

MOST_FAILURES = 10**12
TOO_LONG = "The test would be too long to count, let alone run. Set the target and the limit further apart."


def by_risks(law: Law, good: float, bad: float, producer: float, consumer: float) -> Rule:
    """The least length with P(over s failures | good) ≤ α and P(at most s | bad) ≤ β.

    The shortest test that keeps both risks.
    """
    first = least_whole(
        lambda failures: (
            law.more_than(failures, law.length_for(failures, bad, consumer), good) <= producer * (1 + 1e-9)
        ),
        MOST_FAILURES,
    )
    # Rounding up to whole trials can spoil the producer's risk, and allowing a few more failures mends it.
    for start in range(first, first + 20_000, 32) if first is not None else ():
        failures = np.arange(start, start + 32.0)
        lengths = usable_length(law, failures, bad, consumer)
        if law.whole and lengths[0] > LONGEST_TRIALS:
            break
        for index in np.flatnonzero(law.more_than(failures, lengths, good) <= producer)[:1]:
            return Rule(float(lengths[index]), int(failures[index]))
    raise ReliabilityError(TOO_LONG)


def zero_failure(law: Law, bad: float, consumer: float) -> Rule:
    """t = −θ₁ ln β, or n = ⌈ln β / ln(1 − p₁)⌉."""
    return Rule(float(usable_length(law, 0, bad, consumer)), 0)


def bayesian(law: Law, bad: float, consumer: float, prior: tuple[float, float]) -> Rule:
    """Bayes's rule, with a Gamma prior on a rate or a Beta prior on a chance.

    The shortest clean run after which the software is worse than `bad` with no more than this chance.
    """
    failures, exposure = prior
    if not law.whole:
        return Rule(max(float(gammainccinv(failures, consumer)) / bad - exposure, 0), 0)
    trials = least_whole(lambda trials: betaincc(failures, exposure + trials, bad) <= consumer, LONGEST_TRIALS)
    if trials is None:
        raise ReliabilityError(TOO_LONG)
    return Rule(trials, 0)


def divergence(law: Law, failures: Array | float, length: Array | float, good: float, bad: float) -> Array:
    """J = (A − B)·ln[A(1 − B)/(B(1 − A))], with A and B the chances of acceptance at the two levels.

    Kullback and Leibler's J: how well the verdict tells the target from the worst level.
    """
    a, not_a, b, not_b = (
        np.maximum(chance(failures, length, rate), 1e-300)
        for rate in (good, bad)
        for chance in (law.at_most, law.more_than)
    )
    return np.asarray((a - b) * (np.log(a) + np.log(not_b) - np.log(b) - np.log(not_a)))


def by_divergence(law: Law, good: float, bad: float, max_failures: int | None, budget: float | None) -> Rule:
    longest = math.inf if budget is None else math.floor(budget) if law.whole else budget
    if not longest:
        raise ReliabilityError("The budget must allow at least one trial.")
    if (longest * bad if max_failures is None else max_failures) > MOST_FAILURES:
        raise ReliabilityError("The test would be too long to count. Give a smaller budget, or fewer failures.")

    def best_length(failures: float) -> float:
        shortest = failures + 1 if law.whole else (failures + 1) / bad / 20
        span = min(shortest, longest), min(20 * (failures + 1) / good, longest)
        return _highest(lambda lengths: divergence(law, failures, lengths, good, bad), *span, whole=law.whole)

    def scores(allowed: Array) -> Array:
        return np.array([divergence(law, failures - 1, best_length(failures - 1), good, bad) for failures in allowed])

    if max_failures is None:
        max_failures = int(_highest(scores, max(longest * good // 2, 1), longest * bad + 3, whole=True)) - 1
    return Rule(best_length(max_failures), max_failures)


def _highest(score: Callable[[Array], Array], low: float, high: float, *, whole: bool) -> float:
    """Where a function with one hump is highest, by a grid that closes in."""
    for _ in range(40):
        points = np.geomspace(low, high, 13)
        points = np.unique(points.round()) if whole else points
        best = int(score(points).argmax())
        if high - low < (6 if whole and low > 12 else 1e-9 * high) or (whole and len(points) > high - low):
            break
        low, high = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    return float(points[best])
