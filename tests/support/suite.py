"""A user's project, with real pytest runs in processes of their own."""

import shutil
import subprocess
from textwrap import dedent

from pytest_reliability import load

# flaky clashes with pytest-rerunfailures, and the others only slow each run down.
OTHER_PLUGINS = " ".join(
    f"-p no:{name}"
    for name in "flaky pytest-bdd pytest-split repeat timeout allure_pytest pytest_jsonreport metadata ctrf".split()
)


def git(folder, *arguments):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True)


class Suite:
    def __init__(self, pytester):
        self.pytester, self.path = pytester, pytester.path
        self.history = self.path / ".reliability" / "history.db"
        # Without its cache, pytest rewrites every plugin's assertions in each of these runs.
        pytester._monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        pytester._monkeypatch.setenv("PYTEST_ADDOPTS", OTHER_PLUGINS)
        self.write("pytest.ini", "[pytest]\npythonpath = .")

    def write(self, name, text):
        # Python would trust a cached module whose source has the same size and second.
        shutil.rmtree(self.path / "__pycache__", ignore_errors=True)
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(dedent(text), encoding="utf-8")

    def tests(self, text):
        self.write("test_it.py", "import pytest\n" + dedent(text))

    def run(self, *flags):
        return self.pytester.runpytest_subprocess(*flags, timeout=120)

    def record(self, *flags, revision=None):
        return self.run("--reliability-record", *flags, *([f"--reliability-revision={revision}"] if revision else []))

    def data(self, **settings):
        return load(self.history, **settings)

    def faults(self):
        return sorted((fault.title, fault.status) for fault in self.data().details)

    def executions(self):
        return sum(run.executions for run in self.data().origin.runs)

    def commit(self):
        git(self.path, "init", "-q")
        self.write(".gitignore", "stdout\nstderr\nrunpytest-*\n")
        git(self.path, "add", "-A")
        git(self.path, "commit", "-q", "--allow-empty", "-m", "change")
