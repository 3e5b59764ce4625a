"""Fitting and judging one model, from Python."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Unpack, overload

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._extension.registry import registry
from pytest_reliability._settings.keywords import ModelOptions
from pytest_reliability._statistics.diagnostics import parts
from pytest_reliability._statistics.diagnostics.diagnosis import Diagnosis, diagnosis
from pytest_reliability._statistics.fitting.guard import fit_model
from pytest_reliability._statistics.fitting.result import Fit, Model

from .api import checked_data


@overload
def fit(data: FailureData, model: str, **options: Unpack[ModelOptions]) -> Fit: ...
@overload
def fit(data: FailureData, model: Model, **options: object) -> Fit: ...
def fit(data: FailureData, model: str | Model, **options: object) -> Fit:
    """Fit one model, given by name or as an object. docs/models.md lists the names and their options.

    Whatever the data, the result has a `status` and a `reason`; only an unknown model or option raises
    ReliabilityError. Parameters are in the data's unit.

    >>> from pytest_reliability import load
    >>> result = fit(load("example:tohma"), "exponential")
    >>> result.status, round(result.total_faults, 1)
    ('converged', 497.3)
    """
    return _fitter(model, options)(checked_data(data))


def fit_phases(
    data: FailureData, model: str | Model, splits: Iterable[float], **options: Unpack[ModelOptions]
) -> parts.Parts:
    """Fit the model to the stretches before, between and after `splits`, which are times in the data's unit.

    The result has each phase's `fits`. Only the last phase adds to its `residual_faults`.

    >>> from pytest_reliability import load
    >>> list(fit_phases(load("example:tohma"), "exponential", [60]).fits)
    ['Phase 1: 0 to 60', 'Phase 2: 60 to 111']
    """
    return parts.by_phase(_fitter(model, options), checked_data(data), splits)


def fit_components(data: FailureData, model: str | Model, **options: Unpack[ModelOptions]) -> parts.Parts:
    """Fit the model to each component's faults, and add up what remains in each.

    It raises ReliabilityError if no fault has a component.

    >>> from pytest_reliability import Fault
    >>> faults = [Fault(found=day, component="ui" if day % 2 else "db") for day in range(1, 9)]
    >>> list(fit_components(FailureData.from_times(range(1, 9), 40, details=faults), "exponential").fits)
    ['db', 'ui']
    """
    if not checked_data(data).components():
        raise ReliabilityError(f"No fault in {data.origin.name} has a component. Give a table a 'component' column.")
    return parts.by_component(_fitter(model, options), data)


def diagnose(
    data: FailureData, model: str | Model, steps: int | None = None, **options: Unpack[ModelOptions]
) -> Diagnosis:
    """How well one model suits the data: the trend, the goodness of fit, and its predictions one step ahead.

    Each step refits the model, so give a number of `steps` to save time on long data.

    >>> from pytest_reliability import load
    >>> found = diagnose(load("example:tohma"), "exponential", steps=5)
    >>> round(found.laplace_factor, 2), len(found.predictions.steps)
    (-18.33, 5)
    """
    return diagnosis(_fitter(model, options), checked_data(data), steps)


def _fitter(model: str | Model, options: Mapping[str, object]) -> Callable[[FailureData], Fit]:
    if isinstance(model, str):
        model = registry().models[model]
    elif not isinstance(model, Model):
        raise ReliabilityError("A model is the name of a registered one, or an object with a name and a fit method.")
    return partial(fit_model, model, options=options)
