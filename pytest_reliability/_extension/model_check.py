"""The check that a model's author can run in their own tests."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.engine import PoissonModel
from pytest_reliability._statistics.fitting.formula import NHPPModel
from pytest_reliability._statistics.fitting.guard import fit_model, quietly
from pytest_reliability._statistics.fitting.result import Fit, Model

from .registry import NAME_RULE, is_allowed_name

_FAULTS, _END, _PERIODS = 20_000, 100.0, 50
_GRID = np.linspace(0, _END, 2001)
# Shares of the faults found by each share of the time. A model needs to suit only one of them.
_SHAPES: tuple[Callable[[Array], Array], ...] = (
    lambda u: 1 - (1 + 6 * u) * np.exp(-6 * u),
    lambda u: 2 - np.exp(-25 * u) - np.exp(-3 * u),
    lambda u: 1 - np.exp(-3 * u),
    lambda u: 1 + (3 * np.exp(-15 * u) - 15 * np.exp(-3 * u)) / 12,
    lambda u: np.log1p(20 * u),
)


def check_model(model: Model) -> None:
    """Raise AssertionError unless the model starts at zero, never falls, is independent
    of the time unit, and recovers the parameters that a history was simulated from.

    >>> check_model(NHPPModel("tanh", {"a": "faults", "b": "rate"}, lambda t, a, b: a * np.tanh(b * t)))
    """
    __tracebackhide__ = True
    with quietly():
        problems = list(_problems(model))
    if not is_allowed_name(model.name):
        problems.append(f"has a name that the registry would refuse ({NAME_RULE.rstrip('.')})")
    if problems:
        raise AssertionError(f"The model '{model.name}' " + "; it ".join(dict.fromkeys(problems)) + ".")


def _problems(model: Model) -> Iterator[str]:
    unrecovered = ["converges on none of the sample histories"]
    for shape in _SHAPES:
        expected = _FAULTS * shape(_GRID / _END) / shape(np.ones(1))
        fit = fit_model(model, _history(expected, as_counts=True))
        if fit.status == "not-applicable":
            fit = fit_model(model, _history(expected / 4, as_counts=False))
        if fit.status == "failed":
            yield f"cannot be fitted ({fit.reason.rstrip('.')})"
            return
        if fit.status != "converged":
            continue
        flaws = [*_curve_problems(model, fit), *_unit_problems(model, fit)]
        yield from flaws
        unrecovered = [] if flaws else list(_recovery_problems(model, fit))
        if not unrecovered:
            return
    yield from unrecovered


def _history(expected: Array, *, as_counts: bool, seed: int | None = None) -> FailureData:
    """Exactly as `expected` along the grid, or with a seed, a Poisson process with that mean."""
    size = int(min(1.1 * expected[-1] + 100, 10 * _FAULTS))
    steps = np.ones(size) if seed is None else np.random.default_rng(seed).exponential(size=size)
    arrivals = np.cumsum(steps) - steps[0] / 2
    times = np.interp(arrivals[arrivals < expected[-1]], expected, _GRID)
    if not as_counts:
        return FailureData.from_times(times, _END)
    counts, edges = np.histogram(times, _PERIODS, (0, _END))
    return FailureData.from_counts(counts, edges[1:], effort=1 + 0.3 * np.sin(np.pi * edges[1:] / _END))


def _curve(model: Model, fit: Fit, times: Array) -> Array | None:
    if isinstance(model, NHPPModel):
        # The author's own formula, without the engine's care at time zero.
        try:
            return np.array([model.mean_value(time, **fit.parameters) for time in times], dtype=float)
        except (ArithmeticError, ValueError):
            return fit.expected_faults(times)
    return fit.expected_faults(times)


def _curve_problems(model: Model, fit: Fit) -> Iterator[str]:
    curve = _curve(model, fit, np.append(_GRID, np.geomspace(_END, 4 * _END, 50)))
    if curve is None:
        yield "gives no mean_value"
        return
    # A curve fitted by least squares has no likelihood, and may have an offset by its definition.
    if fit.log_likelihood is not None and not abs(curve[0]) <= 1e-9 * _FAULTS:
        yield f"does not start at zero: it expects {curve[0]:.3g} faults at time 0"
    if not np.all(np.diff(curve) >= -1e-9 * _FAULTS):
        yield "expects fewer faults as time goes on"


def _unit_problems(model: Model, fit: Fit) -> Iterator[str]:
    assert fit.data is not None
    for factor in (1e-6, 1e9):
        other = fit_model(model, replace(fit.data, times=fit.data.times * factor, end=_END * factor))
        pairs = (
            (other.total_faults, fit.total_faults),
            (other.faults_within(factor * _END), fit.faults_within(_END)),
        )
        if other.status != fit.status or not all(_close(a, b, 0.01, 1) for a, b in pairs):
            yield (
                "depends on the time unit: check each parameter's kind, let time enter only as rate * t or t / time "
                "(write (b * t) ** c, not b * t ** c), and compare no time with a constant"
            )


def _recovery_problems(model: Model, fit: Fit) -> Iterator[str]:
    if isinstance(model, NHPPModel):
        # Away from where the search last ended, or it could return there without the data leading it.
        nudged = {
            name: value * (0.7 if index % 2 or model.parameters[name] == "fraction" else 1.3)
            for index, (name, value) in enumerate(fit.parameters.items())
        }
        fit = replace(fit, parameters=nudged)
    assert fit.data is not None
    curve = _curve(model, fit, _GRID)
    assert curve is not None
    refit = fit_model(model, _history(curve, as_counts=fit.data.counts is not None, seed=1))
    again = refit.expected_faults(_GRID)
    if again is None or np.abs(again - curve).max() > 0.05 * curve[-1]:
        yield "does not recover the curve that a history was simulated from"
    elif isinstance(model, PoissonModel):
        for name, value in fit.parameters.items():
            if not _close(refit.parameters.get(name), value, 0.2, 0):
                yield f"does not recover its parameter '{name}', which the data may be unable to tell from another"


def _close(first: float | None, second: float | None, share: float, slack: float) -> bool:
    if first is None or second is None:
        return first is second
    return abs(first - second) <= share * abs(second) + slack
