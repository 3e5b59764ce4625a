"""Everything that can be said about how well one model suits the data."""

from collections.abc import Callable
from dataclasses import dataclass

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._statistics.fitting.result import Fit

from .goodness import Distance, kolmogorov_smirnov
from .prediction import Predictions, predict
from .trend import laplace_factor


@dataclass(frozen=True)
class Diagnosis:
    fit: Fit
    laplace_factor: float | None
    kolmogorov_smirnov: Distance | None
    predictions: Predictions


def diagnosis(fit: Callable[[FailureData], Fit], data: FailureData, steps: int | None = None) -> Diagnosis:
    whole = fit(data)
    return Diagnosis(whole, laplace_factor(data), kolmogorov_smirnov(whole), predict(fit, data, steps))
