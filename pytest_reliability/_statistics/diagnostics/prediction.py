"""One step ahead: refit on the past alone, and see how the next interval or period was predicted."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln, pdtr, xlogy

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._statistics.fitting.result import Fit

from .goodness import Distance, from_uniform

_FIRST_SHARE = 0.25  # of the faults, before anything is predicted
_FEWEST_FAULTS = 5
_LEAST_DENSITY = 1e-300
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Step:
    index: int  # of the interval or period, from 1
    observed: float
    median: float | None  # None where the next failure may well never come
    u: float  # the predicted distribution function at what was observed
    log_density: float


@dataclass(frozen=True)
class Predictions:
    steps: tuple[Step, ...]
    attempted: int

    @property
    def prequential_log_likelihood(self) -> float | None:
        """None unless the model predicted every step, since only then does it compare with another's."""
        return sum(step.log_density for step in self.steps) if 0 < self.attempted == len(self.steps) else None

    @property
    def u_plot(self) -> list[tuple[float, float]]:
        """Each u against the share of them that are no greater. Good predictions follow the diagonal."""
        return [(u, rank / len(self.steps)) for rank, u in enumerate(sorted(s.u for s in self.steps), 1)]

    @property
    def cumulative_u_plot(self) -> list[tuple[float, float]]:
        """The share of the steps against the share of Σu, in order of time. It shows a drifting bias."""
        sums = np.cumsum([step.u for step in self.steps])
        return [(j / len(sums), float(total / (sums[-1] or 1))) for j, total in enumerate(sums, 1)]

    @property
    def u_distance(self) -> Distance | None:
        return from_uniform(np.array([step.u for step in self.steps])) if self.steps else None


def predict(fit: Callable[[FailureData], Fit], data: FailureData, most: int | None = None) -> Predictions:
    """Dawid's prequential check: uᵢ is the predicted distribution function at what then happened.

    With `most`, only that many steps, evenly spread; the same ones for every model.
    """
    first = int(np.searchsorted(data.cumulative, max(_FEWEST_FAULTS, _FIRST_SHARE * data.faults))) + 1
    rows = np.arange(max(first, 3), len(data.times))
    if most is not None and len(rows) > most:
        rows = rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]
    with np.errstate(all="ignore"):
        return Predictions(tuple(_steps(fit, data, rows.tolist())), len(rows))


def _steps(fit: Callable[[FailureData], Fit], data: FailureData, rows: list[int]) -> Iterator[Step]:
    for turn, row in enumerate(rows, 1):
        fitted, width = fit(_first(data, row)), float(data.widths[row])
        if data.counts is None:
            step = _interval(fitted, row + 1, width, data.end / data.faults)
        else:
            step = _period(fitted, row + 1, width, float(data.counts[row]), turn * _GOLDEN % 1)
        if step:
            yield step


def _first(data: FailureData, rows: int) -> FailureData:
    """Not `until`: that would let in a failure tied with the last."""
    return replace(data, **data._rows(slice(rows)), end=data.times[rows - 1], details=())


def _interval(fit: Fit, index: int, wait: float, usual: float) -> Step | None:
    step = 1e-5 * usual
    survival, later = fit.reliability(wait), fit.reliability(wait + step)
    if survival is None or later is None:
        return None
    density = max((survival - later) / step * usual, _LEAST_DENSITY)
    return Step(index, wait, fit.time_to_failure(), 1 - survival, math.log(density) - math.log(usual))


def _period(fit: Fit, index: int, width: float, count: float, within: float) -> Step | None:
    """A count's u is placed `within` its jump of the distribution function, or it could not be uniform."""
    mean = fit.faults_within(width)
    if mean is None:
        return None
    chance = float(np.exp(xlogy(count, mean) - mean - gammaln(count + 1)))
    median = max(math.floor(mean - math.log(2)), 0)  # a lower bound, off by two at most
    median += int(np.sum(pdtr(float(median) + np.arange(2.0), mean) < 0.5))
    u = max(float(pdtr(count, mean)) - within * chance, 0)
    return Step(index, count, median, u, math.log(max(chance, _LEAST_DENSITY)))
