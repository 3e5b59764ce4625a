"""Every reason for which the core doubts its evidence. Any doubt stops a gate, so each names its remedy.

A source adds doubts of its own through `Origin.doubts`. Those of the built-in sources are in adapters/_doubts.py.
"""

from collections.abc import Sequence
from datetime import datetime

from pytest_reliability._base.words import count, percent

# The history is missing or thin.

NO_RUNS = "The history has no runs, or all were discarded. Record one with 'pytest --reliability-record'."
NO_RUNS_ON_LINE = "No run was made on this commit or its ancestors, only on other branches. Run the tests."


def no_history(path: object) -> str:
    return (
        f"There is no history at {path}. Record one with 'pytest --reliability-record', "
        "restore it if it was lost, or name a source: 'git:.' reads this project's git history."
    )


def no_runs_to_count(least: int) -> str:
    return f"min-runs asks for {least} test runs, and this source has none. To judge it anyway, give --min-runs 0."


def too_few_runs(runs: int, least: int) -> str:
    return (
        f"The history holds {count(runs, 'runs')} that added testing, and min-runs asks for "
        f"{least}. If it should hold more, it may have been lost: restore it."
    )


# The latest testing is not whole.

ONLY_SOME_TESTS = "Only some of the tests have run at the latest revision. Run the whole suite."


def incomplete_run(problem: str, run: str) -> str:
    return f"The latest run is incomplete: {problem}. Run the whole suite again. (It is run {run}.)"


def never_ran(missed: Sequence[str], environment: str | None) -> str:
    which = missed[0] + (f" and {len(missed) - 1:,} more" if missed[1:] else "")
    return (
        f"Only some of the tests have run on this code{f' under {environment}' if environment else ''}: {which} ran in "
        "no shard. Run the missing part, or if it is no part of the suite, deselect it in the project's addopts."
    )


def shrunken_suite(tests: int, usual: int) -> str:
    return f"The latest revision ran {count(tests, 'tests')}, and recent ones {usual:,}. Run the whole suite."


# The evidence speaks of another time, or of other code.


AGE_UNKNOWN = "max-age-days cannot be checked, since these data have no dates. Give them dates, or remove that setting."


def too_old(days: float, limit: float, remedy: str) -> str:
    return f"The evidence is stale: it ends {count(days, 'days', 2)} ago; max-age-days is {limit:g}. {remedy}."


def run_in_the_future(moment: datetime) -> str:
    return f"The latest run is dated in the future, {moment:%Y-%m-%d %H:%M} UTC, so newer ones sort before it."


def code_changed(tested: str | None, change: str) -> str:
    return f"The latest run tested {tested}, but {change}. Run the tests again."


# A git history's silence is no sign of reliability. Beside test runs, these are notes and stop no gate.

SHALLOW_CLONE = (
    "This is a shallow clone, so most of its history is missing. Run 'git fetch --unshallow', or set "
    "'fetch-depth: 0' in GitHub Actions or 'GIT_DEPTH: 0' in GitLab."
)
NO_FIXES = (
    "No commit was taken for a fix, which is no sign of reliability. Say how yours are worded with fix-pattern, "
    "or where the code is with source-paths."
)


def mute_messages(share: float) -> str:
    return (
        f"Of the recent commits to the source, {percent(share, 2)} have a message that tells nothing, such as 'wip' or "
        "'update', so fixes cannot be told from other work. Say 'fix' in each fix, or set fix-pattern."
    )


# Why there is no estimate of the escaped faults. These stop only a gate on max-escaped-faults.

NO_LOOKBACK = "They need a git history or earlier releases. Use git:PATH, or give a tracker's bugs with --release NAME."
GIT_NOT_READ = "The git history was not read. Judge the project's own history with fix-commits on, or use git:PATH."


def short_history(fixes: int, days: float, fewest: int, shortest: int) -> str:
    return (
        f"The git history is too short: it shows {fixes} {'fix' if fixes == 1 else 'fixes'} in "
        f"{count(round(days), 'days')}, and an estimate needs {fewest} fixes and {shortest} days. Wait for more, or if "
        "fixes were missed, say how yours are worded with fix-pattern."
    )


def too_few_releases(name: str, fewest: int) -> str:
    return (
        f"There are too few earlier releases: {name} needs {fewest} before it that have been in use for several "
        "months. Include their bugs, and give their dates with --releases FILE; or use git:PATH."
    )


# Nor is a tracker's.

NO_TICKETS = "The source gave no tickets at all, which is no sign of reliability. Check the query and the permissions."


def no_bugs(seen: str) -> str:
    return (
        "No ticket counted as a bug, which is no sign of reliability. Say what marks one with --labels or "
        f"--types, or give --all-tickets. Types and labels seen: {seen or 'none'}."
    )


def ticket_in_the_future(moment: datetime) -> str:
    return f"The last date, {moment:%Y-%m-%d}, is in the future. Correct it, or check --date-order."
