"""Wald's sequential test, cut off at a fixed length."""

import math

import numpy as np

from pytest_reliability._base.errors import ReliabilityError

from .designs import by_risks
from .laws import Law
from .rule import Rule, chances

MOST_FAILURES = 2000
# The cut-off is the fixed test for risks this much smaller, which leaves room for stopping early.
_TIGHTER = 0.6


def sequential(law: Law, good: float, bad: float, producer: float, consumer: float) -> Rule:
    """Wald's lines only approximate the risks, so they are moved apart until the exact ones hold."""
    last = by_risks(law, good, bad, _TIGHTER * producer, _TIGHTER * consumer)
    if last.max_failures > MOST_FAILURES:
        raise ReliabilityError(
            f"A sequential test would have to allow over {MOST_FAILURES:,} failures. "
            "Set the target and the limit further apart, or use the risk design."
        )
    # The log-likelihood ratio gains `jump` with each failure and loses `slope` with each unit of testing.
    slope = math.log1p(-good) - math.log1p(-bad) if law.whole else bad - good
    jump = math.log(bad / good) + slope * law.whole
    gained = jump * np.arange(last.max_failures + 1)
    to_accept, to_reject = math.log((1 - producer) / consumer), math.log((1 - consumer) / producer)
    for _ in range(60):
        accept_at, reject_by = (gained + to_accept) / slope, (gained - to_reject) / slope
        if law.whole:
            accept_at, reject_by = np.ceil(accept_at), np.floor(reject_by)
        lines = (tuple(np.minimum(line, last.length).tolist()) for line in (accept_at, reject_by))
        rule = Rule(last.length, last.max_failures, None, *lines)
        too_strict = chances(law, rule, good).rejected > producer
        too_lax = chances(law, rule, bad).accepted > consumer
        if not (too_strict or too_lax):
            return rule
        to_accept, to_reject = to_accept + 0.15 * too_lax, to_reject + 0.15 * too_strict
    return last
