"""One sheet of an xlsx workbook, as rows of text."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import islice
from typing import Any

import openpyxl

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import clean, excerpt, suggest

from .grid import ROWS_ABOVE_HEADER, Grid, Row, best_header
from .limits import MOST_ROWS, MOST_UNPACKED_BYTES

_MOST_CELLS = 50_000_000
# Real sheets pack by a factor of 10 to 30.
_HIGHEST_PACKING, _SMALL_PART = 200, 8 << 20
_UNCOMPUTED = "(a formula with no saved value)"


def sheet_of(raw: bytes, name: str, settings: Settings) -> Grid:
    with _explained(name):
        has_formulas = _inspect(raw, name)
        values = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
        formulas = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, keep_links=False) if has_formulas else None
        title = _chosen({sheet.title: sheet for sheet in values.worksheets}, name, settings)
    place = f"{name}, sheet '{clean(title)}'"
    return Grid(place, _rows(values[title], formulas and formulas[title], place))


def _inspect(raw: bytes, name: str) -> bool:
    """Refuse a bomb before anything is unpacked in earnest. Says whether there are formulas."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        packed_too_well = any(p.file_size > max(_SMALL_PART, _HIGHEST_PACKING * p.compress_size) for p in parts)
        if packed_too_well or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
            raise ReliabilityError(
                f"{name} unpacks to over {MOST_UNPACKED_BYTES >> 20} MB, or to over {_HIGHEST_PACKING} times its size, "
                "which is the limit for a workbook. Save the sheet as CSV."
            )
        has_formulas = False
        for part in parts:
            with archive.open(part) as content:
                chunk = content.read(1 << 20)
                if b"<!DOCTYPE" in chunk.replace(b"\0", b"") and part.filename.endswith((".xml", ".rels")):
                    raise ReliabilityError(f"{name} declares XML entities, which no workbook needs. Save it as CSV.")
                while chunk and not has_formulas and "worksheets/" in part.filename:
                    has_formulas, chunk = b"<f>" in chunk or b"<f " in chunk, content.read(1 << 20)
    return has_formulas


def _chosen(sheets: dict[str, Any], name: str, settings: Settings) -> str:
    if settings.sheet is not None:
        numbered = {str(number): title for number, title in enumerate(sheets, 1)}
        title = (numbered | {title.casefold(): title for title in sheets}).get(settings.sheet.casefold())
        if title is None:
            raise ReliabilityError(f"{name} has no sheet '{settings.sheet}'. {suggest(settings.sheet, sheets)}")
        return title
    heads = {title: list(islice(_rows(sheet, None, name), ROWS_ABOVE_HEADER)) for title, sheet in sheets.items()}
    filled = [title for title, rows in heads.items() if rows]
    # A sheet of notes beside the data is no rival, but any other table is.
    tables = [title for title in filled if best_header(heads[title], settings.columns)[0] and len(heads[title]) > 1]
    if len(tables or filled) > 1:
        listed = ", ".join(f"'{clean(title)}'" for title in (tables or filled)[:50])
        raise ReliabilityError(f"{name} has several sheets: {listed}. Choose one with --sheet NAME.")
    if not filled:
        raise ReliabilityError(f"{name} is empty. Export or save it again.")
    return (tables or filled)[0]


def _rows(sheet: Any, formulas: Any, place: str) -> Iterator[Row]:
    cells = 0
    with _explained(place):
        # The size that a sheet declares may be wrong in either direction.
        for view in (sheet, formulas or sheet):
            view.reset_dimensions()
        written = formulas.iter_rows(values_only=True) if formulas else None
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(row)
            if number > MOST_ROWS or cells > _MOST_CELLS:
                raise ReliabilityError(
                    f"{place} is over the limit of {MOST_ROWS:,} rows or {_MOST_CELLS:,} cells. Remove some."
                )
            texts = list(map(_as_text, row, next(written) if written else row))
            if any(texts):
                yield number, texts


def _as_text(value: object, formula: object) -> str:
    if value is None:
        # Taken for an empty cell, it would silently count as no faults.
        return _UNCOMPUTED if formula is not None else ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except ReliabilityError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parts raise
        raise ReliabilityError(
            f"{name} is not a readable xlsx workbook ({excerpt(str(error))}). Save it as xlsx or CSV."
        ) from None
