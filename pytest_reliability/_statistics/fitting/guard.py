"""Running a model that may be anybody's, and trusting nothing that it returns."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, get_args

import numpy as np

from pytest_reliability._base.errors import ReliabilityError, describe, suggest
from pytest_reliability._base.text import clean
from pytest_reliability._data.failure_data import FailureData

from .result import LARGEST_TOTAL_RATIO, UNBOUNDED, Fit, Model, Status

_CHECKED_AT = np.array([0, 0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1, 1.25, 2])


@contextmanager
def quietly() -> Iterator[None]:
    """A warning would end a test run under `-W error`."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def fit_model(model: Model, data: FailureData, options: Mapping[str, Any] | None = None) -> Fit:
    """Whatever the model does, the result is a sound Fit."""
    if options:
        _check_options(model, options)
    try:
        with quietly():
            result = _vetted(model.fit(data, **(options or {})), data)
    except (Exception, SystemExit) as error:
        if options and isinstance(error, ReliabilityError):
            raise
        result = Fit(status="failed", reason=f"The model '{model.name}' is at fault: {describe(error)}")
    return replace(result, model=model.name, data=data)


def options_of(model: Model) -> list[str]:
    return list(inspect.signature(model.fit).parameters)[1:]


@dataclass(frozen=True)
class WithOptions:
    model: Any
    options: Mapping[str, Any]

    @property
    def name(self) -> str:
        return str(self.model.name)

    def fit(self, data: FailureData) -> Fit:
        return fit_model(self.model, data, self.options)


def one_step_fitter(model: Model) -> Callable[[FailureData], Fit]:
    """A prediction is checked against the next interval, however far ahead the user asked to look."""
    if isinstance(model, WithOptions):
        model = replace(model, options={key: value for key, value in model.options.items() if key != "ahead"})
    return partial(fit_model, model)


def _check_options(model: Model, options: Mapping[str, Any]) -> None:
    known = options_of(model)
    for name in options.keys() - known:
        hint = suggest(name, known) if known else "It takes none."
        raise ReliabilityError(f"The model '{model.name}' has no option '{name}'. {hint}")


def _vetted(result: object, data: FailureData) -> Fit:
    if not isinstance(result, Fit) or result.status not in get_args(Status):
        raise ReliabilityError("it did not return a Fit with a known status.")
    reason = clean(str(result.reason), 500) or f"The model reports: {result.status}."
    if result.status in ("failed", "not-applicable"):
        return Fit(status=result.status, reason=reason)
    result = replace(
        result,
        reason=reason,
        log_likelihood=None if result.log_likelihood is None else _number(result.log_likelihood),
        total_faults=None if result.total_faults is None else _number(result.total_faults),
        parameters={clean(str(name)): _number(value) for name, value in result.parameters.items()},
        scores={clean(str(name)): _number(value) for name, value in result.scores.items()},
        degrees=len(result.parameters) if result.degrees is None else int(result.degrees),
    )
    curve = result.expected_faults(data.end * _CHECKED_AT)
    if curve is not None and not (np.all(curve >= 0) and np.isfinite(curve[:-2]).all()):
        raise ReliabilityError("its expected number of faults is negative or is not a number.")
    if curve is not None and np.any(np.diff(curve) < -1e-6 * curve[-3]):
        raise ReliabilityError("its expected number of faults falls as time goes on.")
    if result.survival is not None and not 0 <= (result.reliability(data.end / 10) or 0) <= 1:
        raise ReliabilityError("its survival function is not a probability.")
    if (result.total_faults or 0) < 0:
        raise ReliabilityError("its total is negative.")
    if result.status == "unbounded" or (result.total_faults or 0) > LARGEST_TOTAL_RATIO * max(data.faults, 1):
        reason = reason if result.status == "unbounded" else UNBOUNDED
        return replace(result, status="unbounded", reason=reason, total_faults=None, parameters={})
    return result


def _number(value: float) -> float:
    if not math.isfinite(value):
        raise ReliabilityError("it returned a number that is not finite.")
    return float(value)
