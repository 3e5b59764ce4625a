"""Values that were published, or computed independently of this code."""

import csv
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import solve_ivp

from pytest_reliability import FailureData, Fit, diagnose, fit, load
from pytest_reliability._statistics.models.simple import DelayedS
from pytest_reliability._statistics.models.two_rates import ImperfectTestingDomain

TOHMA, SYS1 = load("example:tohma"), load("example:sys1")


@pytest.mark.parametrize(
    ("model", "total", "log_likelihood"),
    [
        ("exponential", 497.29, -359.8777),
        ("weibull", 481.70, -316.2599),
        ("delayed-s", 483.04, -320.0142),
        ("testing-domain", 483.04, -320.0142),
    ],
)
def test_tohma(model, total, log_likelihood):
    result = fit(TOHMA, model)
    assert result.status == "converged"
    assert result.total_faults == approx(total, abs=0.01)
    assert result.log_likelihood == approx(log_likelihood, abs=1e-4)


def test_imperfect_debugging_on_tohma():
    assert fit(TOHMA, "testing-domain-imperfect").log_likelihood >= -319.9873


def test_the_measures_of_a_published_delayed_s_curve():
    result = Fit(
        status="converged",
        total_faults=171.1,
        mean_value=lambda t: 171.1 * np.exp(DelayedS().log_mean(t, [np.log(0.1188)])),
        data=FailureData.from_counts([142], [27]),
    )
    assert result.expected_faults(27) == approx(141.977, abs=1e-3)
    assert result.residual_faults == approx(171.1 - 141.977, abs=1e-3)
    assert result.reliability(1) == approx(0.07949, abs=1e-5)
    assert (result.mtbf, result.cumulative_mtbf) == approx((0.3791, 0.1902), abs=1e-4)
    assert result.residual_interval(0.9) == stats.poisson(171.1 - 141.977).interval(0.9)
    assert result.band(27) == approx([141.977 + sign * 1.645 * 141.977**0.5 for sign in (-1, 1)], abs=0.01)


@pytest.mark.parametrize("v", [0.2, 0.1, 0.1 + 1e-9])
def test_the_testing_domain_formula_solves_its_equations_even_where_v_is_b(v):
    def slopes(t, y):
        return [v * (100 * np.exp(0.01 * t) - y[0]), 0.1 * (y[0] - y[1])]

    found = 100 * np.exp(ImperfectTestingDomain().log_mean(np.array([20.0]), np.log([0.1, v, 0.01])))[0]
    assert found == approx(solve_ivp(slopes, (0, 20), [0, 0], rtol=1e-10, atol=1e-12).y[1, -1], rel=1e-7)
    assert v != 0.2 or found == approx(82.887088, abs=1e-6)


def test_a_likelihood_that_rises_without_limit_gives_no_total(shared):
    for result, limit in (
        (fit(load(shared / "data/musa/sys1g.csv"), "exponential"), -192.1544),
        (fit(SYS1, "littlewood"), -967.8013),
    ):
        assert (result.status, result.total_faults, result.parameters) == ("unbounded", None, {})
        assert result.log_likelihood == approx(limit, abs=1e-3)


@pytest.mark.parametrize(
    ("model", "options", "parameters", "log_likelihood"),
    [
        ("jelinski-moranda", {}, {"N": 141.903, "phi": 3.49665e-5}, -973.2671),
        ("geometric", {}, {"D": 0.0106304, "k": 0.977115}, -966.5171),
        ("littlewood-verrall", {"growth": "linear"}, {"alpha": 7.431, "beta1": 84.43, "beta2": 54.635}, -968.4168),
        ("littlewood-verrall", {"growth": "quadratic"}, {"alpha": 8.288, "beta1": 669.3, "beta2": 0.65795}, -966.3746),
    ],
)
def test_times_between_failures_of_system_1(model, options, parameters, log_likelihood):
    result = fit(SYS1, model, **options)
    assert result.parameters == approx(parameters, rel=5e-4)
    assert result.log_likelihood == approx(log_likelihood, abs=1e-4)


def test_the_bayesian_prediction_of_littlewood_verrall():
    result = fit(SYS1, "littlewood-verrall", growth="linear")
    found = result.scores["eta"], result.reliability(1000), result.time_to_failure()
    assert found == approx((18.3026, 0.39627, 736.37), rel=2e-4)
    later = fit(SYS1, "littlewood-verrall", growth="linear", ahead=10)
    assert later.time_to_failure() == approx(736.37 * (84.43 + 146 * 54.635) / (84.43 + 137 * 54.635), rel=1e-3)
    assert fit(SYS1, "littlewood-verrall").log_likelihood >= -966.3747


def test_the_predictive_estimate_maximises_the_product_of_one_step_densities():
    def product(beta1, beta2):
        x, i = SYS1.widths, np.arange(1, 137)
        psi = beta1 + beta2 * i
        eta = np.cumsum(np.log1p(x / psi))
        return np.sum(np.log(i[1:] / (x + psi)[1:]) + i[1:] * np.log(eta[:-1]) - (i[1:] + 1) * np.log(eta[1:]))

    result = fit(SYS1, "littlewood-verrall", growth="linear", estimate="predictive")
    best = np.array([result.parameters["beta1"], result.parameters["beta2"]])
    assert result.scores["predictive_log_likelihood"] == approx(product(*best))
    assert all(product(*best * step) < product(*best) for step in ([1.1, 1], [0.9, 1], [1, 1.1], [1, 0.9]))
    assert result.aic is None


@pytest.mark.parametrize(
    ("model", "options", "parameters", "error"),
    [
        ("logistic-curve", {}, {"k": 478.33, "m": 10.325, "alpha": 0.086822}, 403.39),
        ("gompertz-curve", {}, {"k": 485.93, "a": 0.036312, "b": 0.941281}, 329.87),
        ("hypergeometric", {"error": "absolute"}, {"m": 577.5, "p": 1.983, "w_max": 29.26}, 9.134),
        ("hypergeometric", {}, {"m": 573.8, "p": 1.809, "w_max": 27.88}, 196.54),
    ],
)
def test_least_squares_on_tohma(model, options, parameters, error):
    result = fit(TOHMA, model, **options)
    assert result.parameters == approx(parameters, rel=1e-3)
    assert list(result.scores.values()) == approx([error], rel=1e-4)
    assert result.aic is None


def test_observed_effort_is_the_exponential_model_on_cumulative_effort():
    on_effort = FailureData.from_counts(TOHMA.counts, np.cumsum(TOHMA.effort))
    result = fit(TOHMA, "testing-effort", effort="observed")
    assert result.total_faults == approx(fit(on_effort, "exponential").total_faults, rel=1e-5)
    assert fit(replace(TOHMA, effort=None), "testing-effort").status == "not-applicable"


def test_laplace_factors(shared):
    assert diagnose(TOHMA, "exponential", 0).laplace_factor == approx(-18.334, abs=1e-3)
    assert diagnose(load(shared / "data/musa/sys1.csv"), "exponential", 0).laplace_factor == approx(-9.2368, abs=1e-4)


def test_every_best_known_fit_is_reached(shared):
    with (shared / "data/best-fits.csv").open(encoding="utf-8") as file:
        rows = [list(row.values()) for row in csv.DictReader(file)]
    histories = {path.stem: load(path) for path in (shared / "data/musa").glob("*.csv")} | {"tohma": TOHMA}
    short = [row for row in rows if not fit(histories[row[0]], row[1]).log_likelihood >= float(row[2]) - 0.01]
    assert len(rows) >= 363
    assert short == []


mp = mpmath
TEXTBOOK = {
    "exponential": lambda t, a, b: a * (1 - mp.exp(-b * t)),
    "modified-exponential": lambda t, a, p1, b1, b2: a * (1 - p1 * mp.exp(-b1 * t) - (1 - p1) * mp.exp(-b2 * t)),
    "delayed-s": lambda t, a, b: a * (1 - (1 + b * t) * mp.exp(-b * t)),
    "inflection-s": lambda t, a, b, c: a * (1 - mp.exp(-b * t)) / (1 + c * mp.exp(-b * t)),
    "musa-okumoto": lambda t, lambda0, theta: mp.log(1 + lambda0 * theta * t) / theta,
    "gamma": lambda t, a, shape, rate: a * mp.gammainc(shape, 0, rate * t, regularized=True),
    "weibull": lambda t, a, shape, scale: a * (1 - mp.exp(-((t / scale) ** shape))),
    "lognormal": lambda t, a, mu, sigma: a * mp.ncdf(mp.log(t), mu, sigma),
    "log-logistic": lambda t, a, shape, scale: a / (1 + (t / scale) ** -shape),
    "frechet": lambda t, a, shape, scale: a * mp.exp(-((t / scale) ** -shape)),
    "pareto": lambda t, a, shape, scale: a * (1 - (1 + t / scale) ** -shape),
    "truncated-normal": lambda t, a, mu, sigma: a * (1 - mp.ncdf(-t, -mu, sigma) / mp.ncdf(0, -mu, sigma)),
    "gompertz": lambda t, a, location, scale: (
        a * (1 - mp.expm1(-mp.exp((location - t) / scale)) / mp.expm1(-mp.exp(location / scale)))
    ),
    "truncated-gumbel-min": lambda t, a, location, scale: (
        a * (1 - mp.exp(mp.exp(-location / scale) - mp.exp((t - location) / scale)))
    ),
    "testing-effort": lambda t, a, r, alpha, beta, m: a * (1 - mp.exp(-r * alpha * (1 - mp.exp(-beta * t**m)))),
    "power-law": lambda t, **p: p["lambda"] * t ** p["beta"],
    "constant-rate": lambda t, **p: p["lambda"] * t,
}


@pytest.mark.parametrize("model", TEXTBOOK)
def test_the_textbook_formula_at_60_digits_gives_the_same_likelihood(model):
    """So no gain is rounding error, and the parameters mean what the docs say."""
    result = fit(TOHMA, model)
    with mp.workdps(60):
        parameters = {name: mp.mpf(value) for name, value in result.parameters.items()}
        means = [0, *(TEXTBOOK[model](mp.mpf(t), **parameters) for t in TOHMA.times.tolist())]
        terms = (k * mp.log(means[i + 1] - means[i]) - mp.loggamma(k + 1) for i, k in enumerate(TOHMA.counts.tolist()))
        assert result.log_likelihood == approx(float(mp.fsum(terms) - means[-1]), abs=1e-5)
