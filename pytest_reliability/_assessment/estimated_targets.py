"""The quantities that a target can be set for. Each is judged on its one-sided bound, never on an estimate."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pytest_reliability._base.words import count, digits_to_tell_apart, number, percent
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.forecast.constant_rate import ConstantRate

from .evidence import Evidence


@dataclass(frozen=True)
class EstimatedTarget(ABC):
    limit: float
    setting: ClassVar[str]
    is_maximum: ClassVar[bool] = False
    needs_horizon: ClassVar[bool] = False  # the default one grows with the testing done, so less would pass more easily

    @abstractmethod
    def bound(self, evidence: Evidence, confidence: float) -> float | None:
        """No worse than this, at that confidence. None where the data set no bound."""

    @abstractmethod
    def asked(self, evidence: Evidence, digits: int) -> str: ...

    @abstractmethod
    def found(self, evidence: Evidence, bound: float, digits: int) -> str: ...

    def meets(self, bound: float | None) -> bool:
        return bound is not None and (bound <= self.limit if self.is_maximum else bound >= self.limit)

    def is_met(self, evidence: Evidence) -> bool:
        return self.meets(self.bound(evidence, evidence.gate_level))

    def is_refuted(self, evidence: Evidence) -> bool:
        """Even the favourable bound misses the target."""
        hopeful = self.bound(evidence, 1 - evidence.settings.confidence)
        return hopeful is not None and not self.meets(hopeful)

    def highest_rate(self, evidence: Evidence) -> float | None:
        """The constant failure rate that just meets the target, if that is all it asks."""
        return None

    def digits(self, bound: float | None) -> int:
        return 6 if bound is None or bound == self.limit else digits_to_tell_apart(bound, self.limit)


class ResidualFaults(EstimatedTarget):
    setting, is_maximum = "max_residual_faults", True

    def bound(self, evidence: Evidence, confidence: float) -> float | None:
        outlook = evidence.outlook
        if outlook is None:
            return None
        most = outlook.residual([confidence])[0] if confidence >= 0.5 else outlook.fewest_remaining(confidence)
        return int(most) if most < math.inf else None

    def asked(self, evidence: Evidence, digits: int) -> str:
        return f"at most {count(self.limit, 'faults', digits)} not yet found"

    def found(self, evidence: Evidence, bound: float, digits: int) -> str:
        return f"there {'is' if bound == 1 else 'are'} at most {number(bound)}" if bound else "there are none"


class NewFaults(EstimatedTarget):
    setting, is_maximum, needs_horizon = "max_new_faults", True, True

    def bound(self, evidence: Evidence, confidence: float) -> float | None:
        source = evidence.rate_source
        most = source.new_faults([evidence.horizon], [confidence])[0, 0] if source else math.inf
        return int(most) if most < math.inf else None

    def asked(self, evidence: Evidence, digits: int) -> str:
        horizon = count(evidence.horizon, evidence.data.unit)
        return f"at most {count(self.limit, 'new faults', digits)} in the next {horizon}"

    def found(self, evidence: Evidence, bound: float, digits: int) -> str:
        return f"there will be at most {number(bound)}" if bound else "there will be none"

    def highest_rate(self, evidence: Evidence) -> float | None:
        steady = ConstantRate.of(evidence.data)
        if steady is None:
            return None
        level = evidence.gate_level
        # The count depends on the horizon only through its ratio to the testing done.
        horizons = steady.exposure * np.geomspace(1e-5, 1e4, 200)
        longest = horizons[steady.new_faults(horizons, [level])[:, 0] <= self.limit].max(initial=0)
        return float(steady.rate([level])[0] * longest / evidence.horizon)


class TimeBetweenFaults(EstimatedTarget):
    setting = "min_mtbf"

    def bound(self, evidence: Evidence, confidence: float) -> float | None:
        rate = evidence.rate_source and float(evidence.rate_source.rate([confidence])[0])
        return 1 / rate if rate else None

    def asked(self, evidence: Evidence, digits: int) -> str:
        return f"at least {count(self.limit, evidence.data.unit, max(digits, 6))} between new faults"

    def found(self, evidence: Evidence, bound: float, digits: int) -> str:
        return f"the average gap is now at least {number(bound, digits)}"

    def highest_rate(self, evidence: Evidence) -> float:
        return 1 / self.limit


class Reliability(EstimatedTarget):
    setting, needs_horizon = "min_reliability", True

    def bound(self, evidence: Evidence, confidence: float) -> float | None:
        source = evidence.rate_source
        return math.exp(-source.expected_within(evidence.horizon, [confidence])[0]) if source else None

    def asked(self, evidence: Evidence, digits: int) -> str:
        horizon = count(evidence.horizon, evidence.data.unit)
        return f"at least a {percent(self.limit, max(digits, 6))} chance of no new fault in the next {horizon}"

    def found(self, evidence: Evidence, bound: float, digits: int) -> str:
        return f"the chance is at least {percent(bound, digits)}"

    def highest_rate(self, evidence: Evidence) -> float | None:
        return -math.log(self.limit) / evidence.horizon


def estimated_targets(settings: Settings) -> Iterator[EstimatedTarget]:
    for kind in (ResidualFaults, NewFaults, TimeBetweenFaults, Reliability):
        if (limit := getattr(settings, kind.setting)) is not None:
            yield kind(limit)


def clean_testing_needed(target: EstimatedTarget, evidence: Evidence) -> float | None:
    exact, rate = ConstantRate.of(evidence.data), target.highest_rate(evidence)
    return exact.clean_testing_needed(rate, evidence.gate_level) if exact and rate else None
