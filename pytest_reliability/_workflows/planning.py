"""Planning a demonstration test, from Python or for the command line."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from pytest_reliability._settings.demonstration import Request
from pytest_reliability._settings.keywords import Design
from pytest_reliability._settings.project import find_root, open_project
from pytest_reliability._statistics.demonstration.plan import Plan, make_plan

from .loading import load_source


def plan_time(
    target_mtbf: float | None = None,
    minimum_mtbf: float | None = None,
    producer_risk: float | None = None,
    consumer_risk: float | None = None,
    **design: Unpack[Design],
) -> Plan:
    """A demonstration test that runs for a time, in the unit of the two mean times between failures.

    Software at `target_mtbf` is rejected with at most the `producer_risk`, and software at `minimum_mtbf` is accepted
    with at most the `consumer_risk`. docs/demonstration.md has the other designs. A request that no test can meet
    raises ReliabilityError.

    >>> plan = plan_time(2000, 1000, producer_risk=0.1, consumer_risk=0.1)
    >>> round(plan.duration), plan.max_failures
    (20128, 14)
    """
    levels = {"target_mtbf": target_mtbf, "minimum_mtbf": minimum_mtbf}
    return _plan({**levels, **design}, producer_risk, consumer_risk, "plan_time()")


def plan_trials(
    target_rate: float | None = None,
    maximum_rate: float | None = None,
    producer_risk: float | None = None,
    consumer_risk: float | None = None,
    **design: Unpack[Design],
) -> Plan:
    """A demonstration test of a number of trials. The rates are the chance that one trial fails.

    Software at `target_rate` is rejected with at most the `producer_risk`, and software at `maximum_rate` is accepted
    with at most the `consumer_risk`. Otherwise as `plan_time`.

    >>> plan = plan_trials(0.01, 0.05, producer_risk=0.05, consumer_risk=0.1)
    >>> plan.trials, plan.max_failures
    (132, 3)
    """
    levels = {"target_rate": target_rate, "maximum_rate": maximum_rate}
    return _plan({**levels, **design}, producer_risk, consumer_risk, "plan_trials()")


def _plan(given: dict[str, Any], producer_risk: float | None, consumer_risk: float | None, place: str) -> Plan:
    request = Request.of(given | {"producer_risk": producer_risk, "consumer_risk": consumer_risk}, place)
    return plan_for(request, find_root(Path.cwd()))


def plan_for(request: Request, root: Path) -> Plan:
    if not request.prior_from_history:
        return make_plan(request)
    project = open_project(root).valid()
    data = load_source(None, replace(project, settings=replace(project.settings, demonstration=request)))
    return make_plan(request, (data.recorded.attempts or ())[:-1])
