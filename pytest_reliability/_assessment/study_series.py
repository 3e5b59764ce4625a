"""The numbers behind the chosen model's charts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_reliability._statistics.diagnostics.prediction import Predictions, predict
from pytest_reliability._statistics.fitting.guard import one_step_fitter
from pytest_reliability._statistics.fitting.result import Model
from pytest_reliability._statistics.models.two_rates import domain

from .evidence import Evidence
from .models import ModelResult
from .points import Fan, Points, fan_of, points_of
from .study import MOST_ROWS_TO_PREDICT, MOST_STEPS, Study

_CURVES = ("logistic-curve", "gompertz-curve", "hypergeometric")


@dataclass(frozen=True, kw_only=True)
class StudySeries:
    fitted: Fan
    residual: Points
    reliability: Points
    predictions: Mapping[str, Predictions]
    curves: Mapping[str, Points]
    domain: Points
    domain_growth: Points


def study_series(study: Study, model: Model, results: Sequence[ModelResult], evidence: Evidence) -> StudySeries | None:
    fit, data = study._fit, evidence.data
    times = np.linspace(0, data.end + evidence.horizon, 121)
    expected, band = fit.expected_faults(times), fit.band(times, evidence.settings.confidence)
    if expected is None or band is None:
        return None
    waits = np.linspace(0, 1, 41) ** 1.5 * max(fit.time_to_failure(0.95) or data.end, study.horizon)
    predictions = study._predictions
    if not predictions and len(data.times) <= MOST_ROWS_TO_PREDICT:
        predictions = {fit.model: predict(one_step_fitter(model), data, MOST_STEPS // 2)}
    left = None if fit.total_faults is None else fit.total_faults - expected
    reached = growth = None
    if fit.model.startswith("testing-domain") and {"alpha", "v"} <= fit.parameters.keys():
        alpha, beta = fit.parameters["alpha"], fit.parameters.get("beta", 0)
        reached, growth = domain(times, alpha, fit.parameters["v"], beta)
        left = alpha * np.exp(beta * times) - expected
    others = [r._fit for r in results if fit.model in _CURVES and r.name in _CURVES and r._fit.mean_value]
    return StudySeries(
        fitted=fan_of(times, np.column_stack([band[0], expected, band[1]])),
        residual=[] if left is None else points_of(times, left.clip(0)),
        reliability=points_of(waits, fit._survival(waits)),
        predictions=predictions,
        curves={other.model: points_of(times, other.expected_faults(times)) for other in others},
        domain=[] if reached is None else points_of(times, reached),
        domain_growth=[] if growth is None else points_of(times, growth),
    )
