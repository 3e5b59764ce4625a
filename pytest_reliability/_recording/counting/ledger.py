"""Following each fault from run to run: found, fixed, regressed or flaky."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pytest_reliability._recording.run import EXECUTED, PASSED, SKIPPED, Failure, Run

from .identity import Identity


@dataclass
class Episode:
    """From a fault's appearance to its fix. Runs are given by their number in the history."""

    found: int
    fixed: int | None = None
    strikes: int = 0
    observed: bool = False  # False while only a skipped test declares it


@dataclass
class Entry:
    identity: Identity
    latest: Failure
    episodes: list[Episode] = field(default_factory=list)
    flaky: bool = False
    damage: float | None = None
    tests: dict[str, None] = field(default_factory=dict)
    waiting_on: dict[str, str] = field(default_factory=dict)  # test: the revision at which it last failed


@dataclass
class Revision:
    """What has been seen at one revision so far."""

    name: str
    executed: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)
    struck: dict[Identity, set[str]] = field(default_factory=dict)


class Ledger:
    def __init__(self) -> None:
        self.entries: dict[Identity, Entry] = {}
        self._open: dict[Identity, Entry] = {}

    def enter(self, number: int, run: Run, revision: Revision, identities: Sequence[Identity]) -> None:
        """Take in one run; `identities` go with its failures."""
        struck: dict[Identity, list[Failure]] = {}
        for identity, failure in zip(identities, run.failures, strict=True):
            struck.setdefault(identity, []).append(failure)
        passed = {test for test, outcome in run.outcomes.items() if outcome & PASSED}
        passed |= self._collected_again(run)

        for identity, failures in struck.items():
            self._strike(identity, failures, number, revision, passed)
            seen = any(run.outcomes.get(failure.test) != SKIPPED for failure in failures)
            self.entries[identity].episodes[-1].observed |= seen
        for identity, tests in revision.struck.items():
            # A wide fixture's teardown is blamed on whichever test ran last, so one test passing
            # shows flakiness only in a run that the fault did not strike at all.
            if identity not in struck and not tests.isdisjoint(passed):
                self.entries[identity].flaky = True
            elif identity not in self._open and tests.isdisjoint(revision.passed):
                # Back at a revision that has the fault: the fix was made elsewhere.
                entry = self._open[identity] = self.entries[identity]
                entry.episodes[-1].fixed, entry.waiting_on = None, dict.fromkeys(tests, revision.name)
        for entry in list(self._open.values()):
            self._settle(entry, number, run, revision, passed)
        revision.passed |= passed

    def _strike(
        self, identity: Identity, failures: list[Failure], number: int, revision: Revision, passed: set[str]
    ) -> None:
        entry = self.entries.setdefault(identity, Entry(identity, failures[0]))
        if identity not in self._open:
            self._open[identity] = entry
            entry.episodes.append(Episode(number))
        tests = dict.fromkeys(failure.test for failure in failures)
        passed_before = identity not in revision.struck and not revision.passed.isdisjoint(tests)
        entry.flaky |= passed_before or not passed.isdisjoint(tests)
        entry.episodes[-1].strikes += len(tests)
        entry.latest = next((failure for failure in failures if not failure.expected), failures[0])
        damages = [failure.damage for failure in failures if failure.damage is not None]
        entry.damage = max(damages, default=entry.damage)
        entry.tests |= tests
        entry.waiting_on |= dict.fromkeys(tests, revision.name)
        revision.struck.setdefault(identity, set()).update(tests)

    def _settle(self, entry: Entry, number: int, run: Run, revision: Revision, passed: set[str]) -> None:
        cleared = [test for test, at in entry.waiting_on.items() if at != revision.name and test in passed]
        if not cleared:
            return
        for test in cleared + _removed(entry.waiting_on, run, revision.name):
            entry.waiting_on.pop(test, None)
        if not entry.waiting_on:
            entry.episodes[-1].fixed = number
            del self._open[entry.identity]

    def _collected_again(self, run: Run) -> set[str]:
        """Modules that once failed to import pass when a test of theirs runs."""
        modules = {
            test for entry in self._open.values() if entry.latest.phase == "collect" for test in entry.waiting_on
        }
        return {
            module
            for module in modules
            if module not in run.outcomes
            and any(code & EXECUTED and _is_within(test, module) for test, code in run.outcomes.items())
        }


def _is_within(test: str, collector: str) -> bool:
    return test.startswith(collector) and (collector in ("", ".") or test[len(collector) :][:1] in ":/.")


def _removed(waiting_on: Mapping[str, str], run: Run, revision: str) -> list[str]:
    """Tests that no longer exist: their file ran whole, without them. They cannot hold a fault open for good."""
    absent = [test for test, at in waiting_on.items() if at != revision and test not in run.outcomes]
    if not absent or run.scope != "whole" or run.problem:
        return []
    files = {test.partition("::")[0] for test in run.outcomes}
    return [test for test in absent if test.partition("::")[0] in files]
