"""How much more testing: until a target is met, or until it stops paying."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData

from .outlook import Forecaster, Outlook

# Further testing, as a multiple of that done. Past the last step, a forecast would be a guess.
_LADDER = np.geomspace(1 / 64, 8, 46)


class GateSimulation:
    """Plays the future forward along the forecast's quantiles, and judges each target as the gate then would.

    Asking when the curves themselves meet a target would promise too little
    testing: the gate passes only once there is evidence that they do.
    """

    def __init__(self, forecaster: Forecaster, outlook: Outlook, levels: Sequence[float]) -> None:
        self._forecaster, self._outlook, self._levels = forecaster, outlook, levels
        self._further = _LADDER * outlook.data.end
        self._paths = cache(lambda: np.maximum.accumulate(outlook.new_faults(self._further, levels), axis=0))
        self._later = cache(self._outlook_at)

    def testing_until(self, is_met: Callable[[Outlook], bool]) -> list[float]:
        """For each level; infinite where the target is still not met at the end of the ladder."""
        needed = [self._first_step(path, is_met) for path in range(len(self._levels))]
        return sorted(needed)

    def _first_step(self, path: int, is_met: Callable[[Outlook], bool]) -> float:
        low, high = -1, len(_LADDER)
        while high - low > 1:
            middle = (low + high) // 2
            later = self._later(path, middle)
            low, high = (low, middle) if later and is_met(later) else (middle, high)
        return float(self._further[high]) if high < len(_LADDER) else math.inf

    def _outlook_at(self, path: int, step: int) -> Outlook | None:
        data, found = self._outlook.data, self._paths()[: step + 1, path]
        if found[-1] > 1000 * data.faults:
            return None
        past = np.linspace(0, data.end, 201)[1:] if data.counts is None else data.times
        ahead = np.linspace(0, self._further[step], 41)[1:]
        coming = np.round(np.interp(ahead, np.append(0, self._further[: step + 1]), np.append(0, found)))
        cumulative = np.append(data.found_by(past), data.faults + coming)
        longer = FailureData.from_counts(np.diff(cumulative, prepend=0), np.append(past, data.end + ahead))
        return self._forecaster.outlook(longer)


def cheapest_release(outlook: Outlook, testing: float, saving: float, levels: Sequence[float]) -> Array:
    """The further testing that costs least, where each unit costs `testing` and each fault found saves `saving`."""
    shares = np.append(0, np.geomspace(1e-3, 100, 400))
    ahead = shares * outlook.data.end
    best = np.sort(
        shares[(saving * outlook.expected(ahead, np.asarray(levels)) - testing * ahead[:, None]).argmax(axis=0)]
    )
    return np.where(best < shares[-1], best * outlook.data.end, np.inf)
