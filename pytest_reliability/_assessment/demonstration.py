"""The plan in the settings, judged against the data."""

from dataclasses import dataclass, field

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.recorded import Attempt
from pytest_reliability._settings.demonstration import Request
from pytest_reliability._statistics.demonstration.judge import Judgement, Outcome, attempt_in, judge
from pytest_reliability._statistics.demonstration.plan import Plan, make_plan

_EARLIER_SHOWN = 20


@dataclass(frozen=True)
class Demonstration:
    verdict: Outcome
    sentence: str
    unit: str
    plan: Plan
    current: Judgement
    earlier: tuple[Judgement, ...]  # at earlier revisions, oldest first
    earlier_attempts: int
    _attempt: Attempt = field(repr=False)


def demonstrate(request: Request, data: FailureData) -> Demonstration:
    attempts, is_recorded = data.recorded.attempts, bool(data.recorded.runs)
    unit = "trials" if request.kind == "trials" else "seconds" if is_recorded else data.unit
    hint = ""
    is_for_this_plan = attempts is not None and data.recorded.attempts_of in (
        None,
        (request.kind, request.tests),
    )
    if not is_for_this_plan and (is_recorded or data.origin.start is not None):
        attempts = (Attempt(0),)
        hint = " These data list distinct faults, not every failure. Judge the recorded runs, loaded with this plan."
    *earlier, current = attempts or (attempt_in(data, request.kind),)
    if is_recorded and not hint and not current.amount and not current.failures:
        fed = "was run" if request.kind == "trials" else "counted soak time through the reliability fixture"
        hint = f" No test that the plan selects {fed} at this revision."
    plan = make_plan(request, earlier)
    judgement = judge(plan, current, unit)
    before = tuple(judge(plan, attempt, unit) for attempt in earlier[-_EARLIER_SHOWN:])
    return Demonstration(
        judgement.verdict, judgement.sentence + hint, unit, plan, judgement, before, len(earlier), current
    )
