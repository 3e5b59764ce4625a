"""The chosen model's own analysis, as its paper gives it. It takes the fitted parameters to be true."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from pytest_reliability._base.words import count, number
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.diagnostics.prediction import Predictions, predict
from pytest_reliability._statistics.fitting.guard import fit_model, one_step_fitter
from pytest_reliability._statistics.fitting.result import Fit, Model
from pytest_reliability._statistics.models.hypergeometric import new_fault_chances
from pytest_reliability._statistics.models.intervals import Littlewood
from pytest_reliability._statistics.models.littlewood_verrall import GROWTH, LittlewoodVerrall

from .ranges import Range

SIDE_BY_SIDE = ("jelinski-moranda", "littlewood", "littlewood-verrall")
MOST_STEPS, MOST_ROWS_TO_PREDICT = 120, 5000
_LEAST_CHANCE = 0.001


@dataclass(frozen=True)
class GrowthFunction:
    growth: str
    log_likelihood: float | None
    cramer_von_mises: float


@dataclass(frozen=True)
class FailuresAhead:
    failures: int
    wait: Range | None  # until the last of them, with its 90% range
    median_gap_after: float | None
    reliability_after: float | None  # over the study's horizon


@dataclass(frozen=True)
class Medians:
    """Of one model's predictions one step ahead."""

    model: str
    typical: float  # their median
    jumpiness: float  # the mean change in their logarithm from step to step


@dataclass(frozen=True)
class Study:
    model: str
    horizon: float
    sentences: tuple[str, ...]
    growth_functions: tuple[GrowthFunction, ...]
    ahead: tuple[FailuresAhead, ...]
    medians: tuple[Medians, ...]
    next_period: Mapping[str, float]  # the chance of each number of new faults
    _fit: Fit = field(repr=False)
    _predictions: Mapping[str, Predictions] = field(repr=False)


def study_of(fit: Fit, models: Mapping[str, Model], data: FailureData, settings: Settings) -> Study:
    horizon, name = settings.horizon or float(f"{fit.mtbf or data.end:.1g}"), fit.model
    is_fitted = fit.status in ("converged", "unbounded")
    compared = SIDE_BY_SIDE if is_fitted and name in SIDE_BY_SIDE and len(data.times) <= MOST_ROWS_TO_PREDICT else ()
    predictions = {other: predict(one_step_fitter(models[other]), data, MOST_STEPS) for other in compared}
    medians = tuple(_medians(predictions))
    functions = tuple(_growth_functions(data, settings)) if is_fitted and name == LittlewoodVerrall.name else ()
    ahead = tuple(_ahead(name, data, settings, horizon)) if is_fitted and name in SIDE_BY_SIDE[1:] else ()
    said = [*_classical(fit, data, horizon)]
    if functions:
        closest = min(functions, key=lambda function: function.cramer_von_mises)
        said.append(f"The Cramér–von Mises statistic chooses {closest.growth} growth.")
    said += [
        f"One step ahead, {one.model} typically predicts {count(one.typical, data.unit)}, and its predictions move by "
        f"{math.expm1(one.jumpiness):.1%} a step."
        for one in medians
    ]
    next_period = _next_period(fit, data) if name == "hypergeometric" else {}
    return Study(name, horizon, tuple(said), functions, ahead, medians, next_period, fit, predictions)


def _classical(fit: Fit, data: FailureData, horizon: float) -> Iterator[str]:
    values = {**fit.parameters, "log-likelihood": fit.log_likelihood, **fit.scores}
    shown = [f"{key} = {number(x, 5)}" for key, x in values.items() if x is not None and not key.startswith("wait_")]
    yield f"{fit.model}: {', '.join(shown)}. {fit.reason}" if shown else f"{fit.model}: {fit.reason}"
    if fit.residual_faults is not None:
        yield f"By this fit, {count(fit.residual_faults, 'faults')} remain."
    if (chance := fit.reliability(horizon)) is not None:
        yield f"Its reliability over a further {count(horizon, data.unit)} is {number(chance, 2)}."


def _growth_functions(data: FailureData, settings: Settings) -> Iterator[GrowthFunction]:
    for growth in GROWTH:
        fit = fit_model(LittlewoodVerrall(), data, {"growth": growth, "estimate": settings.estimate or "joint"})
        if fit.status == "converged":
            yield GrowthFunction(growth, fit.log_likelihood, fit.scores["cramer_von_mises"])


def _ahead(name: str, data: FailureData, settings: Settings, horizon: float) -> Iterator[FailuresAhead]:
    options = {"growth": settings.growth or "best", "estimate": settings.estimate or "joint"}
    model, options = (Littlewood(), {}) if name == Littlewood.name else (LittlewoodVerrall(), options)
    for failures in sorted({1, 2, 5, 10, settings.ahead or 1}):
        last, after = (fit_model(model, data, {**options, "ahead": k}) for k in (failures, failures + 1))
        waits = [last.scores.get(f"wait_{end}") for end in ("lower", "median", "upper")]
        if any(waits) or name != Littlewood.name:  # or else fewer faults remain
            wait = Range(*waits) if any(waits) else None
            yield FailuresAhead(failures, wait, after.time_to_failure(), after.reliability(horizon))


def _medians(predictions: Mapping[str, Predictions]) -> Iterator[Medians]:
    for name, made in predictions.items():
        medians = [step.median for step in made.steps if step.median]
        if medians[1:]:
            yield Medians(name, float(np.median(medians)), float(np.abs(np.diff(np.log(medians))).mean()))


def _next_period(fit: Fit, data: FailureData) -> dict[str, float]:
    """For a period of average strength."""
    soon = fit.faults_within(data.end / len(data.times))
    if fit.total_faults is None or soon is None or not fit.residual_faults:
        return {}
    total = max(round(fit.total_faults), data.faults)
    chances = new_fault_chances(total, data.faults, max(round(total * soon / fit.residual_faults), 1))
    return {str(new): float(chances[new]) for new in np.flatnonzero(chances >= _LEAST_CHANCE).tolist()}
