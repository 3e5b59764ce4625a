"""Fitting any Poisson-process model, to failure times or to counts."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData

from .curve import Curve
from .likelihood import in_bins, in_full, log_likelihood
from .result import LARGEST_TOTAL_RATIO, UNBOUNDED, Fit, too_little
from .search import Peak, maximise

_NO_MAXIMUM = "The likelihood has no maximum: the curve collapses onto a few failures."


class PoissonModel:
    """A model that is wholly described by a curve. These take part in the combined forecast."""

    name: str

    def curve(self, data: FailureData) -> Curve:
        raise NotImplementedError

    def fit(self, data: FailureData) -> Fit:
        return too_little(data, 1) or fit_curve(self.curve(data), data)


@dataclass(frozen=True)
class Family(PoissonModel):
    name: str
    shape: Curve

    def curve(self, data: FailureData) -> Curve:
        return self.shape


def fit_curve(curve: Curve, data: FailureData) -> Fit:
    degrees = len(curve.space.axes) + curve.has_scale
    if refusal := too_little(data, degrees):
        return refusal
    # With three coordinates there are often several hills, and telling them apart takes a closer look.
    bins, starts = (12, 3) if len(curve.space.axes) < 3 else (80, 8)
    with np.errstate(all="ignore"):
        peak = maximise(
            partial(log_likelihood, in_full(data), curve),
            curve.space,
            partial(log_likelihood, in_bins(data, bins), curve),
            starts,
        )
        if not math.isfinite(peak.value):
            return Fit(status="failed", reason="No parameters give these data a finite likelihood.")
        return _result(curve, data, peak, degrees)


def _result(curve: Curve, data: FailureData, peak: Peak, degrees: int) -> Fit:
    point, end = tuple(peak.point), data.end
    log_found = float(curve.log_mean(np.ones(1), point)[0])
    log_scale = math.log(data.faults) - log_found if curve.has_scale else 0.0

    def mean_value(times: Array) -> Array:
        return np.where(times > 0, np.exp(log_scale + curve.log_mean(times / end, point)), 0.0)

    common = partial(Fit, log_likelihood=peak.value, mean_value=mean_value, degrees=degrees)
    log_total = log_scale + float(curve.log_total(point))
    has_total = log_total < math.inf
    if has_total and log_total > math.log(LARGEST_TOTAL_RATIO * data.faults):
        return common(status="unbounded", reason=UNBOUNDED)
    if not peak.settled:
        return Fit(status="failed", reason=_NO_MAXIMUM)
    named = curve.parameters(point, float(np.exp(log_scale)), end)
    parameters = {name: float(value) for name, value in named.items() if np.isfinite(value)}
    reason = "The likelihood is at its maximum."
    if any(not axis.scan[0] - 6 < x < axis.scan[1] + 6 for x, axis in zip(point, curve.space.axes, strict=True)):
        reason = "The best fit lies at the edge of this family, where it becomes a simpler model."
    if not has_total:
        return common(status="converged", reason=f"{reason} This model has no finite total.", parameters=parameters)
    total = max(math.exp(log_total), math.exp(log_scale + log_found), data.faults * curve.has_scale)
    return common(status="converged", reason=reason, parameters=parameters, total_faults=total)
