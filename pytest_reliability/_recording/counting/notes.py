"""What a report says about how a history was counted."""

from collections.abc import Iterator

from pytest_reliability._base.text import excerpt
from pytest_reliability._base.words import count, percent
from pytest_reliability._recording.git.revision import NAMED
from pytest_reliability._recording.run import Run
from pytest_reliability._settings.keys import Settings

from .faults import Counted
from .replay import Replay

_SMALL_CHANGE = 10  # lines
_RECENT_RUNS = 5


def set_aside(played: Replay, heads: list[Run]) -> dict[str, int]:
    efforts = played.efforts
    removed = {
        "repeats of a test at an unchanged revision": sum(e.executions - e.counted - e.uncommitted for e in efforts),
        "tests of edits that were never committed": sum(effort.uncommitted for effort in efforts),
        "runs on other branches": played.line.elsewhere,
        "runs that were discarded": sum(head.is_discarded for head in heads),
        "JUnit copies of recorded runs": played.copies_dropped,
    }
    return {rule: number for rule, number in removed.items() if number}


def notes(played: Replay, heads: list[Run], settings: Settings, faults: list[Counted]) -> Iterator[str]:
    if unnamed := sum(1 for effort in played.efforts if effort.revision is None):
        yield (
            f"{count(unnamed, 'runs')} had no revision, from git or by name, so repeats of unchanged code "
            "count as testing. Check that 'git status' works here, or name the revisions."
        )
    if played.line.by_time and played.efforts[1:]:
        yield (
            f"Git cannot give the ancestry of {count(played.line.by_time, 'runs')} (a shallow clone, imported files or "
            "named revisions), so the order in time was used. A run on another branch may be among them."
        )
    yield from _how_little_change(played)
    if partial := len({step.number for step in played.steps if step.head.problem or step.head.scope != "whole"}):
        yield f"{count(partial, 'runs')} ran only part of the suite. Nothing is inferred about the tests left out."
    if missed := played.wholeness.files_not_run():
        yield (
            f"Only named paths were run, so this says nothing of {excerpt(missed[0], 120)}"
            f"{f' and {len(missed) - 1:,} more' if missed[1:] else ''}. To judge the whole suite, run it with no path."
        )
    if discarded := [head.id for head in heads if head.is_discarded]:
        yield f"Discarded: {', '.join(discarded[-10:])}. 'pytest-reliability runs restore ID' brings a run back."
    if settings.fresh_inputs:
        yield "The settings say that every test draws fresh input, so repeats count as testing."
    yield from _left_behind(played, faults)
    known = {alias for symptom in played.ledger.symptoms.all for alias in symptom.aliases}
    for unknown in sorted(set(settings.closed_faults) - known):
        yield f"closed-faults names '{unknown}', but no fault has that id."


def _how_little_change(played: Replay) -> Iterator[str]:
    measured = [effort for effort in played.efforts if effort.counted and effort.lines_changed is not None]
    total = sum(effort.counted for effort in played.efforts)
    if measured:
        changes = {effort.revision: effort.lines_changed or 0 for effort in measured}
        small = sum(effort.counted for effort in measured if (effort.lines_changed or 0) <= _SMALL_CHANGE)
        yield (
            f"The testing rests on {count(len(changes), 'changes')} to the code, of "
            f"{count(sum(changes.values()), 'lines')} in all. Of all the testing, {percent(small / total, 2)} "
            f"followed a change of {_SMALL_CHANGE} lines or fewer."
        )
    named = {
        step.head.revision: step.head.code for step in played.steps if (step.head.revision or "").startswith(NAMED)
    }
    codes = [code.fingerprint for code in named.values() if code]
    if same := len(codes) - len(set(codes)):
        yield f"{count(same, 'named revisions')} had the same code here as an earlier one, yet added testing."


def _left_behind(played: Replay, faults: list[Counted]) -> Iterator[str]:
    last = played.steps[-1]
    recent = (s for s in played.steps if s.number > last.number - _RECENT_RUNS or s.place.state == last.place.state)
    current = {step.head.environment for step in played.steps if step.place.state == last.place.state}
    still_run = {step.head.environment for step in recent}
    for one in faults:
        waiting = (
            {name for symptom, _ in one.traced.episodes for _, name in symptom.waiting_on} if one.traced else set()
        )
        if one.fault.is_open and waiting and None not in waiting | current and waiting.isdisjoint(current):
            state = "has not been run on this code" if waiting & still_run else "is no longer run"
            yield (
                f"'{one.fault.title}' is open only under {' and '.join(sorted(filter(None, waiting)))}, which {state}. "
                f"Run its tests there or, if you no longer support it, add '{one.fault.id}' to closed-faults."
            )
