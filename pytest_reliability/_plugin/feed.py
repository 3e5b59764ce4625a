"""The `reliability` fixture: many trials, or a stretch of soak time, within one test."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pytest

from pytest_reliability._base.clock import stopwatch
from pytest_reliability._settings import values

_MOST_ERRORS_KEPT = 200


@dataclass
class Trial:
    """Set `damage` inside the block to say what it costs if this trial fails."""

    damage: float | None = None


@dataclass
class Progress:
    amount: float = 0
    failures: list[list[float | None]] = field(default_factory=list)
    open_since: float | None = None

    def reached(self) -> float:
        return self.amount + (0 if self.open_since is None else stopwatch() - self.open_since)


class Tally:
    """What a test has fed in and the plugin has not yet collected."""

    def __init__(self) -> None:
        self.trials, self.time = Progress(), Progress()
        self.errors: list[BaseException] = []
        self.fresh = False

    def take_exposures(self) -> list[dict[str, Any]]:
        fed = {"trials": self.trials, "time": self.time}
        self.trials, self.time = Progress(), Progress()
        return [
            {"kind": kind, "amount": progress.amount, "failures": progress.failures}
            for kind, progress in fed.items()
            if progress.amount or progress.failures
        ]


class Feed:
    """Counts trials and soak time for a demonstration test.

    A failure inside `trial()` or `step()` is counted and the test goes on: a plan
    tolerates some failures, so the plan decides. `failures` says how many there were.
    """

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self.failures = 0

    @cached_property
    def random(self) -> random.Random:
        """A generator with a new seed in every run. Using it makes repeats of the test count."""
        self._tally.fresh = True
        return random.Random()

    @contextmanager
    def trial(self, damage: float | None = None) -> Iterator[Trial]:
        """One trial. It fails if the block raises."""
        with self._counted(Trial(damage), self._tally.trials, 1) as trial:
            yield trial

    @contextmanager
    def soak(self) -> Iterator[None]:
        """Count the seconds spent in the block."""
        time = self._tally.time
        if time.open_since is not None:
            raise RuntimeError("soak() blocks cannot be nested: the time would count twice")
        time.open_since = stopwatch()
        try:
            yield
        finally:
            time.amount, time.open_since = time.reached(), None

    @contextmanager
    def step(self, damage: float | None = None, seconds: float = 0) -> Iterator[Trial]:
        """One operation in a soak. It fails if the block raises. `seconds` adds time not on our clock."""
        with self._counted(Trial(damage), self._tally.time, _amount("seconds", seconds)) as trial:
            yield trial

    @contextmanager
    def _counted(self, trial: Trial, progress: Progress, amount: float) -> Iterator[Trial]:
        try:
            yield trial
        except (Exception, pytest.fail.Exception) as error:
            damage = None if trial.damage is None else _amount("damage", trial.damage)
            progress.failures.append([progress.reached() + amount, damage])
            self.failures += 1
            if self.failures <= _MOST_ERRORS_KEPT:
                self._tally.errors.append(error)
        progress.amount += amount


def _amount(name: str, value: float) -> float:
    try:
        return values.non_negative(value)
    except ValueError as expected:
        raise ValueError(f"{name} is {value!r}, but must be {expected}") from None


TALLY = pytest.StashKey[Tally]()
