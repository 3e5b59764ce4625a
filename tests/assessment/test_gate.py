import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.histories import GROWING, add_runs, exponential, steady

from pytest_reliability import FailureData, Settings, assess, load
from pytest_reliability._assessment.estimated_targets import ResidualFaults
from pytest_reliability._assessment.evidence import Evidence
from pytest_reliability._extension.registry import registry
from pytest_reliability._statistics.forecast.outlook import Forecaster

FORECASTER = Forecaster(list(registry().models.items.values()))


def bound(data):
    return FORECASTER.outlook(data).residual([0.9])[0]


def test_well_tested_software_usually_passes():
    assert np.mean([bound(exponential(seed=seed)[0]) <= 10 for seed in range(60)]) >= 0.7


def test_software_that_misses_the_target_seldom_passes():
    histories = [data for data, left in (exponential(100, 0.88, seed) for seed in range(50)) if left > 10]
    assert np.mean([bound(data) <= 10 for data in histories]) <= 0.1


@pytest.mark.parametrize("power", [1, 1.5])
def test_a_constant_or_rising_rate_sets_no_bound(power):
    assert {bound(steady(faults, seed, power)) for faults in (6, 40, 400) for seed in range(6)} == {np.inf}


def test_a_target_is_judged_on_its_bound_and_not_on_the_estimate():
    data = load("example:tohma")
    found = assess(data, max_residual_faults=1e3, one_decision=True)
    (target,) = found.targets
    assert found.residual.median < target.bound <= found.residual.upper
    limits = (target.bound, target.bound - 1)
    verdicts = [assess(data, max_residual_faults=limit, one_decision=True).verdict for limit in limits]
    assert verdicts == ["ready", "not-ready"]


@pytest.mark.parametrize("target", ["max_residual_faults", "max_new_faults", "min_mtbf", "min_reliability"])
def test_the_nightly_gate_is_stricter_and_shows_the_same_ranges(target):
    data = load("example:tohma")
    nightly, once = (assess(data, horizon=20, one_decision=flag, **{target: 0.5}) for flag in (False, True))
    assert (nightly.targets[0].bound > once.targets[0].bound) == target.startswith("max")
    assert (nightly.forecast, nightly.residual, nightly.mtbf) == (once.forecast, once.residual, once.mtbf)


def test_a_gate_that_is_asked_every_night_seldom_passes_too_soon():
    def passes_too_soon(seed):
        times = np.random.default_rng(seed).lognormal(sigma=1.5, size=100)
        nights = np.geomspace(1, np.sort(times)[-11] * 0.999, 8)
        outlooks = (FORECASTER.outlook(FailureData.from_times(times[times <= end], end)) for end in nights)
        return any(ResidualFaults(10).is_met(Evidence(seen.data, seen, Settings())) for seen in outlooks)

    assert np.mean([passes_too_soon(seed) for seed in range(20)]) <= 0.1


def test_new_faults_can_be_limited_without_growth_but_not_without_a_horizon():
    verdicts = [assess(steady(), max_new_faults=limit, horizon=10).verdict for limit in (40, 10)]
    assert verdicts == ["ready", "not-ready"]
    (target,) = assess(steady(), max_new_faults=1e6).targets
    assert (target.status, "needs a horizon" in target.sentence) == ("unknown", True)


def test_the_suggested_settings_can_be_pasted(cli, write):
    suggested = cli("report", "example:sys1", "--json", "-").json["overview"]["suggested_settings"]
    write("\n".join(suggested), "reliability.toml")
    assert cli("gate", "example:sys1").status == 0


@pytest.mark.parametrize("faults", [0, 1, 3, 7])
def test_much_testing_with_few_faults_meets_a_rate_target_by_the_exact_bound(faults):
    data = FailureData.from_times(np.linspace(0, 1e5, faults + 2)[1:-1], 1e5)
    exact = 2e5 / stats.chi2.ppf(0.9, 2 * faults + 2)
    met, missed = (assess(data, min_mtbf=exact * factor, one_decision=True) for factor in (0.99999, 1.00001))
    assert (met.verdict, met.targets[0].bound) == ("ready", approx(exact))
    assert missed.verdict != "ready"
    assert missed.targets[0].more_testing.lower == approx(1)
    asked, shown = re.findall(r"at least ([\d,.]+)", missed.targets[0].sentence)
    assert asked != shown
    assert assess(data, min_reliability=np.exp(-100 / exact) - 1e-9, horizon=100, one_decision=True).verdict == "ready"
    assert assess(data, max_residual_faults=1e3).verdict == "insufficient-evidence"


def test_late_faults_are_not_averaged_away():
    assert assess(FailureData.from_times([990, 995, 999], 1000), min_mtbf=100).verdict != "ready"


def test_the_further_testing_asked_for_does_meet_the_target():
    curve = np.diff(np.round(-200 * np.expm1(-0.1 * np.arange(200))))
    more = assess(FailureData.from_counts(curve[:30]), max_residual_faults=5).targets[0].more_testing
    assert 0 < more.lower <= more.median
    assert (
        assess(FailureData.from_counts(curve[: 30 + int(1.3 * more.median)]), max_residual_faults=5).verdict == "ready"
    )
    assert assess(FailureData.from_counts(curve[: 30 + int(more.lower / 2)]), max_residual_faults=5).verdict != "ready"


def test_more_testing_is_given_in_runs_and_as_a_date(tmp_path):
    found = assess(load(add_runs(tmp_path / "h.db", GROWING[:16])), max_residual_faults=2)
    likely = found.targets[0].more_testing.likely
    assert (likely.runs, likely.days) == (np.ceil(likely.amount / 100), approx(likely.amount / 100, rel=1e-3))
    assert likely.date.isoformat() in found.answers.more_testing


@pytest.mark.parametrize(
    ("runs", "flags", "status"),
    [
        ({}, ["--max-residual-faults", 10], 0),
        ({}, ["--min-mtbf", 1e5], 1),
        ({}, [], 2),
        ({}, ["--min-mtbf", "soon"], 2),
        ({"days_ago": 9}, ["--max-residual-faults", 10], 3),
        ({"days_ago": 9}, ["--max-residual-faults", 10, "--max-age-days", 10], 0),
        ({"problem": "it was interrupted"}, ["--max-residual-faults", 10], 3),
        ({}, ["--max-residual-faults", 10, "--min-runs", 50], 3),
        (None, ["--max-open-faults", 0], 3),
    ],
)
def test_one_verdict_feeds_the_exit_status_and_every_output(cli, tmp_path, runs, flags, status):
    if runs is not None:
        add_runs(tmp_path / ".reliability/history.db", GROWING, **runs)
    result = cli("gate", *flags, "--json", "-", "--html", "r.html", "--markdown", "r.md")
    assert result.status == status
    if status != 2:
        assert result.json["verdict"] == {0: "ready", 1: "not-ready", 3: "insufficient-evidence"}[status]
        headline = result.json["answers"]["headline"]
        assert headline in result.err
        assert all(headline in (tmp_path / name).read_text(encoding="utf-8") for name in ("r.html", "r.md"))


def test_open_faults_are_judged_only_where_the_source_tells(cli, tmp_path):
    path = add_runs(tmp_path / "h.db", [3, 2])
    assert [cli("gate", path, "--max-open-faults", limit).status for limit in (2, 1)] == [0, 1]
    assert cli("gate", "example:tohma", "--max-open-faults", 999).status == 3


def test_a_hundred_reruns_of_an_unchanged_suite_move_nothing(tmp_path):
    path, targets = add_runs(tmp_path / "h.db", GROWING[:14]), {"max_residual_faults": 1, "min_mtbf": 300}
    before = assess(load(path), **targets)
    add_runs(path, [0] * 100, first=14, revision="name:r13")
    after = assess(load(path), **targets)
    assert after.data.repeats == 100 * 100
    assert (after.verdict, after.residual, after.mtbf) == ("not-ready", before.residual, before.mtbf)


def test_a_fall_that_may_be_chance_earns_no_better_bound_than_a_constant_rate():
    for seed in range(8):
        found = assess(steady(40, seed), min_mtbf=1)
        if found.trend.direction == "steady":
            assert found.targets[0].bound <= 200 / stats.chi2.ppf(1 - 0.1 / 7, 82) * 1.0001
