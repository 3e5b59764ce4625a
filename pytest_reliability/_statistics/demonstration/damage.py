"""The design that limits both the failures and the damage that they do."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gammainccinv

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._data.failure_data import Array

from .designs import by_risks
from .laws import Law, bisect, least_whole
from .rule import Rule, chances, within_damage

_MOST_FAILURES = 1000
_NEAR_ENOUGH = 1.001
_NO_RULE = Rule(math.inf, 0)


@dataclass(frozen=True)
class DamageDesign:
    law: Law
    good: float
    bad: float
    good_damage: float
    bad_damage: float
    producer: float
    consumer: float

    def rule(self) -> Rule:
        """Of the tests within 0.1% of the shortest, the one that allows fewest failures."""
        counted = by_risks(self.law, self.good, self.bad, self.producer, self.consumer)
        shortest = cache(self._shortest)
        low, high = 1, min(2 * counted.max_failures + 8, _MOST_FAILURES)
        while True:
            tried = np.unique(np.geomspace(low, high, 9).round()).astype(int).tolist()
            tried = sorted({*tried, min(max(counted.max_failures, low), high)})
            # Where lengths are level, the least is sought among the fewer failures.
            best = min(range(len(tried)), key=lambda i: (float(f"{shortest(tried[i]).length:.6g}"), i))
            if len(tried) > high - low or shortest(tried[best]) is _NO_RULE:
                break
            low, high = tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)]
        enough = shortest(tried[best]).length * _NEAR_ENOUGH
        if enough == math.inf and counted.max_failures > _MOST_FAILURES:
            raise ReliabilityError(
                f"A test of damage would have to allow over {_MOST_FAILURES:,} failures. "
                "Set the targets and the limits further apart, or use the risk design."
            )
        fewest = least_whole(lambda failures: failures and shortest(failures).length <= enough, tried[best])
        rule = shortest(fewest or tried[best])
        return rule if rule.length < counted.length / _NEAR_ENOUGH else counted

    def _shortest(self, max_failures: int) -> Rule:
        """A higher limit on damage needs a longer test. Find the lowest that keeps the producer's risk."""
        counts = np.arange(max_failures + 1, dtype=float)
        longest = float(self.law.length_for(max_failures, self.bad, self.consumer))
        low, high = 1e-4 * self.good_damage, float(gammainccinv(max_failures, 1e-12)) * self.bad_damage
        ceiling = high
        for points in (48, 12, 12, 12, 12, 12):
            limits = np.geomspace(low, high, points)
            lengths = self._lengths(counts, limits, longest)
            kept = self._accepted(counts, lengths, self.good, within_damage(max_failures, limits, self.good_damage))
            passing = np.flatnonzero(kept >= 1 - self.producer)
            if not len(passing):
                return _NO_RULE
            low, high, length = limits[max(passing[0] - 1, 0)], limits[passing[0]], float(lengths[passing[0]])
        if not self.law.whole:
            return Rule(length, max_failures, float(high))
        return self._in_whole_trials(math.ceil(length - 1e-4), max_failures, ceiling)

    def _lengths(self, counts: Array, limits: Array, longest: float) -> Array:
        tolerable = within_damage(len(counts) - 1, limits, self.bad_damage)
        return bisect(
            lambda lengths: self._accepted(counts, lengths, self.bad, tolerable) <= self.consumer * (1 - 1e-10),
            np.zeros(len(limits)),
            np.full(len(limits), longest * (1 + 1e-8)),
            steps=30,
        )

    def _accepted(self, counts: Array, lengths: Array, rate: float, tolerable: Array) -> Array:
        return np.asarray(np.sum(self.law.exactly(counts, lengths[:, None], rate) * tolerable, axis=1))

    def _in_whole_trials(self, trials: int, max_failures: int, ceiling: float) -> Rule:
        for length in (trials, trials + 1):

            def risks(limit: Array, length: int = length) -> tuple[float, float]:
                rule = Rule(length, max_failures, float(limit))
                on_target = chances(self.law, rule, self.good, self.good_damage)
                return on_target.rejected, chances(self.law, rule, self.bad, self.bad_damage).accepted

            limit = bisect(lambda limit: risks(limit)[0] <= self.producer, 0, ceiling, steps=40)
            producer, consumer = risks(limit)
            if producer <= self.producer and consumer <= self.consumer:
                return Rule(length, max_failures, float(limit))
        return _NO_RULE
