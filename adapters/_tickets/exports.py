"""Tickets in rows: Jira's, GitLab's and Bugzilla's CSV, and plain lists of dates."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import (
    Ticket,
    TicketBatch,
    folded,
    is_resolution,
)

from .._doubts import ONLY_OPEN_TICKETS, cut_short, cut_short_by_size
from .._reading.columns import Columns
from .._reading.dates import looks_like_date, read_dates
from .._reading.numbers import Numbers
from .._reading.vocabulary import OF_TICKETS
from .state import is_still_open

_MEASURES = ("count", "cumulative", "interval", "time")
_JIRA_LIMITS = {1000: "where Jira Data Center's exports stop", 10_000: "where Jira Cloud's exports stop"}
_BUGZILLA_LIMITS = {10_000: "where Bugzilla's exports stop"}
# GitLab stops at the first row past 15 MB or 20 MB, by version.
_GITLAB_SIZES = (range(15_000_000, 16_500_000), range(20_000_000, 21_750_000))


def lists_tickets(columns: Columns) -> bool:
    """Also settles which column holds the dates, since people keep them under 'time' or 'day' too."""
    for role in ("time", "period"):
        first = columns.cells[role][0] if role in columns else ""
        if "date" not in columns and (looks_like_date(first) or re.fullmatch(r"\d{4}-\d\d", first)):
            columns.rename(role, "date")
        elif "date" in columns and re.match(r"\d\d?:\d\d", first):
            clocks = columns.cells.pop(role)
            columns.cells["date"] = [f"{day} {clock}" for day, clock in zip(columns.cells["date"], clocks, strict=True)]
    if not columns.named.isdisjoint(_MEASURES) and any(role in columns for role in _MEASURES):
        return False
    signs = sum(role in columns for role in OF_TICKETS)
    if "date" in columns and (signs >= 2 or "date" in columns.named) and "count" not in columns:
        return "cumulative" not in columns
    return not any(role in columns for role in _MEASURES) and ("date" in columns or signs >= 2)


def read(columns: Columns, size: int, settings: Settings) -> TicketBatch:
    is_bugzilla = folded(columns.headers.get("key", "")) == "bug id"
    if "date" not in columns:
        remedy = (
            "In Bugzilla, add 'opendate' to the columnlist of buglist.cgi ('Opened' under Change Columns), "
            "and export again."
            if is_bugzilla
            else "Export it again with the Created column, or name that column with --columns date=NAME."
        )
        raise ReliabilityError(f"{columns.name} has no creation date for its tickets. {remedy}")
    if sum(role in columns for role in OF_TICKETS) < 2:
        columns.refuse_unexplained_numbers("date")
    tickets = list(_tickets(columns, settings))
    return TicketBatch(
        name=columns.name,
        tickets=tickets,
        notes=(f"Read as a row for each ticket or fault, dated by {columns.label('date')}.", *columns.notes),
        doubts=() if settings.whole_export else tuple(_doubts(columns, tickets, size, is_bugzilla)),
    )


def _doubts(columns: Columns, tickets: list[Ticket], size: int, is_bugzilla: bool) -> Iterator[str]:
    limits = _BUGZILLA_LIMITS if is_bugzilla else _JIRA_LIMITS if "type" in columns or "key" in columns else {}
    if len(tickets) in limits:
        yield cut_short(len(tickets), limits[len(tickets)], "Export it in parts and join them")
    is_gitlab = {"author username", "confidential"} <= set(map(folded, columns.all_headers))
    if is_gitlab and any(size in sizes for sizes in _GITLAB_SIZES):
        yield cut_short_by_size(size)
    if all(ticket.is_open for ticket in tickets):
        yield ONLY_OPEN_TICKETS


def _tickets(columns: Columns, settings: Settings) -> Iterator[Ticket]:
    # Under 'Fixed' or 'Closed' some keep a date, and some a yes or no.
    if "fixed" in columns and not any(char.isdigit() for cell in columns.cells["fixed"] for char in cell):
        marks = columns.cells["fixed"]
        columns.cells.setdefault(
            "status", ["closed" if folded(m) in ("yes", "y", "true", "x") else "open" for m in marks]
        )
        del columns.cells["fixed"]
    dates = read_dates(columns, [role for role in ("date", "fixed", "updated") if role in columns], settings.date_order)
    damages = Numbers(columns, settings.decimal).read("damage", math.nan).tolist() if "damage" in columns else None
    tells_state = any(role in columns for role in ("fixed", "status", "stage", "resolution"))
    # Bugzilla files a wish under a severity.
    has_wishes = "type" not in columns and "enhancement" in map(str.casefold, columns.cells.get("severity", ()))
    # The version that a bug is fixed in is not one that it affects.
    is_by_milestone = "affects" not in columns and "version" not in folded(columns.headers.get("milestone", ""))
    nothing = [None] * len(columns.rows)
    moments = zip(dates["date"], dates.get("fixed", nothing), dates.get("updated", nothing), strict=True)
    rows = (dict(zip(columns.cells, cells, strict=True)) for cells in zip(*columns.cells.values(), strict=True))
    for index, ((created, closed, updated), row) in enumerate(zip(moments, rows, strict=True)):
        if created is None:
            raise columns.refusal("date", index, "has no date. Fill it in, or remove the row.")
        status, severity = row.get("status", ""), row.get("severity", "")
        resolution = row["resolution"] if is_resolution(row.get("resolution", "")) else ""
        is_open = is_still_open(status, resolution, closed is not None, row.get("stage", ""))
        affects = _listed(row.get("affects", ""))
        wish = "enhancement" if severity.casefold() == "enhancement" else "defect"
        yield Ticket(
            created=created,
            key=row.get("key", ""),
            title=row.get("title", "")[:400],
            type=wish if has_wishes else row.get("type", ""),
            labels=_listed(row.get("labels", "")),
            status=status,
            resolution=resolution,
            is_open=is_open if tells_state else None,
            closed=closed,
            updated=updated,
            severity=severity,
            component=row.get("component", ""),
            milestones=_listed(row.get("milestone", "")) + (() if "milestone" in columns.named else affects),
            affects=None if is_by_milestone else affects,
            url=row.get("url", ""),
            damage=damages[index] if damages and not math.isnan(damages[index]) else None,
        )


@lru_cache(maxsize=4096)
def _listed(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split(r"[,;]", cell))))
