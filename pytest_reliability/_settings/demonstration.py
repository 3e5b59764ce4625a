"""What a user asks of a demonstration test, in the settings, on the command line or from Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from pytest_reliability._base.errors import ReliabilityError

from . import values
from .schema import checked, key_of, setting

# What each design needs, and what else it may be given. "target" and "limit" stand for each kind's own keys.
_PRIOR = {"prior_failures", "prior_exposure", "prior_from_history"}
_DESIGNS = {
    "risk": ({"target", "producer_risk", "consumer_risk"}, set()),
    "damage": ({"target", "producer_risk", "consumer_risk", "target_damage", "maximum_damage"}, set()),
    "sequential": ({"target", "producer_risk", "consumer_risk"}, set()),
    "divergence": ({"target"}, {"max_failures", "budget"}),
    "zero-failure": ({"consumer_risk"}, {"target", "producer_risk"}),
    "bayesian": ({"consumer_risk"}, {"target", "producer_risk", *_PRIOR}),
}
_LEVELS = {"time": ("target_mtbf", "minimum_mtbf"), "trials": ("target_rate", "maximum_rate")}


@dataclass(frozen=True, kw_only=True)
class Request:
    target_mtbf: float | None = setting(values.positive, "time", "X", "the mean time between failures aimed at")
    minimum_mtbf: float | None = setting(values.positive, "time", "X", "the worst that can be tolerated")
    target_rate: float | None = setting(values.probability, "trials", "P", "the chance of a failed trial aimed at")
    maximum_rate: float | None = setting(values.probability, "trials", "P", "the worst that can be tolerated")

    producer_risk: float | None = setting(values.risk, "plan", "A", "of rejecting software that is on target")
    consumer_risk: float | None = setting(values.risk, "plan", "B", "of accepting software at the worst level")
    design: str = setting(values.one_of(*_DESIGNS), "plan", "NAME", "one of: " + ", ".join(_DESIGNS), "risk")
    max_failures: int | None = setting(values.whole, "plan", "N", "divergence: the failures to allow")
    budget: float | None = setting(values.positive, "plan", "X", "divergence: the most time or trials to spend")
    target_damage: float | None = setting(values.positive, "plan", "D", "the mean damage of a failure aimed at")
    maximum_damage: float | None = setting(values.positive, "plan", "D", "the worst mean damage to tolerate")
    prior_failures: float | None = setting(values.positive, "plan", "A", "bayesian: the prior's first parameter")
    prior_exposure: float | None = setting(values.positive, "plan", "B", "bayesian: its time, or its passed trials")
    prior_from_history: bool = setting(
        values.switch, "plan", "", "bayesian: take the prior from late testing at earlier revisions", False
    )
    tests: tuple[str, ...] = setting(
        values.ListOf(values.text), "plan", "PATTERN", "the tests that count: a path, a test id or a glob", ()
    )

    @classmethod
    def of(cls, given: Mapping[str, Any], place: str) -> Self:
        fields = checked(cls, given, place)
        if "design" not in fields and fields.keys() & {"target_damage", "maximum_damage"}:
            fields["design"] = "damage"
        request = cls(**fields)
        if problem := request._problem({name for name, value in fields.items() if value is not False}):
            raise ReliabilityError(f"{place}: {problem}")
        return request

    @property
    def kind(self) -> str:
        return "time" if self.target_mtbf or self.minimum_mtbf else "trials"

    @property
    def good(self) -> float | None:
        """The failure rate, or the chance of a failed trial, at the target."""
        return 1 / self.target_mtbf if self.target_mtbf else self.target_rate

    @property
    def bad(self) -> float:
        return 1 / self.minimum_mtbf if self.minimum_mtbf else self.maximum_rate or 0

    def _problem(self, given: set[str]) -> str | None:
        if sum(not given.isdisjoint(keys) for keys in _LEVELS.values()) != 1:
            return "give either target-mtbf and minimum-mtbf, or target-rate and maximum-rate."
        target, limit = _LEVELS[self.kind]
        needed, allowed = ({target if name == "target" else name for name in names} for names in _DESIGNS[self.design])
        if missing := (needed | {limit}) - given:
            return f"the {self.design} design needs {_listed(missing)}."
        if unused := given - needed - allowed - {limit, "design", "tests"}:
            return f"the {self.design} design has no use for {_listed(unused)}. Leave that out, or change the design."
        if not 1e-100 < (self.good or self.bad) < 1e100 or not 1e-100 < self.bad < 1e100:
            return f"{key_of(limit)} or its target is too extreme to plan for. Use another unit."
        if self.good is not None and self.good >= self.bad:
            order = "above" if self.kind == "time" else "below"
            return f"no test can tell the two levels apart unless {key_of(target)} is {order} {key_of(limit)}."
        if (self.target_damage or 0) > (self.maximum_damage or 0):
            return "target-damage cannot be above maximum-damage."
        if self.design == "divergence" and len(given & allowed) != 1:
            return "the divergence grows without end as a test gets longer. Give either max-failures or budget."
        if self.design == "bayesian" and given & _PRIOR not in (
            _PRIOR - {"prior_from_history"},
            {"prior_from_history"},
        ):
            return "the bayesian design needs prior-failures and prior-exposure, or else prior-from-history."
        return None


def _listed(names: set[str]) -> str:
    return " and ".join(sorted(map(key_of, names)))
