"""Gathering pages of tickets. A loop is an error, never a shorter history."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from tqdm import tqdm

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._errors import ReliabilityError
from pytest_reliability._settings.keys import Settings
from pytest_reliability._text import redact

from .._reading.limits import MOST_ROWS
from .._tickets import snapshot
from .._tickets.rules import ticket_data
from .._tickets.ticket import Batch, Ticket

_MOST_BARREN_PAGES = 5


class Gathered:
    def __init__(self, name: str, secrets: list[str], progress: "tqdm[Any]") -> None:
        self.name, self._secrets, self._progress = name, secrets, progress
        self.tickets: dict[object, Ticket] = {}
        self._in_this_query: set[object] = set()
        self._cursors: set[str] = set()
        self._barren = 0

    def begin_query(self) -> None:
        self._in_this_query, self._cursors, self._barren = set(), set(), 0

    def add_page(self, tickets: Iterable[tuple[object, Ticket]], next_cursor: str | None) -> None:
        page = {identity: replace(t, title=redact(t.title, self._secrets)) for identity, t in tickets}
        self._barren = 0 if page.keys() - self._in_this_query else self._barren + 1
        self._in_this_query.update(page)
        self._progress.update(len(page.keys() - self.tickets.keys()))
        self.tickets |= page
        if next_cursor is not None and (next_cursor in self._cursors or self._barren >= _MOST_BARREN_PAGES):
            raise self.incomplete("the server's pages go round in a loop")
        if len(self.tickets) > MOST_ROWS:
            raise ReliabilityError(f"{self.name} is over the limit of {MOST_ROWS:,} tickets. Ask for fewer.")
        self._cursors.add(next_cursor or "")

    def incomplete(self, why: str) -> ReliabilityError:
        return ReliabilityError(
            f"{self.name} could not be read whole: {why}, after {len(self.tickets):,} tickets. "
            "Try again, or ask for fewer tickets."
        )

    def failure_data(self, settings: Settings, **about: Any) -> FailureData:
        batch = Batch(
            name=self.name,
            tickets=list(self.tickets.values()),
            fetched=datetime.now(UTC),
            milestone=settings.milestone,
            **about,
        )
        if settings.snapshot:
            snapshot.save(batch, settings.snapshot)
        return ticket_data(batch, settings)


@contextmanager
def gathering(name: str, secrets: list[str]) -> Iterator[Gathered]:
    # disable=None shows progress on a terminal only.
    with tqdm(desc=name[:40], unit=" tickets", disable=None, leave=False) as progress:
        yield Gathered(name, secrets, progress)


def from_environment(*names: str) -> str | None:
    return next(filter(None, (os.environ.get(name, "").strip() for name in names)), None)
