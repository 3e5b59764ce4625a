"""Writing outputs so that nothing is lost: no input is replaced, and a failure leaves the old file whole."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from .errors import ReliabilityError

_SQLITE = b"SQLite format 3\0"
_PRECIOUS = (".py", ".db", ".toml", ".ini", ".cfg", ".csv", ".tsv", ".xlsx", ".xml")


def write_whole(path: Path, text: str) -> None:
    content = text.encode("utf-8", "backslashreplace")
    try:
        if path.exists() and not path.is_file():  # such as a pipe, which must not be replaced
            path.write_bytes(content)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{os.getpid()}-{os.urandom(4).hex()}.tmp")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ReliabilityError(
            f"{path} cannot be written: {error.strerror}. Name a file in a writable folder."
        ) from None


def check_replaceable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """A flag that took the wrong word for its value must not cost anyone a file."""
    if path.is_file() and (
        path.suffix.lower() in _PRECIOUS or is_database(path) or any(_same(path, other) for other in inputs)
    ):
        raise ReliabilityError(f"{path} is an input, not an output, and was left untouched. Name another file.")


def is_database(path: Path) -> bool:
    try:
        if not path.is_file():  # a look into a pipe would use up its start
            return False
        with path.open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError:
        return False


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def _same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except (OSError, ValueError):
        return False
