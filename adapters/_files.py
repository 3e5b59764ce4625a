"""The source for any file: what it is decides how it is read, whatever its name says."""

from pathlib import Path

from pytest_reliability import FailureData, ReliabilityError, Settings
from pytest_reliability.sources import clean, ticket_data

from ._reading import delimited, text
from ._reading.columns import read_columns
from ._reading.markup import root_of
from ._reading.text import bytes_of
from ._tables import headerless
from ._tables.layouts import table_data
from ._tickets import exports, feed, replies

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected workbook. Save it as plain .xlsx, or as CSV",
    b"\x1f\x8b": "is compressed. Unpack it first",
    b"%PDF": "is a PDF. Save its table as CSV",
}


def read(location: str, settings: Settings) -> FailureData:
    name = clean(location)
    raw = bytes_of(Path(location), name)
    for magic, problem in _OTHER_FORMATS.items():
        if raw.startswith(magic):
            raise ReliabilityError(f"{name} {problem}.")
    if raw.startswith(_ZIP):
        from ._reading.workbook import sheet_of

        grid = sheet_of(raw, name, settings)
    else:
        decoded = text.decode(raw, name, settings.encoding)
        if replies.is_json(decoded):
            return ticket_data(replies.read(decoded, settings), settings)
        if (root := root_of(decoded.head())) == "rss":
            return ticket_data(feed.read(decoded, settings), settings)
        if root:
            raise ReliabilityError(
                f"{name} is neither a JUnit file nor Jira's XML: it starts with <{root[:40]}>, not <testsuite> or "
                "<rss>. Have the tool write JUnit XML, or export CSV."
            )
        grid = delimited.grid_of(decoded, settings)
    columns = read_columns(grid, settings, headerless.roles_of)
    if exports.lists_tickets(columns):
        return ticket_data(exports.read(columns, len(raw), settings), settings)
    return table_data(columns, settings)
