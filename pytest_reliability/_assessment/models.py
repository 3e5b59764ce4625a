"""Each model's own, classical answer. The gate rests on none of them alone."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.diagnostics.goodness import Distance, kolmogorov_smirnov
from pytest_reliability._statistics.diagnostics.parts import Parts, by_component, by_phase
from pytest_reliability._statistics.fitting.guard import WithOptions, fit_model, options_of
from pytest_reliability._statistics.fitting.result import Fit, Model, not_applicable
from pytest_reliability._statistics.forecast.outlook import can_model

from .evidence import Evidence
from .ranges import Range

_MOST_COMPONENTS_FITTED = 200


@dataclass(frozen=True)
class ModelResult:
    name: str
    package: str
    status: str
    reason: str
    rank: int | None  # by AIC, among the converged fits that have a likelihood
    weight: float | None  # its weight in the forecast; None for a model that takes no part
    log_likelihood: float | None
    aic: float | None
    bic: float | None
    mean_squared_error: float | None
    kolmogorov_smirnov: Distance | None
    parameters: Mapping[str, float]
    scores: Mapping[str, float]
    total_faults: float | None
    residual: Range | None
    forecast: Range | None
    mtbf: float | None
    cumulative_mtbf: float | None
    reliability: float | None
    _fit: Fit = field(repr=False)


@dataclass(frozen=True)
class Part:
    name: str
    faults: int
    open_faults: int | None
    status: str | None = None
    total_faults: float | None = None
    residual_faults: float | None = None


@dataclass(frozen=True)
class Breakdown:
    model: str | None  # None where the parts are only counted
    parts: tuple[Part, ...]
    total_faults: float | None = None
    residual_faults: float | None = None


def with_options(registered: Mapping[str, Model], packages: Mapping[str, str], settings: Settings) -> dict[str, Model]:
    """An option goes to each of our models that takes it, and to the chosen one."""
    names = (key.name for key in fields(settings) if key.metadata["group"] == "models")
    given = {name: value for name in names if (value := getattr(settings, name)) is not None}
    models = dict(registered)
    for name, model in registered.items() if given else ():
        own = {key: given[key] for key in options_of(model) if key in given}
        if own and (packages[name] == "pytest-reliability" or name == settings.model):
            models[name] = WithOptions(model, own)
    return models


def fit_all(models: Iterable[Model], data: FailureData) -> list[Fit]:
    if can_model(data):
        return [fit_model(model, data) for model in models]
    # A curve through a handful of points would be an invented estimate.
    refusal = not_applicable("There are too few faults, or too few periods, to fit a model.")
    return [Fit(status=refusal.status, reason=refusal.reason, model=model.name) for model in models]


def ranked(fits: Sequence[Fit], packages: Mapping[str, str], evidence: Evidence) -> Iterator[ModelResult]:
    statuses = ("converged", "unbounded", "not-applicable", "failed")
    weights = evidence.outlook.near.futures.weights if evidence.outlook else {}
    horizon, confidence = evidence.horizon, evidence.settings.confidence
    ordered = sorted(
        fits, key=lambda fit: (statuses.index(fit.status), math.inf if fit.aic is None else round(fit.aic, 6))
    )
    for rank, fit in enumerate(ordered, 1):
        yield ModelResult(
            name=fit.model,
            package=packages[fit.model],
            status=fit.status,
            reason=fit.reason,
            rank=rank if fit.status == "converged" and fit.aic is not None else None,
            weight=weights.get(fit.model),
            log_likelihood=fit.log_likelihood,
            aic=fit.aic,
            bic=fit.bic,
            mean_squared_error=fit.mean_squared_error,
            kolmogorov_smirnov=kolmogorov_smirnov(fit),
            parameters=fit.parameters,
            scores=fit.scores,
            total_faults=fit.total_faults,
            residual=_around(fit.residual_faults, fit.residual_interval(confidence)),
            forecast=_around(fit.faults_within(horizon), fit.forecast_interval(horizon, confidence)),
            mtbf=fit.mtbf,
            cumulative_mtbf=fit.cumulative_mtbf,
            reliability=fit.reliability(horizon),
            _fit=fit,
        )


def _around(mean: float | None, interval: tuple[int, int] | None) -> Range | None:
    if mean is None or interval is None:
        return None
    return Range(interval[0], math.floor(mean + 1 / 3 - 0.02 / max(mean, 0.1)), interval[1])  # Choi's median


def phases(model: Model, evidence: Evidence) -> Breakdown | None:
    splits = evidence.settings.phases
    return _fitted(model, by_phase(partial(fit_model, model), evidence.data, splits)) if splits else None


def components(model: Model, evidence: Evidence) -> Breakdown | None:
    parts = evidence.data.components()
    if evidence.settings.by_component and 0 < len(parts) <= _MOST_COMPONENTS_FITTED:
        return _fitted(model, by_component(partial(fit_model, model), evidence.data))
    counted = (Part(name, part.faults, _open(part)) for name, part in parts.items())
    return Breakdown(None, tuple(sorted(counted, key=lambda part: -part.faults))) if parts else None


def _fitted(model: Model, parts: Parts) -> Breakdown:
    rows = tuple(
        Part(name, fit.data.faults, _open(fit.data), fit.status, fit.total_faults, fit.residual_faults)
        for name, fit in parts.fits.items()
        if fit.data
    )
    return Breakdown(model.name, rows, parts.total_faults, parts.residual_faults)


def _open(data: FailureData) -> int | None:
    states = [fault.is_open for fault in data.details if fault.is_open is not None]
    return sum(states) if states and not data.origin.lists_only_fixed else None
