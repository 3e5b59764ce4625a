"""Simulated histories."""

import time

import numpy as np

from pytest_reliability import FailureData
from pytest_reliability._recording.run import FAILED, PASSED, Failure, Frame, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store


def exponential(faults=100, found=0.99, seed=0):
    """Each fault is found at rate 1. Also gives how many remain."""
    times, end = np.random.default_rng(seed).exponential(size=faults), -np.log1p(-found)
    return FailureData.from_times(times[times <= end], end), int(np.sum(times > end))


def steady(faults=100, seed=0, power=1):
    return FailureData.from_times(100 * np.random.default_rng(seed).random(faults) ** (1 / power), 100)


def add_runs(path, new_faults, tests=100, days_ago=0, first=0, **facts):
    """A run a day, each at a new revision, with this many faults that the next run finds fixed."""
    with database.writing(path) as connection:
        for number, faults in enumerate(new_faults, first):
            started = time.time() - 86400 * (days_ago + first + len(new_faults) - 1 - number)
            names = [f"tests/{'ab'[n % 2]}/test_x.py::test_{n}" for n in range(tests)]
            failing = [names[(n + 50 * number) % tests] for n in range(faults)]
            failures = tuple(
                Failure(test, "call", "ValueError", "bad", (Frame("app.py", f"f{number}_{n}", 1, "project"),))
                for n, test in enumerate(failing)
            )
            outcomes = dict.fromkeys(names, PASSED) | dict.fromkeys(failing, FAILED)
            given = {"revision": f"name:r{number}", "outcomes": outcomes, "failures": failures} | facts
            uid = f"{path.name}-{number}"
            Store(connection).add_recorded(Run(uid=uid, origin="", started=started, position=0, seconds=5, **given))
    return path


GROWING = [14, 11, 9, 6, 6, 4, 3, 2, 2, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
