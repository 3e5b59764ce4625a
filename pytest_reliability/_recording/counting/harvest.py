"""A replayed history as failure data."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import PurePosixPath

from pytest_reliability._base.words import count
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.fault import Fault
from pytest_reliability._data.origin import Origin
from pytest_reliability._data.recorded import Recorded, RunSummary
from pytest_reliability._recording.git.revision import label_of
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import Settings

from .effort import UNITS, first_midnight, places
from .identity import deciding_frame
from .ledger import Entry, Episode
from .replay import Replay, replay
from .trials import Trials

_TESTS_LISTED = 5
_REVISIONS_COMPARED = 10


def harvest(store: Store, name: str, settings: Settings, trials: Trials | None) -> FailureData:
    played = replay(store, settings, trials)
    unit = UNITS[settings.axis]
    if not played.efforts:
        return FailureData.from_counts([], unit=unit, origin=Origin(name=name, doubts=(doubts.NO_RUNS,)))
    ends = places(played.efforts, settings.axis)
    executions: Counter[float] = Counter()
    for end, effort in zip(ends, played.efforts, strict=True):
        executions[end] += effort.counted
    # A run that added no effort shares its period with the run before, or else with the first one after.
    times = [end for end in executions if end > 0]
    first = times[0] if times else 0.0
    faults = list(_faults(played, [max(end, first) for end in ends], settings))
    counts = Counter(fault.found for fault in faults)
    origin = Origin(
        name=name,
        notes=tuple(_notes(played, settings, faults)),
        set_aside=_set_aside(played),
        doubts=tuple(_doubts(played)),
        start=first_midnight(played.efforts) if settings.axis == "days" else None,
    )
    recorded = Recorded(
        runs=tuple(_summaries(played, ends)),
        attempts=trials.attempts() if trials else None,
        attempts_of=trials.selection if trials else None,
        variants=played.variants,
    )
    return FailureData.from_counts(
        [counts[time] for time in times],
        times,
        effort=[executions[time] for time in times],
        unit=unit,
        details=tuple(faults),
        origin=origin,
        recorded=recorded,
    )


def _episodes(entry: Entry) -> list[Episode]:
    if not entry.flaky:
        return entry.episodes
    return [Episode(entry.episodes[0].found, entry.episodes[-1].fixed, sum(e.strikes for e in entry.episodes), True)]


def _faults(played: Replay, ends: list[float], settings: Settings) -> Iterator[Fault]:
    dates = [_date(effort.finished) for effort in played.efforts]
    for entry in played.ledger.entries.values():
        identity, failure = entry.identity, entry.latest
        frame = deciding_frame(failure)
        closed = identity.id in settings.closed_faults or identity.title in settings.closed_faults
        for index, episode in enumerate(_episodes(entry)):
            yield Fault(
                found=ends[episode.found] or None if episode.observed else None,
                title=identity.title,
                id=identity.id,
                # Closing by hand is for a fault whose tests are gone, not for one that still strikes.
                is_open=episode.fixed is None
                and not (closed and played.steps[-1].revision not in entry.waiting_on.values()),
                fixed=None if episode.fixed is None else ends[episode.fixed],
                found_on=dates[episode.found],
                fixed_on=None if episode.fixed is None else dates[episode.fixed],
                component=_folder(next(iter(entry.tests))),
                damage=entry.damage,
                location=f"{frame.path}:{frame.line}" if frame else None,
                message=failure.message,
                tests=tuple(entry.tests)[:_TESTS_LISTED],
                strikes=episode.strikes,
                new=episode.found == len(ends) - 1,
                regressed=index > 0,
                flaky=entry.flaky,
                known=failure.expected,
            )


def _folder(test: str) -> str | None:
    path = test.partition("::")[0]
    if "/" in path or path.endswith(".py"):
        folder = str(PurePosixPath(path).parent)
        return None if folder == "." else folder
    # A JUnit class name: the package is the nearest thing to a folder.
    return path.rpartition(".")[0] or None


def _summaries(played: Replay, ends: list[float]) -> Iterator[RunSummary]:
    episodes = [episode for entry in played.ledger.entries.values() for episode in _episodes(entry)]
    found, fixed = Counter(e.found for e in episodes if e.observed), Counter(e.fixed for e in episodes)
    for number, (end, effort) in enumerate(zip(ends, played.efforts, strict=True)):
        repeats, revision = effort.executions - effort.counted, label_of(effort.revision)
        yield RunSummary(
            end, _date(effort.finished), effort.executions, repeats, revision, found[number], fixed[number]
        )


def _set_aside(played: Replay) -> dict[str, int]:
    removed = {
        "repeats of a test at an unchanged revision": sum(e.executions - e.counted for e in played.efforts),
        "JUnit copies of recorded runs": played.copies_dropped,
    }
    return {rule: number for rule, number in removed.items() if number}


def _notes(played: Replay, settings: Settings, faults: list[Fault]) -> Iterator[str]:
    if unnamed := sum(1 for effort in played.efforts if effort.revision is None):
        yield (
            f"{count(unnamed, 'runs')} had no revision, from git or by name, so repeats of unchanged code "
            "count as testing. Check that 'git status' works here, or name the revisions."
        )
    if partial := len({step.number for step in played.steps if step.head.problem or step.head.scope != "whole"}):
        yield f"{count(partial, 'runs')} ran only part of the suite. Nothing is inferred about the tests left out."
    if settings.fresh_inputs:
        yield "The settings say that every test draws fresh input, so repeats count as testing."
    for unknown in sorted(set(settings.closed_faults) - {key for f in faults for key in (f.id, f.title)}):
        yield f"closed-faults names '{unknown}', but no fault has that id."


def _doubts(played: Replay) -> Iterator[str]:
    last = played.steps[-1]
    if problem := played.efforts[last.number].problem:
        yield doubts.incomplete_run(problem)
        return
    complete = {step.revision for step in played.steps if step.head.scope != "narrowed" and not step.head.problem}
    current = played.tests_by_revision[last.revision]
    earlier = [tests for name, tests in played.tests_by_revision.items() if name in complete and name != last.revision]
    usual = max(earlier[-_REVISIONS_COMPARED:], default=0)
    if last.revision not in complete:
        yield doubts.ONLY_SOME_TESTS
    elif current < usual / 2:
        yield doubts.shrunken_suite(current, usual)


def _date(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
