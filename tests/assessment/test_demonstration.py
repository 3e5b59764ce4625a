import numpy as np
import pytest
from pytest import approx
from support.states import PLAN

from pytest_reliability import plan_time, plan_trials
from pytest_reliability._data.recorded import Attempt
from pytest_reliability._statistics.demonstration.judge import judge

DRAWN = """
import os
@pytest.mark.reliability(fresh=True)
def test_drawn(reliability):
    for n in range(70):
        with reliability.trial():
            assert n >= int(os.environ.get("FAILING", 0))
"""


@pytest.mark.parametrize("design", [{}, {"design": "sequential"}, {"target_damage": 10, "maximum_damage": 20}], ids=str)
@pytest.mark.parametrize("kind", ["time", "trials"])
def test_a_simulation_through_the_verdict_code_finds_the_stated_risks(kind, design):
    plan = plan_time(50, 20, 0.1, 0.1, **design) if kind == "time" else plan_trials(0.02, 0.05, 0.1, 0.1, **design)
    random, tests = np.random.default_rng(0), 6000

    def outcomes(rate, damage):
        waits = random.exponential(1 / rate, (tests, 40)) if kind == "time" else random.geometric(rate, (tests, 40))
        places, damages = waits.cumsum(axis=1).tolist(), random.exponential(damage, (tests, 40)).tolist()
        return [judge(plan, Attempt(1e9, tuple(zip(*pair, strict=True)))) for pair in zip(places, damages, strict=True)]

    good, bad = outcomes(0.02, 10), outcomes(0.05, 20)
    assert np.mean([one.verdict == "rejected" for one in good]) == approx(plan.producer_risk, abs=0.012)
    assert np.mean([one.verdict == "accepted" for one in bad]) == approx(plan.consumer_risk, abs=0.012)
    if plan.mean_length_on_target:
        assert np.mean([one.tested for one in good]) == approx(plan.mean_length_on_target, rel=0.03)


def state(cli):
    result = cli("gate", "--json", "-")
    current = result.json["demonstration"]["current"]
    return result.status, current["verdict"], current["tested"], current["failures"]


@pytest.mark.parametrize("workers", ["0", "2"])
def test_real_runs_go_from_continue_to_accepted(suite, cli, monkeypatch, workers):
    suite.write("reliability.toml", PLAN)
    suite.tests(DRAWN)
    monkeypatch.setenv("FAILING", "1")
    first = suite.run("--reliability-gate", "--reliability-revision=1", "-n", workers)
    first.stdout.fnmatch_lines(["*It needs 62 trials more*"])
    first.stdout.fnmatch_lines(["reliability: 1 of the trials or steps in test_it.py::test_drawn failed"])
    assert (first.ret, state(cli)) == (1, (3, "continue", 70, 1))
    second = suite.run("--reliability-gate", "--reliability-revision=1", "-n", workers)
    assert (second.ret, state(cli)) == (0, (0, "accepted", 132, 2))


def test_a_rejection_stays_until_a_new_revision_starts_afresh(suite, cli, monkeypatch):
    suite.write("reliability.toml", PLAN)
    suite.tests(DRAWN)
    for failing in "400":
        monkeypatch.setenv("FAILING", failing)
        suite.record(revision="1")
        assert state(cli) == (1, "rejected", 4, 4)
    suite.record(revision="2")
    assert state(cli) == (3, "continue", 70, 0)
    assert [
        (one["revision"], one["verdict"]) for one in cli("report", "--json", "-").json["demonstration"]["earlier"]
    ] == [("1", "rejected")]


def test_only_selected_tests_count_repeats_do_not_and_a_pass_on_a_rerun_is_a_failure(suite, cli):
    suite.write("reliability.toml", PLAN + "tests = 'test_it.py::test_chosen'")
    suite.tests("""
        tries = []
        @pytest.mark.parametrize("n", range(10))
        def test_chosen(n):
            tries.append(n)
            assert n > 1 or tries.count(n) > 1
        def test_other(): assert 0
    """)
    for _ in range(2):
        suite.record("--reruns=1", revision="1")
        assert state(cli) == (3, "continue", 10, 2)


def test_a_failure_outside_the_trials_is_seen_before_the_plan_ends(suite, cli):
    suite.write(
        "reliability.toml", "[demonstration]\ndesign = 'zero-failure'\nmaximum-rate = 0.05\nconsumer-risk = 0.1"
    )
    suite.tests("tries = []" + DRAWN.replace("    for n", "    tries.append(1)\n    assert tries[1:]\n    for n"))
    suite.record("--reruns=1")
    assert state(cli) == (1, "rejected", 1, 1)


@pytest.mark.parametrize("workers", ["0", "1"])
def test_an_interrupt_erases_no_failed_trial(suite, cli, monkeypatch, workers):
    suite.write("reliability.toml", PLAN)
    suite.tests(DRAWN + "    raise KeyboardInterrupt")
    monkeypatch.setenv("FAILING", "9")
    suite.record("-n", workers)
    assert state(cli)[:2] == (1, "rejected")


def test_soak_time_and_damage(suite, cli):
    levels = "target-mtbf = 2000\nminimum-mtbf = 1000\ntarget-damage = 10\nmaximum-damage = 20"
    suite.write("reliability.toml", f"[demonstration]\n{levels}\nproducer-risk = 0.1\nconsumer-risk = 0.1")
    for damage, expected in ((90, (0, "accepted")), (95, (1, "rejected")), (None, (3, "continue"))):
        suite.tests(f"""
            def test_soak(reliability):
                for hour in range(3):
                    with reliability.step(seconds=3600) as step:
                        step.damage = {damage}
                        assert hour
        """)
        suite.record(revision=str(damage))
        assert state(cli)[:2] == expected


def test_a_prior_from_late_testing(suite, cli):
    levels = "design = 'bayesian'\nmaximum-rate = 0.05\nconsumer-risk = 0.1\nprior-from-history = true"
    suite.write("reliability.toml", f"[demonstration]\n{levels}")
    suite.tests(DRAWN)
    suite.record(revision="1")
    suite.record(revision="2")
    # Beta(1, b) leaves 0.95^b above the limit, and a quarter of 70 clean trials went before.
    expected = np.ceil(np.log(0.1) / np.log(0.95) - 1 - 70 / 4)
    assert cli("report", "--json", "-").json["demonstration"]["plan"]["trials"] == expected


@pytest.mark.parametrize(
    ("tested", "failures", "status"),
    [(132, 3, 0), (500, 3, 0), (131, 0, 3), (20, 4, 1), (500, 4, 2), (-1, 0, 2), (10, 20, 2)],
)
def test_totals_typed_in(cli, write, tested, failures, status):
    write(PLAN, "reliability.toml")
    assert cli("gate", f"--tested={tested}", "--failures", failures).status == status


@pytest.mark.parametrize(("rows", "status"), [("100,1\n132,2\n900,50", 0), ("100,1\n132,3", 1), ("100,1", 3)])
def test_a_table_is_judged_on_the_plans_own_stretch(cli, write, rows, status):
    write(PLAN, "reliability.toml")
    result = cli("gate", write(f"time,count\n{rows}\n"))
    assert result.status == status
    assert ("after that had 50 failures" in result.out) == (status == 0)
