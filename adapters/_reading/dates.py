"""Columns of dates in any spelling, with the order of day and month settled from all of them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from pytest_reliability.sources import folded, iso_moment

from .columns import Columns
from .moments import ZONES, from_epoch, moment_of
from .months import Words, months_for
from .vocabulary import words

_AM, _PM = r"a\.?\s?m\.?|上午|午前|오전", r"p\.?\s?m\.?|下午|午後|오후"
_CLOCK = re.compile(
    rf"(?:(?P<before>{_AM}|{_PM})\s*)?(?:T\s?)?(?P<hour>\d{{1,2}}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    rf"\s*(?P<after>(?:{_AM}|{_PM})(?![a-z]))?\s*(?P<named>(?-i:[A-Z]{{1,5}}\b))?\s*(?:(?P<sign>[-+])(?P<zone>\d\d):?(?P<quarter>\d\d)?(?!\d))?",
    re.IGNORECASE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:$|[T ]\d\d)|(?:19|20)\d{6}(?:T\d{4,6}Z?)?$")
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_OF_A_PROGRAM = re.compile(r"(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) [A-Z][a-z]{2} \d")  # JavaScript's and Java's
_ORDERS = ("dmy", "mdy", "ymd")
_EMPTY = words("|none|null|n/a|na|nan|nat|0001-01-01t00:00:00z")
_SPREADSHEET_ZERO, _UNIX_ZERO = datetime(1899, 12, 30, tzinfo=UTC), datetime(1970, 1, 1, tzinfo=UTC)
_UNREADABLE = "is not a date that can be read. Correct it; 2026-03-01 14:30 is always understood."


_REMEMBERED = 1 << 14  # days and times of day; each comes again and again in a large file


class _Day(NamedTuple):
    numbers: tuple[str, ...]
    words: Words
    dotted: bool


def looks_like_date(cell: str) -> bool:
    return bool(
        re.match(
            r"(?:\w{2,9},? )?(?:\d{1,4}([-/.])\w{1,9}\.?\1\d|\d\d?\.? [^\W\d]{3}|[^\W\d]{3,9}\.? \d\d?,? \d{4})",
            cell,
        )
    )


def read_dates(columns: Columns, roles: Sequence[str], order: str | None) -> dict[str, list[datetime | None]]:
    """None for an empty cell."""
    texts = {cell for role in roles for cell in columns.cells[role] if _is_filled(cell)}
    known = {text: moment for text in texts if (moment := _unmistakable(text))}
    written = {text: _taken_apart(text) for text in texts - known.keys()}
    days = {day for day, _ in written.values()}
    months = months_for({day.words for day in days})

    def in_order(order: str, settled: bool) -> dict[str, datetime]:
        starts = {day: _assembled(day, months[day.words], order, settled) for day in days if day.words in months}
        return {text: start + clock for text, (day, clock) in written.items() if (start := starts.get(day))}

    orders = [order] if order else _ORDERS[:1] if all(months.values()) else _ORDERS
    readings = {name: in_order(name, bool(order)) for name in orders}
    best = max(readings.values(), key=len)
    for role in roles:
        for index, cell in enumerate(columns.cells[role]):
            if cell in written and cell not in best:
                raise columns.refusal(role, index, _UNREADABLE + (f" The order was given as {order}." if order else ""))
    rivals = [
        name for name, reading in readings.items() if len(reading) == len(best) and _is_likely(name, reading, best)
    ]
    for role in roles if len(rivals) > 1 else ():
        for index, cell in enumerate(columns.cells[role]):
            if cell in written and len({readings[name][cell] for name in rivals}) > 1:
                options = " or ".join(f"--date-order {name}" for name in rivals)
                raise columns.refusal(
                    role, index, f"is ambiguous: no date here tells the day from the month. Give {options}."
                )
    known |= best
    return {role: [known.get(cell) for cell in columns.cells[role]] for role in roles}


def _is_filled(cell: str) -> bool:
    return (len(cell) > 6 and not cell.startswith("0001")) or folded(cell) not in _EMPTY


def _is_likely(order: str, reading: dict[str, datetime], best: dict[str, datetime]) -> bool:
    """16/02/17 is seldom 2016. Suspect it only if the usual order scatters the dates over many more years."""

    def span(moments: dict[str, datetime]) -> timedelta:
        return max(moments.values(), default=_UNIX_ZERO) - min(moments.values(), default=_UNIX_ZERO)

    return order != "ymd" or reading is best or span(best) > 3 * span(reading) + timedelta(days=366)


def _unmistakable(text: str) -> datetime | None:
    if _ISO.match(text):
        return iso_moment(text)
    if _SERIAL.fullmatch(text):
        return _SPREADSHEET_ZERO + timedelta(seconds=round(86400 * float(text.replace(",", "."))))
    return moment_of(text) if _OF_A_PROGRAM.match(text) else from_epoch(text)


def _taken_apart(text: str) -> tuple[_Day, timedelta]:
    text = text[:100]
    # A search from the start would try each place in turn.
    found = _CLOCK.search(text, max(text.find(":") - 9, 0)) if ":" in text else None
    if not found:
        return _day_in(text), timedelta()
    clock = _clock_in(found[0])
    return _day_in("" if clock is None else f"{text[: found.start()]} {text[found.end() :]}"), clock or timedelta()


@lru_cache(_REMEMBERED)
def _clock_in(text: str) -> timedelta | None:
    found = _CLOCK.match(text)
    assert found
    hour, minute, half = int(found["hour"]), int(found["minute"]), found["before"] or found["after"]
    second = float((found["second"] or "0").replace(",", "."))
    if hour > 24 or minute > 59 or second >= 61:
        return None
    if half and hour <= 12:
        hour = hour % 12 + 12 * bool(re.fullmatch(_PM, half, re.IGNORECASE))
    zone = timedelta(hours=int(found["zone"] or 0), minutes=int(found["quarter"] or 0))
    zone = zone if found["sign"] else timedelta(hours=ZONES.get(found["named"], 0))
    return timedelta(hours=hour, minutes=minute, seconds=second) + (zone if found["sign"] == "-" else -zone)


@lru_cache(_REMEMBERED)
def _day_in(text: str) -> _Day:
    dotted = bool(re.match(r"\s*\d\d?\. ?\d\d?\. ?\d\d", text))
    return _Day(tuple(re.findall(r"\d+", text)), tuple(re.findall(r"[^\W\d_]+", folded(text))), dotted)


def _assembled(parts: _Day, month: int | None, order: str, settled: bool) -> datetime | None:
    numbers, order = list(parts.numbers), "dmy" if parts.dotted and not settled else order
    if len(numbers) == 2 - bool(month) and 4 in map(len, numbers):  # a whole month
        numbers = [*sorted(numbers, key=len, reverse=True), "1"]
    if len(numbers) != 3 - bool(month):
        return None
    if len(numbers[0]) == 4:
        order = "ymd"
    elif month and not settled:
        order = "dmy"
    fields = dict(zip(order.replace("m", "") if month else order, numbers, strict=True))
    year = int(fields["y"])
    if len(fields["y"]) == 2:
        year += 2000 if year < 70 else 1900
    try:
        day = datetime(year, month or int(fields["m"]), int(fields["d"]), tzinfo=UTC)
    except (ValueError, OverflowError):
        return None
    return day if iso_moment(day.isoformat()) else None  # which refuses an unlikely year
