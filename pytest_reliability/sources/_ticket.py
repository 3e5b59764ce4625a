"""A ticket in the same terms from every tracker."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Ticket:
    """One issue of any kind. Give what the tracker says, and `ticket_data` decides whether it is a fault.

    Attributes:
        created, closed, updated: Moments with a time zone.
        key: What tells it from the others, such as "#12". A ticket that comes twice counts once.
        type, labels: What marks a bug.
        status, resolution: The tracker's own words. They mark duplicates and rejected reports.
        is_open: None if the tracker does not say.
        milestones: Every milestone or version that it names.
        affects: The versions that it affects; None where the tracker has no such field, and labels or milestones tell.
        damage: What one failure costs, for a demonstration test.
    """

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
    affects: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for moment in (self.created, self.closed or self.created, self.updated or self.created):
            if not isinstance(moment, datetime) or moment.tzinfo is None:
                raise TypeError(f"a Ticket's dates must be datetimes with a time zone, not {moment!r}")
        if str in map(type, (self.labels, self.milestones, self.affects)):
            raise TypeError("a Ticket's labels, milestones and affects are tuples of texts, not one text")
        if not isinstance(self.key, str) or self.is_open not in (True, False, None):
            raise TypeError("a Ticket's key is a text, and its is_open is True, False or None")


@dataclass(frozen=True, kw_only=True)
class TicketBatch:
    """Every ticket that one source gave.

    Attributes:
        name, notes, doubts: As in `Origin`.
        fetched: When the tracker was read, which ends the observation. Without it, the last date in the tickets does.
        labels, types, milestone: Where the tracker was asked for these alone.
        releases: Each version that the tracker has a date for, past or planned, with that date.
    """

    name: str
    tickets: Sequence[Ticket]
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    fetched: datetime | None = None
    labels: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    milestone: str | None = None
    releases: tuple[tuple[str, datetime], ...] = ()

    def __post_init__(self) -> None:
        if str in map(type, (self.notes, self.doubts, self.labels, self.types)):
            raise TypeError("a TicketBatch's notes, doubts, labels and types are tuples of texts, not one text")
