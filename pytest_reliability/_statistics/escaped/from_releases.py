"""Escaped faults of one release, from what earlier releases went on to show from the same point in their lives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pytest_reliability._data.failure_data import Array
from pytest_reliability._data.lookback import ReleaseHistory, ReleaseLine

FEWEST_RELEASES = 3
_FEWEST_WHOLE = 1.5  # what those releases have shown, in whole periods
_LEAST_SEEN = 0.25  # of an earlier release's period, for it to count
_FADING_DAYS = 150  # reports against a release fall by e in this long
_OWN_DAYS, _TRACKER_DAYS = 60, 180
_USUAL_SPREAD, _PRIOR_RELEASES = 0.55, 30
_SUPERSEDED = 0.5  # what ln(reports) loses once a newer release is out
_FURTHER_SPREAD = 0.35  # away from the release date, much depends on work or on releases that are still to come


@dataclass(frozen=True)
class Constants:
    """Chosen by benchmarks/releases.py, which leaves out one project at a time."""

    own: float = 0.5  # the power of the release's own recent reports, on its release date
    tracker: float = 0.4  # that of all recent reports
    decay: float = 0.7  # of the weight, from each release to the one before


@dataclass(frozen=True)
class ReleaseForecast:
    """ln(1 + count) follows Student's t."""

    centre: float
    spread: float
    freedom: float

    def quantiles(self, levels: Sequence[float]) -> Array:
        return np.asarray(np.round(np.expm1(self.centre + self.spread * stdtrit(self.freedom, levels))).clip(0))


def earlier_lines(history: ReleaseHistory) -> list[tuple[float, ReleaseLine]]:
    """Each with its release date, oldest first. One from before the first report only seems to have had none."""
    first, last = history.reports.min(initial=history.end), min(history.judged.released or math.inf, history.end)
    dated = [(line.released, line) for line in history.others if line.released is not None]
    return sorted(((day, line) for day, line in dated if first - 30 <= day < last), key=lambda pair: pair[0])


def forecast(history: ReleaseHistory, days: float, constants: Constants = Constants()) -> ReleaseForecast | None:
    """A weighted mean of z = ln(1 + later reports) − signal, with the normal model's prediction interval.

    None where there are too few earlier releases.
    """
    judged, end = history.judged, history.end
    age = 0 if judged.released is None else end - judged.released
    # Once people use a release, its own reports tell more. With no date, they may only show that work has not begun.
    in_use = -math.expm1(-max(age, 0) / 60)
    own = constants.own / 2 if judged.released is None else constants.own + (0.8 - constants.own) * in_use
    dates = [line.released for line in (judged, *history.others) if line.released is not None]

    def signal(line: ReleaseLine, day: float) -> float:
        observed = min(max(day - history.reports[0], 30), _TRACKER_DAYS)
        everything = np.sum((history.reports > day - _TRACKER_DAYS) & (history.reports <= day)) / observed
        tracker = constants.tracker * math.log1p(everything * _TRACKER_DAYS)
        is_superseded = any((line.released or math.inf) < other <= day for other in dates)
        return own * math.log1p(line.between(day - _OWN_DAYS, day)) + tracker - _SUPERSEDED * is_superseded

    rows = []
    for released, line in earlier_lines(history):
        start = released + max(age, 0)
        seen = math.expm1(-min(max(end - start, 0), days) / _FADING_DAYS) / math.expm1(-days / _FADING_DAYS)
        if seen >= _LEAST_SEEN:
            later = line.between(released + age, start) + line.between(start, start + days) / seen
            # A line that hardly anybody used says little about one that they will.
            use = min(1, (1 + line.between(-math.inf, start + _OWN_DAYS)) / 10)
            rows.append((math.log1p(later) - signal(line, released + age), seen, use))
    if len(rows) < FEWEST_RELEASES or sum(row[1] for row in rows) < _FEWEST_WHOLE:
        return None
    z, shares, uses = np.array(rows).T
    weights = shares * uses * constants.decay ** np.arange(len(z))[::-1]
    weights /= weights.sum()
    mean, effective = float(weights @ z), 1 / float(weights @ weights)
    freedom = _PRIOR_RELEASES + effective - 1
    variance = (_PRIOR_RELEASES * _USUAL_SPREAD**2 + effective * float(weights @ (z - mean) ** 2)) / freedom
    centre = mean + signal(judged, end)
    # Small counts vary by chance too, as Poisson's do.
    variance = variance * (1 + 1 / effective) + 0.5 / max(math.exp(centre), 1)
    return ReleaseForecast(
        centre, math.sqrt(variance + _FURTHER_SPREAD**2 * (in_use + (judged.released is None))), freedom
    )
