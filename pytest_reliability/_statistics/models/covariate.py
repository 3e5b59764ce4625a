"""The covariate model (Shibata, Rinsaka and Dohi, 2006): several kinds of effort each speed up detection.

A fault survives period i with chance q(i) = (1 − h(i))^exp(β·x(i)), and is found in it with p(i) = (1 − q(i))·Π q(k<i).
"""

import math

import numpy as np
from scipy.special import gammaln

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.result import Fit, not_applicable, too_little
from pytest_reliability._statistics.fitting.search import Axis, Space, finite_or_lowest, in_blocks, maximise

from .hazards import HAZARDS, Hazard
from .options import check_choice

MOST_COVARIATES = 6
BETA = "beta_"
_EFFECT = Axis((0, 0, 1), -60, 60)  # β times the largest value of its covariate
_STARTS, _FARTHEST_PERIODS = 12, 100_000


class Covariate:
    name = "covariate"

    def fit(self, data: FailureData, hazard: str = "best") -> Fit:
        """`hazard` names one of the eight, or lets AIC choose."""
        hazard = str(hazard).replace("-", "_")
        check_choice("hazard", hazard, ("best", *HAZARDS))
        return best_hazard(data, hazard)[1]


def best_hazard(data: FailureData, hazard: str) -> tuple[str, Fit]:
    fits = {name: _fit(data, name) for name in (HAZARDS if hazard == "best" else [hazard])}
    return min(fits.items(), key=lambda pair: math.inf if pair[1].aic is None else round(pair[1].aic, 3))


def _log_chances(log_missed: Array) -> Array:
    """ln p from ln q."""
    return np.asarray(np.log(-np.expm1(log_missed)) + np.cumsum(log_missed, axis=-1) - log_missed)


def _log_missed(hazard: Hazard, points: Array, effort: Array) -> Array:
    values = [parameter.value(points[:, [at]]) for at, parameter in enumerate(hazard.parameters)]
    periods = np.arange(1.0, effort.shape[1] + 1)
    return np.asarray(hazard.log_missed(periods, *values) * np.exp(points[:, len(values) :] @ effort))


def _fit(data: FailureData, name: str) -> Fit:
    hazard, counts, faults = HAZARDS[name], data.counts, data.faults
    if counts is None:
        return not_applicable("It needs faults counted by period, and these data are failure times.")
    if len(data.covariates) > MOST_COVARIATES:
        return not_applicable(f"It takes at most {MOST_COVARIATES} covariates.")
    if constant := [
        covariate for covariate, column in data.covariates.items() if not len(column) or not np.ptp(column)
    ]:
        return not_applicable(f"'{constant[0]}' is the same in every period, so its effect cannot be told.")
    if refusal := too_little(data, 1 + len(hazard.parameters) + len(data.covariates)):
        return refusal
    effort = np.reshape(list(data.covariates.values()), (-1, len(counts)))
    scales, struck = effort.max(axis=1), counts > 0
    effort, constant_part = effort / scales[:, None], faults * math.log(faults) - faults - gammaln(counts + 1).sum()

    def log_likelihood(points: Array) -> Array:
        """With ω at its best, N/Σp."""
        log_missed = _log_missed(hazard, points, effort)
        log_found = np.log(-np.expm1(log_missed.sum(axis=1)))
        return finite_or_lowest(
            _log_chances(log_missed)[:, struck] @ counts[struck] - faults * log_found + constant_part
        )

    space = Space((*(parameter.axis for parameter in hazard.parameters), *[_EFFECT] * len(effort)))
    peak = maximise(in_blocks(log_likelihood, len(counts)), space, starts=_STARTS)
    if not math.isfinite(peak.value):
        return Fit(status="failed", reason="No parameters give these data a finite likelihood.")
    total = faults / -math.expm1(_log_missed(hazard, peak.point[None], effort).sum())

    def mean_value(times: Array) -> Array:
        width = data.end / len(counts)
        further = int(np.clip((times.max(initial=0) - data.end) / width + 1, 1, _FARTHEST_PERIODS))
        ahead = np.hstack([effort, np.tile(effort.mean(axis=1, keepdims=True), further)])
        knots = np.concatenate([[0], data.times, data.end + width * np.arange(1, further + 1)])
        log_left = np.append(0, np.cumsum(_log_missed(hazard, peak.point[None], ahead)[0])).clip(-700)
        return np.asarray(-total * np.expm1(np.interp(times, knots, log_left)))

    own = {one.name: float(one.value(x)) for one, x in zip(hazard.parameters, peak.point, strict=False)}
    betas = {BETA + key: beta for key, beta in zip(data.covariates, peak.point[len(own) :] / scales, strict=True)}
    return Fit(
        status="converged",
        reason=f"With the hazard {name}." + " Effort is taken to go on at its average." * bool(betas),
        log_likelihood=peak.value,
        parameters={"omega": total, **own, **betas},
        total_faults=total,
        mean_value=mean_value,
    )
