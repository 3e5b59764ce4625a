"""What a tracker sent, saved so that the same report can be made offline."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import write_whole
from pytest_reliability._base.strict_json import plain
from pytest_reliability._base.text import clean, folded
from pytest_reliability._settings.keys import Settings

from ._ticket import Ticket, TicketBatch

_MARK, _VERSION = "pytest_reliability_snapshot", 1


def save(batch: TicketBatch, path: Path) -> None:
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as existing:
            if _MARK.encode() not in existing.read(200):
                raise ReliabilityError(f"{path} is not a snapshot, and was left untouched. Name another file.")
    write_whole(path, json.dumps({_MARK: _VERSION, **plain(batch)}))


def read_snapshot(document: object, name: str, settings: Settings) -> TicketBatch | None:
    """The tickets in a parsed JSON file that `--snapshot` wrote. None for any other document."""
    if not isinstance(document, dict) or _MARK not in document:
        return None
    if document.pop(_MARK) != _VERSION:
        raise ReliabilityError(f"{name} is a snapshot from a newer release. Upgrade pytest-reliability.")
    try:
        tickets = [Ticket(**_typed(ticket)) for ticket in document.pop("tickets")]
        batch = TicketBatch(tickets=tickets, **_typed(document))
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ReliabilityError(f"{name} is a damaged snapshot ({error}). Read the tracker again.") from None
    held = {folded(mark) for mark in batch.labels + batch.types}
    if held and (settings.all_tickets or not held.issuperset(map(folded, settings.labels + settings.types))):
        listed = ", ".join(batch.labels + batch.types)
        raise ReliabilityError(f"{name} holds only the tickets marked {listed}. Read the tracker again for others.")
    return batch


def _typed(values: dict[str, Any]) -> dict[str, Any]:
    def typed(key: str, value: Any) -> Any:
        if key in ("created", "closed", "updated", "fetched") and value is not None:
            return datetime.fromisoformat(value)
        if key == "releases":
            return tuple((clean(name), datetime.fromisoformat(day)) for name, day in value)
        if isinstance(value, list):
            return tuple(clean(item, 1000) for item in value)
        return clean(value, 1000) if isinstance(value, str) else value

    return {key: typed(key, value) for key, value in values.items()}
