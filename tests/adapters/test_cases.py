"""The inputs in cases/, and what else must fail closed."""

import json
import os
import re
import shutil
import time
import tomllib
from dataclasses import fields
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from support.histories import GROWING, add_runs

from pytest_reliability import Settings
from pytest_reliability._workflows.unused import _USED_BY

FOLDER = Path(__file__).with_name("cases")
CASES = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))["case"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, cli, write, tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    for name, text in case.get("files", {}).items():
        write(text, name)
    days_old = {tmp_path / name: age for age, name in enumerate(case.get("oldest-first", [])[::-1])}
    now = time.time()
    for path in tmp_path.rglob("*"):
        os.utime(path, (now - 3600 - 86400 * days_old.get(path, 0),) * 2)
    results = [cli("import", *arguments) for arguments in case.get("imports", [])]
    assert [result.err for result in results if result.status] == []
    last = cli(*case["command"], "--json", "-")
    assert last.status in case["exit"], case["kind"]
    expected = case.get("json", {})
    assert {key: reduce(getitem, key.split("."), last.json) for key in expected} == expected
    assert re.search(case.get("says", ""), "".join(result.out + result.err for result in (*results, last)))


def jira_export(tickets, status="Done"):
    rows = (f"APP-{n},Bug,{status},2025-01-{1 + n % 28:02} 10:00\n" for n in range(tickets))
    return "Issue key,Issue Type,Status,Created\n" + "".join(rows)


@pytest.mark.parametrize(("tickets", "status"), [(9_999, 0), (10_000, 3)])
def test_an_export_of_the_size_at_which_jira_stops_passes_no_gate(cli, write, tickets, status):
    path = write(jira_export(tickets))
    assert cli("gate", path, "--max-open-faults", 0).status == status
    assert cli("gate", path, "--max-open-faults", 0, "--whole-export").status == 0


def test_an_unknown_status_is_open_until_the_user_says_otherwise(cli, write):
    path = write(jira_export(3) + "APP-9,Bug,Shipped to moon,2025-02-01 10:00\n")
    assert cli("gate", path, "--max-open-faults", 0).status == 1
    assert cli("gate", path, "--max-open-faults", 0, "--closed-statuses", "Shipped to moon").status == 0


def test_every_setting_for_reading_is_known_to_suit_some_kinds_of_source():
    for_all = {"since", "until"}
    groups = ("recording", "runs", "source", "git", "files")
    reading = {field.name for field in fields(Settings) if field.metadata["group"] in groups}
    assert reading - for_all == {name for names in _USED_BY for name in names.split()}


@pytest.mark.parametrize("kind", ["runs", "export", "table", "git"])
def test_a_setting_for_another_source_is_named_and_a_guard_is_never_ignored(cli, write, tmp_path, request, kind):
    if kind == "git":
        request.getfixturevalue("repo").simulate(60)
    source, foreign = {
        "runs": (add_runs(tmp_path / "h.db", GROWING, days_ago=3), "labels"),
        "export": (write(jira_export(30)), "closed-faults"),
        "table": (write("count\n9\n5\n3\n1\n", "table.csv"), "milestone"),
        "git": ("git:repo", "sheet"),
    }[kind]
    gate = ("gate", source, "--min-mtbf", 1e-6)
    assert cli(*gate).status == 0
    with_foreign = cli(*gate, f"--{foreign}", "x")
    assert with_foreign.status == 0
    assert re.search(f"Not used, since .*{foreign}", with_foreign.out)
    assert [cli(*gate, *guard).status for guard in (("--min-runs", 99), ("--max-age-days", 1))] == [3, 3]


SUITE = """
import pytest

def test_passes(): pass
def test_fails(): raise ValueError("no")
@pytest.mark.skip
def test_skipped(): pass
@pytest.fixture
def broken(): raise KeyError("no")
def test_cannot_start(broken): pass
"""


@pytest.mark.parametrize(
    ("flags", "path"),
    [
        (["--json-report", "--json-report-file=out.json"], "out.json"),
        (["--report-log=out.jsonl"], "out.jsonl"),
        (["--alluredir=out"], "out"),
        (["--ctrf=out.json"], "out.json"),
    ],
)
def test_what_the_real_tools_write_is_read(suite, cli, monkeypatch, flags, path):
    suite.write("test_it.py", SUITE)
    monkeypatch.delenv("PYTEST_ADDOPTS")
    suite.run("-p", "no:flaky", *flags)
    result = cli("gate", suite.path / path, "--max-open-faults", 0, "--json", "-")
    assert (result.status, result.json["open_faults"], result.json["data"]["executions"]) == (1, 2, 3)


def test_a_summary_that_counts_more_failures_than_are_listed_passes_no_gate(cli, write):
    results = {"summary": {"tests": 2, "passed": 1, "failed": 1}, "tests": [{"name": "a", "status": "passed"}]}
    path = write(json.dumps({"reportFormat": "CTRF", "results": results | {"tool": {"name": "x"}}}), "ctrf.json")
    assert cli("gate", path, "--max-open-faults", 0).status in (1, 3)


def test_a_tag_that_a_shallow_clone_lacks_is_not_taken_for_a_place(cli, repo, tmp_path, monkeypatch):
    repo.simulate(30)
    repo.git("clone", "-q", "--depth=1", repo.path.as_uri(), tmp_path / "shallow")
    monkeypatch.chdir(tmp_path / "shallow")
    add_runs(tmp_path / "shallow/.reliability/history.db", GROWING)
    result = cli("report", "--since", "1.0")
    assert result.status == 2
    assert "shallow clone" in result.err


def test_the_note_on_since_names_the_day_of_the_tag(cli, repo):
    repo.simulate(60)
    day = repo.git("log", "-1", "--format=%cs", "v1.0")
    assert day in " ".join(cli("report", "git:repo", "--since", "v1.0", "--json", "-").json["data"]["notes"])
