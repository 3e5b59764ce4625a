import json
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT


def example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / name, tmp_path / name, ignore=shutil.ignore_patterns(".*")))
    return lambda flag: subprocess.run(
        [sys.executable, "-m", "pytest", flag, "--reliability-revision=1"], capture_output=True
    )


def test_the_demo_counts_each_planted_bug_once_and_earns_its_verdict(tmp_path):
    done = subprocess.run([sys.executable, ROOT / "examples/demo/demo.py", tmp_path], check=True, capture_output=True)
    left, planted = map(int, re.search(rb"(\d+) of the (\d+) planted bugs remain", done.stdout).groups())
    found = json.loads((tmp_path / "night.json").read_bytes())
    assert (found["verdict"], found["data"]["by_status"]) == ("ready", {"fixed": planted - left})
    assert left <= 3
    assert (tmp_path / "tohma.html").is_file()


@pytest.mark.parametrize(("name", "statuses"), [("trials", [1, 1, 0]), ("soak", [1, 0])])
def test_the_demonstration_examples_pass_once_they_have_run_enough(tmp_path, monkeypatch, name, statuses):
    run = example(name, tmp_path, monkeypatch)
    assert [run("--reliability-gate").returncode for _ in statuses] == statuses


def test_the_redundancy_example(tmp_path, monkeypatch):
    assert (
        b"fail together more than chance allows"
        in example("redundancy", tmp_path, monkeypatch)("--reliability-report").stdout
    )
