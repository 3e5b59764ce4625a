"""Kolmogorov–Smirnov: how far the faults stray from a fitted curve."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import kolmogorov

from pytest_reliability._data.failure_data import Array
from pytest_reliability._statistics.fitting.result import Fit


@dataclass(frozen=True)
class Distance:
    """`p_value` is the textbook's. For a curve fitted to the same data it is too kind: only a low one tells."""

    distance: float
    p_value: float


def from_uniform(values: Array) -> Distance:
    """Kolmogorov's D = max |empirical distribution − u|."""
    ranks = np.arange(len(values) + 1) / len(values)
    ordered = np.sort(values)
    return _with_p_value(float(max(np.max(ranks[1:] - ordered), np.max(ordered - ranks[:-1]))), len(values))


def kolmogorov_smirnov(fit: Fit) -> Distance | None:
    """Of H(t)/H(T). Counts are compared at the ends of their periods."""
    data = fit.data
    expected = fit.expected_faults(np.append(data.times, data.end)) if data else None
    if data is None or expected is None or not data.faults or not expected[-1] > 0:
        return None
    shares = expected[:-1] / expected[-1]
    if not np.isfinite(shares).all():
        return None
    if data.counts is None:
        return from_uniform(shares)
    return _with_p_value(float(np.abs(shares - data.cumulative / data.faults).max()), data.faults)


def _with_p_value(distance: float, size: int) -> Distance:
    root = math.sqrt(size)
    return Distance(distance, float(kolmogorov((root + 0.12 + 0.11 / root) * distance)))  # Stephens's form
