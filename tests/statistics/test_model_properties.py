"""What must hold for every model, on any data."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from pytest_reliability import FailureData, ReliabilityError, assess, check_model, fit, load
from pytest_reliability._extension.registry import registry

MODELS = registry().models.items
AWKWARD = {
    "ties": FailureData.from_times([1, 1, 1, 4, 4, 9, 9, 9], 20),
    "zero intervals": FailureData.from_intervals([3, 0, 0, 5, 0, 8, 20, 0]),
    "a failure at time zero": FailureData.from_times([0, 0, 1, 3, 7, 15, 40], 60),
    "all at time zero": FailureData.from_times([0] * 6, 10),
    "no time at all": FailureData.from_times([0] * 6),
    "all at the end": FailureData.from_times([5] * 6),
    "one fault": FailureData.from_times([2], 10),
    "no faults": FailureData.from_times([], 10),
    "no periods": FailureData.from_counts([]),
    "all in the first period": FailureData.from_counts([50, 0, 0, 0, 0], effort=[1, 0, 2, 0, 1]),
    "all in the last period": FailureData.from_counts([0, 0, 0, 0, 50]),
    "a million at once": FailureData.from_counts([1e6, 3, 0, 1]),
}


def is_sound(data):
    for name in MODELS:
        result = fit(data, name)
        assert result.reason
        assert "is at fault" not in result.reason, name
        assert (result.total_faults or 0) <= 1000 * data.faults
    found = assess(data, max_residual_faults=3, min_mtbf=1, cost_of_testing=1, cost_after_release=9)
    json.dumps(found.to_dict(), allow_nan=False)
    if found.forecast and found.forecast.upper is not None:
        assert 0 <= found.forecast.lower <= found.forecast.median <= found.forecast.upper
        assert found.residual.upper is None or found.forecast.upper <= found.residual.upper
    return True


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_give_a_status_and_never_an_exception_a_warning_or_nan(name):
    assert is_sound(AWKWARD[name])


@settings(max_examples=6)
@given(st.lists(st.integers(0, 30), max_size=12), st.booleans())
def test_so_do_any_small_data(numbers, as_counts):
    assert is_sound(FailureData.from_counts(numbers) if as_counts else FailureData.from_intervals(numbers))


@settings(max_examples=5)
@given(st.floats(-6, 9), st.sampled_from(["example:sys1", "example:tohma"]))
def test_the_time_unit_changes_no_estimate_of_faults(power, source):
    data, factor = load(source), 10**power
    plain, scaled = assess(data), assess(replace(data, times=data.times * factor, end=data.end * factor))
    before, after = ({model.name: model.total_faults or 0 for model in found.models} for found in (plain, scaled))
    assert after == approx(before, rel=1e-3)
    assert (scaled.residual, scaled.forecast.upper) == (plain.residual, plain.forecast.upper)


@pytest.mark.parametrize(
    ("model", "law", "parameters"),
    [
        ("exponential", stats.expon(scale=20), {"b": 0.05}),
        ("delayed-s", stats.gamma(2, scale=10), {"b": 0.1}),
        ("gamma", stats.gamma(3, scale=8), {"shape": 3, "rate": 0.125}),
        ("weibull", stats.weibull_min(1.5, scale=30), {"shape": 1.5, "scale": 30}),
        ("lognormal", stats.lognorm(0.8, scale=np.exp(3)), {"mu": 3, "sigma": 0.8}),
        ("log-logistic", stats.fisk(2, scale=15), {"shape": 2, "scale": 15}),
        ("frechet", stats.invweibull(2, scale=15), {"shape": 2, "scale": 15}),
        ("pareto", stats.lomax(1.2, scale=3), {"shape": 1.2, "scale": 3}),
        ("jelinski-moranda", stats.expon(scale=20), {"phi": 0.05}),
        ("littlewood", stats.lomax(1.2, scale=3), {"alpha": 1.2, "beta": 3}),
    ],
)
def test_simulated_parameters_are_recovered(model, law, parameters):
    times = law.rvs(20_000, random_state=1)
    result = fit(FailureData.from_times(times[times < 60], 60), model)
    assert result.total_faults == approx(20_000, rel=0.02)
    assert {name: result.parameters[name] for name in parameters} == approx(parameters, rel=0.08)


@pytest.mark.parametrize("name", MODELS)
def test_the_built_in_models_pass_the_check_for_plugins(name):
    assert check_model(MODELS[name]) is None


def test_a_model_that_does_not_suit_the_data_says_why():
    needs_times, needs_counts = fit(load("example:tohma"), "geometric"), fit(load("example:sys1"), "hypergeometric")
    assert (needs_times.status, needs_counts.status) == ("not-applicable",) * 2
    assert "time of each failure" in needs_times.reason


def test_until_keeps_whole_periods_only():
    counts = FailureData.from_counts([3, 2, 1], [10, 20, 30]).until(25)
    times = FailureData.from_times([1, 20, 28], 30).until(25)
    assert (counts.faults, counts.end, times.faults, times.end) == (5, 20, 2, 25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(load("example:sys1"), "wiebull"), "Did you mean 'weibull'"),
        (lambda: fit([1, 2], "weibull"), "must be a FailureData"),
        (lambda: fit(load("example:sys1"), "littlewood-verrall", growth="cubic"), "must be one of"),
        (lambda: assess(load("example:sys1"), confidence=90), "such as 0.9"),
        (lambda: assess(load("example:sys1"), since=5), "decided by load"),
        (lambda: FailureData.from_counts([1, -1]), "negative"),
    ],
)
def test_mistakes_in_python_are_explained(call, message):
    with pytest.raises(ReliabilityError, match=message):
        call()
