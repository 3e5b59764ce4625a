"""One moment as a program writes it: ISO 8601, seconds since 1970, or the dates of mail, Java and JavaScript."""

import re
from datetime import UTC, datetime, timedelta

from pytest_reliability.sources import iso_moment

# Hours east of Greenwich. Left out: CST, IST and BST, which each name several zones.
ZONES = {
    **{"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    **{"EET": 2, "EEST": 3, "MSK": 3, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13, "BRT": -3, "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_EPOCH = re.compile(r"(?:[1-3]\d|[1-9])\d{8}(?P<milli>\d{3})?(?:\.\d+)?")
# Two that differ in every field: a date that takes anything from them is not whole.
_DEFAULTS = (datetime(2001, 1, 1), datetime(2002, 3, 2))


def from_epoch(text: str) -> datetime | None:
    """Seconds or milliseconds, from 1973 on."""
    found = _EPOCH.fullmatch(text)
    return _UNIX_ZERO + timedelta(seconds=float(text) / (1000 if found["milli"] else 1)) if found else None


def moment_of(text: str) -> datetime | None:
    """In UTC, which is assumed where the zone is missing or unknown. None unless it can be read only one way."""
    text = text.strip()
    return from_epoch(text) or iso_moment(text) or (_spelled_out(text) if len(text) < 100 else None)


def has_zone(text: str) -> bool:
    names = "|".join(ZONES)
    return bool(from_epoch(text) or re.search(rf":\d\d(?:[.,]\d+)? ?(?:[AP]M )?(?:[-+]\d\d|(?:{names})\b)", text))


def _spelled_out(text: str) -> datetime | None:
    from dateutil import parser

    def offset(name: str | None, given: int | None) -> int:
        return given or 3600 * ZONES.get(name or "", 0)

    # dateutil would take JavaScript's GMT+0100 the POSIX way, as an hour to the west.
    text = re.sub(r"(?:GMT|UTC)(?=[-+]\d)|\s*\([^()]*\)$", "", text).replace("T ", "T", text[10:12] == "T ")
    is_year_first = bool(re.match(r"\d{4}\D", text))
    try:
        readings = {
            parser.parse(text, default=default, dayfirst=day_first and not is_year_first, tzinfos=offset)
            for default, day_first in zip(_DEFAULTS, (False, True), strict=True)
        }
        return iso_moment(readings.pop().isoformat()) if len(readings) == 1 else None
    except (ValueError, OverflowError):
        return None
