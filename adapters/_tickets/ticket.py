"""A ticket in the same terms from every tracker."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Ticket:
    created: datetime
    key: str = ""
    title: str = ""
    type: str = ""
    labels: tuple[str, ...] = ()
    status: str = ""
    resolution: str = ""
    is_open: bool | None = None
    closed: datetime | None = None
    updated: datetime | None = None
    severity: str = ""
    component: str = ""
    milestones: tuple[str, ...] = ()
    url: str = ""
    damage: float | None = None
    is_pull_request: bool = False


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Everything that one source gave."""

    name: str
    tickets: Sequence[Ticket]
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    fetched: datetime | None = None  # for an export, the observation ends at its last date instead
    # Where the tracker was asked for these alone.
    labels: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    milestone: str | None = None


def cut_short(rows: int, limit: str, remedy: str) -> str:
    return (
        f"The file has exactly {rows:,} tickets, {limit}, so it may be cut short. "
        f"{remedy}, or if it is whole, say so with --whole-export."
    )
