"""The first screen: the main finding and a few large figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_reliability._base.words import count, number, percent, rounded
from pytest_reliability._statistics.demonstration.plan import amount

from .answers import period
from .demonstration import Demonstration
from .escaped import Escaped
from .evidence import Evidence
from .gate import doubts_about
from .ranges import Range
from .targets import Target, open_faults

_MOST_FIGURES, _FEWEST_FIGURES = 4, 3


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    range: str | None
    meaning: str


@dataclass(frozen=True)
class Overview:
    finding: str
    figures: tuple[KeyFigure, ...]
    next_steps: tuple[str, ...]
    suggested_settings: tuple[str, ...]  # lines of TOML, where no target is set


def finding(evidence: Evidence) -> str:
    data, escaped, residual, forecast = evidence.data, evidence.escaped, evidence.residual, evidence.forecast
    if data.recorded.runs and (still_open := open_faults(evidence)):
        return f"{count(still_open, 'faults')} {'is' if still_open == 1 else 'are'} open"
    if escaped and escaped.release:
        return f"Expect {_about(escaped, 'more bugs')} in {escaped.release} within {period(escaped.days)}"
    if escaped:
        return f"Expect {_about(escaped, 'faults')} in this code to surface within {period(escaped.days)}"
    if residual and residual.upper is not None:
        return f"Expect {_about(residual, 'faults')} to be still hidden"
    if residual and residual.estimate is not None:
        return f"New faults are slowing, and perhaps {number(residual.estimate)} are still hidden"
    if forecast and forecast.median is not None:
        return f"Expect {_about(forecast, 'new faults')} in the next {count(forecast.horizon, data.unit)}"
    if data.recorded.runs and not data.faults:
        return "No test has failed, but it is too early to say what is hidden"
    return f"{count(data.faults, 'faults')} found, which is too little to say what is hidden"


def figures(
    evidence: Evidence, targets: Sequence[Target], demonstration: Demonstration | None
) -> tuple[KeyFigure, ...]:
    to_go = list(_to_go(evidence, targets, demonstration))[:1]
    shown = [*_open(evidence), *_hidden(evidence), *_expected(evidence), *_context(evidence.escaped, evidence)]
    shown = shown[: _MOST_FIGURES - len(to_go)] + to_go
    return tuple(shown + list(_known(evidence))[: max(_FEWEST_FIGURES - len(shown), 0)])


def _about(counts: Range, plural: str) -> str:
    return f"about {count(counts.median, plural)}" if counts.median else f"few or no {plural}"


def _estimate(label: str, counts: Range, meaning: str, evidence: Evidence) -> KeyFigure:
    span = f"{number(counts.lower or 0)} " + ("or more" if counts.upper is None else f"to {number(counts.upper)}")
    value = "?" if counts.median is None else number(counts.median)
    return KeyFigure(label, value, f"{percent(evidence.settings.confidence)} range: {span}", meaning)


def _open(evidence: Evidence) -> Iterator[KeyFigure]:
    if (still_open := open_faults(evidence)) is not None:
        yield KeyFigure("Still open", number(still_open), None, "faults that are known and not yet fixed")


def _hidden(evidence: Evidence) -> Iterator[KeyFigure]:
    escaped, residual = evidence.escaped, evidence.residual
    if escaped:
        which = f"bugs in {escaped.release} still to be reported" if escaped.release else ""
        meaning = f"{which or 'faults in this code that will surface'} within {period(escaped.days)}"
        yield _estimate("Still hidden", escaped, f"escaped faults: {meaning}", evidence)
    if residual and residual.upper is not None and (evidence.data.recorded.runs or not escaped):
        label = "Left for these tests" if escaped else "Still hidden"
        yield _estimate(label, residual, "faults that endless testing of this kind would find", evidence)
    elif residual and residual.estimate is not None and not escaped:
        span = f"at least {number(residual.lower or 0)}, with no upper bound"
        yield KeyFigure(
            "Still hidden", f"~{number(residual.estimate)}", span, "the models' central estimate of the faults left"
        )


def _expected(evidence: Evidence) -> Iterator[KeyFigure]:
    data, forecast = evidence.data, evidence.forecast
    if forecast and (data.recorded.runs or not evidence.escaped):
        meaning = f"new faults in the next {count(forecast.horizon, data.unit)}"
        yield _estimate("Expected next", forecast, meaning, evidence)
        if not evidence.escaped and evidence.residual and evidence.residual.estimate is None and evidence.outlook:
            again = Range.of_counts(evidence.outlook.new_faults([data.end], evidence.levels)[0])
            if forecast.horizon != data.end:
                yield _estimate(
                    "As much again", again, f"new faults in the next {count(data.end, data.unit)}", evidence
                )


def _context(escaped: Escaped | None, evidence: Evidence) -> Iterator[KeyFigure]:
    if escaped and (since := escaped.since_release):
        yield _estimate(f"New since {since.name}", since, "of those hidden, the faults in unreleased code", evidence)
    if escaped and (usual := escaped.usual):
        span = f"recent releases: {number(usual.lower or 0)} to {number(usual.upper or 0)}"
        meaning = f"what an earlier release went on to show within {period(escaped.days)}"
        yield KeyFigure("Normal here", number(usual.median or 0), span, meaning)


def _to_go(evidence: Evidence, targets: Sequence[Target], demonstration: Demonstration | None) -> Iterator[KeyFigure]:
    label, unit = "Testing to go", evidence.data.unit
    if waiting := [target.more_testing for target in targets if target.more_testing]:
        longest = max(waiting, key=lambda more: (more.median or float("inf"), more.lower or float("inf")))
        if longest.median and longest.lower:
            span = f"{rounded(longest.lower)} " + (f"to {rounded(longest.upper)}" if longest.upper else "or more")
            if longest.upper and rounded(longest.lower) == rounded(longest.median):
                span = f"up to {rounded(longest.upper)}"
            yield KeyFigure(label, rounded(longest.median), f"could take {span}", f"{unit} until the targets are met")
        elif longest.lower:
            yield KeyFigure(label, f"{rounded(longest.lower)}+", None, f"{unit} at least, if few new faults turn up")
    elif demonstration and demonstration.verdict == "continue" and demonstration.current.remaining:
        left = amount(demonstration.plan.kind, demonstration.current.remaining, demonstration.unit, up=True)
        value, _, unit = left.partition(" ")
        yield KeyFigure(label, value, None, f"{unit} of the demonstration test, if nothing fails")
    elif (
        targets
        and all(target.status == "met" for target in targets)
        and not any(doubts_about(evidence.data, evidence.settings))
    ):
        yield KeyFigure(label, "0", None, "the targets are met")


def _known(evidence: Evidence) -> Iterator[KeyFigure]:
    data = evidence.data
    verb = "Fixed" if data.origin.lists_only_fixed else "Found"
    yield KeyFigure(f"{verb} so far", number(data.faults), None, f"distinct faults in {count(data.end, data.unit)}")
    if runs := data.recorded.runs:
        yield KeyFigure("Tests run", number(runs[-1].executions), None, "in the latest run")
    elif evidence.outlook and evidence.mtbf and (gap := evidence.mtbf).median and gap.lower:
        span = f"{rounded(gap.lower)} " + (f"to {rounded(gap.upper)}" if gap.upper else "or more")
        sure = percent(evidence.settings.confidence)
        yield KeyFigure(
            "Gap between faults", rounded(gap.median), f"{sure} range: {span}", f"{data.unit}, at today's rate"
        )
