"""The arguments that bring the report into each of its states."""

import json

from .histories import GROWING, add_runs
from .repo import Repo

MARKUP = "<img src=x onerror=alert(1)></svg></td><script>alert(1)</script>\"'|`[x](http://x) @you " + "W" * 150
# 132 trials, of which 3 may fail.
PLAN = "[demonstration]\ntarget-rate = 0.01\nmaximum-rate = 0.05\nproducer-risk = 0.05\nconsumer-risk = 0.1\n"


def tickets(folder):
    issues = [
        {
            "number": n,
            "title": MARKUP,
            "createdAt": f"2026-{1 + n * n // 80:02}-{1 + n:02}T10:00:00Z",
            "state": "CLOSED" if n % 4 else "OPEN",
            "closedAt": f"2026-{2 + n * n // 80:02}-{1 + n:02}T10:00:00Z" if n % 4 else None,
            "labels": ["bug", f"area/{MARKUP[: 5 + n % 2 * 60]}"],
            "url": "javascript:alert(1)" if n % 2 else f'https://tracker.example/{n}" onclick="alert(1)',
        }
        for n in range(25)
    ]
    (folder / "issues.json").write_text(json.dumps(issues), encoding="utf-8")
    return [folder / "issues.json", "--max-open-faults", 1, "--by-component", "--phases", 60]


def demonstration(folder, design):
    (folder / "reliability.toml").write_text(f"{PLAN}design = '{design}'", encoding="utf-8")
    return [add_runs(folder / "h.db", [6, 2])]


def git_project(folder):
    Repo(folder / "repo").simulate(fix=f"Fix {MARKUP}")
    return [f"git:{folder / 'repo'}"]


STATES = {
    "first green run": lambda folder: [add_runs(folder / "h.db", [0])],
    "too few faults": lambda folder: [add_runs(folder / "h.db", [2, 0, 1]), "--min-mtbf", 500],
    "no growth": lambda folder: [add_runs(folder / "h.db", [2, 1, 3, 2, 2, 1, 3, 2]), "--max-residual-faults", 9],
    "not ready": lambda folder: ["example:tohma", "--max-residual-faults", 10, "--unit", MARKUP],
    "ready": lambda folder: [add_runs(folder / "h.db", GROWING), "--max-residual-faults", 9, "--max-open-faults", 0],
    "demonstration": lambda folder: demonstration(folder, "risk"),
    "sequential": lambda folder: demonstration(folder, "sequential"),
    "tickets": tickets,
    "git": git_project,
}
