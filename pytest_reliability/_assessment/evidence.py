"""What the data support at the user's confidence: the ranges that are shown, and the bounds that are judged."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.forecast.constant_rate import ConstantRate
from pytest_reliability._statistics.forecast.outlook import (
    FEWEST_FAULTS,
    FEWEST_PERIODS,
    USUAL_HORIZON,
    Outlook,
    can_model,
)
from pytest_reliability._statistics.forecast.predictive import Predictive

from .escaped import Escaped, escaped_faults
from .ranges import Forecast, NewFaults, Range, Residual, central

_NIGHTLY_STRICTNESS = 7  # set by benchmarks/gate.py


@dataclass(frozen=True)
class Evidence:
    data: FailureData
    outlook: Outlook | None
    settings: Settings

    @property
    def horizon(self) -> float:
        return self.settings.horizon or USUAL_HORIZON * self.data.end

    @property
    def levels(self) -> tuple[float, float, float]:
        return central(self.settings.confidence)

    @property
    def gate_level(self) -> float:
        """A gate that is asked every night gets many chances to be lucky, so it reads a stricter quantile."""
        risk = 1 - self.settings.confidence
        return self.settings.confidence if self.settings.one_decision else 1 - risk / _NIGHTLY_STRICTNESS

    @cached_property
    def rate_source(self) -> Predictive | None:
        """With too few faults to model, there is still the exact bound for a constant rate."""
        return self.outlook or ConstantRate.of(self.data)

    @cached_property
    def forecast(self) -> NewFaults | None:
        if self.outlook is None:
            return None
        counts = self.outlook.new_faults([self.horizon], self.levels)[0]
        return NewFaults.of_counts(counts, self.horizon, self.outlook.chance_of_none(self.horizon))

    @cached_property
    def residual(self) -> Residual | None:
        if self.outlook is None:
            return None
        _, median, upper = self.outlook.residual(self.levels)
        lower = self.outlook.fewest_remaining(self.levels[0], self.horizon)
        if upper < math.inf:
            return Residual.of_counts((lower, median, upper), None, int(median))
        estimate = median if median < math.inf else self.outlook.central_estimate(self.horizon)
        is_given = estimate is not None and estimate < math.inf
        return Residual.of_counts(
            (lower, math.inf, math.inf), self.why_no_bound, int(estimate or 0) if is_given else None
        )

    @cached_property
    def _escaped_or_why_not(self) -> Escaped | str:
        if self.data.lookback is None:
            return doubts.GIT_NOT_READ if self.data.recorded.runs else doubts.NO_LOOKBACK
        return escaped_faults(self.data.lookback, self.settings.escape_days, self.levels)

    @property
    def escaped(self) -> Escaped | None:
        return found if isinstance(found := self._escaped_or_why_not, Escaped) else None

    @property
    def why_no_escaped(self) -> str | None:
        return found if isinstance(found := self._escaped_or_why_not, str) else None

    @cached_property
    def failure_rate(self) -> Range | None:
        return Range.of(self.rate_source.rate(self.levels)) if self.rate_source else None

    @cached_property
    def mtbf(self) -> Range | None:
        with np.errstate(divide="ignore"):
            return Range.of(1 / self.rate_source.rate(self.levels)[::-1]) if self.rate_source else None

    @cached_property
    def reliability(self) -> Forecast | None:
        if self.rate_source is None:
            return None
        return Forecast.of(np.exp(-self.rate_source.expected_within(self.horizon, self.levels))[::-1], self.horizon)

    @property
    def why_no_bound(self) -> str:
        data = self.data
        if self.outlook is None and can_model(data):
            return "The chosen model cannot be fitted to these data."
        if self.outlook is None and data.faults < FEWEST_FAULTS:
            return f"An estimate needs at least {FEWEST_FAULTS} distinct faults, and these data have {data.faults}."
        if not data.end:
            return "No testing time has passed."
        if self.outlook is None:
            periods = "runs that add testing" if data.recorded.runs else "periods"
            return f"An estimate needs at least {FEWEST_PERIODS} {periods}, and these data have {len(data.times)}."
        if not self.outlook.shows_a_shape:
            return "The faults came in too few periods to show how they are running out."
        if self.outlook.trend.direction == "rising":
            return "New faults are being found faster than before, so nothing shows where they will end."
        if self.outlook.trend.direction == "steady":
            return "New faults are being found about as fast as ever, so nothing shows where they will end."
        return "The rate of new faults has fallen since its peak, but not yet far enough to show where they will end."
