"""A failure of ours changes no result; only a gate that was asked for changes the exit status."""

import json
import sqlite3
from contextlib import closing

import pytest
from support.histories import GROWING, add_runs


@pytest.mark.parametrize("flags", [(), ("--reliability-record",)], ids=["no flag", "record"])
def test_nothing_heavy_is_imported(suite, flags):
    suite.tests("def test_a(): assert 0")
    suite.write(
        "conftest.py",
        """
        import atexit, sys
        atexit.register(lambda: print("heavy:", sorted({"numpy", "scipy", "jinja2", "requests"} & set(sys.modules))))
        """,
    )
    suite.run(*flags).stdout.fnmatch_lines(["heavy: [[]]"])
    assert suite.history.exists() == bool(flags)


def test_warnings_as_errors_break_nothing(suite):
    add_runs(suite.history, GROWING)
    suite.tests("def test_a(): pass")
    result = suite.run("--reliability-report", "-W", "error")
    assert (result.ret, result.errlines) == (0, [])
    result.stdout.fnmatch_lines(["  Still hidden: *", "Report: *"])


@pytest.mark.parametrize("flags", [("--collect-only",), ("--setup-only",), ("-k", "nothing")], ids=" ".join)
def test_a_run_of_no_tests_is_not_recorded(suite, flags):
    suite.tests("def test_a(): pass")
    assert suite.record(*flags).ret == (5 if "-k" in flags else 0)
    assert not suite.history.exists()


@pytest.mark.parametrize(
    ("target", "flags", "status", "verdict"),
    [
        ("max-open-faults = 0", (), 0, "ready"),
        ("min-mtbf = 1e6", (), 1, "insufficient-evidence"),
        ("min-mtbf = 1e6", ("-n", "2"), 1, "insufficient-evidence"),
        ("", (), 1, "no-targets"),
    ],
)
def test_the_gate_turns_only_0_into_1(suite, target, flags, status, verdict):
    suite.write("pyproject.toml", f"[tool.pytest-reliability]\n{target}")
    suite.tests("def test_a(): pass")
    result = suite.run("--reliability-gate", "--reliability-json=out.json", *flags)
    assert result.ret == status
    result.stdout.fnmatch_lines([f"Reliability gate: {'NOT PASSED' if status else 'passed'}"])
    assert json.loads((suite.path / "out.json").read_text(encoding="utf-8"))["verdict"] == verdict


def test_the_gate_leaves_other_statuses_alone_and_a_report_changes_none(suite):
    suite.write("reliability.toml", "min-mtbf = 1e6")
    suite.tests("def test_a(): pass")
    assert suite.run("--reliability-report").ret == 0
    assert suite.run("--reliability-gate", "-k", "nothing").ret == 5
    assert suite.run("--reliability-gate", "--setup-only").ret == 1
    suite.tests("def test_a(): raise KeyboardInterrupt")
    assert suite.run("--reliability-gate").ret == 2


def test_a_mistyped_setting_costs_no_record(suite):
    suite.write("reliability.toml", "max-open-fault = 0")
    suite.tests("def test_a(): pass")
    result = suite.run("--reliability-report")
    assert result.ret == 0
    result.stdout.fnmatch_lines(["error: *reliability.toml*Did you mean 'max-open-faults'?"])
    assert suite.executions() == 1


@pytest.mark.parametrize("trouble", ["damaged", "newer"])
def test_a_history_that_cannot_be_used_is_reported_and_left_untouched(suite, trouble):
    add_runs(suite.history, [1])
    if trouble == "newer":
        with closing(sqlite3.connect(suite.history)) as connection:
            connection.execute("PRAGMA user_version = 99")
    else:
        suite.history.write_bytes(suite.history.read_bytes()[:6000])
    before = suite.history.read_bytes()
    suite.tests("def test_a(): pass")
    result = suite.run("--reliability-report")
    assert result.ret == 0
    result.stdout.fnmatch_lines([f"error: *history.db*{trouble}*left untouched*"])
    assert suite.history.read_bytes() == before
