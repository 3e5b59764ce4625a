"""The evidence for a demonstration test, and for comparing redundant implementations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache

from pytest_reliability._data.recorded import Attempt
from pytest_reliability._recording.git.revision import label_of
from pytest_reliability._recording.run import EXECUTED, FAILED, FRESH, Exposure, Failure, Run

from .states import is_same_environment

_Tested = tuple[float, tuple[tuple[float, float | None], ...]]


@dataclass
class _Progress:
    revision: str | None
    stretches: list[_Tested] = field(default_factory=list)
    slots: dict[str, dict[str | None, int]] = field(default_factory=dict)
    repeats: int = 0

    def attempt(self) -> Attempt:
        total, failures = 0.0, []
        for amount, within in self.stretches:
            failures += [(total + at, damage) for at, damage in within]
            total += amount
        return Attempt(total, tuple(failures), label_of(self.revision), self.repeats)


class Trials:
    """Collects, for each state of the code, the trials or soak time of the tests that a plan selects."""

    def __init__(self, kind: str, patterns: Sequence[str], all_fresh: bool) -> None:
        self.selection = kind, tuple(patterns)
        self._kind, self._all_fresh = kind, all_fresh
        self._selects = cache(lambda test: not patterns or any(_matches(test, pattern) for pattern in patterns))
        self._progress: dict[str, _Progress] = {}

    def enter(self, run: Run, revision: str) -> None:
        # Reinserted, so that the latest revision comes last.
        progress = self._progress[revision] = self._progress.pop(revision, _Progress(run.revision))
        exposures: dict[str, list[Exposure]] = {}
        for exposure in run.exposures:
            exposures.setdefault(exposure.test, []).append(exposure)
        escaped: dict[str, list[Failure]] = {}
        for failure in run.failures:
            if failure.phase != "trial":
                escaped.setdefault(failure.test, []).append(failure)
        for test, outcome in run.outcomes.items():
            if (outcome & EXECUTED or test in escaped) and self._selects(test):
                fresh = self._all_fresh or bool(outcome & FRESH)
                # A run with no environment matches any.
                known = (key for key in progress.slots.get(test, ()) if is_same_environment(key, run.environment))
                self._add(
                    progress,
                    test,
                    next(known, run.environment),
                    self._stretches(exposures.get(test, []), escaped.get(test, [])),
                    fresh,
                )

    def attempts(self) -> tuple[Attempt, ...]:
        *earlier, current = (progress.attempt() for progress in self._progress.values())
        return (*(attempt for attempt in earlier if attempt.amount or attempt.failures), current)

    def _stretches(self, exposures: list[Exposure], escaped: list[Failure]) -> list[_Tested]:
        # A plain test is one trial and no soak time. So is a failure outside a test's own trials.
        own = 1.0 if self._kind == "trials" else 0.0
        if not exposures and not escaped:
            return [(own, ())] if own else []
        # When those struck is not known. They go first, or a plan could end before it saw them.
        failed: list[_Tested] = [(own, ((own, failure.damage),)) for failure in (escaped if exposures else escaped[:1])]
        return failed + [(e.amount, e.failures) for e in exposures if e.kind == self._kind]

    @staticmethod
    def _add(progress: _Progress, test: str, environment: str | None, stretches: list[_Tested], fresh: bool) -> None:
        if fresh or not stretches:
            progress.stretches += stretches
            return
        # A deterministic test holds one place at a revision, and keeps its worst result there.
        joined = _Progress(None, stretches).attempt()
        slot = progress.slots.setdefault(test, {}).setdefault(environment, len(progress.stretches))
        if slot == len(progress.stretches):
            progress.stretches.append((max(amount for amount, _ in stretches), ()))
        else:
            progress.repeats += 1
        amount, failures = progress.stretches[slot]
        if len(joined.failures) > len(failures):
            progress.stretches[slot] = amount, _worsened(failures, joined.failures, amount)


def _worsened(
    known: tuple[tuple[float, float | None], ...], seen: tuple[tuple[float, float | None], ...], amount: float
) -> tuple[tuple[float, float | None], ...]:
    """The failures already known, which nothing may undo, and as many more as this execution had."""
    more = [failure for failure in seen if failure not in known][: len(seen) - len(known)]
    return tuple(sorted((*known, *((min(at, amount), damage) for at, damage in more)), key=lambda f: f[0]))


def _matches(test: str, pattern: str) -> bool:
    folder = pattern.rstrip("/")
    within = test.startswith(folder) and test[len(folder) :][:1] in ("", "/", ":", "[")
    return within or fnmatchcase(test, pattern)


def note_variants(run: Run, results: dict[str, dict[str, bool]]) -> None:
    """Add to `results` (input: implementation: failed) what this run showed."""
    for test, (implementation, case) in run.variants.items():
        outcome = run.outcomes.get(test, 0)
        if outcome & EXECUTED:
            by_implementation = results.setdefault(case, {})
            by_implementation[implementation] = by_implementation.get(implementation, False) or bool(outcome & FAILED)
