"""Escaped faults from a code history: how often faults are fixed, how long they lay hidden, and how new the code is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pytest_reliability._data.failure_data import Array
from pytest_reliability._data.lookback import CodeHistory
from pytest_reliability._statistics.forecast.counts import negative_binomial

FEWEST_FIXES, SHORTEST_DAYS = 10, 180
# A fix's weight falls by e in this many days. The other two memories only measure how the pace is changing.
_MEMORY, _SHORT_MEMORY, _LONG_MEMORY = 730, 240, 1500
_AGES = np.array([0, 30, 90, 200, 400, 800, 1600, 1e5])  # of code, in days
# Where a project has no code of some age yet, its hazard is taken to fall with age like this, with 3 fixes' weight.
_USUAL_HAZARD, _PRIOR_FIXES = (np.array([15, 60, 145, 300, 600, 1200, 2600]) + 30.0) ** -0.7, 3
_MOST_LINES = 2000  # a larger commit is mostly imported code
_PART_VARIANCE = 0.25  # a part of the code is harder to forecast than all of it


@dataclass(frozen=True)
class Constants:
    """Chosen by benchmarks/escaped.py, which leaves out one project at a time."""

    scale: float = 0.85
    variance: float = 0.2
    change_of_pace: float = 0.15


@dataclass(frozen=True)
class CodeForecast:
    """A negative binomial count, with Var = mean + variance × mean²."""

    mean: float
    variance: float
    shares: Array  # of the faults, for each commit that changed the source

    def quantiles(self, levels: Sequence[float]) -> Array:
        return negative_binomial(self.mean, self.variance, levels)

    def part(self, commits: np.ndarray) -> Self:
        """The faults that came in with the commits marked True."""
        share = float(self.shares[commits].sum())
        return replace(self, mean=self.mean * share, variance=self.variance + _PART_VARIANCE * (1 - share))


def is_long_enough(history: CodeHistory) -> bool:
    return len(history.found) >= FEWEST_FIXES and history.length >= SHORTEST_DAYS


def forecast(history: CodeHistory, days: float, constants: Constants = Constants()) -> CodeForecast:
    """The geometric mean of two views, less certain where fixes are few or the pace is changing."""
    by_commit, weights = _from_new_lines(history, days), _weights(history, _MEMORY)
    short, long = ([_from_pace(history, days, m), _commit_rate(history, m)] for m in (_SHORT_MEMORY, _LONG_MEMORY))
    change = float(np.sum(np.log(np.divide(short, long)) ** 2))
    effective_fixes = weights.sum() ** 2 / (weights @ weights)  # Kish's
    variance = constants.variance + 2 / (effective_fixes + 1) + constants.change_of_pace * change
    median = constants.scale * math.sqrt(_from_pace(history, days, _MEMORY) * by_commit.sum())
    # A gamma's median is about its mean × e^(−variance/3). Doubt must widen the range, not lower it.
    return CodeForecast(median * math.exp(min(variance, 2) / 3), min(variance, 2), by_commit / by_commit.sum())


def came_to_light(history: CodeHistory, written_by: float, start: float, days: float) -> int:
    return int(np.sum((history.introduced <= written_by) & (history.found > start) & (history.found <= start + days)))


def _weights(history: CodeHistory, memory: float) -> Array:
    return np.exp((history.found - history.end) / memory)


def _from_pace(history: CodeHistory, days: float, memory: float) -> float:
    """Little's law: in a steady state, the rate of fixes × the mean of min(age when fixed, days)."""
    hidden = _weights(history, memory) @ np.minimum(history.found - history.introduced, days)
    # Part of a fix is added, so that a quiet spell never promises none.
    return float(hidden + 0.3 * min(days, 365)) / (memory * -math.expm1(-history.length / memory))


def _commit_rate(history: CodeHistory, memory: float) -> float:
    commits = np.exp((history.changed - history.end) / memory).sum()
    return float(commits + 1) / (memory * -math.expm1(-history.length / memory))


def _from_new_lines(history: CodeHistory, days: float) -> Array:
    """A piecewise exponential model: fixes for each line and day at each age, applied to each commit's lines."""
    lines, ages = np.minimum(history.new_lines + 1, _MOST_LINES), (history.end - history.changed)[:, None]
    fixes = np.histogram(history.found - history.introduced, _AGES, weights=_weights(history, _MEMORY))[0]
    lived = _MEMORY * np.diff(np.exp((np.minimum(_AGES, ages) - ages) / _MEMORY), axis=1)
    exposure = lines @ lived
    usual = _USUAL_HAZARD * (fixes.sum() + 0.5) / (_USUAL_HAZARD @ exposure)
    hazard = (fixes + _PRIOR_FIXES) / (exposure + _PRIOR_FIXES / usual)
    ahead = np.diff(np.clip(_AGES, ages, ages + days), axis=1)
    return np.asarray(lines * (ahead @ hazard))
