"""The combined forecast: what is still to come, at any level of confidence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.diagnostics.trend import Trend, laplace_factor
from pytest_reliability._statistics.fitting.curve import Curve
from pytest_reliability._statistics.fitting.engine import PoissonModel
from pytest_reliability._statistics.fitting.guard import fit_model, quietly
from pytest_reliability._statistics.fitting.result import Model

from .candidates import Bins, weigh_families
from .counts import count_quantiles
from .futures import Futures, from_families, from_refits

FEWEST_FAULTS, FEWEST_PERIODS = 5, 3
USUAL_HORIZON = 0.25  # of the testing done
# A steady rate gives a Laplace factor this low about once in 4,000 histories.
_CLEAR_GROWTH = -3.5
_FAR_BINS = 24  # finer than the near view's, since a total depends on the shape of the tail
_LARGEST_BOUND = 10  # times the faults found


@dataclass(frozen=True)
class Constants:
    """Chosen by benchmarks/forecast.py, which leaves out one project at a time."""

    bins: int = 12
    discount: float = 1.5
    tolerance: float = 8


@dataclass(frozen=True)
class Outlook:
    """Each method gives quantiles at `levels`, in the last axis. Infinity means that there is no bound."""

    data: FailureData
    near: Futures  # for a horizon: the recent past counts most, and every plausible family has some weight
    far: Futures  # for all time: the whole history counts, and the families that fit it best

    @cached_property
    def trend(self) -> Trend:
        return Trend(laplace_factor(self.data) or 0, self.near.dispersion)

    @property
    def growth_is_clear(self) -> bool:
        return self.trend.adjusted <= _CLEAR_GROWTH

    def new_faults(self, horizons: ArrayLike, levels: Sequence[float]) -> Array:
        """One row for each horizon. Never more than remain."""
        with quietly():
            counts = count_quantiles(self.near.within(self._shares(horizons)), self.near.dispersion, levels)
        return np.minimum(counts, self.residual(levels))

    def residual(self, levels: Sequence[float], after: float = 0) -> Array:
        """Faults not yet found, now or `after` this much more testing."""
        if not self.growth_is_clear:
            return np.full(len(levels), np.inf)
        with quietly():
            # What the near view expects soon is there to be found, whatever the far view says.
            horizons = self._shares([after, after + USUAL_HORIZON * self.data.end])
            left = self.far.left() - self.far.within(horizons[:1])[0]
            soon = np.diff(self.near.within(horizons), axis=0)[0]
            counts = np.maximum(
                count_quantiles(left, self.far.dispersion, levels), count_quantiles(soon, self.near.dispersion, levels)
            )
        return np.where(counts <= _LARGEST_BOUND * self.data.faults, counts, np.inf)

    def fewest_remaining(self, level: float) -> float:
        """A lower limit, which stands even where there is no upper one."""
        (fewest,) = self.residual([level])
        return float(fewest if fewest < np.inf else self.new_faults([USUAL_HORIZON * self.data.end], [level])[0, 0])

    def rate(self, levels: Sequence[float]) -> Array:
        """New faults for each unit of testing, now."""
        with quietly():
            return self._at_least_if_none_found(np.quantile(self.near.rate(), levels), levels, 1) / self.data.end

    def expected_within(self, horizon: float, levels: Sequence[float]) -> Array:
        """The mean number of new faults, whose negative exponential is the reliability."""
        with quietly():
            means = np.quantile(self.near.within(self._shares([horizon]))[0], levels)
        return self._at_least_if_none_found(means, levels, min(horizon / self.data.end, 1))

    def _shares(self, horizons: ArrayLike) -> Array:
        return np.asarray(np.asarray(horizons, dtype=float) / self.data.end)

    @staticmethod
    def _at_least_if_none_found(means: Array, levels: Sequence[float], share: float) -> Array:
        """No curve may promise more than the same testing would have shown had it found no fault at all."""
        return np.asarray(np.maximum(means, -np.log1p(-np.asarray(levels)) * share))


def can_model(data: FailureData) -> bool:
    return data.faults >= FEWEST_FAULTS and data.end > 0 and (data.counts is None or len(data.times) >= FEWEST_PERIODS)


@dataclass(frozen=True)
class Forecaster:
    """`models` are all that are registered, or the one that the user pinned."""

    models: Sequence[Model]
    constants: Constants = Constants()

    def outlook(self, data: FailureData) -> Outlook | None:
        """None where there is too little to model, or no model can be used."""
        if not can_model(data):
            return None
        with quietly():
            curves, bins = dict(_curves(self.models, data)), Bins.of(data, self.constants.bins)
            near, far = (
                weigh_families(bins, curves, self.constants.discount),
                weigh_families(Bins.of(data, _FAR_BINS), curves, 0),
            )
            if near.families and far.families:
                return Outlook(data, from_families(near, self.constants.tolerance), from_families(far, 0))
            refits = from_refits(partial(fit_model, self.models[0]), data, bins) if len(self.models) == 1 else None
            return Outlook(data, refits, refits) if refits else None


def _curves(models: Iterable[Model], data: FailureData) -> Iterable[tuple[str, Curve]]:
    for model in models:
        if isinstance(model, PoissonModel):
            try:
                yield model.name, model.curve(data)
            except Exception:  # its fit fails in the same way, and is reported there
                continue
