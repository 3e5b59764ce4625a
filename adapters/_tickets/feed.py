"""Jira's XML export, which is an RSS feed."""

import io
from typing import TYPE_CHECKING

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import Ticket, TicketBatch, excerpt

from .._doubts import ONLY_OPEN_TICKETS
from .._reading.markup import legal
from .._reading.text import Text
from .records import from_jira

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def read(text: Text, settings: Settings) -> TicketBatch:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, iterparse

    name, tickets, promised = text.name, list[Ticket](), None
    try:
        for _, element in iterparse(io.StringIO(legal(text.raw.decode(text.encoding).lstrip("\ufeff \t\r\n")))):
            if element.tag == "issue" and element.get("total", "").isdecimal():
                promised = int(element.attrib["total"][:12])
            elif element.tag == "item":
                tickets.append(_ticket(element, f"{name}, item {len(tickets) + 1}"))
                element.clear()
    except ParseError as error:
        raise ReliabilityError(f"{name}: the XML is broken or cut short ({error}). Export it again.") from None
    except DefusedXmlException:
        raise ReliabilityError(f"{name} declares XML entities, which no export needs. Remove its DOCTYPE.") from None
    if promised is not None and len(tickets) < promised and not settings.whole_export:
        raise ReliabilityError(
            f"{name} is cut short: it has {len(tickets):,} of {promised:,} tickets. "
            "Read the tracker directly, or export CSV in parts and join them."
        )
    is_doubted = tickets and all(ticket.is_open for ticket in tickets) and not settings.whole_export
    return TicketBatch(
        name=name,
        tickets=tickets,
        notes=("Read as Jira's XML export.", *text.notes),
        doubts=(ONLY_OPEN_TICKETS,) if is_doubted else (),
    )


def _ticket(item: "Element", place: str) -> Ticket:
    def each(path: str) -> list[str]:
        return [found.text or "" for found in item.iterfind(path)]

    if not item.findtext("created"):
        raise ReliabilityError(
            f"{place}, '{excerpt(item.findtext('title', ''), 60)}', has no <created>. "
            "In Jira choose Export XML, not RSS, with all fields."
        )
    category, resolution = item.find("statusCategory"), item.find("resolution")
    fields = {
        **{name: item.findtext(name) for name in ("created", "updated", "summary", "priority")},
        "resolutiondate": item.findtext("resolved"),
        "issuetype": item.findtext("type"),
        "status": {"name": item.findtext("status"), "statusCategory": None if category is None else category.attrib},
        # The word for no resolution is translated, but its id is not.
        "resolution": None if resolution is None or resolution.get("id") == "-1" else resolution.text,
        "labels": each("labels/label"),
        "components": each("component"),
        "fixVersions": each("fixVersion"),
        "versions": each("version"),
    }
    site = item.findtext("link", "").rpartition("/browse/")[0]
    return from_jira({"key": item.findtext("key"), "fields": fields}, place, site)
