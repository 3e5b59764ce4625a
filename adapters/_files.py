"""The source for any file: what it is decides how it is read, whatever its name says."""

from pathlib import Path

from pytest_reliability import FailureData, ReliabilityError, Settings
from pytest_reliability.sources import clean, ticket_data

from ._reading import delimited, text
from ._reading.columns import read_columns
from ._reading.limits import MOST_FILE_BYTES
from ._tables import headerless
from ._tables.layouts import table_data
from ._tickets import exports, replies

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected workbook. Save it as plain .xlsx, or as CSV",
    b"\x1f\x8b": "is compressed. Unpack it first",
    b"%PDF": "is a PDF. Save its table as CSV",
}


def read(location: str, settings: Settings) -> FailureData:
    name = clean(location)
    raw = _bytes_of(Path(location), name)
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
        grid = delimited.grid_of(decoded, settings)
    columns = read_columns(grid, settings, headerless.roles_of)
    if exports.lists_tickets(columns):
        return ticket_data(exports.read(columns, settings), settings)
    return table_data(columns, settings)


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as file:
            raw = b"" if path.stat().st_size > MOST_FILE_BYTES else file.read(path.stat().st_size or MOST_FILE_BYTES)
            if file.read(1):
                raise ReliabilityError(
                    f"{name} is over the limit of {MOST_FILE_BYTES >> 20} MB. Export fewer columns or a shorter period."
                )
    except OSError as error:
        raise ReliabilityError(
            f"{name} cannot be read: {error.strerror}. Check the path and its permissions."
        ) from None
    return raw
