"""The testing-effort model: the exponential model, with cumulative effort in place of time."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.curve import Point
from pytest_reliability._statistics.fitting.engine import fit_curve
from pytest_reliability._statistics.fitting.result import LARGEST_TOTAL_RATIO, Fit, not_applicable, too_little

from .least_squares import fit_shape
from .lifetimes import Weibull
from .options import check_choice
from .simple import Exponential


@dataclass(frozen=True)
class _Spending:
    """Cumulative effort against time, both as shares of their value at the end."""

    share: Callable[[Array], Array]
    log_pace: Callable[[Array], Array]
    total: float
    parameters: dict[str, float]


class _EffortCurve(Exponential):
    def __init__(self, spending: _Spending) -> None:
        self._spending = spending

    def log_mean(self, u: Array, point: Point) -> Array:
        return super().log_mean(self._spending.share(u), point)

    def log_rate(self, u: Array, point: Point) -> Array:
        return super().log_rate(self._spending.share(u), point) + self._spending.log_pace(u)

    def parameters(self, point: Point, scale: float, end: float) -> dict[str, Array | float]:
        return {"a": scale, "r": np.exp(point[0]) / self._spending.total, **self._spending.parameters}


class TestingEffort:
    """H = a(1 − e^(−rW(t))), with cumulative effort W = α(1 − exp(−βtᵐ)) (Yamada, 1991)."""

    name = "testing-effort"

    def fit(self, data: FailureData, effort: str = "fitted") -> Fit:
        """`effort` is "fitted" for a Weibull curve through the effort column, or "observed" for the column itself."""
        check_choice("effort", effort, ("fitted", "observed"))
        if data.effort is None or not data.effort.any():
            return not_applicable("It needs the testing effort, and these data give none.")
        if refusal := too_little(data, 3 if effort == "fitted" else 2):
            return refusal
        spent = np.cumsum(data.effort)
        if effort == "fitted":
            return fit_curve(_EffortCurve(_fitted(data, spent)), data)
        if not data.effort[slice(None) if data.counts is None else data.counts > 0].all():
            return not_applicable("Faults were found where no effort was spent, which this model rules out.")
        result = fit_curve(_EffortCurve(_observed(data, spent)), data)
        return replace(result, reason=f"{result.reason} Effort is taken to go on at its average pace.")


def _fitted(data: FailureData, spent: Array) -> _Spending:
    curve = Weibull()
    point, size, _ = fit_shape(curve.log_mean, curve.space, data.times / data.end, spent)
    log_end = curve.log_mean(np.ones(1), point)[0]
    shape = float(np.exp(point[0]))
    parameters = {"m": shape}
    if log_end > -np.log(LARGEST_TOTAL_RATIO):
        parameters = {
            "alpha": size / np.exp(log_end),
            "beta": float(np.exp(point[1]) / np.float64(data.end) ** shape),
            "m": shape,
        }
    return _Spending(
        lambda u: np.exp(curve.log_mean(u, point) - log_end),
        lambda u: curve.log_rate(u, point) - log_end,
        size,
        parameters,
    )


def _observed(data: FailureData, spent: Array) -> _Spending:
    knots, last = np.unique(np.append(0, data.times / data.end)[::-1], return_index=True)
    shares = np.append(0, spent / spent[-1])[::-1][last]
    shares[0] = 0
    # One far knot carries the average pace on.
    knots, shares = np.append(knots, 1e12), np.append(shares, 1e12 / max(knots[-1], 1e-12))
    log_pace = np.log(np.diff(shares) / np.diff(knots))
    total = float(np.interp(1, knots, shares))
    return _Spending(
        lambda u: np.interp(u, knots, shares) / total,
        lambda u: log_pace[(np.searchsorted(knots, u) - 1).clip(0, len(log_pace) - 1)] - np.log(total),
        float(spent[-1]) * total,
        {},
    )
