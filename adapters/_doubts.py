"""Every reason for which a built-in source doubts its input. Any doubt stops a gate, so each names its remedy."""

from datetime import datetime

ONLY_OPEN_TICKETS = (
    "Every ticket in the file is open, so the closed ones may have been left out. "
    "Export those too (with gh, --state all), or if the file is whole, say so with --whole-export."
)


def cut_short(rows: int, limit: str, remedy: str) -> str:
    return (
        f"The file has exactly {rows:,} tickets, {limit}, so it may be cut short. "
        f"{remedy}, or if it is whole, say so with --whole-export."
    )


def cut_short_by_size(size: int) -> str:
    return (
        f"The file has {size / 1e6:.0f} MB, where GitLab's exports stop, so it may be cut short. "
        "Export it in parts and join them, or if it is whole, say so with --whole-export."
    )


def unsorted_times(header: str) -> str:
    return (
        f"The values under '{header}' are not in order, so they may be times between failures. They were "
        f"read as failure times. Confirm with --columns time={header}, or give --columns interval={header}."
    )


def unsorted_periods(header: str, role: str, problem: str) -> str:
    return (
        f"The values under '{header}' are not in order, and {problem}. "
        f"If they are right as read, confirm with --columns {role}={header}."
    )


def period_in_the_future(moment: datetime) -> str:
    return f"The date {moment:%Y-%m-%d} is in the future. Correct it, or remove its row."
