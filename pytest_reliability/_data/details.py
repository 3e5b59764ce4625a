"""What a source knows beyond the numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, kw_only=True, slots=True)
class Fault:
    """One distinct fault. `found` and `fixed` are places on the data's axis.

    `found` is None for a fault from before the observation began: it is listed, but not modelled.
    `is_open` is None where the source does not say whether faults get fixed.
    """

    found: float | None
    title: str = ""
    id: str = ""
    is_open: bool | None = None
    fixed: float | None = None
    found_on: datetime | None = None
    fixed_on: datetime | None = None
    component: str | None = None
    severity: str | None = None
    damage: float | None = None
    url: str | None = None
    location: str | None = None
    message: str | None = None
    tests: tuple[str, ...] = ()
    strikes: int = 1
    new: bool = False
    regressed: bool = False
    flaky: bool = False
    known: bool = False

    @property
    def status(self) -> str:
        if self.flaky:
            return "flaky"
        if not self.is_open:
            return "found" if self.is_open is None else "fixed"
        return "known" if self.known else "regressed" if self.regressed else "new" if self.new else "open"


@dataclass(frozen=True, slots=True)
class RunSummary:
    end: float  # on the axis
    finished: datetime
    executions: int
    repeats: int
    revision: str | None
    found: int = 0
    fixed: int = 0


@dataclass(frozen=True)
class Attempt:
    """What a demonstration test saw at one revision: an amount, and where in it failures struck."""

    amount: float
    failures: tuple[tuple[float, float | None], ...] = ()  # place and damage, in order
    revision: str | None = None
    repeats: int = 0
    totals_only: bool = False  # the places are unknown


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where failure data came from, and how it was read."""

    name: str = "the given data"
    notes: tuple[str, ...] = ()
    set_aside: Mapping[str, int] = field(default_factory=dict)  # how many each rule removed
    doubts: tuple[str, ...] = ()  # why the data may be incomplete or stale; any of them stops a gate
    start: datetime | None = None  # given where the axis is days since this moment
    runs: tuple[RunSummary, ...] = ()
    attempts: tuple[Attempt, ...] | None = None  # the last is at the current revision
    attempts_of: tuple[str, tuple[str, ...]] | None = None  # the kind of plan, and the tests, gathered for
    variants: Mapping[str, Mapping[str, bool]] = field(default_factory=dict)  # input: implementation: failed
