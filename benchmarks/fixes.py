"""Which fixes are found in real histories, and how fast. With --sample, it also lists 100 for labelling."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import in_new_process, python, seconds, show  # isort: skip
from clones import TWELVE, clones

from pytest_reliability import load


def git_log(path):
    """False if git stops early, as it does where a clone lacks a file."""
    log = ["git", "log", "--first-parent", "-p", "-U0", "-M"]
    return not subprocess.run(log, cwd=path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode


def first_reading(path):
    """As beside a test run, where the code's complexity is not measured."""
    git = seconds(lambda: git_log(path), 2)
    setup = (
        "import os, tempfile\nfrom pytest_reliability import load\nload('example:tohma')\n"
        "os.environ['XDG_CACHE_HOME'] = tempfile.mkdtemp(dir=os.environ['XDG_CACHE_HOME'])"
    )
    ours, memory = in_new_process(setup, f"load({f'git:{path}'!r}, measure_code=False)", 2)
    return ours / git, memory


def later_report(path, folder):
    """One test of our own, in a clone whose files are not checked out, so that nothing of the project's is run."""
    subprocess.run(["git", "clone", "-q", "--shared", "--no-checkout", path.resolve(), folder], check=True)
    subprocess.run(["git", "sparse-checkout", "set", "--no-cone", "/test_tiny.py"], cwd=folder, check=True)
    subprocess.run(["git", "checkout", "-q"], cwd=folder, check=True)
    (folder / "test_tiny.py").write_text("def test_it(): pass", encoding="utf-8")
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"

    def report():
        python("-m", "pytest", "-p", "pytest_reliability._plugin", "--reliability-report", "test_tiny.py", cwd=folder)

    report()
    imports = "import pytest, scipy.optimize, jinja2"
    return statistics.median(seconds(report) / seconds(lambda: python("-c", imports)) for _ in range(5))


def main(folder):
    os.environ["XDG_CACHE_HOME"] = folder
    paths = clones()
    faults = {name: load(f"git:{path}", measure_code=False).details for name, path in paths.items()}
    if known := next((Path(name) for name in sys.argv[2:] if name.endswith(".csv")), None):
        with known.open(encoding="utf-8") as file:
            rows = [(row["repository"].partition("/")[2], row["commit"]) for row in csv.DictReader(file)]
        found = sum(any(c.startswith(fix) for fault in faults[name] for c in fault.commits) for name, fix in rows)
        show(f"known fixes found, of {len(rows)}", found, least=85)
    if "--sample" in sys.argv:
        picks = [(name, fault) for name in TWELVE for fault in faults[name]]
        for name, fault in random.Random(2).sample(picks, 100):
            print(name, fault.id, fault.title)
    whole = [name for name in TWELVE if git_log(paths[name])]
    print("left out, since git cannot list them:", sorted(set(TWELVE) - set(whole)))
    ratios, memories = zip(*(first_reading(paths[name]) for name in whole), strict=True)
    print("first reading against git log:", *(f"{name} {ratio:.1f}" for name, ratio in zip(whole, ratios, strict=True)))
    show("the slowest", max(ratios), most=3)
    show("MB of memory, at most", max(memories), most=500)
    show(
        "a later report in pytest's history, against imports",
        later_report(paths["pytest"], Path(folder, "clone")),
        most=3,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
