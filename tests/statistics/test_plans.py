import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from pytest_reliability import ReliabilityError, plan_time, plan_trials
from pytest_reliability._statistics.demonstration.laws import Poisson
from pytest_reliability._statistics.demonstration.rule import Rule, chances

risks = st.floats(0.01, 0.3)


@pytest.mark.parametrize(
    ("asked", "duration", "failures", "producer"),
    [((2000, 1000, 0.1, 0.1), 20128.01, 14, 0.08683), ((3000, 1000, 0.05, 0.1), 11770.91, 7, 0.04672)],
)
def test_time_check_values(cli, asked, duration, failures, producer):
    flags = zip(("--target-mtbf", "--minimum-mtbf", "--producer-risk", "--consumer-risk"), asked, strict=True)
    result = cli("plan", "time", *(part for flag in flags for part in flag), "--json", "-")
    assert result.json == plan_time(*asked).to_dict()
    assert (result.json["duration"], result.json["max_failures"]) == (approx(duration, abs=0.01), failures)
    assert (result.json["producer_risk"], result.json["consumer_risk"]) == approx((producer, 0.1), abs=1e-5)
    assert all(word in result.err for word in (f"at most {failures} failures", "sequential", "zero-failure"))


@pytest.mark.parametrize(
    ("asked", "expected"),
    [((0.01, 0.05, 0.05, 0.1), (132, 3, 0.04425, 0.09923)), ((0.001, 0.005, 0.05, 0.1), (1335, 3, 0.04658, 0.09979))],
)
def test_trials_check_values(asked, expected):
    plan = plan_trials(*asked)
    assert (plan.trials, plan.max_failures, plan.producer_risk, plan.consumer_risk) == approx(expected, abs=1e-5)


@given(st.floats(1.3, 10), risks, risks)
def test_a_time_plan_meets_both_risks_and_no_shorter_one_does(ratio, producer, consumer):
    def meets(duration):
        allowed = np.arange(1000)
        return (stats.poisson.sf(allowed, duration / ratio) <= producer) & (
            stats.poisson.cdf(allowed, duration) <= consumer
        )

    plan = plan_time(ratio, 1, producer, consumer)
    assert meets(plan.duration)[plan.max_failures]
    assert not any(meets(duration).any() for duration in np.linspace(0, plan.duration * 0.999999, 30))


@given(st.floats(0.02, 0.3), st.floats(1.7, 3), risks, risks)
def test_a_trials_plan_meets_both_risks_and_no_shorter_one_does(rate, ratio, producer, consumer):
    plan = plan_trials(rate, rate * ratio, producer, consumer)
    trials, allowed = np.arange(1, plan.trials + 1)[:, None], np.arange(plan.max_failures + 5)
    meets = (stats.binom.sf(allowed, trials, rate) <= producer) & (
        stats.binom.cdf(allowed, trials, rate * ratio) <= consumer
    )
    assert meets[-1, plan.max_failures]
    assert not meets[:-1].any()


def kullback_leibler(a, b):
    return (a - b) * np.log(a * (1 - b) / (b * (1 - a)))


@pytest.mark.parametrize(("failures", "duration", "divergence"), [(0, 2287, 0.30836), (5, 9556, 1.71019)])
def test_divergence_check_values(failures, duration, divergence):
    def negative(t):
        return -kullback_leibler(*stats.poisson.cdf(failures, [t / 2000, t / 1000]))

    plan = plan_time(2000, 1000, design="divergence", max_failures=failures)
    assert plan.divergence == approx(divergence, abs=1e-5)
    assert plan.duration == approx(duration, rel=0.002)
    assert plan.duration == approx(optimize.minimize_scalar(negative, bounds=(1000, 20000)).x, rel=1e-5)


@pytest.mark.parametrize("budget", [10, 60, 200])
def test_divergence_within_a_budget_is_the_best_of_all_plans(budget):
    trials, allowed = np.arange(1, budget + 1)[:, None], np.arange(12)
    with np.errstate(all="ignore"):
        every = kullback_leibler(*(stats.binom.cdf(allowed, trials, rate) for rate in (0.01, 0.05)))
    plan = plan_trials(0.01, 0.05, design="divergence", budget=budget)
    assert plan.divergence == approx(every[np.isfinite(every)].max())


def test_damage_check_values():
    accepted = [chances(Poisson(), Rule(5000, 5, 60), 1 / gap, mean).accepted for gap, mean in ((2000, 10), (1000, 20))]
    assert accepted == approx([0.90053, 0.28149], abs=1e-5)
    plan = plan_time(2000, 1000, 0.1, 0.1, target_damage=10, maximum_damage=20)
    assert (plan.duration, plan.max_damage) == approx((9925, 92.2), rel=0.002)
    assert plan.max_failures == 12


def test_zero_failure_plans():
    assert plan_trials(maximum_rate=0.001, consumer_risk=0.1, design="zero-failure").trials == 2302
    plan = plan_time(2000, 1000, consumer_risk=0.1, design="zero-failure")
    assert (plan.duration, plan.producer_risk) == approx((1000 * np.log(10), 1 - 0.1**0.5))


def test_bayesian_plans_leave_the_agreed_posterior_risk():
    prior = {"design": "bayesian", "consumer_risk": 0.1, "prior_failures": 2, "prior_exposure": 1500}
    duration, trials = plan_time(minimum_mtbf=1000, **prior).duration, plan_trials(maximum_rate=0.001, **prior).trials
    assert stats.gamma(2, scale=1 / (1500 + duration)).sf(0.001) == approx(0.1)
    assert stats.beta(2, 1500 + trials).sf(0.001) <= 0.1 < stats.beta(2, 1499 + trials).sf(0.001)


@settings(max_examples=10)
@given(st.floats(1.8, 6), risks, risks, st.booleans(), st.booleans())
def test_sequential_and_damage_plans_meet_both_risks(ratio, producer, consumer, by_time, with_damage):
    make, levels = (plan_time, (ratio, 1)) if by_time else (plan_trials, (0.03, 0.03 * ratio))
    design = {"target_damage": 1, "maximum_damage": 2} if with_damage else {"design": "sequential"}
    plan, counted = make(*levels, producer, consumer, **design), make(*levels, producer, consumer)
    assert plan.producer_risk <= producer + 1e-9
    assert plan.consumer_risk <= consumer + 1e-9
    assert not with_damage or (plan.duration or plan.trials) <= (counted.duration or counted.trials)


def test_an_enormous_plan_is_answered():
    plan = plan_trials(1e-6, 1.001e-6, 0.1, 0.1)
    assert plan.trials == approx((2 * stats.norm.isf(0.1)) ** 2 * 1.0005e-6 / 1e-18, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: plan_time(1000, 2000, 0.1, 0.1), "unless target-mtbf is above minimum-mtbf"),
        (lambda: plan_trials(0.01, 0.01, 0.1, 0.1), "unless target-rate is below"),
        (lambda: plan_time(2000, 1000, 0, 0.1), "producer-risk is 0"),
        (lambda: plan_time(2000, 1000, 0.1), "needs consumer-risk"),
        (lambda: plan_time(2000, 1000, design="divergence"), "either max-failures or budget"),
        (lambda: plan_time(2000, 1000, 0.1, 0.1, budget=5), "no use for budget"),
        (lambda: plan_time(1 + 1e-12, 1, 0.1, 0.1), "too long"),
        (lambda: plan_time(1.001, 1, 0.1, 0.1, design="sequential"), "use the risk design"),
    ],
)
def test_an_impossible_request_is_refused_with_the_reason(call, reason):
    with pytest.raises(ReliabilityError, match=reason):
        call()
