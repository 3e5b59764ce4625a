"""Branches, rewritten history, environments and jobs that are run again."""

import random

import pytest
from support.team import FUNCTIONS, Team

from pytest_reliability import assess, load
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store


@pytest.fixture
def team(repo):
    team = Team(repo)
    team.run()
    return team


def squash(team):
    team.git("merge", "--squash", "feature")
    team.repo.commit("The feature", {})


def rebase(team):
    team.git("cherry-pick", "main..feature")


@pytest.mark.parametrize(
    "land", [squash, rebase, lambda team: team.repo.merge("feature")], ids=["squash", "rebase", "merge"]
)
def test_however_a_branch_lands_it_loses_no_fault_and_invents_none(team, land):
    team.git("checkout", "-b", "feature")
    team.change(0, -1)
    team.run()
    team.git("checkout", "main")
    team.change(1, -1)
    team.run()
    team.git("checkout", "feature")
    team.change(0, 2)
    team.run()
    team.git("checkout", "main")
    assert team.statuses() == ["new"]
    land(team)
    team.git("branch", "-D", "feature")
    team.run()
    assert team.statuses() == ["fixed", "open"]


@pytest.mark.parametrize("forgotten", [False, True])
def test_a_force_push_loses_no_fault(team, forgotten):
    team.change(0, -1)
    team.run()
    team.edit(0, 2)
    team.git("commit", "-a", "--amend", "--no-edit")
    if forgotten:
        team.git("reflog", "expire", "--expire=now", "--all")
        team.git("gc", "--prune=now")
    team.run()
    assert (team.statuses(), team.judged().verdict) == (["fixed"], "ready")


def test_an_old_night_run_again_does_not_look_like_the_latest(team):
    old = team.change(0, 2)
    team.run(ci_run="github:1:1")
    team.change(0, -1)
    latest = team.run(ci_run="github:2:1")
    before = team.judged()
    team.git("checkout", old)
    team.run(ci_run="github:1:2")
    team.git("checkout", "main")
    after = team.judged()
    assert (after.verdict, after.data.end, after.data.faults) == ("not-ready", before.data.end, 1)
    assert after.data.revision == latest.code.commit[:9]


def test_in_a_shallow_clone_the_order_in_time_is_used_and_said(team, tmp_path):
    team.change(0, -1)
    team.run()
    team.change(0, 2)
    team.run()
    team.repo.commit("Words", {"README.md": "words"})
    team.run()
    team.git("clone", "--depth", "1", team.repo.path.as_uri(), tmp_path / "shallow")
    (tmp_path / "shallow/.reliability").mkdir()
    found = assess(load(team.history.rename(tmp_path / "shallow/.reliability/history.db")), max_open_faults=0)
    assert (found.verdict, found.data.faults, found.data.end) == ("ready", 1, 3 * FUNCTIONS)
    assert "order in time" in " ".join(found.data.notes)


@pytest.mark.parametrize(
    ("files", "adds"),
    [
        ({"f0.py": '''"""Words."""\n\ndef f0( ):  # more words\n  return 1\n'''}, False),
        ({".github/workflows/ci.yml": "on: push", "docs/conf.py": "x = 1", "LICENSE": "free"}, False),
        ({"pyproject.toml": "[tool.pytest-reliability]\nmin-runs = 1"}, False),
        ({"requirements.txt": "numpy==2"}, True),
        ({"tests/data/expected.txt": "7"}, True),
    ],
)
def test_effort_comes_from_code_that_changed(team, files, adds):
    team.repo.commit("Change", files)
    assert team.judged().verdict == ("insufficient-evidence" if adds else "ready")
    team.run()
    assert team.judged().data.end == FUNCTIONS * (1 + adds)


def test_work_in_progress_blocks_any_gate_and_is_no_fault_until_it_is_committed(team):
    team.edit(0, -1)
    team.run()
    found = team.judged(min_mtbf=0.001)
    assert (found.verdict, found.data.faults, found.open_faults) == ("not-ready", 0, 1)
    team.git("stash")
    assert (team.judged().verdict, team.statuses()) == ("ready", [])
    team.git("stash", "pop")
    team.repo.commit("As it was", {})
    assert (team.judged().data.faults, team.judged().doubts) == (1, ())
    team.run()
    assert team.judged().data.end == 2 * FUNCTIONS


def test_a_fault_in_an_environment_that_is_no_longer_run_says_how_to_close_it(team):
    team.change(0, -99)
    team.run("old")
    for value in range(2, 8):
        team.change(1, value)
        team.run()
    (fault,) = team.judged().faults
    assert (fault.is_open, fault.environments) == (True, ("old",))
    assert f"no longer run. Run its tests there or, if you no longer support it, add '{fault.id}'" in " ".join(
        team.judged().data.notes
    )
    assert load(team.history, closed_faults=fault.id).details[0].status == "fixed"


def test_two_functions_broken_and_mended_together_are_two_faults(team):
    for value in (-1, 2):
        team.edit(0, value)
        team.change(1, value)
        team.run()
    assert team.statuses() == ["fixed", "fixed"]


def test_a_fix_commit_counts_against_a_rate_target_unless_turned_off(team):
    for value in range(2, 8):
        team.change(0, value, f"Fix the value {value}")
        team.run()
    assert (team.judged().data.faults, team.judged(min_mtbf=10).verdict) == (6, "not-ready")
    assert load(team.history, fix_commits=False).faults == 0


def test_a_run_can_be_discarded_and_restored(team, cli, monkeypatch):
    team.change(0, -1)
    red = team.run()
    monkeypatch.chdir(team.repo.path)
    assert [line.split()[0] for line in cli("runs").out.splitlines()] == ["id", "00000000", red.id]
    assert cli("runs", "discard", red.id).status == 0
    assert (team.statuses(), team.judged().verdict) == ([], "insufficient-evidence")
    assert team.judged().data.set_aside == {"runs that were discarded": 1}
    assert cli("runs", "restore", red.id).status == 0
    assert team.statuses() == ["new"]
    assert "no run 'ffff'" in cli("runs", "discard", "ffff").err


@pytest.mark.parametrize("seed", range(8))
def test_nothing_but_evidence_turns_a_verdict_to_ready(team, tmp_path, seed):
    draw = random.Random(seed)
    team.git("branch", "side")
    for _ in range(7):
        team.git("checkout", draw.choice(["main", "main", "side"]))
        team.change(draw.randrange(FUNCTIONS), draw.choice([-99, -1, 2, 3, 4, 5]))
        for environment in draw.sample(["old", "new"], draw.randrange(3)):
            team.run(environment)
    team.git("checkout", "main")
    if draw.random() < 0.5:
        team.git("merge", "-X", "theirs", "--no-edit", "side")
    latest = [team.run(environment) for environment in draw.sample(["old", "new"], draw.randint(1, 2))]

    def verdicts():
        data = load(team.history)
        return [assess(data, **target).verdict for target in ({"max_open_faults": 0}, {"min_mtbf": data_end / 4})]

    data_end, first = team.judged().data.end, team.judged().to_dict()
    still_failing = {test for fault in first["faults"] if fault["is_open"] for test in fault["tests"]}
    assert still_failing >= {failure.test for run in latest for failure in run.failures}

    team.history.unlink()
    with database.writing(team.history) as connection:
        for run in draw.sample(team.runs, len(team.runs)):
            Store(connection).add(run)
    assert team.judged().to_dict() == first

    def prose():
        team.repo.commit("Words", {"README.md": "words"})
        team.run(latest[0].environment)

    def elsewhere():
        team.git("checkout", "-b", "other", "HEAD~2")
        for function in range(FUNCTIONS):
            team.change(function, 9)
            team.run("old"), team.run("new")
        team.git("checkout", "main")

    before = verdicts()
    for idle in (prose, elsewhere, lambda: team.run(latest[0].environment)):
        idle()
        assert verdicts() == before
