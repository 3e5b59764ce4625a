"""The outcome of fitting one model, and every measure that follows from it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, pdtrik

from pytest_reliability._data.failure_data import Array, FailureData

Status = Literal["converged", "unbounded", "not-applicable", "failed"]

# Past this many times the faults found, the data cannot tell a total from an infinite one.
LARGEST_TOTAL_RATIO = 1000
UNBOUNDED = "The fit keeps improving as the total grows without limit, so these data set no total."


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One model fitted to one set of data. Times and rates are in the data's unit. What it cannot give is None.

    Attributes:
        status: "converged", "unbounded" (no finite total fits best), "not-applicable" or "failed".
        reason: Why, in a sentence.
        log_likelihood: Of the whole data, with the ln k! term for counts. A fit that has one is ranked.
        parameters: By name. Empty unless it converged.
        total_faults: Found and not yet found together.
        mean_value: From an array of times, also past the end of the data, to the faults expected by each.
        survival: From an array of waits to the chance of no failure. Needed only where that is not Poisson's.
        model, data: Filled in for you.

    >>> from pytest_reliability import fit, load
    >>> result = fit(load("example:tohma"), "delayed-s")
    >>> round(result.total_faults), round(result.residual_faults), round(result.reliability(1), 2)
    (483, 2, 0.89)
    """

    status: Status
    reason: str = ""
    log_likelihood: float | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    total_faults: float | None = None
    mean_value: Callable[[Array], Array] | None = field(default=None, repr=False, compare=False)
    survival: Callable[[Array], Array] | None = field(default=None, repr=False, compare=False)
    # How many parameters were fitted to the faults; by default, all of `parameters`.
    degrees: int | None = None
    # Scores other than the likelihood of the whole data, which nothing else can be ranked against.
    scores: Mapping[str, float] = field(default_factory=dict)
    model: str = ""
    data: FailureData | None = field(default=None, repr=False, compare=False)

    @property
    def aic(self) -> float | None:
        """Akaike's criterion, 2k − 2 ln L. Lower is better, among fits to the same data."""
        return self._penalised(2)

    @property
    def bic(self) -> float | None:
        """Schwarz's criterion, k ln n − 2 ln L, with n the faults."""
        return self._penalised(math.log(max(self.data.faults, 1))) if self.data else None

    @cached_property
    def mean_squared_error(self) -> float | None:
        """Of the cumulative number of faults."""
        expected = self.expected_faults(self.data.times) if self.data else None
        if self.data is None or expected is None:
            return None
        return _finite(np.mean(np.minimum(np.abs(expected - self.data.cumulative), 1e150) ** 2))

    @property
    def residual_faults(self) -> float | None:
        """Faults expected to remain at the end of the data."""
        found = self._expected_at(0)
        return None if self.total_faults is None or found is None else max(self.total_faults - found, 0.0)

    @cached_property
    def failure_rate(self) -> float | None:
        """New faults for each unit of testing, just after the end of the data."""
        if self.data is None or self.mean_value is None:
            return None
        step = 1e-6 * self.data.end
        now, soon, later = self._evaluate(self.mean_value, self.data.end + step * np.arange(3.0))
        return _finite(max(4 * soon - 3 * now - later, 0.0) / (2 * step))

    @property
    def mtbf(self) -> float | None:
        """The instantaneous mean time between failures, at the end of the data."""
        return _finite(1 / self.failure_rate) if self.failure_rate else None

    @property
    def cumulative_mtbf(self) -> float | None:
        """The mean time between failures over all the data, T/H(T)."""
        found = self._expected_at(0)
        return self.data.end / found if self.data and found else None

    def expected_faults(self, times: ArrayLike) -> Array | None:
        """The faults expected by each of these times."""
        return self.mean_value and self._evaluate(self.mean_value, times)

    def faults_within(self, horizon: float) -> float | None:
        """The new faults expected in this much further testing."""
        now, then = self._expected_at(0), self._expected_at(horizon)
        return None if now is None or then is None else max(then - now, 0.0)

    def residual_interval(self, confidence: float = 0.9) -> tuple[int, int] | None:
        """The classical interval: Poisson's, as if the fitted parameters were the true ones."""
        return _poisson_interval(self.residual_faults, confidence)

    def forecast_interval(self, horizon: float, confidence: float = 0.9) -> tuple[int, int] | None:
        """The classical interval for the new faults in this much further testing. It is too narrow."""
        return _poisson_interval(self.faults_within(horizon), confidence)

    def band(self, times: ArrayLike, confidence: float = 0.9) -> tuple[Array, Array] | None:
        """The classical band around the fitted curve, H ± z√H."""
        expected = self.expected_faults(times)
        if expected is None:
            return None
        margin = ndtri((1 + confidence) / 2) * np.sqrt(expected)
        return np.maximum(expected - margin, 0), expected + margin

    def reliability(self, horizon: float) -> float | None:
        """The chance of no failure in this much further testing."""
        return _finite(self._survival(horizon))

    def time_to_failure(self, quantile: float = 0.5) -> float | None:
        """The further testing within which the next failure comes with this chance: by default, the median."""
        if self.data is None or self.reliability(self.data.end) is None:
            return None
        low, high = math.log(1e-15 * self.data.end), math.log(1e12 * self.data.end)
        if (self.reliability(math.exp(high)) or 0) > 1 - quantile:
            return None
        for _ in range(8):
            waits = np.exp(np.linspace(low, high, 33))
            passed = int(np.sum(self._survival(waits) > 1 - quantile).clip(1, 32))
            low, high = math.log(waits[passed - 1]), math.log(waits[passed])
        return math.exp((low + high) / 2)

    def _survival(self, waits: ArrayLike) -> Array:
        if self.survival is not None:
            return self._evaluate(self.survival, waits)
        if self.data is None or self.mean_value is None:
            return np.full(np.shape(waits), np.nan)
        now, then = (self._evaluate(self.mean_value, np.add(self.data.end, ahead)) for ahead in (0, waits))
        return np.asarray(np.exp(np.minimum(now - then, 0)))

    def _expected_at(self, ahead: float) -> float | None:
        expected = self.expected_faults(self.data.end + ahead) if self.data else None
        return None if expected is None else _finite(expected)

    def _penalised(self, weight: float) -> float | None:
        degrees = len(self.parameters) if self.degrees is None else self.degrees
        return None if self.log_likelihood is None else weight * degrees - 2 * self.log_likelihood

    @staticmethod
    def _evaluate(function: Callable[[Array], Array], at: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(function(np.asarray(at, dtype=float).ravel()), dtype=float).reshape(np.shape(at))


@runtime_checkable
class Model(Protocol):
    """Any model: a name, and a way to fit it. Where the data do not suit it, `fit` says so in the status.

    >>> class Steady:
    ...     name = "steady"
    ...
    ...     def fit(self, data):
    ...         return Fit(status="converged", mean_value=lambda times: times * data.faults / data.end)
    >>> from pytest_reliability import fit
    >>> fit(FailureData.from_counts([3, 5, 4]), Steady()).faults_within(2)
    8.0
    """

    @property
    def name(self) -> str: ...

    def fit(self, data: FailureData) -> Fit: ...


def not_applicable(reason: str) -> Fit:
    return Fit(status="not-applicable", reason=reason)


def too_little(data: FailureData, parameters: int) -> Fit | None:
    """A refusal where the data cannot determine this many parameters."""
    if data.faults == 0 or data.end == 0:
        return not_applicable("No faults have been found." if data.end else "No testing time has passed.")
    if data.counts is None:
        places = room = int(np.count_nonzero(np.diff(data.times))) + 1
    else:
        places, room = int(np.count_nonzero(data.counts)), len(data.counts)
    if data.faults < parameters or room < parameters:
        what = "different times" if data.counts is None else "periods"
        return not_applicable(f"Its {parameters} parameters need at least as many faults and {what}.")
    if places == 1 and parameters > 1:
        return not_applicable("All the faults fall in one period, which shows no curve.")
    return None


def _poisson_interval(mean: float | None, confidence: float) -> tuple[int, int] | None:
    if mean is None or mean > 1e12:
        return None
    lower, upper = np.ceil(np.nan_to_num(pdtrik([(1 - confidence) / 2, (1 + confidence) / 2], mean)))
    return int(lower), int(upper)


def _finite(value: ArrayLike) -> float | None:
    number = float(np.asarray(value))
    return number if math.isfinite(number) else None
