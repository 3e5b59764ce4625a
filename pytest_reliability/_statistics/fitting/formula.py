"""A third party's Poisson-process model: a name, its parameters and one mean-value function."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from pytest_reliability._base.errors import ReliabilityError, suggest
from pytest_reliability._data.failure_data import Array, FailureData

from .curve import Curve, Point
from .engine import PoissonModel
from .search import Axis, Space

# How a coordinate becomes a value, given the data. The lower limits stop the search
# before rounding error in a formula such as 1 − exp(−bt) can pass for a better fit.
_KINDS: dict[str, tuple[Axis, Callable[[Any, FailureData], Any]]] = {
    "faults": (Axis((-3, 3, 7), -12, 9), lambda x, data: max(data.faults, 1) * np.exp(x)),
    "rate": (Axis((-3, 6, 10), -9, 20), lambda x, data: np.exp(x) / data.end),
    "time": (Axis((-5, 3, 9), -20, 9), lambda x, data: np.exp(x) * data.end),
    "shape": (Axis((-3, 3, 9), -12, 12), lambda x, data: np.exp(x)),
    "fraction": (Axis((-3, 3, 7), -12, 12), lambda x, data: expit(x)),
}
_DERIVATIVE_STEP = 3e-4


@dataclass(frozen=True)
class NHPPModel(PoissonModel):
    """A non-homogeneous Poisson process, given by `mean_value(t, **parameters)`: the faults expected by time t.

    `parameters` maps each name to its kind, which tells the search its scale: "faults", "rate"
    (per unit of time), "time", "shape" (any positive number) or "fraction" (0 to 1). All are positive.
    Let time enter only as rate × t or t / time: write b·t^c as (b·t)^c, with b a rate and c a shape.

    >>> from pytest_reliability import fit, load
    >>> kinds = {"a": "faults", "b": "rate", "c": "shape"}
    >>> mine = NHPPModel("mine", kinds, lambda t, a, b, c: a * (1 - np.exp(-((b * t) ** c))))
    >>> round(fit(load("example:tohma"), mine).total_faults, 1)
    481.7
    """

    name: str
    parameters: Mapping[str, str]
    mean_value: Callable[..., Any]

    def __post_init__(self) -> None:
        if not isinstance(self.parameters, Mapping) or not 1 <= len(self.parameters) <= 5:
            raise ReliabilityError(
                f"Model '{self.name}' needs one to five parameters, each with its kind: {{'a': 'faults', 'b': 'rate'}}."
            )
        for name, kind in self.parameters.items():
            if kind not in _KINDS:
                raise ReliabilityError(
                    f"Model '{self.name}': '{name}' has no kind '{kind}'. {suggest(str(kind), _KINDS)}"
                )

    def curve(self, data: FailureData) -> Curve:
        return FormulaCurve(self, data)


class FormulaCurve(Curve):
    def __init__(self, model: NHPPModel, data: FailureData) -> None:
        self._model, self._data = model, data
        self._function = model.mean_value
        middle = {name: _KINDS[kind][1](0.1, data) for name, kind in model.parameters.items()}
        times = data.end * np.array([0.3, 1.0])
        try:
            self._function(times, **{name: np.full((3, 1), value) for name, value in middle.items()})
        except (TypeError, ValueError):
            self._function = np.vectorize(self._one_at_a_time, otypes=[float])
        base = np.asarray(self._function(times, **middle), dtype=float)
        self._scale = next(
            (
                name
                for name, kind in sorted(model.parameters.items(), key=lambda item: item[1] != "faults")
                if np.allclose(self._function(times, **middle | {name: 3 * middle[name]}), 3 * base, rtol=1e-9, atol=0)
            ),
            None,
        )
        self.has_scale = self._scale is not None
        self._free = {name: kind for name, kind in model.parameters.items() if name != self._scale}
        self.space = Space(tuple(_KINDS[kind][0] for kind in self._free.values()))

    def log_mean(self, u: Array, point: Point) -> Array:
        return np.log(self._mean(u, point))

    def log_rate(self, u: Array, point: Point) -> Array:
        rise = self._mean(u * (1 + _DERIVATIVE_STEP), point) - self._mean(u * (1 - _DERIVATIVE_STEP), point)
        return np.asarray(np.log(np.maximum(rise, 1e-300) / (2 * _DERIVATIVE_STEP * u)))

    def log_total(self, point: Point) -> Array:
        far, farther, limit = (self.log_mean(np.array([u]), point) for u in (1e12, 1e24, np.inf))
        # At infinity a formula may give inf × 0; a curve that has levelled off shows its limit sooner.
        total = np.where(np.isnan(limit), np.where(farther - far < 1e-3, farther, np.inf), limit)
        return total if np.ndim(point[0] if point else 0) else total.reshape(())

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        values = self._values(point, scale)
        return {name: values[name] for name in self._model.parameters}

    def _values(self, point: Point, scale: float) -> dict[str, Any]:
        values = {
            name: _KINDS[kind][1](x, self._data) for (name, kind), x in zip(self._free.items(), point, strict=True)
        }
        return values if self._scale is None else values | {self._scale: scale}

    def _mean(self, u: Array, point: Point) -> Array:
        mean = np.asarray(self._function(u * self._data.end, **self._values(point, 1.0)), dtype=float)
        return np.broadcast_to(mean, np.broadcast_shapes(u.shape, *map(np.shape, point)))

    def _one_at_a_time(self, time: float, **parameters: float) -> float:
        with suppress(ArithmeticError, ValueError):
            return float(self._model.mean_value(time, **parameters))
        return math.nan
