"""The five questions that a release manager asks, answered in plain words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pytest_reliability._base.words import count, number, percent
from pytest_reliability._statistics.demonstration.plan import amount
from pytest_reliability._statistics.forecast.backtest import PastForecast
from pytest_reliability._statistics.forecast.constant_rate import ConstantRate

from .demonstration import Demonstration
from .escaped import Escaped
from .evidence import Evidence
from .facts import Changes
from .gate import Verdict
from .pace import in_units
from .ranges import Range
from .targets import Target, open_faults

_HEADLINES = {
    "ready": "Ready to ship",
    "not-ready": "Not ready to ship",
    "insufficient-evidence": "Cannot tell yet",
}
_PLAIN_NAMES = {
    "max-residual-faults": "faults not yet found",
    "max-escaped-faults": "escaped faults",
    "max-new-faults": "new faults",
    "min-mtbf": "the time between new faults",
    "min-reliability": "the chance of no new fault",
    "max-open-faults": "open faults",
    "work-in-progress": "uncommitted work",
    "demonstration": "the demonstration test",
}


@dataclass(frozen=True)
class Answers:
    headline: str
    can_we_ship: str
    how_sure: str
    faults_remaining: str
    more_testing: str
    changes: str


def headline(verdict: Verdict, finding: str) -> str:
    return _HEADLINES.get(verdict, finding)


def can_we_ship(verdict: Verdict, targets: Sequence[Target], doubts: Sequence[str]) -> str:
    def named(status: str) -> str:
        return " and ".join(_PLAIN_NAMES[target.name] for target in targets if target.status == status)

    if verdict == "no-targets":
        return "No release target is set, so nothing has been judged."
    if verdict == "ready":
        return "Yes. The release target is met." if len(targets) == 1 else "Yes. Every release target is met."
    if verdict == "not-ready":
        return "No. " + (_only_miss(targets) or f"The target is missed for {named('not-met')}.")
    return " ".join(doubts) or f"There is not enough evidence yet to judge {named('unknown')}."


def how_sure(
    evidence: Evidence, targets: Sequence[Target], backtest: Sequence[PastForecast], demonstration: Demonstration | None
) -> str:
    confidence, parts = percent(evidence.settings.confidence), []
    estimated = [
        target for target in targets if target.name not in ("max-open-faults", "demonstration", "work-in-progress")
    ]
    if estimated:
        when = "for this one decision" if evidence.settings.one_decision else "even if the gate is asked every night"
        parts.append(f"A target counts as met only with {confidence} confidence, {when}.")
    if evidence.outlook or evidence.escaped:
        parts.append(f"Each range here is meant to hold the truth {confidence} of the time.")
    if held := [past.held for past in (evidence.escaped.backtest if evidence.escaped else backtest)]:
        parts.append(f"Replayed on your own history, {held.count(True)} of {count(len(held), 'such ranges')} did.")
    if evidence.outlook and evidence.settings.model:
        parts.append(f"They assume that the one chosen model, {evidence.settings.model}, is right.")
    source = evidence.rate_source
    if isinstance(source, ConstantRate) and (estimated or not demonstration):
        gap = 1 / source.rate([evidence.settings.confidence])[0]
        if gap >= 1 or evidence.data.unit != "test executions":
            parts.append(
                f"If faults come at a steady rate, then with {confidence} confidence there is "
                f"at most one new fault in every {count(gap, evidence.data.unit)}, on average."
            )
    if demonstration:
        risk = percent(demonstration.plan.consumer_risk)
        parts.append(f"Software at the worst tolerable level passes this demonstration test {risk} of the time.")
    return " ".join(parts) or "There is no estimate yet, and so no confidence to state."


def faults_remaining(evidence: Evidence) -> str:
    residual, forecast, known = evidence.residual, evidence.forecast, open_faults(evidence)
    if residual is None or forecast is None:
        parts = [] if evidence.escaped else [f"Too early to estimate. {evidence.why_no_bound}"]
    elif evidence.escaped and residual.reason and not evidence.data.recorded.runs:
        parts = ["New faults keep coming, so there is no bound on all that will ever be found."]
    else:
        hidden = f"no bound yet. {residual.reason}" if residual.reason else f"{spread(residual)}."
        if residual.reason and residual.estimate is not None:
            central = f"about {number(residual.estimate)} is the models' central estimate, with no upper bound"
            hidden = f"{central}. {residual.reason}"
        soon = f"New faults in the next {count(forecast.horizon, evidence.data.unit)}: {spread(forecast)}."
        parts = [f"Not yet found: {hidden}", soon]
    if evidence.escaped:
        parts.insert(0, escaped_in_words(evidence.escaped))
    if known is not None:
        parts.append(f"Already found and still open: {number(known)}.")
    return " ".join(parts)


def escaped_in_words(found: Escaped) -> str:
    which = f"bugs in release {found.release} that will be reported" if found.release else ""
    text = f"Escaped faults, the {which or 'ones in the present code that will come to light'}"
    text += f" within {period(found.days)}: {spread(found)}."
    if (since := found.since_release) and since.upper:
        return f"{text} Of those, {spread(since)} came in since {since.name}."
    return f"{text} Hardly any came in since {since.name}." if since else text


def period(days: float) -> str:
    return "a year" if days == 365 else count(days, "days")


def more_testing(evidence: Evidence, targets: Sequence[Target], demonstration: Demonstration | None) -> str:
    waiting = [(target.name, target.more_testing) for target in targets if target.more_testing]
    parts = []
    if waiting:
        name, longest = max(waiting, key=lambda pair: (pair[1].median or math.inf, pair[1].lower or math.inf))
        state = "the furthest off" if len(waiting) > 1 else "not met yet"
        parts.append(f"The target for {_PLAIN_NAMES[name]} is {state}: {longest.text}.")
    if demonstration and demonstration.verdict != "accepted":
        left = amount(demonstration.plan.kind, demonstration.current.remaining, demonstration.unit, up=True)
        if demonstration.verdict == "rejected":
            parts.append("No more testing can pass this revision: the demonstration test has rejected it.")
        elif demonstration.current.remaining:
            parts.append(f"The demonstration test needs at least {left} more.")
        else:
            parts.append("The demonstration test has run long enough, but a failure's damage is missing.")
    if not parts and any(target.status != "met" for target in targets):
        missed = " and ".join(_PLAIN_NAMES[target.name] for target in targets if target.status != "met")
        parts.append(f"More of the same testing is not what is missing: see the target for {missed}.")
    elif not parts and targets:
        parts.append("None: the testing so far meets the targets.")
    return " ".join([*parts, *_advice(evidence, bool(parts))])


def _advice(evidence: Evidence, has_targets: bool) -> list[str]:
    data, outlook = evidence.data, evidence.outlook
    if evidence.escaped and not data.recorded.runs and not (outlook and outlook.trend.direction == "falling"):
        return ["Escaped faults fall as the code ages unchanged, and rise with new code. Test the newest code first."]
    if outlook is None and data.recorded.runs and not has_targets:
        return [
            "Keep recording as the code changes; running unchanged code again adds nothing. "
            "Older test reports or a bug tracker can give a longer history at once."
        ]
    if outlook and outlook.trend.direction != "falling" and evidence.settings.since is None:
        return [
            ("" if has_targets else "The data cannot say while new faults keep coming. ")
            + "A project that keeps changing keeps gaining faults: to judge one release, set 'since' to its start."
        ]
    if has_targets:
        return []
    gap = evidence.mtbf and evidence.mtbf.median
    now = f" At present a new fault turns up about every {in_units(data, gap)}." if gap and outlook else ""
    return [f"That depends on the target, and none is set.{now}"]


def what_changed(changes: Changes | None, evidence: Evidence) -> str:
    runs = evidence.data.recorded.runs
    if changes is None:
        return "There is nothing to compare with."
    found = count(changes.found, "new faults") if changes.found else "no new fault"
    if len(runs) == 1:
        return f"There is one run so far: {count(runs[0].executions, 'tests')} ran, and showed {found}."
    fixed = "" if changes.fixed is None else f", and {changes.fixed or 'none'} fixed"
    text = f"In {changes.period}: {found}{fixed}."
    if runs and 0 < runs[-1].repeats == runs[-1].executions:
        return f"{text} It repeated tests on unchanged code, which adds no testing."
    before, now = (residual.upper if residual else None for residual in (changes.residual_before, evidence.residual))
    if before != now:
        was, is_now = ("no bound" if upper is None else number(upper) for upper in (before, now))
        text += f" The upper limit on faults not yet found went from {was} to {is_now}."
    return text


def spread(counts: Range) -> str:
    lower, median, upper = (
        None if value is None else number(value) for value in (counts.lower, counts.median, counts.upper)
    )
    if upper is None or median is None:
        return f"at least {lower or 0}, with no upper limit"
    likely = "probably none" if median == "0" else f"probably about {median}"
    return likely if lower == upper else f"{likely} ({lower} to {upper})"


def _only_miss(targets: Sequence[Target]) -> str | None:
    """With its limit, which the figures on the first screen do not show."""
    first, *others = (target for target in targets if target.status == "not-met")
    asked, is_detailed, _ = first.sentence.partition("; ")
    return f"{asked}, and that is not met." if is_detailed and asked.startswith("Asked") and not others else None
