"""Lines and bands, as a chart takes them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pytest_reliability._data.failure_data import Array

Points = list[tuple[float, float]]


@dataclass(frozen=True)
class Fan:
    lower: Points
    median: Points
    upper: Points


def points_of(x: ArrayLike, y: ArrayLike | None) -> Points:
    pairs = np.column_stack([x, np.asarray(y, dtype=float)])
    return [(a, b) for a, b in pairs[np.isfinite(pairs).all(axis=1)].tolist()]


def fan_of(x: Array, quantiles: Array) -> Fan:
    return Fan(*(points_of(x, column) for column in quantiles.T))
