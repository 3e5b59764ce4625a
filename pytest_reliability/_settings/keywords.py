"""The settings as the keyword arguments of the public functions, so that an editor and a type checker know them."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, Literal, TypedDict

_Path = str | os.PathLike[str] | None
_Texts = str | Iterable[str] | None


class Design(TypedDict, total=False):
    design: Literal["risk", "damage", "sequential", "divergence", "zero-failure", "bayesian"] | None
    max_failures: int | None
    budget: float | None
    target_damage: float | None
    maximum_damage: float | None
    prior_failures: float | None
    prior_exposure: float | None
    prior_from_history: bool | None
    tests: _Texts


class ModelOptions(TypedDict, total=False):
    growth: Literal["best", "cramer-von-mises", "linear", "quadratic", "exponential"]
    estimate: Literal["joint", "predictive"]
    ahead: int
    error: Literal["squared", "absolute"]
    effort: Literal["fitted", "observed"]
    hazard: str


class AssessSettings(ModelOptions, total=False):
    horizon: float | None
    escape_days: float | None
    confidence: float | None
    model: str | None
    phases: float | Iterable[float] | None
    by_component: bool | None
    cost_of_testing: float | None
    cost_before_release: float | None
    cost_after_release: float | None
    catch_rate: float | None
    effort_costs: Mapping[str, float] | None
    effort_budget: float | None
    faults_wanted: float | None
    max_residual_faults: float | None
    max_escaped_faults: float | None
    max_new_faults: float | None
    one_decision: bool | None
    min_mtbf: float | None
    min_reliability: float | None
    max_open_faults: int | None
    max_age_days: float | None
    min_runs: int | None
    demonstration: Mapping[str, Any] | None


class LoadSettings(AssessSettings, total=False):
    history: _Path
    revision: str | None
    environment: str | None
    implementations: str | None
    axis: Literal["executions", "runs", "seconds", "days"] | None
    fresh_inputs: bool | None
    closed_faults: _Texts
    since: str | float | date | None
    until: str | float | date | None
    unit: str | None
    labels: _Texts
    types: _Texts
    all_tickets: bool | None
    closed_statuses: _Texts
    milestone: str | None
    snapshot: _Path
    ca_bundle: _Path
    options: Mapping[str, object] | None
    sources: Mapping[str, Mapping[str, object]] | None
    release: str | None
    releases: _Path
    fix_commits: bool | None
    fix_pattern: str | None
    source_paths: _Texts
    count_commits: _Texts
    ignore_commits: _Texts
    measure_code: bool | None
    coverage_file: _Path
    covariates: _Texts
    encoding: str | None
    sheet: str | int | None
    columns: Mapping[str, str | int] | _Texts
    whole_export: bool | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    decimal: Literal["point", "comma"] | None
    html: _Path
    json: _Path
    markdown: _Path
    templates: _Path
