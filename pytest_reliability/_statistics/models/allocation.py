"""Spending the next period's effort (Nagaraju, Jayasinghe and Fiondella, 2020).

Effort x finds G = (ω − N)(1 − (1 − h)^exp(β·x)) faults. That grows with β·x alone, so all of a budget goes to the
kind with the largest β for its cost.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pytest_reliability._statistics.fitting.result import Fit

from .covariate import BETA
from .hazards import HAZARDS


@dataclass(frozen=True)
class Allocation:
    budget: float
    faults: float
    effort: Mapping[str, float]


class Allocator:
    def __init__(self, fit: Fit, hazard: str, costs: Mapping[str, float]) -> None:
        """`fit` has converged, and `costs` has each of its covariates."""
        assert fit.data
        own = (fit.parameters[parameter.name] for parameter in HAZARDS[hazard].parameters)
        self._log_missed = float(HAZARDS[hazard].log_missed(len(fit.data.times) + 1.0, *own))
        self._costs, self.left = costs, fit.parameters["omega"] - fit.data.faults
        yields = {name: fit.parameters[BETA + name] / cost for name, cost in costs.items()}
        self._best = max(yields, key=lambda name: yields[name])
        self._yield = max(yields[self._best], 0)

    def most_faults(self, budget: float) -> Allocation:
        budget *= self._yield > 0  # effort that finds nothing is not spent
        faults = -self.left * np.expm1(self._log_missed * math.exp(min(self._yield * budget, 600)))
        effort = dict.fromkeys(self._costs, 0.0) | {self._best: budget / self._costs[self._best]}
        return Allocation(budget, float(faults), effort)

    def least_budget(self, faults: float) -> Allocation | None:
        """None where no effort would find so many."""
        if faults >= self.left or not self._log_missed:
            return None
        needed = math.log(math.log1p(-faults / self.left) / self._log_missed)
        if needed <= 0:
            return self.most_faults(0)
        return self.most_faults(needed / self._yield) if self._yield else None
