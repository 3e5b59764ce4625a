"""The one error that users are meant to see."""

import difflib
from collections.abc import Iterable

from .text import clean


class ReliabilityError(Exception):
    """Bad input or usage. The message names the file, the place and the remedy."""


def describe(error: BaseException) -> str:
    """An error as one safe line; anything unexpected keeps its type."""
    if isinstance(error, ReliabilityError):
        return clean(str(error), 2000)
    return clean(f"{type(error).__name__}: {error}", 500)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(choices)}."
