"""One model fitted to each phase or component, and the parts totalled."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from pytest_reliability._base.words import number
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._statistics.fitting.result import Fit


@dataclass(frozen=True)
class Parts:
    """A total is None unless every part gives its share. A part with no faults adds none."""

    fits: Mapping[str, Fit]
    consecutive: bool  # phases follow one another; components run side by side

    @property
    def faults(self) -> int:
        return sum(fit.data.faults for fit in self.fits.values() if fit.data)

    @property
    def residual_faults(self) -> float | None:
        """What an earlier phase left was there for the later ones to find, so only the last phase's counts."""
        fits = list(self.fits.values())
        if self.consecutive:
            return fits[-1].residual_faults
        return _sum(fit.residual_faults for fit in fits if fit.data and fit.data.faults)

    @property
    def total_faults(self) -> float | None:
        return None if self.residual_faults is None else self.faults + self.residual_faults

    @property
    def sum_of_totals(self) -> float | None:
        """Each part's own total, added up. For phases, right where each tests different code."""
        return _sum(fit.total_faults for fit in self.fits.values() if fit.data and fit.data.faults)


def by_phase(fit: Callable[[FailureData], Fit], data: FailureData, splits: Iterable[float]) -> Parts:
    fits, start = {}, 0.0
    for index, phase in enumerate(data.phases(splits), 1):
        fits[f"Phase {index}: {number(start)} to {number(start + phase.end)}"] = fit(phase)
        start += phase.end
    return Parts(fits, consecutive=True)


def by_component(fit: Callable[[FailureData], Fit], data: FailureData) -> Parts:
    return Parts({name: fit(part) for name, part in data.components().items()}, consecutive=False)


def _sum(values: Iterable[float | None]) -> float | None:
    listed = list(values)
    return None if not listed or None in listed else sum(value or 0 for value in listed)
