"""Checking the option of a model that has variants."""

from collections.abc import Collection

from pytest_reliability._base.errors import ReliabilityError


def check_ahead(ahead: object) -> None:
    if not isinstance(ahead, int) or ahead < 1:
        raise ReliabilityError(f"ahead is {ahead!r}, but must be a whole number, 1 or more.")


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise ReliabilityError(f"{option} is {value!r}, but must be one of: {', '.join(choices)}.")
