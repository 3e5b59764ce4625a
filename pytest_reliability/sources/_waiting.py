"""How long a server asks to be left alone."""

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime

from pytest_reliability._base.dates import iso_moment

LONGEST_WAIT = 120  # seconds; past this, say when to come back
_SECONDARY_LIMIT_WAIT = 60


def asked_wait(status: int, headers: Mapping[str, str], message: str) -> float | None:
    if status not in (403, 429, 503):
        return None
    if (wait := _seconds(headers.get("Retry-After"), relative=True)) is not None:
        return wait
    is_used_up = headers.get("X-RateLimit-Remaining", "0" if status == 429 else "") == "0"
    if is_used_up and (wait := _seconds(headers.get("X-RateLimit-Reset"), relative=False)) is not None:
        return wait + 1  # the reset is given in whole seconds
    return _SECONDARY_LIMIT_WAIT if "rate limit" in message.lower() else None


def _seconds(value: str | None, *, relative: bool) -> float | None:
    """GitHub gives its reset in seconds since 1970, Jira as an ISO time, and Retry-After may be a date."""
    if not value:
        return None
    with suppress(ValueError):
        seconds = float(value) - (0 if relative else time.time())
        return max(seconds, 0) if math.isfinite(seconds) else None
    with suppress(ValueError):
        return max((iso_moment(value) or parsedate_to_datetime(value)).timestamp() - time.time(), 0)
    return None
