"""The numbers behind each chart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._statistics.diagnostics.prediction import Predictions, predict
from pytest_reliability._statistics.diagnostics.trend import trend_over_time
from pytest_reliability._statistics.fitting.guard import one_step_fitter, quietly
from pytest_reliability._statistics.fitting.result import Model
from pytest_reliability._statistics.forecast.candidates import Bins

from .demonstration import Demonstration
from .evidence import Evidence
from .models import ModelResult
from .points import Fan, Points, fan_of, points_of
from .study import Study
from .study_series import StudySeries, study_series

_MOST_POINTS = 400
_MOST_PERIODS = 40
_MODELS_DRAWN = 4
_MODELS_PREDICTING, _STEPS, _MOST_ROWS_TO_PREDICT = 3, 24, 5000


@dataclass(frozen=True, kw_only=True)
class Series:
    start: datetime | None  # where the axis is calendar days
    cumulative: Points
    periods: list[tuple[float, float, float]]  # start, end, and faults for each `period` of testing
    period: float
    fitted_rate: Points
    fitted_by: str | None
    trend: Points
    forecast: Fan | None = None
    residual: Fan | None = None
    reliability: Fan | None = None
    models: Mapping[str, Points] = field(default_factory=dict)
    predictions: Mapping[str, Predictions] = field(default_factory=dict)
    came_to_light: Points = field(default_factory=list)  # the share of faults, against the years that they lay hidden
    acceptance: Points = field(default_factory=list)  # against the true level: the operating characteristic
    progress: Points = field(default_factory=list)
    study: StudySeries | None = None


def series_of(
    evidence: Evidence,
    results: Sequence[ModelResult],
    models: Mapping[str, Model],
    demonstration: Demonstration | None,
    study: Study | None,
) -> Series:
    data = evidence.data
    drawn = [result for result in results if result._fit.mean_value]
    drawn.sort(key=lambda result: result.name != evidence.settings.model)
    edges = np.append(0, Bins.of(data, _MOST_PERIODS).edges * data.end) if data.end else np.zeros(1)
    period = float(np.median(np.diff(edges))) if data.end else 1.0
    found = np.diff(np.append(0, data.found_by(edges[1:])))
    fine, whole = np.linspace(0, data.end, 81), np.linspace(0, data.end + evidence.horizon, 81)
    best = drawn[0]._fit.expected_faults(fine) if drawn else None
    predicting = (
        [r.name for r in drawn if r.aic is not None and r.name != "covariate"][:_MODELS_PREDICTING]
        if len(data.times) <= _MOST_ROWS_TO_PREDICT
        else []
    )
    with quietly():
        return Series(
            start=data.origin.start,
            cumulative=_cumulative(data),
            periods=list(
                zip(
                    edges[:-1].tolist(),
                    edges[1:].tolist(),
                    (found * period / np.diff(edges)).tolist(),
                    strict=True,
                )
            ),
            period=period,
            fitted_rate=[] if best is None else points_of(fine[1:] - fine[1] / 2, np.diff(best) * period / fine[1]),
            fitted_by=drawn[0].name if drawn else None,
            trend=trend_over_time(data) if evidence.outlook else [],
            forecast=_forecast(evidence),
            residual=_residual(evidence),
            reliability=_reliability(evidence),
            models={r.name: points_of(whole, r._fit.expected_faults(whole)) for r in drawn[:_MODELS_DRAWN]},
            predictions={name: predict(one_step_fitter(models[name]), data, _STEPS) for name in predicting},
            came_to_light=_came_to_light(evidence),
            acceptance=_acceptance(demonstration) if demonstration else [],
            progress=_progress(demonstration) if demonstration else [],
            study=study_series(study, models[study.model], results, evidence) if study else None,
        )


def _cumulative(data: FailureData) -> Points:
    times = data.times if len(data.times) <= _MOST_POINTS else np.linspace(0, data.end, _MOST_POINTS)
    times = np.append(times, data.end)
    return [(0, 0), *points_of(times, data.found_by(times))]


def _forecast(evidence: Evidence) -> Fan | None:
    data, ahead = evidence.data, np.linspace(0, evidence.horizon, 13)
    if evidence.outlook is None:
        return None
    return fan_of(data.end + ahead, data.faults + evidence.outlook.new_faults(ahead, evidence.levels))


def _residual(evidence: Evidence) -> Fan | None:
    data, outlook = evidence.data, evidence.outlook
    if outlook is None or evidence.residual is None or evidence.residual.upper is None:
        return None
    past, ahead = np.linspace(0, data.end, 60)[:-1], np.linspace(0, evidence.horizon, 5)
    coming = np.minimum.accumulate([outlook.residual(evidence.levels, after) for after in ahead])
    earlier = (data.faults - data.found_by(past))[:, None] + coming[0]
    return fan_of(np.append(past, data.end + ahead), np.vstack([earlier, coming]))


def _reliability(evidence: Evidence) -> Fan | None:
    source, mtbf = evidence.rate_source, evidence.mtbf
    if source is None or mtbf is None or evidence.outlook is None:
        return None
    # Past a few mean gaps the chance is nil, and a longer axis would show only that.
    horizons = np.linspace(0, 1, 21) ** 1.5 * min(evidence.horizon, 6 * (mtbf.median or np.inf))
    lower, _, upper = np.exp(-source.expected(horizons, np.array(evidence.levels)[::-1])).T
    return fan_of(horizons, np.column_stack([lower, [source.chance_of_none(horizon) for horizon in horizons], upper]))


def _came_to_light(evidence: Evidence) -> Points:
    if evidence.escaped is None or not len(hidden := evidence.escaped._days_hidden / 365):
        return []
    years = np.linspace(0, 1, 61) ** 2 * max(float(np.quantile(hidden, 0.95)), 0.1)
    return points_of(years, np.searchsorted(hidden, years, "right") / len(hidden))


def _acceptance(demonstration: Demonstration) -> Points:
    plan = demonstration.plan
    bad, good = plan._request.bad, plan._request.good or plan._request.bad / 10
    slow = plan.accept_at and plan.max_failures > 100
    if plan.kind == "time":
        gaps = np.linspace(max(2 / bad - 1 / good, 0.25 / bad), 2 / good - 1 / bad, 11 if slow else 41)
        return [(gap, plan.chance_of_acceptance(1 / gap)) for gap in gaps.tolist()]
    rates = np.linspace(max(2 * good - bad, good / 20), min(2 * bad - good, 0.999), 11 if slow else 41)
    return [(rate, plan.chance_of_acceptance(rate)) for rate in rates.tolist()]


def _progress(demonstration: Demonstration) -> Points:
    attempt, reached = demonstration._attempt, demonstration.current
    counted = [] if attempt.totals_only else list(enumerate(attempt.failures[: reached.failures], 1))
    steps = [(place, float(failures)) for failures, (place, _) in counted[:: 1 + len(counted) // _MOST_POINTS]]
    return [*([] if attempt.totals_only else [(0.0, 0.0)]), *steps, (reached.tested, reached.failures)]
