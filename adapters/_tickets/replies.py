"""Tickets in JSON files: gh's exports, saved API replies and our own snapshots."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

import numpy as np

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import Ticket, TicketBatch, excerpt, read_snapshot

from .._doubts import ONLY_OPEN_TICKETS, cut_short
from .._reading.limits import DEEPEST_NESTING
from .._reading.text import Text
from . import records

_PAGE_KEYS = "issues items total total_count incomplete_results nextPageToken isLast errorMessages message".split()
_SNAPSHOT_KEYS = [
    "pytest_reliability_snapshot",
    *(field.name for kind in (TicketBatch, Ticket) for field in fields(kind)),
]
_KEPT = records.KEYS.union(_PAGE_KEYS, _SNAPSHOT_KEYS)
_NOT_A_BRACKET = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++', re.DOTALL)
_SPACE = re.compile(r"[\s\ufeff]*")
_USUAL_LIMITS = {
    30: "gh's default and GitHub's page size",
    100: "one full page",
    1000: "where a search stops",
}


@dataclass
class _Pages:
    tickets: list[Ticket] = field(default_factory=list)
    releases: dict[str, datetime] = field(default_factory=dict)
    promised: int = 0
    has_more: bool = False
    says_if_whole: bool = False


def is_json(text: Text) -> bool:
    return bool(re.match(r'\s*(?:(?://|#|```).*\s*)?(?:\{\s*["}]|\[\s*(?:[][{"]|\d+\s*[],]|$))', text.head(4096)))


def documents(text: str, name: str) -> Iterator[Any]:
    """One document, or several end to end as `gh api --paginate` writes them. Only the keys we use are kept."""
    brackets = np.frombuffer(_NOT_A_BRACKET.sub("", text).encode(), dtype=np.uint8)
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > DEEPEST_NESTING:
        raise ReliabilityError(
            f"{name} is nested over the limit of {DEEPEST_NESTING} levels. It is no list of tickets."
        )
    decoder = json.JSONDecoder(object_hook=lambda found: {k: v for k, v in found.items() if k in _KEPT}, strict=False)
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, space.end())
        except ValueError as error:
            raise ReliabilityError(f"{name} is not valid JSON, or is cut short: {error}. Export it again.") from None
        yield document


def read(text: Text, settings: Settings) -> TicketBatch:
    name, pages = text.name, _Pages()
    for document in documents(text.raw.decode(text.encoding), name):
        if saved := read_snapshot(document, name, settings):
            return saved
        _gather(document, pages, name)
    got = len({ticket.key or index for index, ticket in enumerate(pages.tickets)})
    if (pages.has_more or got < pages.promised) and not settings.whole_export:
        raise ReliabilityError(
            f"{name} is cut short: it has {got:,} tickets, and its reply says that there are more. "
            "Save every page into the file, one after another, or read the tracker directly."
        )
    doubts, notes = [], ["Read as saved tracker tickets.", *text.notes]
    if got in _USUAL_LIMITS and not pages.says_if_whole and not settings.whole_export:
        doubts.append(cut_short(got, _USUAL_LIMITS[got], "With gh, export --state all --limit 100000"))
    if got and all(ticket.is_open for ticket in pages.tickets) and not settings.whole_export:
        doubts.append(ONLY_OPEN_TICKETS)
    return TicketBatch(
        name=name,
        tickets=pages.tickets,
        notes=tuple(notes),
        doubts=tuple(doubts),
        releases=tuple(pages.releases.items()),
    )


def _gather(document: Any, pages: _Pages, name: str) -> None:
    place = f"{name}, ticket {len(pages.tickets) + 1}"
    if isinstance(document, list):
        for item in document:
            _gather(item, pages, name)
    elif not isinstance(document, dict):
        raise ReliabilityError(
            f"{place} is not a ticket. JSON must hold GitHub's or Jira's issues; give a table as CSV."
        )
    elif isinstance(listed := document.get("issues", document.get("items")), list):
        total = document.get("total", document.get("total_count"))
        pages.promised = total if isinstance(total, int) else pages.promised
        pages.has_more = bool(document.get("nextPageToken") or document.get("incomplete_results"))
        pages.has_more |= document.get("isLast") is False
        pages.says_if_whole = True
        _gather(listed, pages, name)
    elif document.keys() & {"message", "errorMessages"}:
        said = excerpt(str(document.get("message") or document.get("errorMessages")), 200)
        raise ReliabilityError(f"{name} holds an error from the tracker, in place of tickets: {said}. Export it again.")
    elif document.keys() & {"fields", "key", "self"}:
        pages.tickets.append(records.from_jira(document, place))
        pages.releases |= records.dated_versions(records.versions_in(document))
    else:
        pages.tickets.append(records.from_github(document, place))
