"""Escaped faults, on simulated projects whose truth is known."""

import math
import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pytest

from pytest_reliability import assess, load
from pytest_reliability._data.lookback import CodeHistory
from pytest_reliability._statistics.escaped.from_code import came_to_light, forecast

# Little's law: one fault a week, each hidden for 100 days on average, and almost none for over a year.
HIDDEN = 100 / 7 * (1 - math.exp(-3.65))


def test_a_steady_project_gets_its_true_number(repo, cli):
    born, fixed = repo.simulate()
    found = cli("report", f"git:{repo.path}", "--json", "-").json
    escaped = found["escaped"]
    assert (escaped["basis"], escaped["days"], found["data"]["faults"]) == ("git", 365, sum(fixed < 160))
    assert escaped["lower"] <= sum(fixed > 160) <= escaped["upper"]
    assert escaped["median"] == pytest.approx(HIDDEN, rel=0.3)
    assert (escaped["since_release"]["name"], found["open_faults"]) == ("v1.5", None)
    assert 0 < escaped["since_release"]["median"] < escaped["median"]
    release = escaped["earlier_releases"][1]
    assert (release["name"], release["actual"]) == ("v1.1", sum((born <= 46) & (fixed > 46) & (fixed <= 46 + 365 / 7)))
    gate = ("gate", f"git:{repo.path}", "--max-escaped-faults")
    assert [cli(*gate, most, "--one-decision").status for most in (5, escaped["upper"])] == [1, 0]
    assert [cli(*gate, most).status for most in (escaped["upper"], 2 * escaped["upper"])] == [1, 0]


def test_the_range_holds_for_steady_projects_of_any_size():
    random, held = np.random.default_rng(0), []
    for faults in [40, 150, 1000] * 30:
        born = np.sort(random.uniform(0, 2000, faults))
        found = born + random.lognormal(5, 1.3, faults)
        commits = np.arange(0, 2000.0, 3)
        whole = CodeHistory(
            end=2000, found=found, introduced=born, changed=commits, new_lines=commits * 0 + 30, is_mute=commits < 0
        )
        lower, upper = forecast(whole.until(1500), 365).quantiles([0.05, 0.95])
        held.append(lower <= came_to_light(whole, 1500, 1500, 365) <= upper)
    assert np.mean(held) >= 0.9


def test_a_forecast_sees_only_what_was_known(repo):
    repo.simulate()
    replayed = assess(repo.data()).escaped.earlier_releases[3]
    repo.git("checkout", replayed.name)
    then = assess(repo.data()).escaped
    assert (then.lower, then.median, then.upper) == (replayed.lower, replayed.median, replayed.upper)


def test_the_first_day(repo, cli, monkeypatch, tmp_path):
    repo.simulate()
    repo.commit("Add a test", {"test_it.py": "def test_it(): pass", "pytest.ini": "[pytest]"})
    monkeypatch.chdir(repo.path)
    subprocess.run([sys.executable, "-m", "pytest", "--reliability-record"], check=True, capture_output=True)
    assert not (tmp_path / ".cache/pytest-reliability").exists()
    run = subprocess.run([sys.executable, "-m", "pytest", "--reliability-report"], check=True, capture_output=True)
    found = cli("report", "--json", "-").json
    assert f"Still hidden: {found['escaped']['median']} ".encode() in run.stdout
    assert (found["faults"], found["data"]["faults"]) == ([], 0)
    assert cli("report", "--json", "-", "--no-fix-commits").json["escaped"] is None


def test_beside_test_runs_a_missing_history_is_a_note(suite, cli):
    suite.tests("def test_it(): pass")
    assert suite.run("--reliability-report").ret == 0
    result = cli("gate", "--max-open-faults", 0, "--json", "-")
    assert (result.status, result.json["doubts"]) == (0, [])
    assert "not in a git repository" in " ".join(result.json["data"]["notes"])
    assert cli("gate", "--max-escaped-faults", 99).status == 3


def released(line):
    return date(2018, 1, 1) + timedelta(days=180 * line)


@pytest.fixture
def tracker(write):
    """Eight lines, half a year apart. Each has 10 bugs before its release, and one every third day for 120 after."""
    rows = [
        f"APP-{line}{n:03},{released(line) + timedelta(days=3 * n - 29)},2.{line}.{n % 2},2.{line + 1}"
        for line in range(8)
        for n in range(50)
    ]
    write(
        "version,released\n" + "".join(f"2.{n}.0,{released(n)}\n2.{n}.1,{released(n + 1)}\n" for n in range(8)), "r.csv"
    )
    return write("Issue key,Created,Affects Version/s,Affects Version/s\n" + "\n".join(rows))


@pytest.mark.parametrize(("age", "to_come"), [(-15, 45), (0, 40), (60, 20), (130, 0)])
def test_a_release_is_forecast_before_on_and_after_its_date(tracker, age, to_come):
    data = load(tracker, release="2.6", releases="r.csv", until=released(6) + timedelta(days=age))
    escaped = assess(data).escaped
    assert (data.faults, escaped.basis) == (50 - to_come, "earlier-releases")
    assert escaped.median == pytest.approx(to_come, rel=0.15)


def test_a_release_with_no_date_and_no_bugs_yet(tracker):
    escaped = assess(load(tracker, release="3.0", releases="r.csv")).escaped
    assert escaped.lower <= 40 <= escaped.upper


def test_versions_that_a_spreadsheet_wrote_with_a_decimal_comma(tracker, write):
    write("version;released\n" + "".join(f"2,{n};{released(n)}\n" for n in range(8)), "commas.csv")
    with_commas, plain = (load(tracker, release="2.6", releases=name) for name in ("commas.csv", "r.csv"))
    assert assess(with_commas).escaped.upper == assess(plain).escaped.upper
    assert with_commas.lookback.judged.released == plain.lookback.judged.released


def test_too_few_earlier_releases(tracker, cli):
    result = cli("gate", tracker, "--release", "2.2", "--releases", "r.csv", "--max-escaped-faults", 999, "--json", "-")
    assert (result.status, result.json["escaped"]) == (3, None)
    assert "too few earlier releases" in result.err


@pytest.mark.parametrize(
    ("release", "table", "message"),
    [
        ("1.9", None, "no release '1.9'"),
        ("2.6", "version,released\n2.1,03/04/2020", "row 2"),
        ("2.6", "", "no release dates"),
    ],
)
def test_a_slip_is_refused(tracker, cli, write, release, table, message):
    if table is not None:
        write(table, "r.csv")
    result = cli("report", tracker, "--release", release, "--releases", "r.csv")
    assert (result.status, message in result.err) == (2, True)


def test_dates_from_git_tags(tracker, repo, monkeypatch):
    repo.day = (released(6) - date(2020, 1, 1)).days
    repo.commit("Release", {}, days=0)
    repo.git("tag", "v2.6.0")
    monkeypatch.chdir(repo.path)
    assert f"2.6 is dated {released(6)}" in " ".join(load(tracker, release="2.6").origin.notes)
