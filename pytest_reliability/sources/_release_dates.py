"""When each version was released: from the user's table, the tracker, or the tags of the project's repository."""

import csv
import io
import re
from datetime import UTC, datetime
from pathlib import Path

from pytest_reliability._base.dates import iso_moment
from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import clean, excerpt, folded
from pytest_reliability._recording.git.repository import Repository, Unreadable
from pytest_reliability._recording.git.tags import release_tags

Dates = list[tuple[str, datetime]]

_MOST_BYTES = 16 << 20
_HEADERS = (("version", "release", "name", "tag", "tag name"), ("released", "release date", "releasedate", "date"))
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d+$)")  # a spreadsheet takes the version 2.1 for a number
_FORM = "Give a CSV file with the columns version and released, and dates such as 2026-03-01."


def tagged(folder: Path) -> Dates:
    try:
        return [(tag.name, datetime.fromtimestamp(tag.time, UTC)) for tag in release_tags(Repository.at(folder))]
    except Unreadable:
        return []


def listed(path: Path, encoding: str | None) -> Dates:
    """A version with an empty date is not released yet."""
    name, text = clean(str(path)), _text(path, encoding)
    lines = [line for line in text.splitlines() if line.strip() and not line.lower().startswith("sep=")]
    separator = max(",;\t|", key=lambda mark: sum(mark in line for line in lines[:20]))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    dates: Dates = []
    places: list[int] = []
    try:
        for row in reader:
            cells = [cell.strip().lstrip("\ufeff") for cell in row]
            if header := _places(cells):
                places = header
            elif any(cells) and (places or (len(cells) == 2 and iso_moment(cells[1]))):
                places = places or [0, 1]
                version, day = (cells[at] if at < len(cells) else None for at in places)
                moment = iso_moment(day.replace("/", "-")) if day and not day.isdigit() else None
                if not version or day is None or (day and moment is None):
                    row_text = excerpt(separator.join(cells), 80)
                    raise ReliabilityError(f"{name}, row {reader.line_num}: '{row_text}' cannot be read. {_FORM}")
                dates += [(_DECIMAL_COMMA.sub(".", version), moment)] if moment else []
    except csv.Error as error:
        raise ReliabilityError(f"{name}, row {reader.line_num}: {error}. {_FORM}") from None
    if not dates:
        raise ReliabilityError(f"{name} has no release dates. {_FORM}")
    return dates


def _places(cells: list[str]) -> list[int]:
    names = [folded(cell) for cell in cells]
    found = [next((names.index(name) for name in known if name in names), -1) for known in _HEADERS]
    return [] if -1 in found else found


def _text(path: Path, encoding: str | None) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(_MOST_BYTES + 1)
        if len(raw) <= _MOST_BYTES:
            marked = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else None
            return raw.decode(marked or encoding or "utf-8-sig", "replace").rstrip("\x1a\0")
        problem = f"it is over the limit of {_MOST_BYTES >> 20} MB"
    except (OSError, LookupError) as error:
        problem = getattr(error, "strerror", None) or str(error)
    raise ReliabilityError(f"{clean(str(path))} cannot be read: {problem}. {_FORM}")
