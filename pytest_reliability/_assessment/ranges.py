"""An estimate with its central interval."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Range:
    """A figure is None where the data set no bound."""

    lower: float | None
    median: float | None
    upper: float | None

    @classmethod
    def of(cls, quantiles: Iterable[float], *more: Any) -> Self:
        lower, median, upper = (float(value) if math.isfinite(value) else None for value in quantiles)
        return cls(lower, median, upper, *more)

    @classmethod
    def of_counts(cls, quantiles: Iterable[float], *more: Any) -> Self:
        lower, median, upper = (int(value) if math.isfinite(value) else None for value in quantiles)
        return cls(lower, median, upper, *more)


@dataclass(frozen=True)
class Forecast(Range):
    horizon: float


@dataclass(frozen=True)
class NewFaults(Forecast):
    chance_of_none: float


@dataclass(frozen=True)
class Residual(Range):
    reason: str | None  # why there is no upper bound
    estimate: int | None  # the median; or without a bound, the models' central estimate where the rate has fallen


def central(confidence: float) -> tuple[float, float, float]:
    return (1 - confidence) / 2, 0.5, (1 + confidence) / 2
