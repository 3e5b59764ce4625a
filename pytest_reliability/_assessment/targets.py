"""Judging each target, with one sentence: what was asked, what was found, and what would change it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from pytest_reliability._base.words import count, number, percent, rounded
from pytest_reliability._settings.schema import key_of
from pytest_reliability._statistics.forecast.outlook import Forecaster
from pytest_reliability._statistics.forecast.planning import GateSimulation

from .demonstration import Demonstration
from .estimated_targets import EstimatedTarget, clean_testing_needed, estimated_targets
from .evidence import Evidence
from .pace import FurtherTesting, further_testing, in_units
from .ranges import Range

Status = Literal["met", "not-met", "unknown"]


@dataclass(frozen=True)
class MoreTesting(Range):
    """Until the target is met, if few, a likely number or many new faults turn up on the way."""

    likely: FurtherTesting | None
    text: str


@dataclass(frozen=True)
class Target:
    name: str
    limit: float | None
    bound: float | None
    status: Status
    sentence: str
    more_testing: MoreTesting | None = None


def _status(target: EstimatedTarget, bound: float | None, evidence: Evidence) -> Status:
    if target.meets(bound):
        return "met"
    # With a handful of faults, a bound that misses the target may show only that there has been little testing.
    return "not-met" if evidence.outlook and (bound is not None or target.is_refuted(evidence)) else "unknown"


def judge_targets(evidence: Evidence, forecaster: Forecaster, demonstration: Demonstration | None) -> Iterator[Target]:
    simulation = GateSimulation(forecaster, evidence.outlook, evidence.levels) if evidence.outlook else None
    for target in estimated_targets(evidence.settings):
        yield _estimated(target, evidence, simulation)
    if evidence.settings.max_escaped_faults is not None:
        yield _escaped_faults(evidence, evidence.settings.max_escaped_faults)
    if evidence.settings.max_open_faults is not None:
        yield _open_faults(evidence, evidence.settings.max_open_faults)
    if demonstration:
        statuses: dict[str, Status] = {"accepted": "met", "rejected": "not-met", "continue": "unknown"}
        sentence = f"Asked for a passed demonstration test. {demonstration.sentence}"
        yield Target("demonstration", None, None, statuses[demonstration.verdict], sentence)


def work_in_progress(evidence: Evidence) -> Iterator[Target]:
    """It is no part of the growth curve, so no other target would notice it."""
    if red := sum(bool(fault.in_progress and fault.is_open) for fault in evidence.data.details):
        sentence = f"The uncommitted code has {count(red, 'failures')} of its own. Mend that, or set the edits aside."
        yield Target("work-in-progress", 0, red, "not-met", sentence)


def _how_sure(evidence: Evidence) -> str:
    sure = f"with {percent(evidence.settings.confidence)} confidence"
    return sure if evidence.settings.one_decision else f"{sure} however often you ask"


def _estimated(target: EstimatedTarget, evidence: Evidence, simulation: GateSimulation | None) -> Target:
    confidence = evidence.settings.confidence
    if target.needs_horizon and evidence.settings.horizon is None:
        name = key_of(target.setting)
        sentence = f"{name} needs a horizon: set it to the {evidence.data.unit} that the target is about."
        return Target(name, target.limit, None, "unknown", sentence)
    bound = target.bound(evidence, evidence.gate_level)
    status, digits = _status(target, bound, evidence), target.digits(bound)
    if bound is not None:
        hedge = "" if status == "met" else "the data show only that "
        found = f"{_how_sure(evidence)}, {hedge}{target.found(evidence, bound, digits)}"
    elif status == "not-met":
        fewest = target.bound(evidence, 1 - confidence) or 0
        found = f"with {percent(confidence)} confidence, at least {number(fewest)} remain"
    elif evidence.residual and evidence.residual.upper is not None:
        found = "there is no bound yet that is strict enough for a gate that is asked every night"
    else:
        found = f"there is no bound yet ({evidence.why_no_bound[0].lower()}{evidence.why_no_bound[1:-1]})"
    more = None if status == "met" else _more_testing(target, evidence, simulation)
    outcome = "that meets it" if more is None else more.text
    sentence = f"Asked for {target.asked(evidence, digits)}; {found}; {outcome}."
    return Target(key_of(target.setting), target.limit, bound, status, sentence, more)


def _more_testing(target: EstimatedTarget, evidence: Evidence, simulation: GateSimulation | None) -> MoreTesting:
    data, settings = evidence.data, evidence.settings
    needed = [math.inf] * 3
    if simulation and evidence.outlook and evidence.outlook.trend.direction == "falling":
        needed = simulation.testing_until(lambda later: target.is_met(Evidence(later.data, later, settings)))
    lower, median, upper = needed
    if median < math.inf:
        likely = further_testing(data, median)
        least = f"{rounded(lower)} to" if rounded(lower) != rounded(median) else "up to"
        spread = f"could take {least} {rounded(upper)}" if upper < math.inf else "could take far more"
        return MoreTesting.of(needed, likely, f"it will probably take a further {likely.text}, and {spread}")
    if clean := clean_testing_needed(target, evidence):
        text = f"a further {further_testing(data, clean * 1.05).text} with no new fault would meet it"
        return MoreTesting(clean, None, None, None, text)
    if lower < math.inf:
        text = f"it will take at least a further {in_units(data, lower)}, and the data cannot yet say how much more"
    elif evidence.outlook is None:
        text = "only more testing of changing code can tell"
    else:
        text = "it cannot be met until new faults come much more slowly, and the data cannot yet say when"
    return MoreTesting.of(needed, None, text)


def _escaped_faults(evidence: Evidence, limit: float) -> Target:
    name, settings = "max-escaped-faults", evidence.settings
    asked = f"Asked for at most {count(limit, 'escaped faults', 6)} within {count(settings.escape_days, 'days')}"
    if evidence.escaped is None:
        return Target(name, limit, None, "unknown", f"{asked}; there is no estimate. {evidence.why_no_escaped}")
    bound = int(evidence.escaped._forecast.quantiles([evidence.gate_level])[0])
    sure = f"{asked}; {_how_sure(evidence)},"
    if bound <= limit:
        return Target(name, limit, bound, "met", f"{sure} there will be at most {bound:,}; that meets it.")
    remedy = "the figure falls as the code stays in use without large changes"
    return Target(
        name, limit, bound, "not-met", f"{sure} the data show only that there will be at most {bound:,}; {remedy}."
    )


def _open_faults(evidence: Evidence, limit: int) -> Target:
    name, asked, number_open = (
        "max-open-faults",
        f"Asked for at most {count(limit, 'open faults')}",
        open_faults(evidence),
    )
    if number_open is None:
        sentence = f"{asked}; this source does not say which faults are fixed; use test runs or a tracker."
        return Target(name, limit, None, "unknown", sentence)
    found = f"{number_open or 'none'} {'is' if number_open < 2 else 'are'} open"
    if number_open <= limit:
        return Target(name, limit, number_open, "met", f"{asked}; {found}; that meets it.")
    return Target(name, limit, number_open, "not-met", f"{asked}; {found}; fixing {number_open - limit} would meet it.")


def open_faults(evidence: Evidence) -> int | None:
    """None where the source does not say, of every fault, whether it is fixed."""
    data = evidence.data
    states = [fault.is_open for fault in data.details]
    if (
        data.origin.lists_only_fixed
        or None in states
        or len(states) < data.faults
        or not (states or data.recorded.runs)
    ):
        return None
    return sum(map(bool, states))
