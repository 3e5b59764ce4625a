"""The shape of a Poisson-process model, as the engine sees it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from pytest_reliability._data.failure_data import Array

from .search import Space

Point = Sequence[Array]  # one array for each coordinate; they broadcast against the times


class Curve(ABC):
    """H(t) = scale × G(u), where u is time as a share of the observation, so that no unit matters.

    The scale is profiled out. The coordinates are free of units too, and are chosen so that
    every limit of the family lies along one axis, where Newton's method can follow it.
    """

    space: Space
    # False where G is H itself, with no free factor.
    has_scale = True

    @abstractmethod
    def log_mean(self, u: Array, point: Point) -> Array:
        """ln G(u)."""

    @abstractmethod
    def log_rate(self, u: Array, point: Point) -> Array:
        """ln G'(u)."""

    def log_total(self, point: Point) -> Array | float:
        """ln G(∞), or infinity for a family with no finite total. Most G are distribution functions."""
        return 0.0

    @abstractmethod
    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        """The textbook parameters, in the data's units."""


def columns(points: Array) -> Point:
    """Points, one to a row, as coordinates that broadcast against a row of times."""
    return tuple(points.T[:, :, None])


def log1mexp(x: Array) -> Array:
    """ln(1 − e^(−x)), accurate for small x."""
    return np.log(-np.expm1(-x))
