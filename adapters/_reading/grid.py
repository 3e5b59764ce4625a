"""Rows of cells, whether from text or from a workbook, and finding the header among them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pytest_reliability.sources import folded

from .vocabulary import role_of

Row = tuple[int, list[str]]  # its number in the file, and its cells
ROWS_ABOVE_HEADER = 40


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Iterator[Row]  # none of them empty
    separator: str = ""
    notes: tuple[str, ...] = ()
    ends_abruptly: bool = False  # with no line break


def best_header(rows: Sequence[Row], named: Mapping[str, str] | None) -> tuple[int, int]:
    """How many known columns the likeliest header has, and its index."""
    given = {folded(name) for name in (named or {}).values() if not name.isdigit()}

    def known(cells: list[str]) -> int:
        roles = {found[0] for cell in cells if (found := role_of(cell))}
        return len(roles) + 100 * sum(len(cell) < 200 and folded(cell) in given for cell in cells if given)

    scores = [known(cells) for _, cells in rows]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)
