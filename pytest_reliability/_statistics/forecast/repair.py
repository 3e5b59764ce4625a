"""How long faults take to fix."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from pytest_reliability._data.fault import Fault

_FEWEST_FIXES = 3


@dataclass(frozen=True)
class Repair:
    """In days. Faults still open count too, or the slowest fixes would never be seen."""

    fixes: int
    median: float | None  # Kaplan–Meier; None while more than half are still open
    mean: float  # all the time that faults stood open, for each fix


def repair_times(faults: Iterable[Fault], now: datetime) -> Repair | None:
    """The median of Kaplan and Meier's estimate, S = Π(1 − fixed/at risk)."""
    spans = sorted(
        (max(((fault.fixed_on or now) - fault.found_on) / timedelta(days=1), 0), fault.fixed_on is None)
        for fault in faults
        if fault.found_on and (fault.fixed_on or fault.is_open)
    )
    days, still_open = np.array(spans, dtype=float).reshape(-1, 2).T
    fixes = int(len(days) - still_open.sum())
    if fixes < _FEWEST_FIXES:
        return None
    surviving = np.cumprod(1 - (1 - still_open) / np.arange(len(days), 0, -1))
    halved = np.flatnonzero(surviving <= 0.5 + 1e-12)
    return Repair(fixes, float(days[halved[0]]) if len(halved) else None, float(days.sum()) / fixes)
