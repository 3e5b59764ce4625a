"""The combined forecast: what is still to come, at any level of confidence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.diagnostics.trend import Trend, factor_since_peak, laplace_factor
from pytest_reliability._statistics.fitting.curve import Curve
from pytest_reliability._statistics.fitting.engine import PoissonModel
from pytest_reliability._statistics.fitting.guard import fit_model, quietly
from pytest_reliability._statistics.fitting.result import Model

from .candidates import Bins, weigh_families
from .constant_rate import ConstantRate
from .counts import ENDLESS
from .futures import Futures, from_families, from_refits
from .pace import Paced
from .predictive import FUTURES, Predictive

FEWEST_FAULTS, FEWEST_PERIODS = 5, 3
USUAL_HORIZON = 0.25  # of the testing done
# A steady rate gives a Laplace factor this low about once in 4,000 histories.
_CLEAR_GROWTH = -3.5
_BINS = 24
_BY_CHANCE = 0.4  # what Pearson's statistic can gain with no bursts at all
_TOLERANCE = 8  # families whose log evidence is within this of the best count equally in the near view
_SURELY_THERE = 0.6  # what the near view expects within this share of the testing done is there to be found
_WARINESS, _UPPER_TAIL = 4, 0.21  # set by the steady histories of benchmarks/gate.py
_LARGEST_BOUND = 10  # times the faults found
# A shape takes faults in several periods to show, or else a long quiet spell.
_FEWEST_STRUCK, _FEWEST_FOR_A_BOUND, _LONG_SPELL = 3, 6, 20


@dataclass(frozen=True)
class Constants:
    """benchmarks/forecast.py tries their neighbours, with one project left out at a time."""

    discount: float = 2
    trust: float = 3
    spread: float = 0.25


@dataclass(frozen=True)
class Outlook(Predictive):
    data: FailureData
    near: Paced  # for a horizon: the recent past counts most, and every plausible family has some weight
    far: Futures  # for all time: the whole history counts, and the families that fit it best
    waves: float  # the dispersion over long stretches, against which a trend is judged
    wariness: float = 0  # of a fall that may be chance
    # Takes the near view's place where a few faults show no trend, or where its exact bound is the tighter.
    steady: ConstantRate | None = None

    @property
    def tested(self) -> float:
        return self.data.end

    @cached_property
    def trend(self) -> Trend:
        return Trend(laplace_factor(self.data) or 0, self.waves, factor_since_peak(self.data))

    @property
    def shows_a_shape(self) -> bool:
        data = self.data
        struck = len(np.unique(data.times)) if data.counts is None else np.count_nonzero(data.counts)
        periods = _FEWEST_FOR_A_BOUND if data.counts is None else len(data.counts)
        return bool((struck >= _FEWEST_STRUCK and periods >= _FEWEST_FOR_A_BOUND) or periods >= _LONG_SPELL)

    @property
    def growth_is_clear(self) -> bool:
        return self.trend.adjusted <= _CLEAR_GROWTH and self.shows_a_shape

    def expected(self, horizons: Array, levels: Array) -> Array:
        """Never more than remain."""
        return np.asarray(np.minimum(self._soon(horizons, levels), self._in_all(levels)))

    def residual(self, levels: Sequence[float], after: float = 0) -> Array:
        """Faults not yet found, now or `after` this much more testing."""
        means = self._in_all(FUTURES)[None]
        if after:
            means = np.sort(means - self.expected(np.array([after]), FUTURES))
        counts = self._counts(means, levels)[0]
        return np.where(counts <= _LARGEST_BOUND * self.data.faults, counts, np.inf)

    def fewest_remaining(self, level: float, horizon: float = 0) -> float:
        """A lower limit, which stands even where there is no upper one: what will turn up soon is there to be found."""
        (fewest,) = self.residual([level])
        soon = max(horizon, USUAL_HORIZON * self.data.end)
        return float(fewest if fewest < np.inf else self.new_faults([soon], [level])[0, 0])

    def central_estimate(self, horizon: float = 0) -> float | None:
        """The median residual of the curves that have an end, where the rate has fallen. It promises no bound."""
        left = self._left[self._left <= _LARGEST_BOUND * self.data.faults]
        if self.trend.direction != "falling" or not self.shows_a_shape or not len(left):
            return None
        return max(
            round(float(np.median(left))), self.new_faults([max(horizon, USUAL_HORIZON * self.data.end)], [0.5])[0, 0]
        )

    def _soon(self, horizons: Array, levels: Array) -> Array:
        """The cautions: no curve may promise more than testing that found no fault, or a fall that may be chance."""
        shares = horizons / self.data.end
        if self.steady:
            return self.steady.expected(horizons, levels)
        with quietly():
            means = np.maximum.accumulate(_quantiles(np.sort(self.near.within(shares)), levels), axis=1)
        # An upper quantile takes credit for a fall only if the fall is surer than that quantile.
        is_unproven = 1 - levels <= min(self.wariness * self.trend.chance_of_no_fall, _UPPER_TAIL)
        average = ConstantRate(self.data.faults, self.data.end).expected(horizons, levels)
        means = np.maximum(means, average * is_unproven)
        return np.asarray(np.maximum(means, np.minimum(shares, USUAL_HORIZON)[:, None] * -np.log1p(-levels)))

    def _in_all(self, levels: Array) -> Array:
        if not self.growth_is_clear:
            return np.full(len(levels), ENDLESS)
        return np.asarray(np.maximum(_quantiles(self._left, levels), np.interp(levels, FUTURES, self._surely_there)))

    @cached_property
    def _surely_there(self) -> Array:
        return np.asarray(self._soon(np.array([_SURELY_THERE * self.data.end]), FUTURES)[0])

    @cached_property
    def _left(self) -> Array:
        with quietly():
            return np.sort(self.far.left())


def _quantiles(ordered: Array, levels: Array) -> Array:
    return ordered[..., (levels * ordered.shape[-1]).astype(int).clip(max=ordered.shape[-1] - 1)]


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
        constants = self.constants
        with quietly():
            bins = Bins.of(data, _BINS)
            weighed = weigh_families(bins, dict(_curves(self.models, data)), constants.discount)
            near: Futures | None
            if weighed.families:
                near = from_families(weighed, _beyond_chance(weighed.waves), constants.discount, _TOLERANCE)
                waves = weighed.waves
                far = from_families(weighed, _beyond_chance(weighed.bursts), 0, 0)
            elif len(self.models) == 1 and (near := from_refits(partial(fit_model, self.models[0]), data, bins)):
                far, waves = near, near.dispersion
            else:
                return None
            if len(self.models) == 1:  # the user takes this model to be right
                return Outlook(data, Paced.of(near, data, ENDLESS, 0), far, waves)
            outlook = Outlook(data, Paced.of(near, data, constants.trust, constants.spread), far, waves, _WARINESS)
        steady = ConstantRate.of(data)
        if steady and (outlook.trend.direction == "steady" or steady.rate([0.9]) < outlook.rate([0.9])):
            return replace(outlook, steady=steady)
        return outlook


def _beyond_chance(dispersion: float) -> float:
    return max(dispersion - _BY_CHANCE, 1)


def _curves(models: Iterable[Model], data: FailureData) -> Iterable[tuple[str, Curve]]:
    for model in models:
        if isinstance(model, PoissonModel):
            try:
                yield model.name, model.curve(data)
            except Exception:  # its fit fails in the same way, and is reported there
                continue
