"""Printing, in whatever encoding the terminal has."""

import sys
from collections.abc import Sequence
from typing import TextIO


def show(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def emit(document: str) -> None:
    """A document is UTF-8 on standard output, as it is in a file."""
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(document)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(document.encode("utf-8", "backslashreplace"))
    sys.stdout.buffer.flush()


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
