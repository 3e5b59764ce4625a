"""What only test runs know."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime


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
class Recorded:
    """Empty for a tracker or a table."""

    runs: tuple[RunSummary, ...] = ()
    change_since: str | None = None  # how the checkout differs from the code that was last tested
    attempts: tuple[Attempt, ...] | None = None  # the last is at the current revision
    attempts_of: tuple[str, tuple[str, ...]] | None = None  # the kind of plan, and the tests, gathered for
    variants: Mapping[str, Mapping[str, bool]] = field(default_factory=dict)  # input: implementation: failed
