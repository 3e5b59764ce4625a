"""Putting a history's runs in order: shards joined, and JUnit copies of recorded runs dropped."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pytest_reliability._base.clock import WIDEST_ZONE, ZONE_STEP
from pytest_reliability._recording.git.project import GitProject
from pytest_reliability._recording.run import IMPORTED, Run
from pytest_reliability._recording.store.runs import Store

from .line import Place, ci_run_of, line_of

# Without a CI run's id, shards are told by running different tests at about the same time.
_SHARD_GAP_SECONDS = 3600
_CLOCK_SLACK = 2


@dataclass(frozen=True)
class Step:
    head: Run
    number: int  # shared by the shards of one run
    place: Place


@dataclass
class _Shards:
    number: int
    heads: list[Run] = field(default_factory=list)
    tests: set[str] = field(default_factory=set)  # of the first `known` heads; read only when needed
    known: int = 0

    def forget_tests(self) -> None:
        self.tests, self.known = set(), 0


class OrderedRuns:
    """The result depends only on which runs the history holds, not on the order in which they were added."""

    def __init__(self, store: Store, heads: list[Run], git: GitProject | None, marks: Sequence[str]) -> None:
        self._store = store
        self.recorded = [head for head in heads if head.origin != IMPORTED]
        copies = self._copies([head for head in heads if head.origin == IMPORTED])
        self.copies_dropped = len(copies)
        self.line = line_of([head for head in heads if head.uid not in copies], git, marks)
        self.steps = list(self._joined(self.line.runs))

    def filled(self, head: Run) -> Run:
        """The whole run. Tests from JUnit files take the ids that pytest gave them, where those are known."""
        run = self._store.filled(head)
        if head.origin != IMPORTED or not self.recorded:
            return run
        ids = self._recorded_ids
        return replace(
            run,
            outcomes={ids.get(test, test): outcome for test, outcome in run.outcomes.items()},
            failures=tuple(replace(f, test=ids.get(f.test, f.test)) for f in run.failures),
        )

    @cached_property
    def _recorded_ids(self) -> dict[str, str]:
        tests: set[str] = set()
        for head in self.recorded:
            tests.update(self._store.filled(head).outcomes)
        return {_junit_id(test): test for test in sorted(tests)}

    def _copies(self, imported: list[Run]) -> set[str]:
        copies: set[str] = set()
        copied: set[str] = set()
        near = sorted(
            (abs(copy.started - run.started), copy.uid, run.uid, copy, run)
            for copy in imported
            for run in self.recorded
            if _could_be_same_moment(copy, run)
        )
        for *_, copy, run in near:
            if copy.uid not in copies and run.uid not in copied and self._same_results(copy, run):
                copies.add(copy.uid)
                copied.add(run.uid)
        return copies

    def _same_results(self, copy: Run, original: Run) -> bool:
        copy, original = self.filled(copy), self.filled(original)
        failing = {failure.test for failure in original.failures}
        shared = copy.outcomes.keys() & original.outcomes.keys()
        # Tests that a marker left out appear in the JUnit file alone, and one that was cut off in the history alone.
        return len(shared) >= len(original.outcomes) - bool(original.problem and copy.problem) and all(
            failure.test in failing for failure in copy.failures if failure.test in shared
        )

    def _joined(self, runs_in_order: list[tuple[Run, Place]]) -> Iterator[Step]:
        groups: dict[tuple[str | None, str | None], _Shards] = {}
        previous, runs = None, 0
        unnamed: dict[int, Place] = {}
        for head, place in runs_in_order:
            key = ci_run_of(head), head.revision
            shards = groups.get(key)
            if shards is None or not (head.ci_run or shards is previous) or not self._belongs(head, shards):
                shards = groups[key] = _Shards(runs)
                runs += 1
            if previous and previous is not shards:
                previous.forget_tests()
            shards.heads.append(head)
            previous = shards
            yield Step(head, shards.number, place if head.revision else unnamed.setdefault(shards.number, place))

    def _belongs(self, head: Run, shards: _Shards) -> bool:
        last, from_elsewhere = shards.heads[-1], all(head.origin != shard.origin for shard in shards.heads)
        if head.ci_run and (from_elsewhere or all(head.environment != shard.environment for shard in shards.heads)):
            return True
        is_soon_after = head.started <= last.started + last.seconds + _SHARD_GAP_SECONDS
        if not head.ci_run and not (is_soon_after and (from_elsewhere or head.origin == IMPORTED)):
            return False
        for shard in shards.heads[shards.known :]:
            shards.tests.update(self.filled(shard).outcomes)
        shards.known = len(shards.heads)
        # A run that broke off before its first test shares no test with any other, without being its shard.
        broke_off = any(run.problem and not any(self.filled(run).outcomes.values()) for run in (head, last))
        return shards.tests.isdisjoint(self.filled(head).outcomes) and bool(head.ci_run or not broke_off)


def _could_be_same_moment(copy: Run, run: Run) -> bool:
    """pytest before 8.3 wrote local time with no zone, so a copy can be off by whole quarter hours."""
    offset = copy.started - run.started
    return abs(offset) <= WIDEST_ZONE + _CLOCK_SLACK and (offset + _CLOCK_SLACK) % ZONE_STEP <= 2 * _CLOCK_SLACK


def _junit_id(test: str) -> str:
    """tests/test_a.py::TestB::test_c[x] as pytest writes it to JUnit: tests.test_a.TestB::test_c[x]."""
    address, bracket, parameters = test.partition("[")
    path, *names = address.split("::")
    module = re.sub(r"\.py$", "", path).replace("/", ".")
    if not names:
        return module
    return f"{'.'.join([module, *names[:-1]])}::{names[-1]}{bracket}{parameters}"
