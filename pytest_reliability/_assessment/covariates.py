"""Which kinds of effort find faults, and how to spend the next period. The gate uses none of it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pytest_reliability._base.errors import ReliabilityError, suggest
from pytest_reliability._base.words import count, number
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.fitting.guard import fit_model, quietly
from pytest_reliability._statistics.fitting.result import Fit
from pytest_reliability._statistics.models.allocation import Allocation, Allocator
from pytest_reliability._statistics.models.covariate import BETA, MOST_COVARIATES, Covariate, best_hazard

_EVERY_SET_UP_TO = 4


@dataclass(frozen=True)
class CovariateSet:
    covariates: tuple[str, ...]
    hazard: str
    status: str
    reason: str
    log_likelihood: float | None
    aic: float | None
    total_faults: float | None
    effects: Mapping[str, float]


@dataclass(frozen=True)
class Covariates:
    sets: tuple[CovariateSet, ...]  # lowest AIC first
    costs: Mapping[str, float]
    most_faults: Allocation | None
    least_budget: Allocation | None
    sentences: tuple[str, ...]


def compare_covariates(data: FailureData, settings: Settings) -> Covariates | None:
    if not data.covariates:
        return None
    for name in settings.effort_costs.keys() - data.covariates.keys():
        raise ReliabilityError(f"effort-costs names '{name}', which is no covariate. {suggest(name, data.covariates)}")
    costs = dict.fromkeys(data.covariates, 1.0) | dict(settings.effort_costs)
    fits = {names: _fitted(data, names, settings.hazard or "best") for names in _sets(tuple(data.covariates))}
    rows = sorted((_row(names, *found) for names, found in fits.items()), key=lambda row: row.aic or math.inf)
    hazard, full = fits[tuple(data.covariates)]
    best = f"The faults are best explained by {' and '.join(rows[0].covariates) or 'none of the covariates'} (by AIC)."
    said = [best] if rows[0].aic is not None else []
    if full.status != "converged":
        return Covariates(tuple(rows), costs, None, None, (*said, f"Effort cannot be allocated. {full.reason}"))
    allocator = Allocator(full, hazard, costs)
    budget = settings.effort_budget or sum(cost * data.covariates[name].mean() for name, cost in costs.items())
    wanted = settings.faults_wanted or min(1, allocator.left / 2) or 1
    most, least = allocator.most_faults(float(budget)), allocator.least_budget(wanted)
    said += [
        f"With every covariate and the hazard {hazard}, about {count(allocator.left, 'faults')} remain.",
        f"A budget of {number(budget)} for the next period finds about {count(most.faults, 'faults')}: {_spend(most)}.",
        f"To expect {count(wanted, 'faults')} in it takes a budget of {number(least.budget)}: {_spend(least)}."
        if least
        else f"No budget can be expected to find {count(wanted, 'faults')} in it.",
    ]
    if any(one and one.effort[name] > data.covariates[name].max() for one in (most, least) for name in costs):
        said.append("The effort advised here is more than any period has had, so the data do not vouch for it.")
    return Covariates(tuple(rows), costs, most, least, tuple(said))


def _sets(names: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """With many covariates: none, each alone, all but one, and all."""
    for size in range(len(names) + 1):
        if len(names) <= _EVERY_SET_UP_TO or size in (0, 1, len(names)) or size == len(names) - 1 < MOST_COVARIATES:
            yield from combinations(names, size)


def _fitted(data: FailureData, names: Sequence[str], hazard: str) -> tuple[str, Fit]:
    part = replace(data, covariates={name: data.covariates[name] for name in names})
    with quietly():
        hazard = best_hazard(part, hazard)[0] if hazard == "best" else hazard
    return hazard, fit_model(Covariate(), part, {"hazard": hazard})


def _row(names: tuple[str, ...], hazard: str, fit: Fit) -> CovariateSet:
    effects = {name: fit.parameters[BETA + name] for name in names if BETA + name in fit.parameters}
    return CovariateSet(names, hazard, fit.status, fit.reason, fit.log_likelihood, fit.aic, fit.total_faults, effects)


def _spend(allocation: Allocation) -> str:
    spent = [f"{number(amount)} of {name}" for name, amount in allocation.effort.items() if amount]
    return f"spend it on {spent[0]}" if spent else "spend nothing"
