"""Whether a ticket is open. In doubt it is."""

from pytest_reliability.sources import is_done_status, is_open_status, is_resolution


def is_still_open(status: str, resolution: str, has_closing_date: bool, category: str = "") -> bool:
    """A status outranks a resolution and its date, which a reopened ticket may keep."""
    if status or category:
        return is_open_status(status) or not (is_done_status(category) or is_done_status(status))
    return not (has_closing_date or (is_resolution(resolution) and is_done_status(resolution)))
