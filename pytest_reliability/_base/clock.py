"""Clocks that freezegun and time-machine cannot falsify."""

import sqlite3
import time
from contextlib import closing

# freezegun replaces module attributes, but does not look inside a tuple.
_UNPATCHED = (time.perf_counter,)
_JULIAN_DAY_OF_1970 = 2440587.5
# Local time differs from UTC by whole quarter hours, up to this many seconds.
ZONE_STEP, WIDEST_ZONE = 900, 14 * 3600


def stopwatch() -> float:
    return _UNPATCHED[0]()


def now() -> float:
    """Seconds since 1970. SQLite asks the operating system directly."""
    with closing(sqlite3.connect(":memory:")) as connection:
        (day,) = connection.execute("SELECT julianday('now')").fetchone()
    return (float(day) - _JULIAN_DAY_OF_1970) * 86400
