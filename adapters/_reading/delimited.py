"""CSV, TSV and text in columns: finding the separator, and splitting the rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from pytest_reliability import ReliabilityError, Settings

from .grid import ROWS_ABOVE_HEADER, Grid, Row, best_header
from .limits import MOST_FILE_BYTES, MOST_ROWS, too_many_rows
from .text import Text

_NONE, _WIDE_GAP, _SPACE = "\x1f", "  ", " "
_SEPARATORS = ("\t", ";", ",", "|", "^", _WIDE_GAP, _SPACE)
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_RULE = re.compile(r"[-=:+| ]*")
_VALUE = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")
_THREE_NUMBERS = re.compile(r"[\d.]+(?:[ \t]+[\d.]+){2,}")


def grid_of(text: Text, settings: Settings) -> Grid:
    if _is_too_long(text.raw):
        raise too_many_rows(text.name)
    head = text.head(1 << 18)
    declared = _DECLARED.match(head.partition("\n")[0])
    separator = declared[1] if declared else _separator(head, settings)
    rows = _rows(text.lines(), separator, text.name)
    ends_abruptly = not text.raw.rstrip(b"\0").endswith((b"\n", b"\r"))
    return Grid(text.name, islice(rows, bool(declared), None), separator, text.notes, ends_abruptly)


def _is_too_long(raw: bytes) -> bool:
    """Counted without parsing, so that the refusal is quick. A line break within quotes ends no row."""
    most = MOST_ROWS + ROWS_ABOVE_HEADER
    if max(raw.count(b"\n"), raw.count(b"\r")) <= most:
        return False
    lines = b"x".join(raw.split(b'"')[::2]).translate(None, b",;\t \0").split()
    return len(lines) > most


def _separator(head: str, settings: Settings) -> str:
    """The one that shows the most known headers; without a header, the first that gives rows of one width."""
    samples: dict[str, list[Row]] = {}
    for separator in (_NONE, *_SEPARATORS):
        samples[separator] = []
        with suppress(ReliabilityError):
            for row in islice(_rows(io.StringIO(head, newline=""), separator, ""), ROWS_ABOVE_HEADER):
                samples[separator].append(row)

    def headers(separator: str) -> tuple[int, bool]:
        rows = samples[separator]
        known, index = best_header(rows, settings.columns)
        # "failure time" is one header, not two, unless the rows below have two cells as well.
        fitting = known and Counter(len(cells) for _, cells in rows[index + 1 :] or rows).most_common(1)[0][0]
        fits = bool(known) and fitting == len(rows[index][1])
        return (known if fits or separator.strip() or separator == "\t" else 0), fits

    # Spaces also lie within headers, where they would turn up more words that we know.
    is_delimited = any(known > 1 and fits for known, fits in map(headers, "\t;,|"))
    best = max((one for one in samples if not (is_delimited and one in (_WIDE_GAP, _SPACE))), key=headers)
    # CASRE's files may start with their unit alone on a line, which is no header.
    rows = samples[_NONE]
    if headers(best)[0] > any(_THREE_NUMBERS.fullmatch(cells[0]) for _, cells in rows[1:2]):
        return best
    for separator in ("\t", ";", _SPACE, ",", "|"):
        body = [cells for _, cells in samples[separator][-10:] if any(char.isdigit() for char in "".join(cells))]
        spaced_values = separator != _SPACE or all(_VALUE.fullmatch(c) and c[-1] != "," for row in body for c in row)
        if body and min(map(len, body)) > 1 and spaced_values and (separator, settings.decimal) != (",", "comma"):
            return separator
    return _NONE


def _rows(lines: Iterable[str], separator: str, name: str) -> Iterator[Row]:
    lines = (line.lstrip("\ufeff").replace("\x1a", "") for line in lines)
    if separator == _WIDE_GAP:
        lines, separator = (re.sub(r" {2,}|\t", "\t", line.strip()) for line in lines), "\t"
    elif separator == _SPACE:
        lines = (line.strip().replace("\t", " ") for line in lines)
    else:
        # The csv module takes padding after a closing quote for an error.
        padded = re.compile(rf'(?<=[^"{re.escape(separator)}])" +(?=[{re.escape(separator)}\r\n]|$)')
        lines = (padded.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    while True:
        # The limit is the whole process's, and that may be somebody's test run.
        usual = csv.field_size_limit(MOST_FILE_BYTES)
        try:
            cells = list(map(str.strip, next(reader)))
        except StopIteration:
            return
        except csv.Error as error:
            raise ReliabilityError(
                f"{name}, row {number}: a quotation mark is out of place, or the file is cut short ({error}). "
                "Close the quote, or export the file again."
            ) from None
        finally:
            csv.field_size_limit(usual)
        if not all(map(_RULE.fullmatch, cells)) and not cells[0].startswith(("# ", "## ", "//", "```")):
            yield number, cells
        number = reader.line_num + 1
