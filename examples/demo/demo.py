"""Test a small project every night until the gate passes. Its bugs are planted, so the verdict can be checked."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

MOST_NIGHTS = 40
# Each function's right code, and the wrong code that it starts with. Most show only on rare inputs.
BUGS = {
    "mean": ("/ len(values) if values else 0", "/ len(values)"),
    "median": ("sorted(values)", "sorted(set(values)) + values"),
    "clamp": ("max(low, min(value, high))", "min(value, high)"),
    "initials": ("name.split()", 'name.split(" ")'),
    "slug": ("title.lower()", "title"),
    "is_leap": (" or year % 400 == 0", ""),
    "chunks": ("range(0, len(items), size)", "range(0, len(items) - 1, size)"),
    "last": ("items[-1] if items else None", "items[-1]"),
    "price": ('.replace(",", "")', ""),
    "discount": ("min(percent, 100)", "percent"),
    "pages": ("-(-items // size)", "items // size + 1"),
    "unique": ("list(dict.fromkeys(items))", "sorted(set(items))"),
    "extension": ("name.rpartition", "name.partition"),
    "clock": ("% 60:02", "% 60"),
    "country": ('.get(code, "unknown")', "[code]"),
    "plural": ("number == 1", "number <= 1"),
    "overlaps": ("second[0] < first[1]", "second[0] <= first[1]"),
    "mask": ("(len(card) - 4)", "12"),
}


def commit(project, sound, bugs, message):
    for right, wrong in bugs.values():
        sound = sound.replace(right, wrong)
    (project / "toolbox.py").write_text(sound, encoding="utf-8")
    git = ["git", "-c", "user.name=demo", "-c", "user.email=demo@example.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", message]):
        subprocess.run([*git, *step], cwd=project, check=True)


def run_the_tests(project, night):
    flags = ["--reliability-gate", "--reliability-json=../night.json", "--reliability-html=../demo.html"]
    command = [sys.executable, "-B", "-m", "pytest", "-q", "--tb=no", "-pno:cacheprovider", *flags]
    variables = os.environ | {"NIGHT": str(night), "PYTHONUTF8": "1"}
    run = subprocess.run(command, cwd=project, env=variables, capture_output=True, encoding="utf-8")
    if run.returncode not in (0, 1):
        raise SystemExit(run.stdout + run.stderr)
    return json.loads((project.parent / "night.json").read_bytes()), run.stdout


def main(folder):
    project, left = folder / "project", dict(BUGS)
    shutil.rmtree(project, ignore_errors=True)
    shutil.copytree(Path(__file__).parent / "project", project)
    sound = (project / "toolbox.py").read_text(encoding="utf-8")
    commit(project, sound, left, "Add the toolbox")
    for night in range(1, MOST_NIGHTS + 1):
        report, output = run_the_tests(project, night)
        red = {test.partition("[")[0] for fault in report["faults"] if fault["is_open"] for test in fault["tests"]}
        found = [name for name in left if f"test_toolbox.py::test_{name}" in red]
        print(f"night {night:2}: {report['verdict']:22}{'found: ' * bool(found)}{', '.join(found)}", flush=True)
        if report["verdict"] == "ready":
            break
        for name in found:
            del left[name]
            commit(project, sound, left, f"Fix a wrong result in {name}")
    print(f"\n$ pytest --reliability-gate\n{output}\nThe truth: {len(left)} of the {len(BUGS)} planted bugs remain.")
    print("\n$ pytest-reliability report example:tohma", flush=True)
    report = [sys.executable, "-m", "pytest_reliability", "report", "example:tohma", "--html", "tohma.html"]
    subprocess.run(report, cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "demo-output").absolute())
