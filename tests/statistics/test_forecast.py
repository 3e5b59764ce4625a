from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support.histories import exponential, steady

from pytest_reliability import FailureData, Fault, assess, load
from pytest_reliability._data.origin import Origin
from pytest_reliability._extension.registry import registry
from pytest_reliability._statistics.forecast.counts import negative_binomial
from pytest_reliability._statistics.forecast.outlook import Forecaster

FORECASTER, LEVELS = Forecaster(list(registry().models.items.values())), (0.05, 0.5, 0.95)
SMOOTH = FailureData.from_counts(np.diff(np.round(-10_000 * np.expm1(-0.1 * np.arange(41)))))


def test_the_range_holds_on_real_histories(shared):
    rows = []
    for data in [*map(load, (shared / "data/musa").glob("*.csv")), load("example:tohma")]:
        for early in (data.until(share * data.end) for share in (0.5, 0.65, 0.8)):
            outlook = FORECASTER.outlook(early)
            made = outlook.new_faults([data.end - early.end], LEVELS)[0]
            rows.append([*made, *outlook.residual([0.9]), data.faults - early.faults])
    lower, median, upper, bound, truth = np.log1p(rows).T
    outside = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    assert len(rows) == 99
    assert 0.86 <= np.mean(outside == 0) <= 0.95
    assert np.mean(truth > upper) <= 0.06
    assert np.mean(np.abs(median - truth)) <= 0.56
    assert np.mean(upper - lower + 20 * outside) <= 2.9
    assert np.mean(bound < truth) <= 0.05


def test_a_gamma_mixture_of_poissons_is_negative_binomial():
    assert negative_binomial(20, 1 / 4, LEVELS).tolist() == stats.nbinom(4, 1 / 6).ppf(LEVELS).tolist()


@given(st.integers(8, 300), st.floats(0.15, 2), st.integers(0, 999), st.floats(0.5, 150))
def test_the_figures_agree_with_one_another(faults, power, seed, horizon):
    found = assess(steady(faults, seed, power), horizon=horizon)
    forecast, residual, none = found.forecast, found.residual, found.forecast.chance_of_none
    assert (forecast.lower == 0, forecast.median == 0, forecast.upper == 0) == (none >= 0.05, none >= 0.5, none >= 0.95)
    assert residual.upper is None or all(getattr(forecast, at) <= getattr(residual, at) for at in ("lower", "upper"))
    assert residual.lower >= forecast.lower
    assert residual.estimate is None or residual.estimate >= forecast.median
    assert found.mtbf.lower == approx(1 / found.failure_rate.upper)
    # A mean is at least its median halved, and the median count is near the median of what is expected.
    assert none >= found.reliability.median / 2.1
    if found.reliability.median > 1e-300:
        assert forecast.median == approx(-np.log(found.reliability.median), abs=1.5, rel=0.15)


def test_yamadas_curve_gets_his_answer_and_no_false_bound():
    days = np.arange(28)
    curve = 171.1 * (1 - (1 + 0.1188 * days) * np.exp(-0.1188 * days))
    found = assess(FailureData.from_counts(np.diff(np.round(curve))))
    assert (found.data.faults, found.trend.direction, found.residual.upper) == (142, "falling", None)
    assert found.residual.estimate == approx(29, abs=10)
    assert "central estimate" in found.answers.faults_remaining


def test_the_same_data_give_the_same_assessment_and_tohma_has_a_bound():
    first, second = (assess(load("example:tohma")).to_dict() for _ in range(2))
    assert first == second
    assert 0 <= first["residual"]["lower"] <= first["residual"]["median"] <= first["residual"]["upper"] < 100


@pytest.mark.parametrize(("power", "reason"), [(1, "about as fast"), (2, "faster than before")])
def test_without_growth_there_is_no_bound_and_the_forecast_stands(power, reason):
    found = assess(steady(seed=1, power=power), horizon=20)
    assert (found.residual.median, found.residual.upper) == (None, None)
    assert reason in found.residual.reason
    assert found.forecast.lower <= 100 * (1.2**power - 1) <= found.forecast.upper
    assert "'since'" in found.answers.more_testing


def test_with_much_data_the_estimates_close_on_the_true_curve():
    found = assess(
        SMOOTH, horizon=5, model="exponential", cost_of_testing=20, cost_before_release=1, cost_after_release=6
    )
    left, rate = 10_000 * np.exp(-4), 1000 * np.exp(-4)
    assert found.residual.median == approx(left, rel=0.03)
    assert found.forecast.median == approx(left * -np.expm1(-0.5), rel=0.03)
    assert (found.failure_rate.median, found.mtbf.median) == approx((rate, 1 / rate), rel=0.03)
    assert found.cheapest_release.median == approx(10 * np.log(1000 * 5 / 20) - 40, rel=0.05)
    combined = assess(SMOOTH).residual
    assert combined.lower <= left <= combined.upper < 2 * left


def test_higher_confidence_widens_the_range():
    narrow, wide = (assess(steady(), confidence=confidence).forecast for confidence in (0.5, 0.99))
    assert wide.lower < narrow.lower < narrow.upper < wide.upper


def test_a_model_with_no_curve_family_can_be_pinned():
    data, left = exponential(300, 0.9)
    found = assess(data, model="jelinski-moranda")
    assert found.residual.lower <= left <= found.residual.upper
    assert "jelinski-moranda" in found.answers.how_sure
    assert "cannot be fitted" in assess(SMOOTH, model="geometric").answers.faults_remaining


def test_the_backtest_uses_only_what_was_known():
    data = load("example:tohma")
    trial = assess(data).backtest[1]
    then = assess(data.until(trial.at), horizon=data.end - trial.at).forecast
    assert (trial.lower, trial.median, trial.upper) == (then.lower, then.median, then.upper)
    assert trial.actual == data.counts[int(trial.at) :].sum()


def test_time_to_fix_counts_the_faults_still_open():
    start = datetime(2026, 1, 1, tzinfo=UTC)
    fixed = [Fault(found=1, is_open=False, found_on=start, fixed_on=start + timedelta(days)) for days in (1, 2, 3, 8)]
    faults = [*fixed, *[Fault(found=1, is_open=True, found_on=start)] * 3]
    found = assess(FailureData.from_times([1] * 7, 10, details=faults, origin=Origin(start=start)))
    assert (found.open_faults, found.fixing.median_days, found.fixing.mean_days) == (3, 8, 44 / 4)
    assert found.fixing.availability.median == approx(found.mtbf.median / (found.mtbf.median + 11))
