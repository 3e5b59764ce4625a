"""Putting an assessment together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.demonstration.redundancy import compare
from pytest_reliability._statistics.diagnostics.trend import Trend, laplace_factor
from pytest_reliability._statistics.fitting.result import Fit, Model
from pytest_reliability._statistics.forecast.backtest import backtest
from pytest_reliability._statistics.forecast.outlook import Forecaster
from pytest_reliability._statistics.forecast.planning import cheapest_release
from pytest_reliability._statistics.models.covariate import Covariate

from . import answers, facts, models, overview
from .covariates import compare_covariates
from .demonstration import demonstrate
from .evidence import Evidence
from .gate import doubts_about, verdict_of
from .hot_spots import hot_spots
from .next_steps import next_steps, suggested_settings
from .pace import further_testing
from .result import Assessment, CheapestRelease, TrendSummary
from .series import series_of
from .study import study_of
from .targets import judge_targets, open_faults, work_in_progress


def assemble(
    data: FailureData,
    settings: Settings,
    registered: Mapping[str, Model],
    packages: Mapping[str, str],
    problems: Sequence[str],
) -> Assessment:
    registered, studied = models.with_options(registered, packages, settings), settings.model
    if studied == Covariate.name:  # it has not been shown to forecast well, so the gate never rests on it
        settings = replace(settings, model=None)
    elif not data.covariates:
        registered.pop(Covariate.name, None)
    fits = models.fit_all(registered.values(), data)
    study = next((study_of(fit, registered, data, settings) for fit in fits if fit.model == studied), None)
    sound = [registered[fit.model] for fit in fits if fit.status != "failed"]
    forecaster = Forecaster([registered[settings.model]] if settings.model else sound)
    evidence = Evidence(data, forecaster.outlook(data), settings)
    results = tuple(models.ranked(fits, packages, evidence))
    demonstration = demonstrate(settings.demonstration, data) if settings.demonstration else None
    targets = tuple(judge_targets(evidence, forecaster, demonstration))
    targets += tuple(work_in_progress(evidence)) if targets else ()
    doubts = tuple(doubts_about(data, settings))
    verdict = verdict_of(targets, doubts)
    past = tuple(backtest(forecaster, data, evidence.levels))
    changes = facts.changes(evidence, forecaster)
    finding, (every_file, where_to_test) = overview.finding(evidence), hot_spots(evidence)
    for_parts = registered.get(settings.model or "exponential") or registered[results[0].name]
    return Assessment(
        verdict=verdict,
        confidence=settings.confidence,
        one_decision=settings.one_decision,
        overview=overview.Overview(
            finding=finding,
            figures=overview.figures(evidence, targets, demonstration),
            next_steps=tuple(next_steps(evidence, targets, doubts, demonstration, where_to_test)),
            suggested_settings=() if targets else tuple(suggested_settings(evidence)),
        ),
        answers=answers.Answers(
            headline=answers.headline(verdict, finding),
            can_we_ship=answers.can_we_ship(verdict, targets, doubts),
            how_sure=answers.how_sure(evidence, targets, past, demonstration),
            faults_remaining=answers.faults_remaining(evidence),
            more_testing=answers.more_testing(evidence, targets, demonstration),
            changes=answers.what_changed(changes, evidence),
        ),
        doubts=doubts,
        targets=targets,
        data=facts.summary_of(evidence),
        forecast=evidence.forecast,
        residual=evidence.residual,
        escaped=evidence.escaped,
        where_to_test=where_to_test,
        hot_spots=every_file,
        failure_rate=evidence.failure_rate,
        mtbf=evidence.mtbf,
        reliability=evidence.reliability,
        open_faults=open_faults(evidence),
        fixing=facts.fixing(evidence),
        cheapest_release=_cheapest_release(evidence),
        trend=_trend(evidence),
        changes=changes,
        backtest=past,
        demonstration=demonstration,
        redundancy=compare(data.recorded.variants, settings.catch_rate),
        pinned_model=settings.model,
        study=study,
        covariates=compare_covariates(data, settings),
        models=results,
        phases=models.phases(for_parts, evidence),
        components=models.components(for_parts, evidence),
        faults=facts.listed_faults(data),
        problems=(*problems, *_plugin_failures(fits, packages)),
        _series=cache(lambda: series_of(evidence, results, registered, demonstration, study)),
    )


def _trend(evidence: Evidence) -> TrendSummary | None:
    factor = laplace_factor(evidence.data)
    if factor is None:
        return None
    trend = evidence.outlook.trend if evidence.outlook else Trend(factor)
    return TrendSummary(factor, trend.dispersion, trend.chance_limit, trend.direction, trend.since_peak)


def _cheapest_release(evidence: Evidence) -> CheapestRelease | None:
    settings = evidence.settings
    testing, before, after = (
        settings.cost_of_testing,
        settings.cost_before_release,
        settings.cost_after_release,
    )
    if testing is None and before is None and after is None:
        return None
    if testing is None or after is None:
        raise ReliabilityError("The cheapest release time needs both cost-of-testing and cost-after-release.")
    if evidence.outlook is None:
        return None
    further = cheapest_release(evidence.outlook, testing, after - (before or 0), evidence.levels)
    return CheapestRelease.of(
        further, further_testing(evidence.data, float(further[1])) if further[1] < float("inf") else None
    )


def _plugin_failures(fits: Sequence[Fit], packages: Mapping[str, str]) -> Iterator[str]:
    for fit in fits:
        if fit.status == "failed" and packages[fit.model] != "pytest-reliability":
            yield f"The model '{fit.model}' of {packages[fit.model]} was left out. {fit.reason}"
