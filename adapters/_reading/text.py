"""Finding out how a file's text is encoded."""

import codecs
import io
import re
from dataclasses import dataclass
from pathlib import Path

from pytest_reliability import ReliabilityError

from .limits import MOST_FILE_BYTES
from .vocabulary import role_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp932",
    "gb18030",
    "cp949",
    "cp1254",
    "cp950",
    "mac_roman",
    "cp850",
)
_SAMPLE = 1 << 16
_CHUNK = 1 << 20


@dataclass(frozen=True)
class Text:
    """The bytes are kept as they are: decoded whole, a large file could take four times the memory."""

    name: str
    raw: bytes
    encoding: str
    notes: tuple[str, ...] = ()

    def lines(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self.raw), encoding=self.encoding, newline="")

    def head(self, characters: int = _SAMPLE) -> str:
        return self.lines().read(characters).lstrip("\ufeff")


def marked_encoding(start: bytes) -> str | None:
    """From a byte-order mark, or from the zero bytes that UTF-16 puts in plain text."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:400:2], start[1:400:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 and not odd.count(0) else None


def bytes_of(path: Path, name: str) -> bytes:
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


def start_of(path: Path) -> str:
    """Enough to tell what a file is. Empty for a folder, and for a pipe, which a look would use up."""
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        start = file.read(_SAMPLE)
    return start.decode(marked_encoding(start) or "utf-8", "ignore").lstrip("\ufeff")


def checked_encoding(encoding: str) -> str:
    try:
        b"".decode(encoding) + "".encode(encoding).decode(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    except (LookupError, ValueError):
        raise ReliabilityError(f"There is no encoding '{encoding}'. Give one such as utf-8 or cp1251.") from None
    return encoding


def decode(raw: bytes, name: str, encoding: str | None) -> Text:
    certain = marked_encoding(raw) or (encoding and checked_encoding(encoding))
    if not raw.strip():
        raise ReliabilityError(f"{name} is empty. Export or save it again.")
    if not certain and raw[:_SAMPLE].count(0) > len(raw[:_SAMPLE]) / 100:
        raise ReliabilityError(f"{name} is not a text file. Give CSV, TSV, text, JSON, xlsx or JUnit XML.")
    bad = _first_bad_byte(raw, certain or "utf-8")
    if bad is None:
        return Text(name, raw, certain or "utf-8")
    if not certain and (guess := _code_page(raw)):
        note = f"The file is not UTF-8, and was read as {guess}. If words look wrong, give --encoding."
        return Text(name, raw, guess, (note,))
    line = raw.count(b"\n", 0, bad) + 1
    raise ReliabilityError(
        f"{name}, line {line}: the text is not {certain or 'UTF-8'}. Name its encoding with --encoding."
    )


def _first_bad_byte(raw: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(raw), _CHUNK):
        try:
            decoder.decode(raw[start : start + _CHUNK], final=start + _CHUNK >= len(raw))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None


def _code_page(raw: bytes) -> str | None:
    """The one that makes most sense of the header. Western text is too short on clues for a statistical guess."""
    candidates = list(_CODE_PAGES)
    if re.search(rb"[\x80-\xff]{4}", raw[:_CHUNK]):
        from charset_normalizer import from_bytes

        if best := from_bytes(raw[:_CHUNK], cp_isolation=candidates).best():
            candidates.insert(0, best.encoding)

    def known_headers(encoding: str) -> int:
        cells = re.split(r'[,;\t|^"\r\n]', raw[:4096].decode(encoding, "replace"))
        return sum(role_of(cell) is not None for cell in cells if not cell.isascii())

    ranked = sorted(candidates, key=known_headers, reverse=True)
    return next((encoding for encoding in ranked if _first_bad_byte(raw, encoding) is None), None)
