import numpy as np
from pytest import approx
from scipy import stats
from support.histories import exponential

from pytest_reliability import FailureData, Fault, assess, diagnose, fit, fit_components, fit_phases, load
from pytest_reliability._statistics.diagnostics.trend import laplace_factor

SYS1 = load("example:sys1")


def test_the_trend_factor_is_standard_normal_for_a_steady_rate_in_unequal_periods():
    random, widths = np.random.default_rng(0), np.array([1, 1, 2, 30, 3, 9, 50, 1])
    factors = [laplace_factor(FailureData.from_counts(random.poisson(widths), np.cumsum(widths))) for _ in range(1500)]
    assert (np.mean(factors), np.std(factors)) == approx((0, 1), abs=0.07)


def test_information_criteria_and_kolmogorov_smirnov():
    found = diagnose(SYS1, "exponential", 0)
    result, b = found.fit, found.fit.parameters["b"]
    assert (result.aic, result.bic) == approx(np.array([4, 2 * np.log(136)]) - 2 * result.log_likelihood)
    reference = stats.kstest(np.expm1(-b * SYS1.times) / np.expm1(-b * SYS1.end), "uniform")
    assert found.kolmogorov_smirnov.distance == approx(reference.statistic)
    assert found.kolmogorov_smirnov.p_value == approx(reference.pvalue, abs=0.005)


def test_one_step_predictions_of_a_constant_rate_have_a_closed_form():
    made = diagnose(SYS1, "constant-rate").predictions
    rows = np.array([step.index - 1 for step in made.steps])
    rates, waits = rows / SYS1.times[rows - 1], SYS1.widths[rows]
    assert [step.median for step in made.steps] == approx(np.log(2) / rates)
    assert [step.u for step in made.steps] == approx(-np.expm1(-rates * waits))
    assert made.prequential_log_likelihood == approx(np.sum(np.log(rates) - rates * waits), abs=0.01)
    assert made.cumulative_u_plot[-1] == approx((1, 1))


def test_the_u_plot_tells_a_right_model_from_a_wrong_one():
    data, _ = exponential(300, 0.95)
    counts = FailureData.from_counts(np.histogram(data.times, 60, (0, data.end))[0])
    for history in (data, counts):
        right, wrong = (diagnose(history, name, 50).predictions for name in ("exponential", "constant-rate"))
        assert right.u_distance.p_value > 0.05 > wrong.u_distance.p_value
        assert right.prequential_log_likelihood > wrong.prequential_log_likelihood


def test_the_published_comparison_of_one_step_medians():
    def medians(name, **options):
        return np.log([step.median or 1e6 for step in diagnose(SYS1, name, **options).predictions.steps])

    moranda, littlewood = medians("jelinski-moranda"), medians("littlewood")
    verrall = medians("littlewood-verrall", growth="linear")
    jumps = [np.abs(np.diff(series)).sum() for series in (moranda, littlewood, verrall)]
    assert jumps == sorted(jumps, reverse=True)
    assert verrall[-30:].mean() < littlewood[-30:].mean() < moranda[-30:].mean()


def test_phases_are_fitted_apart_and_totalled():
    first, second = exponential(400, seed=1)[0], exponential(200, 0.9, seed=2)[0]
    both = FailureData.from_times([*first.times, *(first.end + second.times)], first.end + second.end)
    parts = fit_phases(both, "exponential", [first.end])
    alone = [fit(phase, "exponential") for phase in (first, second)]
    assert [result.total_faults for result in parts.fits.values()] == approx([r.total_faults for r in alone])
    assert parts.total_faults == approx(first.faults + alone[1].total_faults)
    assert assess(both, phases=[first.end]).phases.total_faults == approx(parts.total_faults)


def test_components_are_fitted_apart_and_totalled():
    apart = {"ui": exponential(300, 0.9, 1)[0], "db": exponential(200, 0.9, 2)[0]}
    faults = [Fault(found=time, component=name) for name, part in apart.items() for time in part.times]
    both = FailureData.from_times([fault.found for fault in faults], apart["ui"].end, details=faults)
    expected = sum(fit(part, "weibull").total_faults for part in apart.values())
    assert fit_components(both, "weibull").total_faults == approx(expected)
    assert assess(both, by_component=True, model="weibull").components.total_faults == approx(expected)
