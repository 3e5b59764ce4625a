"""How the forecast would have fared on the user's own history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_reliability._data.failure_data import FailureData

from .outlook import Forecaster

_CUTS = (0.35, 0.5, 0.65, 0.8)


@dataclass(frozen=True)
class PastForecast:
    """A forecast made `at` an earlier time, of the faults between then and the end."""

    at: float
    known: int
    lower: float
    median: float
    upper: float
    actual: int

    @property
    def held(self) -> bool:
        return self.lower <= self.actual <= self.upper


def backtest(forecaster: Forecaster, data: FailureData, levels: Sequence[float]) -> Iterator[PastForecast]:
    cuts = {early.end: early for early in (data.until(share * data.end) for share in _CUTS)}
    for early in cuts.values():
        if outlook := forecaster.outlook(early):
            lower, median, upper = outlook.new_faults([data.end - early.end], levels)[0].tolist()
            yield PastForecast(early.end, early.faults, lower, median, upper, data.faults - early.faults)
