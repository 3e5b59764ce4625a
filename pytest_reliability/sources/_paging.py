"""Gathering pages of tickets. A loop is an error, never a shorter history."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Self, TypedDict, Unpack

from tqdm import tqdm

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import redact
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings

from . import _snapshot as snapshot
from ._rules import ticket_data
from ._ticket import Ticket, TicketBatch

_MOST_BARREN_PAGES = 5
_MOST_TICKETS = 2_000_000


class _About(TypedDict, total=False):
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    labels: tuple[str, ...]
    types: tuple[str, ...]
    releases: tuple[tuple[str, datetime], ...]


class TicketPages:
    """Gathers a tracker's tickets page by page. Use it in a `with` block, which shows progress on a terminal.

    A paging loop raises ReliabilityError. `secrets` are masked in titles.
    """

    def __init__(self, name: str, secrets: Iterable[str | None] = ()) -> None:
        self.name, self._secrets = name, list(filter(None, secrets))
        self.tickets: dict[object, Ticket] = {}
        self._progress = tqdm(desc=name[:40], unit=" tickets", disable=None, leave=False)
        self.begin_query()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._progress.close()

    def begin_query(self) -> None:
        """Say that the next pages answer another query, so that tickets seen before are no sign of a loop."""
        self._in_this_query: set[object] = set()
        self._cursors: set[str] = set()
        self._barren = 0

    def add(self, tickets: Iterable[Ticket] | Mapping[str, Ticket], next_cursor: str | None) -> None:
        """One page. `next_cursor` is whatever leads to the next, or None on the last.

        Tickets are told apart by `key`. Where keys can change, give a mapping from ids that cannot.
        """
        by_id = tickets if isinstance(tickets, Mapping) else {t.key or object(): t for t in tickets}
        page = {identity: replace(t, title=redact(t.title, self._secrets)) for identity, t in by_id.items()}
        self._barren = 0 if page.keys() - self._in_this_query else self._barren + 1
        self._in_this_query.update(page)
        self._progress.update(len(page.keys() - self.tickets.keys()))
        self.tickets.update(page.items())
        if next_cursor is not None and (next_cursor in self._cursors or self._barren >= _MOST_BARREN_PAGES):
            raise self.incomplete("the server's pages go round in a loop")
        if len(self.tickets) > _MOST_TICKETS:
            raise ReliabilityError(f"{self.name} is over the limit of {_MOST_TICKETS:,} tickets. Ask for fewer.")
        self._cursors.add(next_cursor or "")

    def incomplete(self, why: str) -> ReliabilityError:
        """The error to raise where a page is missing or makes no sense."""
        return ReliabilityError(
            f"{self.name} could not be read whole: {why}, after {len(self.tickets):,} tickets. "
            "Try again, or ask for fewer tickets."
        )

    def failure_data(self, settings: Settings, **about: Unpack[_About]) -> FailureData:
        """`ticket_data` of all the pages, observed until now. It also saves any snapshot that the user asked for."""
        batch = TicketBatch(
            name=self.name,
            tickets=list(self.tickets.values()),
            fetched=datetime.now(UTC),
            milestone=settings.milestone,
            **about,
        )
        if settings.snapshot:
            snapshot.save(batch, settings.snapshot)
        return ticket_data(batch, settings)
