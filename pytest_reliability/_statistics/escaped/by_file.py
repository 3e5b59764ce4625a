"""Which files hold the faults: a log-linear model of each file's share of the coming fixes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from pytest_reliability._data.failure_data import Array
from pytest_reliability._data.source_files import Complexity, Snapshot, SourceFiles

# Of the logarithm of each measure, fitted by benchmarks/hot_spots.py. Halstead's and Myers's did not help.
WEIGHTS = {"lines": 0.91, "commits": 0.17, "fixes": 0.38, "new lines": 0.31, "cyclomatic": 0.38}
TOP_SHARE = 0.2  # of the code, by lines
_CHANGE_MEMORY, _FIX_MEMORY = 365, 1500  # days in which a weight falls by e
_MOST_NEW_LINES = 500  # of one file in one commit
_FLOOR, _PRIOR_LINES = 0.3, 10  # a quiet file is not a sound one, and a tiny one shows little
_MOST_LISTED = 10


@dataclass(frozen=True)
class Ranking:
    snapshot: Snapshot
    measures: Mapping[str, Array]  # for each line, against the project's average

    @classmethod
    def of(cls, history: SourceFiles, day: float) -> Self:
        snapshot = history.on(day)
        edits, fixes, lines = between(history.edits, 0, day), between(history.fixes, 0, day), snapshot.lines
        recency = np.exp((edits[:, 0] - day) / _CHANGE_MEMORY)
        # A commit that touches many files says less about each.
        amounts = {
            "commits": by_file(snapshot, edits, recency / np.sqrt(edits[:, 3])),
            "fixes": by_file(snapshot, fixes, np.exp((fixes[:, 0] - day) / _FIX_MEMORY) / fixes[:, 2]),
            "new lines": by_file(snapshot, edits, recency * np.minimum(edits[:, 2], _MOST_NEW_LINES)),
        }
        measures = {name: a / lines * lines.sum() / max(a.sum(), 1e-300) for name, a in amounts.items()}
        found = [history.measured.get(day, {}).get(path) for path in snapshot.paths]
        for place, name in enumerate(Complexity._fields):
            measures[name] = _against_average(np.array([one and one[place] for one in found], dtype=float), lines)
        return cls(snapshot, measures)

    def feature(self, name: str) -> Array:
        if name == "lines":
            return np.log(self.snapshot.lines)
        floor = 0.05 if name in Complexity._fields else _FLOOR
        return np.asarray(np.log((self.measures[name] + floor) / (1 + floor)))

    def shares(self, weights: Mapping[str, float] = WEIGHTS) -> Array:
        scores = np.exp(np.sum([weight * self.feature(name) for name, weight in weights.items()], axis=0))
        return np.asarray(scores / scores.sum())

    def order(self, shares: Array) -> np.ndarray:
        """Most faults for each line first."""
        return np.argsort(-shares / self.snapshot.lines, kind="stable")

    def listed(self) -> list[int]:
        """The files that hold the most faults beyond their size's share, best-ranked first. A tiny one never does."""
        shares, lines = self.shares(), self.snapshot.lines
        excess = shares - lines / lines.sum()
        chosen = {
            index for index in np.argsort(-excess)[:_MOST_LISTED].tolist() if excess[index] >= excess.max() / 5 - 1e-12
        }
        return [index for index in self.order(shares).tolist() if index in chosen]

    def caught(self, shares: Array, fixes: Array) -> float:
        """The share of `fixes` in the best-ranked fifth. The file on the edge counts in proportion."""
        order = self.order(shares)
        lines, found = (np.append(0, np.cumsum(column[order])) for column in (self.snapshot.lines, fixes))
        return float(np.interp(TOP_SHARE * lines[-1], lines, found) / found[-1])


def between(rows: Array, start: float, end: float) -> Array:
    return np.asarray(rows[(rows[:, 0] > start) & (rows[:, 0] <= end)])


def by_file(snapshot: Snapshot, rows: Array, weights: Array | None = None) -> Array:
    sums = np.bincount(rows[:, 1].astype(int), weights, minlength=snapshot.files.max(initial=0) + 1)
    return sums[snapshot.files].astype(float)


def fixes_in_the_next_year(history: SourceFiles, snapshot: Snapshot, day: float) -> Array:
    """A fix is shared among the files that it changed."""
    later = between(history.fixes, day, day + 365)
    return by_file(snapshot, later, 1 / later[:, 2])


def _against_average(amounts: Array, lines: Array) -> Array:
    """A file that could not be measured is taken to be average."""
    known = np.isfinite(amounts)
    if not amounts[known].any():
        return np.ones(len(lines))
    usual = amounts[known].sum() / lines[known].sum()
    return np.where(known, (amounts / usual + _PRIOR_LINES) / (lines + _PRIOR_LINES), 1)
