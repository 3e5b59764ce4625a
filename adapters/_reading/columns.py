"""From rows to the columns that matter, each under its role."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import excerpt, folded, suggest

from .grid import ROWS_ABOVE_HEADER, Grid, Row, best_header
from .limits import MOST_COLUMNS, MOST_ROWS, too_many_rows
from .vocabulary import NUMERIC, OF_TICKETS, REPEATABLE, ROLES, role_of, words

Positions = dict[str, list[int]]
# For a file with no header: its rows to the roles of its columns, and a note on how that was decided.
Guess = Callable[[str, Sequence[Row]], tuple[Positions, str]]

_LONGEST_CELL = 1000
_TOTALS = words("total|totals|sum|grand total|summe|gesamt|somme|razem|итого")
_VALUE = re.compile(r"[-+]?\d[\d.,:/ TZ+-]*(?:[eE][-+]?\d+)?")
_HINT = re.compile(r"\b(?:dd|mm|yy(?:yy)?|date|when)\b", re.IGNORECASE)
_IGNORE = "ignore"
COVARIATE = "covariate:"  # with its name, the role of such a column


@dataclass
class Columns:
    name: str
    separator: str
    headers: dict[str, str]
    named: frozenset[str]  # the roles that the user gave
    notes: list[str]
    cells: dict[str, list[str]] = field(default_factory=dict)
    all_headers: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # readings that pass no gate until the user confirms them
    unexplained: list[str] = field(default_factory=list)  # the headers of whole numbers that have no role
    rows: list[int] = field(default_factory=list)  # their numbers in the file

    def __contains__(self, role: str) -> bool:
        return role in self.cells

    def refusal(self, role: str, index: int, problem: str) -> ReliabilityError:
        value = excerpt(self.cells[role][index], 60)
        subject = f"'{value}'" if value else "the empty cell"
        return ReliabilityError(f"{self.name}, row {self.rows[index]}: {subject} under {self.label(role)} {problem}")

    def label(self, role: str) -> str:
        return f"'{excerpt(self.headers[role], 60)}'"

    def refuse_unexplained_numbers(self, role: str) -> None:
        """Each row is about to be taken for one fault, which is wrong if a column with an unknown name counts them."""
        if self.unexplained and role not in self.named:
            other = excerpt(self.unexplained[0], 60)
            raise ReliabilityError(
                f"{self.name}: the column '{other}' could be a count of faults. If so, give --columns 'count={other}'. "
                f"If each row is one fault, give --columns '{role}={excerpt(self.headers[role], 60)}'."
            )

    def rename(self, role: str, new: str) -> None:
        self.cells[new], self.headers[new] = self.cells.pop(role), self.headers.pop(role)


def read_columns(grid: Grid, settings: Settings, guess: Guess) -> Columns:
    head = list(islice(grid.rows, ROWS_ABOVE_HEADER))
    if not head:
        raise ReliabilityError(f"{grid.name} is empty. Export or save it again.")
    named = {role.lower(): name for role, name in (settings.columns or {}).items()}
    known, index = best_header(head, named)
    first_values = next((i for i, (_, cells) in enumerate(head) if _all_values(cells)), None)
    # A lone word above several columns is a title, even if it could name a column.
    is_title = first_values is not None and len(_filled(head[index][1])) == 1 < len(_filled(head[first_values][1]))
    notes = list(grid.notes)
    if known and not is_title and (first_values is None or index < first_values):
        header, body = head[index][1], head[index + 1 :]
        named |= _covariates(header, settings.covariates)
        positions = _by_header(grid.name, header, named)
    else:
        start = first_values if first_values is not None else next((i for i, r in enumerate(head) if _has_digit(r)), 1)
        body = head[start:]
        above = head[start - 1][1] if start else []
        header = above if body and len(_filled(above)) >= max(len(_filled(body[0][1])), 2) else []
        if named:
            positions = _by_header(grid.name, header or [""] * max(len(row[1]) for row in head), named)
        elif header or not body:
            raise unrecognised(grid.name, header or head[0][1])
        else:
            positions, note = guess(grid.name, body)
            notes.append(note)
        if start > bool(header):
            notes.append(f"The text down to row {head[start - 1 - bool(header)][0]} was taken for a title.")
    headers = {role: header[at[0]] if header else f"column {at[0] + 1}" for role, at in positions.items()}
    columns = Columns(grid.name, grid.separator, headers, frozenset(named), notes, {role: [] for role in positions})
    columns.all_headers, columns.unexplained = header, _unexplained(header, body, positions)
    _fill(columns, chain(body, grid.rows), positions, header, named, grid.ends_abruptly)
    if not columns.rows:
        raise ReliabilityError(
            f"{grid.name} has a header but no rows. Export it again, with a wider filter if need be."
        )
    return columns


def _covariates(header: list[str], names: Sequence[str]) -> dict[str, str]:
    """Those that the file has. Only a table of counts needs them all."""
    return {COVARIATE + name: name for name in names if folded(name) in map(folded, header)}


def unrecognised(name: str, header: Iterable[str]) -> ReliabilityError:
    return ReliabilityError(
        f"{name}: the columns {excerpt(', '.join(header), 200)!r} do not show what was measured. Name them, as in "
        "--columns time=NAME --columns count=NAME. The roles are time, interval, count, cumulative, length and date."
    )


def _unexplained(header: list[str], rows: Sequence[Row], positions: Positions) -> list[str]:
    taken = set(chain(*positions.values()))
    sample = [cells for _, cells in rows if len(cells) >= len(header)]
    others = (at for at, name in enumerate(header) if name and at not in taken and not role_of(name))
    return [header[at] for at in others if sample and all(re.fullmatch(r"\d+(?:[.,]0+)?", row[at]) for row in sample)]


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _all_values(cells: list[str]) -> bool:
    return all(map(_VALUE.fullmatch, _filled(cells)))


def _has_digit(row: Row) -> bool:
    return any(char.isdigit() for cell in row[1] for char in cell[:100])


def _by_header(name: str, header: list[str], named: Mapping[str, str]) -> Positions:
    if len(header) > MOST_COLUMNS:
        raise ReliabilityError(f"{name} is over the limit of {MOST_COLUMNS:,} columns. Export fewer.")
    positions = {role: _position(name, header, role, given) for role, given in named.items()}
    # A covariate may be the effort too.
    taken = {at for role, places in positions.items() for at in places if not _is_also_effort(role, header[at])}
    found = sorted((*known, at) for at, cell in enumerate(header) if at not in taken and (known := role_of(cell)))
    # Jira repeats columns such as Sprint, and no number in a list of tickets is read.
    is_export = len({role for role, _, _ in found}.intersection(OF_TICKETS)) > 2
    for role, _, at in found:
        first = positions.setdefault(role, [at])[0]
        if role in REPEATABLE and first != at and role not in named:
            positions[role].append(at)
        elif (
            role in (("date",) if is_export else (*NUMERIC, "date"))
            and first != at
            and role not in named
            and _rivals(role, header[first], header[at])
        ):
            raise ReliabilityError(
                f"{name}: both column {first + 1}, '{header[first]}', and column {at + 1}, '{header[at]}', could "
                f"hold the {role}. Choose one with --columns {role}={first + 1}."
            )
    positions.pop(_IGNORE, None)
    return positions


def _is_also_effort(role: str, header: str) -> bool:
    return role.startswith(COVARIATE) and folded(header) == "effort"


def _rivals(role: str, first: str, second: str) -> bool:
    return folded(first) == folded(second) or role in ("count", "cumulative", "interval")


def _position(name: str, header: list[str], role: str, given: str) -> list[int]:
    if role not in (*ROLES, _IGNORE) and not role.startswith(COVARIATE):
        raise ReliabilityError(f"--columns: there is no role '{excerpt(role)}'. {suggest(role, (*ROLES, _IGNORE))}")
    matches = [at for at, cell in enumerate(header) if folded(cell) == folded(given)]
    if not matches and given.isdecimal() and 1 <= int(given) <= len(header):
        return [int(given) - 1]
    if not matches:
        hint = suggest(given, _filled(header)) if any(header) else f"Give its number, from 1 to {len(header)}."
        raise ReliabilityError(f"{name} has no column '{excerpt(given)}'. {hint}")
    return matches if role in REPEATABLE else matches[:1]


def _fill(
    columns: Columns,
    rows: Iterable[Row],
    positions: Positions,
    header: list[str],
    named: Mapping[str, str],
    ends_abruptly: bool,
) -> None:
    part, headings = _Part(header, positions), []
    cells: list[str] = []
    for number, cells in rows:
        if cells[0] in part.names and part.is_followed_by(cells):
            part = _Part(cells, _by_header(columns.name, cells, named))
            for role, (at, *_) in part.positions.items():
                columns.cells.setdefault(role, [""] * len(columns.rows))
                columns.headers.setdefault(role, cells[at])
            continue
        if "title" not in positions and len(first := next(filter(None, cells))) < 15 and folded(first) in _TOTALS:
            columns.notes.append(f"Row {number} was taken for a total, and left out.")
            continue
        part.width = part.width or max(len(cells), part.needed)
        if len(cells) > part.width and any(cells[max(part.width, len(part.header)) :]):
            raise ReliabilityError(
                f"{columns.name}, row {number} has {len(cells)} cells, where there should be {part.width}. "
                "Put quotes around a cell that holds the separator, such as a decimal comma."
            )
        if len(columns.rows) >= MOST_ROWS:
            raise too_many_rows(columns.name)
        padded = cells if len(cells) >= part.needed else cells + [""] * (part.needed - len(cells))
        if part.date_at is not None and not padded[part.date_at] and part.is_heading(padded):
            headings.append(number)
        elif part.date_at is not None and not columns.rows and _is_hint(padded[part.date_at]):
            columns.notes.append(f"Row {number} was taken for hints on filling in the table, and left out.")
        else:
            columns.rows.append(number)
            for role, kept in columns.cells.items():
                places = part.positions.get(role, ())
                cell = padded[places[0]] if len(places) == 1 else ",".join([padded[at] for at in places])
                kept.append(cell[:_LONGEST_CELL])
    if headings:
        listed = excerpt(", ".join(map(str, headings)), 100)
        columns.notes.append(f"Rows with one cell filled were taken for headings, and left out: {listed}.")
    if ends_abruptly and columns.rows and len(cells) < part.width:
        raise ReliabilityError(f"{columns.name} ends in the middle of row {number}. Export or copy it again.")


class _Part:
    """The rows under one header. Exports that are joined end to end may each have other columns."""

    def __init__(self, header: list[str], positions: Positions) -> None:
        self.header, self.names, self.positions = header, set(header), positions
        self.width = max((at + 1 for at, cell in enumerate(header) if cell), default=0)
        self.needed = max(chain([0], *positions.values())) + 1
        is_log = "date" in positions and self.width > 2 and not positions.keys().isdisjoint(OF_TICKETS)
        self.date_at = positions["date"][0] if is_log else None

    def is_followed_by(self, cells: list[str]) -> bool:
        shared = self.names.intersection(_filled(cells))
        return cells == self.header or len(shared) >= max(3, len(set(cells)) / 2)

    def is_heading(self, cells: list[str]) -> bool:
        """A lone title further along the row is a bug that lacks its date."""
        return len(_filled(cells)) == 1 and (
            bool(cells[0]) or not any(cells[at] for at in self.positions.get("title", ()))
        )


def _is_hint(date: str) -> bool:
    return bool(_HINT.search(date)) and not date[0].isdigit()
