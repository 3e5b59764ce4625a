"""Month names, in whichever one language explains every date in a file."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache

from pytest_reliability.sources import folded

from .vocabulary import words

# Where languages disagree ('lip' is June in Croatian and July in Polish), one of Jira's wins.
_LIKELY = "en de fr es pt it nl pl ru cs sk sv da nb fi et hu ro tr uk is zh ja ko th vi".split()
_FILLERS = words("de|del|of|at|um|a|as|o|on|le|st|nd|rd|th|er|г|года|р|r|年|月|日|년|월|일|uhr|kl")
_JAVA_SPELLINGS = {"de": {"mrz": 3}}

Words = tuple[str, ...]


def months_for(phrases: Collection[Words]) -> Mapping[Words, int | None]:
    """The month, if any, that each date's words name. Words that the best language cannot explain are left out."""
    best: dict[Words, int | None] = {phrase: None for phrase in phrases if _FILLERS.issuperset(phrase)}
    for language in _languages():
        if len(best) == len(phrases):
            break
        explained = dict(_explained(phrases, language))
        best = explained if len(explained) > len(best) else best
    return best


def _explained(phrases: Collection[Words], language: str) -> Iterator[tuple[Words, int | None]]:
    months, others = _calendar(language)
    for phrase in phrases:
        named = [months[word] for word in phrase if word in months]
        if all(word in months or word in others for word in phrase):
            yield phrase, named[-1] if named else None  # the last: in Spanish, 'mar' is Tuesday too


def _languages() -> Iterator[str]:
    yield from _LIKELY
    from babel.localedata import locale_identifiers

    yield from sorted(name for name in locale_identifiers() if len(name) == 2 and name not in _LIKELY)


@cache
def _calendar(language: str) -> tuple[dict[str, int], frozenset[str]]:
    from babel import Locale

    locale = Locale.parse(language)
    forms = [(context, width) for context in ("format", "stand-alone") for width in ("abbreviated", "wide")]
    names = [(folded(name), month) for context, width in forms for month, name in locale.months[context][width].items()]
    starts: dict[str, set[int]] = {}
    for name, month in names:
        for length in range(3, len(name)):
            starts.setdefault(name[:length], set()).add(month)
    months = {start: min(found) for start, found in starts.items() if len(found) == 1} | dict(names)
    days = {
        part for context, width in forms for day in locale.days[context][width].values() for part in folded(day).split()
    }
    return months | _JAVA_SPELLINGS.get(language, {}), _FILLERS | days
