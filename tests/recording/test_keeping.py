"""The history in a branch of a real remote."""

import subprocess
import sys

import pytest
from support.histories import add_runs
from support.suite import git

from pytest_reliability import load


@pytest.fixture
def clone(tmp_path, repo):
    repo.commit("Start", {"app.py": "x = 1"})
    git(tmp_path, "clone", "--bare", repo.path, "remote.git")

    def make(name, runs=0, first=0):
        git(tmp_path, "clone", "remote.git", name)
        if runs:
            add_runs(tmp_path / name / ".reliability/history.db", [1] * runs, first=first)
        return tmp_path / name

    return make


@pytest.fixture
def history(cli, monkeypatch):
    def run(folder, *arguments):
        monkeypatch.chdir(folder)
        return cli("history", *arguments)

    return run


def runs_in(folder):
    return len(load(folder / ".reliability/history.db").origin.runs)


def test_a_nearly_empty_history_never_replaces_the_kept_one(clone, history):
    assert "does not exist yet" in history(clone("first"), "pull").out
    assert history(clone("long", 5), "push").status == history(clone("short", 1, 5), "push").status == 0
    history(reader := clone("reader"), "pull")
    assert runs_in(reader) == 6
    assert history(reader, "push").out.startswith("0 ")


def test_jobs_that_push_at_once_lose_nothing(clone, history):
    folders = [clone(f"job-{number}", 2, 2 * number) for number in range(4)]
    jobs = [subprocess.Popen([sys.executable, "-m", "pytest_reliability", "history", "push"], cwd=f) for f in folders]
    assert [job.wait(120) for job in jobs] == [0] * 4
    history(reader := clone("reader"), "pull")
    assert runs_in(reader) == 8


def test_a_discarded_run_stays_discarded_elsewhere(clone, history, cli):
    history(writer := clone("writer", 3), "push")
    add_runs(writer / "x.db", [0])
    cli("import", "x.db")
    history(writer, "push")
    assert cli("runs", "discard", "x.db").status == 0
    history(writer, "push")
    history(reader := clone("reader"), "pull")
    assert runs_in(reader) == 3


def test_a_branch_with_other_work_is_left_untouched(clone, history):
    result = history(clone("job", 1), "push", "--branch", "main")
    assert (result.status, "holds other work" in result.err) == (2, True)


def test_a_remote_that_cannot_be_reached_is_not_taken_for_an_empty_one(clone, history, tmp_path):
    assert history(clone("job"), "pull", "--remote", tmp_path / "gone.git").status == 2
