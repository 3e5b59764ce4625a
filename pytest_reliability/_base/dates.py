"""Reading a date that can be read only one way."""

from datetime import UTC, datetime, timedelta

_EARLIEST, _LATEST = 1960, 2200


def iso_moment(text: str) -> datetime | None:
    """An ISO 8601 date or time in UTC, which is assumed where no zone is given. None for anything else."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if not _EARLIEST <= moment.year <= _LATEST:
        return None
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def is_in_the_future(moment: datetime) -> bool:
    """With room for a time whose zone is unknown."""
    return moment > datetime.now(UTC) + timedelta(days=2)
