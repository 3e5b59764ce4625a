"""Judging evidence against a plan. Only the plan's own stretch counts, so no rerun can undo a verdict."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.words import count, number
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.recorded import Attempt

from .plan import Plan, amount

Outcome = Literal["accepted", "rejected", "continue"]


@dataclass(frozen=True)
class Judgement:
    verdict: Outcome
    tested: float  # up to the decision
    failures: int
    damage: float | None
    remaining: float = 0  # if nothing more fails
    sentence: str = ""
    revision: str | None = None
    repeats: int = 0


def judge(plan: Plan, attempt: Attempt, unit: str = "time units") -> Judgement:
    reached = _from_totals(plan, attempt) if attempt.totals_only else _step_by_step(plan, attempt)
    sentence, unjudged = _sentence(plan, reached, unit), len(attempt.failures) - reached.failures
    if unjudged and reached.verdict == "accepted":
        sentence += f" Note: the testing after that had {count(unjudged, 'failures')}, which the plan does not judge."
    return replace(reached, sentence=sentence, revision=attempt.revision, repeats=attempt.repeats)


def attempt_in(data: FailureData, kind: str) -> Attempt:
    """A table as evidence. A period's failures are put at its start, which can only count against acceptance."""
    places = data.times
    if data.counts is not None:
        starts = np.nextafter(data.times - data.widths * (1 - 1e-9), np.inf)
        places = np.repeat(np.ceil(starts) if kind == "trials" else starts, data.counts.astype(int))
    found = sorted((fault for fault in data.details if fault.found is not None), key=lambda fault: fault.found or 0)
    damages = [fault.damage for fault in found] if len(found) == len(places) else [None] * len(places)
    return Attempt(data.end, tuple(zip(places.tolist(), damages, strict=True)))


def _step_by_step(plan: Plan, attempt: Attempt) -> Judgement:
    rule, failures, damage, unpriced = plan._rule, 0, 0.0, False
    for place, cost in attempt.failures:
        if place > rule.accepts_at(failures):
            break
        failures, damage, unpriced = failures + 1, damage + (cost or 0), unpriced or cost is None
        if rule.rejects(failures, place) or damage > (rule.max_damage or math.inf):
            return Judgement("rejected", place, failures, damage)
    return _unless_short(plan, attempt.amount, failures, None if unpriced else damage)


def _from_totals(plan: Plan, attempt: Attempt) -> Judgement:
    rule, failures = plan._rule, len(attempt.failures)
    if plan.trials is not None and failures > attempt.amount:
        raise ReliabilityError("There cannot be more failures than trials. Check --tested and --failures.")
    costs = [cost for _, cost in attempt.failures]
    damage = None if None in costs else math.fsum(cost or 0 for cost in costs)
    if not (rule.rejects(failures, attempt.amount) or (damage or 0) > (rule.max_damage or math.inf)):
        return _unless_short(plan, attempt.amount, failures, damage)
    if attempt.amount > rule.length * (1 if plan.trials else 1.01):
        raise ReliabilityError(
            f"The plan is judged on its first {amount(plan.kind, rule.length, up=True)}, and totals for "
            f"{number(attempt.amount)} cannot show how many failures fell there. Give the totals for that stretch."
        )
    return Judgement("rejected", attempt.amount, failures, damage)


def _unless_short(plan: Plan, tested: float, failures: int, damage: float | None) -> Judgement:
    needed = plan._rule.accepts_at(failures)
    if tested < needed or (damage is None and plan.max_damage is not None):
        return Judgement("continue", min(tested, needed), failures, damage, max(needed - tested, 0))
    return Judgement("accepted", needed, failures, damage)


def _sentence(plan: Plan, reached: Judgement, unit: str) -> str:
    seen = f"{count(reached.failures, 'failures')} in {amount(plan.kind, reached.tested, unit)}"
    allowed = f"the plan allows {number(plan.max_failures)} in {amount(plan.kind, plan._rule.length, unit)}"
    if plan.max_damage is not None:
        seen += "" if reached.damage is None else f" with {number(reached.damage, 4)} damage"
        allowed += f" with {number(plan.max_damage, 4)} damage"
    if plan.accept_at:
        allowed = f"the sequential plan's line for {'rejecting' if reached.verdict == 'rejected' else 'accepting'} is "
        allowed += "not yet reached" if reached.verdict == "continue" else "crossed"
    if reached.verdict == "accepted":
        return f"Accepted: {seen}; {allowed}."
    if reached.verdict == "rejected":
        return f"Rejected: {seen}; {allowed}. Running again cannot undo this; a new revision starts afresh."
    if reached.damage is None and plan.max_damage is not None:
        return f"Continue: {seen}, but a failure has no damage, which this plan needs. Give every failure its damage."
    return f"Continue: {seen} so far; {allowed}. It needs {amount(plan.kind, reached.remaining, unit, up=True)} more."
