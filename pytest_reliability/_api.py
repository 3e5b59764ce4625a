"""The functions of the Python interface. Keyword arguments are the settings, with underscores for hyphens."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ._assessment.assemble import assemble
from ._assessment.result import Assessment
from ._data.failure_data import FailureData
from ._demonstration.plan import Plan, make_plan
from ._diagnostics import parts
from ._diagnostics.diagnosis import Diagnosis, diagnosis
from ._errors import ReliabilityError
from ._fitting.guard import fit_model
from ._fitting.result import Fit, Model
from ._loading import load_source
from ._registry import registry
from ._settings.demonstration import Request
from ._settings.keys import Settings
from ._settings.project import Project, find_root, open_project

_LOADING = {"history", "recording", "runs", "source", "files", "output"}


def load(source: str | os.PathLike[str] | None = None, **settings: Any) -> FailureData:
    """Read any source. Without one: the project's history, under the project's settings."""
    here = Path.cwd()
    project = open_project(find_root(here)) if source is None else Project(find_root(here))
    return load_source(
        source if source is None else os.fspath(source), project.updated(settings, "load()", here).valid()
    )


def fit(data: FailureData, model: str | Model, **options: Any) -> Fit:
    """Fit one model, given by name or as an object. Whatever the data, the result has a status."""
    return fit_model(_model(model), _checked(data), options)


def fit_phases(data: FailureData, model: str | Model, splits: Iterable[float], **options: Any) -> parts.Parts:
    """Fit the model to the stretches before, between and after these times."""
    return parts.by_phase(partial(fit, model=model, **options), _checked(data), splits)


def fit_components(data: FailureData, model: str | Model, **options: Any) -> parts.Parts:
    """Fit the model to each component's faults."""
    if not _checked(data).components():
        raise ReliabilityError(f"No fault in {data.origin.name} has a component. Give a table a 'component' column.")
    return parts.by_component(partial(fit, model=model, **options), data)


def diagnose(data: FailureData, model: str | Model, steps: int | None = None, **options: Any) -> Diagnosis:
    """The trend, the goodness of fit, and the one-step-ahead predictions: all of them, or this many `steps`."""
    return diagnosis(partial(fit, model=model, **options), _checked(data), steps)


def assess(data: FailureData, **settings: Any) -> Assessment:
    """Forecast, and judge any targets. It reads no settings file: the same arguments give the same result."""
    for name in settings:
        known = Settings.__dataclass_fields__.get(name)
        if known and known.metadata["group"] in _LOADING:
            raise ReliabilityError(f"assess(): {name} has no effect here. What is read is decided by load().")
    return assess_with(_checked(data), Settings().updated(settings, "assess()"))


def assess_with(data: FailureData, settings: Settings) -> Assessment:
    models = registry().models
    if settings.model:
        settings = replace(settings, model=models[settings.model].name)
    return assemble(data, settings, models.items, models.packages, registry().problems)


def plan_time(
    target_mtbf: float | None = None,
    minimum_mtbf: float | None = None,
    producer_risk: float | None = None,
    consumer_risk: float | None = None,
    **design: Any,
) -> Plan:
    """A demonstration test that runs for a time."""
    levels = {"target_mtbf": target_mtbf, "minimum_mtbf": minimum_mtbf}
    return _plan(levels | design, producer_risk, consumer_risk, "plan_time()")


def plan_trials(
    target_rate: float | None = None,
    maximum_rate: float | None = None,
    producer_risk: float | None = None,
    consumer_risk: float | None = None,
    **design: Any,
) -> Plan:
    """A demonstration test of a number of trials."""
    levels = {"target_rate": target_rate, "maximum_rate": maximum_rate}
    return _plan(levels | design, producer_risk, consumer_risk, "plan_trials()")


def _plan(given: dict[str, Any], producer_risk: float | None, consumer_risk: float | None, place: str) -> Plan:
    request = Request.of(given | {"producer_risk": producer_risk, "consumer_risk": consumer_risk}, place)
    return plan_for(request, find_root(Path.cwd()))


def plan_for(request: Request, root: Path) -> Plan:
    if not request.prior_from_history:
        return make_plan(request)
    project = open_project(root).valid()
    data = load_source(None, replace(project, settings=replace(project.settings, demonstration=request)))
    return make_plan(request, (data.origin.attempts or ())[:-1])


def _model(model: str | Model) -> Model:
    if isinstance(model, str):
        return registry().models[model]
    if not isinstance(model, Model):
        raise ReliabilityError("A model is the name of a registered one, or an object with a name and a fit method.")
    return model


def _checked(data: FailureData) -> FailureData:
    if not isinstance(data, FailureData):
        raise ReliabilityError("The data must be a FailureData: use load(), FailureData.from_times() or from_counts().")
    return data
