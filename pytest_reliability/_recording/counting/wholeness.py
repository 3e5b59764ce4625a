"""Whether the runs on the code that is judged add up to the whole suite."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pytest_reliability._data import doubts
from pytest_reliability._recording.run import EXECUTED, Run

from .neighbours import tests_beside
from .order import Step
from .states import is_same_environment

_STATES_COMPARED = 10


@dataclass
class Wholeness:
    root: Path | None  # the checkout, where there is one
    _current: list[tuple[Step, Run]] = field(default_factory=list)
    _earlier: deque[set[str]] = field(default_factory=lambda: deque(maxlen=_STATES_COMPARED))

    def add_current(self, step: Step, run: Run) -> None:
        """A run that repeats the one before it takes its place, or a loop would fill the memory."""
        self._current = [(s, r) for s, r in self._current if r.problem or not _is_repeated_by(r, run)]
        self._current.append((step, run))

    def add_earlier(self, executed: set[str]) -> None:
        self._earlier.append(executed)

    def doubts(self) -> Iterator[str]:
        for index, (step, run) in enumerate(self._current):
            if run.problem and not any(_makes_up_for(step, *later) for later in self._current[index + 1 :]):
                yield doubts.incomplete_run(run.problem, run.id)
                return
        runs = [run for _, run in self._current if run.scope != "narrowed" and not run.problem]
        if not runs:
            yield doubts.ONLY_SOME_TESTS
            return
        seen = [run for _, run in self._current]
        for environment in dict.fromkeys(run.environment for run in runs):
            own = [run for run in runs if run.environment == environment]
            ran = {test for run in seen if is_same_environment(run.environment, environment) for test in run.outcomes}
            if (missed := sorted({test for run in own for test in run.left_out} - ran)) and not self._is_standing(
                own, missed
            ):
                yield doubts.never_ran(missed, environment)
                return
        yield from self._against_earlier(runs, seen)

    def files_not_run(self) -> list[str]:
        """Where only named paths were run. A project may keep such files out of its suite, so this is no doubt."""
        runs = [run for _, run in self._current]
        if not self.root or not all(run.by_path for run in runs):
            return []
        ran = _collected_files(runs)
        return [name for name in tests_beside(self.root, ran) if name not in ran]

    def _is_standing(self, runs: list[Run], missed: list[str]) -> bool:
        """What a conftest.py always leaves out is no part of the suite. If it leaves out different tests, it shards."""
        is_steady = all(run.scope == "filtered" for run in runs) and len({run.left_out for run in runs}) == 1
        return is_steady and all(tests.isdisjoint(missed) for tests in self._earlier)

    def _against_earlier(self, runs: list[Run], seen: list[Run]) -> Iterator[str]:
        executed = len({test for run in seen for test, outcome in run.outcomes.items() if outcome & EXECUTED})
        if executed < (usual := max(map(len, self._earlier), default=0)) / 2:
            yield doubts.shrunken_suite(executed, usual)
        elif self.root and all(run.by_path for run in runs):
            files = _collected_files(seen)
            before = {test.partition("::")[0] for test in set[str]().union(*self._earlier)}
            if missed := [name for name in sorted(before - files) if len(name) < 250 and (self.root / name).is_file()]:
                yield doubts.never_ran(missed, None)


def _collected_files(runs: list[Run]) -> set[str]:
    return {test.partition("::")[0] for run in runs for test in (*run.outcomes, *run.left_out)}


def _is_repeated_by(run: Run, later: Run) -> bool:
    alike = all(
        getattr(run, name) == getattr(later, name)
        for name in ("environment", "scope", "by_path", "left_out", "command")
    )
    return alike and not later.problem and run.outcomes == later.outcomes


def _makes_up_for(broken: Step, later: Step, run: Run) -> bool:
    """The same job again; or a later run of the whole suite."""
    if run.problem or not is_same_environment(broken.head.environment, run.environment):
        return False
    if run.command and run.command == broken.head.command:
        return True
    is_as_wide = run.scope in ("whole", "filtered") and (
        broken.head.by_path or not run.by_path or not broken.head.ci_run
    )
    return is_as_wide and later.number != broken.number
