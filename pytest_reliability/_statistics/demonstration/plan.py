"""From a request to a plan that says what to run, when to accept, and at what true risks."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.strict_json import plain
from pytest_reliability._base.words import count, number, percent
from pytest_reliability._data.recorded import Attempt
from pytest_reliability._settings.demonstration import Request

from . import designs
from .damage import DamageDesign
from .laws import LAWS, LONGEST_TRIALS
from .rule import Chances, Rule, chances
from .sequential import sequential

_LATE = 0.25  # of the testing at earlier revisions
_QUICK_SEQUENTIAL = 300  # failures


@dataclass(frozen=True)
class Plan:
    """A demonstration test, as `plan_time` and `plan_trials` give it.

    Attributes:
        duration, trials: How long to run; one is None. A duration is in the unit of the mean times between failures.
        max_failures, max_damage: The most with which the software is accepted.
        producer_risk, consumer_risk: The true ones, which may be below those asked for.
        accept_at, reject_by: For a sequential plan, where its two lines stand after 0, 1, 2… failures.
        summary: All of that in words.

    >>> from pytest_reliability import plan_trials
    >>> round(plan_trials(0.01, 0.05, 0.05, 0.1).chance_of_acceptance(0.05), 4)
    0.0992
    """

    kind: str
    design: str
    duration: float | None
    trials: int | None
    max_failures: int
    max_damage: float | None
    producer_risk: float | None
    consumer_risk: float
    divergence: float | None
    mean_length_on_target: float | None
    accept_at: tuple[float, ...]
    reject_by: tuple[float, ...]
    summary: str
    _request: Request = field(repr=False)
    _rule: Rule = field(repr=False)

    def chance_of_acceptance(self, rate: float, mean_damage: float | None = None) -> float:
        """At this many failures for each unit of time, or this chance that a trial fails."""
        return chances(LAWS[self.kind], self._rule, rate, mean_damage or self._request.target_damage).accepted

    def to_dict(self) -> dict[str, Any]:
        return {**plain(self), "alternatives": plain(self.alternatives)}

    @cached_property
    def alternatives(self) -> tuple["Plan", ...]:
        """The other designs that the same request allows."""
        return tuple(_alternatives(self))


def make_plan(request: Request, earlier: Sequence[Attempt] = ()) -> Plan:
    """`earlier` is the testing before the revision to be judged, from which a prior may be taken."""
    law = LAWS[request.kind]
    with np.errstate(all="ignore"):
        rule = _rule(request, earlier)
        if law.whole and rule.length > LONGEST_TRIALS:
            raise ReliabilityError(designs.TOO_LONG)
        good = chances(law, rule, request.good, request.target_damage) if request.good else None
        bad = chances(law, rule, request.bad, request.maximum_damage)
    diverging = request.design == "divergence" and request.good
    return Plan(
        kind=request.kind,
        design=request.design,
        duration=None if law.whole else rule.length,
        trials=int(rule.length) if law.whole else None,
        max_failures=rule.max_failures,
        max_damage=rule.max_damage,
        producer_risk=good.rejected if good else None,
        consumer_risk=bad.accepted,
        divergence=float(designs.divergence(law, rule.max_failures, rule.length, diverging, request.bad))
        if diverging
        else None,
        mean_length_on_target=good.mean_length if good else None,
        accept_at=rule.accept_at,
        reject_by=rule.reject_by,
        summary=f"{_instruction(request, rule)} {_risks(request, good, bad)}",
        _request=request,
        _rule=rule,
    )


def amount(kind: str, length: float, unit: str = "time units", *, up: bool = False) -> str:
    """With `up`, never less than `length`: running the printed amount must be enough."""
    if kind == "trials":
        return count(math.ceil(length) if up else math.floor(length), "trials")
    step = min(10.0 ** (math.floor(math.log10(length)) - 3), 1) if up and length else 0
    return count(math.ceil(length / step) * step if step else length, unit, 4)


def _rule(request: Request, earlier: Sequence[Attempt]) -> Rule:
    law, good, bad = LAWS[request.kind], request.good or 0, request.bad
    producer, consumer = request.producer_risk or 0, request.consumer_risk or 0
    match request.design:
        case "zero-failure":
            return designs.zero_failure(law, bad, consumer)
        case "bayesian":
            return designs.bayesian(law, bad, consumer, _prior(request, earlier))
        case "divergence":
            return designs.by_divergence(law, good, bad, request.max_failures, request.budget)
        case "sequential":
            return sequential(law, good, bad, producer, consumer)
        case "damage":
            damages = request.target_damage or 0, request.maximum_damage or 0
            return DamageDesign(law, good, bad, *damages, producer, consumer).rule()
    return designs.by_risks(law, good, bad, producer, consumer)


def _prior(request: Request, earlier: Sequence[Attempt]) -> tuple[float, float]:
    """From history: a flat prior, updated by the last quarter of the earlier testing."""
    if not request.prior_from_history:
        return request.prior_failures or 0, request.prior_exposure or 0
    exposure = remaining = _LATE * sum(attempt.amount for attempt in earlier)
    failures = 0
    for attempt in reversed(earlier):
        failures += sum(place >= attempt.amount - remaining for place, _ in attempt.failures)
        remaining -= attempt.amount
        if remaining <= 0:
            break
    return 1 + failures, exposure if request.kind == "time" else 1 + max(exposure - failures, 0)


def _instruction(request: Request, rule: Rule) -> str:
    def length(value: float) -> str:
        return ("" if request.kind == "trials" else "for ") + amount(request.kind, value, up=True)

    if not rule.length:
        return "The prior alone meets the limit, so no further test is needed."
    if rule.accept_at:
        return (
            f"Run {length(rule.accept_at[0])} and accept if there is no failure; each failure moves that "
            f"mark on, and failures that come too fast reject. At the longest, run {length(rule.length)} "
            f"and accept on at most {count(rule.max_failures, 'failures')}."
        )
    failures = f"there {'is' if rule.max_failures == 1 else 'are'} at most {count(rule.max_failures, 'failures')}"
    damage = "" if rule.max_damage is None else f", doing at most {number(rule.max_damage, 4)} damage in all"
    return (
        f"Run {length(rule.length)}, and accept if {failures if rule.max_failures else 'there is no failure'}{damage}."
    )


def _risks(request: Request, good: Chances | None, bad: Chances) -> str:
    text = f"Software at the worst tolerable level is accepted {percent(bad.accepted)} of the time (consumer's risk)"
    if good:
        text += f", and software on target is rejected {percent(good.rejected)} of the time (producer's risk)"
    if request.design == "bayesian":
        return (
            f"{text}. Given the prior, a pass leaves at most a {percent(request.consumer_risk or 0)} chance of worse."
        )
    return text + "."


def _alternatives(plan: Plan) -> Iterator[Plan]:
    request = plan._request
    # A design that agreed no risks is compared at those that it turned out to have.
    producer, consumer = (
        request.producer_risk or plan.producer_risk,
        request.consumer_risk or plan.consumer_risk,
    )
    if not 1e-9 <= consumer < 0.5:
        return
    request = replace(request, producer_risk=producer, consumer_risk=consumer)
    both_risks = producer is not None and request.good is not None and 1e-9 <= producer < 0.5
    for design in ("risk", "sequential", "zero-failure") if both_risks else ("zero-failure",):
        if design != plan.design and (design != "sequential" or plan.max_failures <= _QUICK_SEQUENTIAL):
            with suppress(ReliabilityError):
                yield make_plan(replace(request, design=design))
