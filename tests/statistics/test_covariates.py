import csv

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from pytest_reliability import FailureData, ReliabilityError, assess, fit, load

ALL = ["execution_hours", "identification_person_hours", "computer_hours"]
# Each hazard as published, and parameters to simulate from.
HAZARDS = {
    "geometric": (lambda i, b: b + 0 * i, {"b": 0.05}),
    "negative_binomial_2": (lambda i, b: i * b**2 / (1 + b * (i - 1)), {"b": 0.1}),
    "discrete_weibull_2": (lambda i, b: 1 - b ** (2 * i - 1), {"b": 0.996}),
    "discrete_weibull_3": (lambda i, c, s: 1 - np.exp(-c * i**s), {"c": 0.02, "s": 0.5}),
    "s_distribution": (lambda i, b, r: b * (1 - r**i), {"b": 0.1, "r": 0.7}),
    "truncated_logistic": (lambda i, d, mu: (1 - np.exp(-1 / d)) / (1 + np.exp(-(i - mu) / d)), {"d": 5, "mu": 9}),
    "ifr_salvia_bollinger": (lambda i, b: 1 - b / i, {"b": 0.9}),
    "ifr_generalised_salvia_bollinger": (lambda i, b, a: 1 - b / (1 + a * (i - 1)), {"b": 0.97, "a": 0.006}),
}


def chances(hazard, effect):
    missed = (1 - hazard) ** np.exp(effect)
    return (1 - missed) * np.append(1, np.cumprod(missed)[:-1])


def test_the_reference_fits(shared):
    with (shared / "data/covariates/reference-fits.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 48
    for row in rows:
        names = row["covariates"].replace("+", " ").split()
        found = fit(
            load(shared / f"data/covariates/{row['dataset']}.csv", covariates=names), "covariate", hazard=row["hazard"]
        )
        assert found.log_likelihood == approx(float(row["best_log_likelihood"]), abs=0.01), row
        assert found.total_faults == approx(float(row["total_faults"]), rel=0.02), row


@pytest.mark.parametrize("name", HAZARDS)
def test_each_hazard_is_recovered_from_a_simulated_history(name):
    formula, parameters = HAZARDS[name]
    random, periods = np.random.default_rng(1), np.arange(1, 26)
    hours = random.uniform(0, 2, 25)
    counts = random.poisson(1e6 * chances(formula(periods, **parameters), 0.4 * hours))
    found = fit(FailureData.from_counts(counts, covariates={"hours": hours}), "covariate", hazard=name)
    assert found.parameters == approx({"omega": 1e6, "beta_hours": 0.4, **parameters}, rel=0.05)
    own = {key: found.parameters[key] for key in parameters}
    means = found.total_faults * chances(formula(periods, **own), found.parameters["beta_hours"] * hours)
    assert found.log_likelihood == approx(stats.poisson.logpmf(counts, means).sum(), abs=1e-3)


def test_allocation(shared):
    data = load(shared / "data/covariates/ds1.csv", covariates=ALL)
    found = assess(data, hazard="geometric", effort_budget=10, faults_wanted=1).covariates
    assert len(found.sets) == 8
    assert (found.most_faults.faults, found.least_budget.budget) == approx((0.2344, 20.315), rel=1e-3)
    assert list(found.most_faults.effort.values()) == [10, 0, 0]
    assert assess(data, hazard="geometric", faults_wanted=1.2).covariates.least_budget is None


def test_costs_move_the_budget_to_the_best_buy(shared):
    data, costs = load(shared / "data/covariates/ds1.csv", covariates=ALL), np.array([4, 1, 2])
    found = assess(data, hazard="geometric", effort_budget=10, effort_costs=dict(zip(ALL, costs, strict=True)))
    best = optimize.linprog(-np.array([0.217742, 0.031327, 0.177020]), [costs], [10])
    assert list(found.covariates.most_faults.effort.values()) == approx(best.x)


TABLE = "week;count;Review;<b>runs</b>\n" + "".join(
    f"{n + 1};{bugs};{hours},5;{n % 3}\n"
    for n, (bugs, hours) in enumerate([(9, 3), (4, 1), (8, 4), (2, 1), (3, 2), (3, 4), (0, 0), (1, 2)])
)


def test_from_the_command_line_they_are_shown_and_stay_out_of_the_gate(cli, write):
    path, target = write(TABLE), ("--max-new-faults", 9, "--horizon", 2, "--json", "-")
    flags = ("--covariates", "review,<b>runs</b>", "--effort-costs", "review=2", "--model", "covariate")
    plain, chosen = cli("gate", path, *target).json, cli("gate", path, *target, *flags).json
    assert (chosen["targets"], chosen["forecast"]) == (plain["targets"], plain["forecast"])
    assert (len(chosen["covariates"]["sets"]), plain["covariates"]) == (4, None)
    page = cli("report", path, *flags, "--html", "-").out
    assert ("Which effort finds faults" in page, "<b>runs" in page) == (True, False)
    assert load(path, covariates="Review").until(2).covariates["Review"].tolist() == [3.5, 1.5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda path: load(path, covariates=["Reviews"]), "no column 'Reviews'.*Did you mean 'Review'"),
        (lambda path: fit(load(path), "covariate", hazard="flat"), "must be one of"),
        (lambda path: assess(load(path, covariates="Review"), effort_costs={"x": 1}), "no covariate"),
    ],
)
def test_mistakes_are_explained(write, call, message):
    with pytest.raises(ReliabilityError, match=message):
        call(write(TABLE))
