"""Escaped faults: the forecast, what is normal for this project, and how the same forecast fared before."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from statistics import median_high
from typing import Literal

import numpy as np

from pytest_reliability._data import doubts
from pytest_reliability._data.lookback import CodeHistory, Days, ReleaseHistory, ReleaseLine, Tagged, as_day
from pytest_reliability._statistics.escaped import from_code, from_releases

from .ranges import Range

_MOST_COMPARED = 10
_RECENT_RELEASES = 5
_MOST_REPLAYED = 12
_APART_DAYS = 60  # releases closer together than this ship nearly the same faults


@dataclass(frozen=True)
class SinceRelease(Range):
    """The escaped faults that came in since this release."""

    name: str
    date: date


@dataclass(frozen=True)
class EarlierEscape(Range):
    """The forecast on an earlier date, from what was known then, and the faults that have come to light since."""

    name: str | None
    date: date
    actual: int
    complete: bool  # the whole period has passed

    @property
    def held(self) -> bool | None:
        return None if self.upper is None or not self.complete else (self.lower or 0) <= self.actual <= self.upper


@dataclass(frozen=True)
class Escaped(Range):
    days: float
    basis: Literal["git", "earlier-releases"]
    release: str | None
    since_release: SinceRelease | None
    median_days_hidden: float | None
    earlier_releases: tuple[EarlierEscape, ...]
    backtest: tuple[EarlierEscape, ...]
    _forecast: from_code.CodeForecast | from_releases.ReleaseForecast = field(repr=False)
    _days_hidden: Days = field(repr=False)

    @property
    def usual(self) -> Range | None:
        """The fewest, the median and the most that the last few releases went on to show."""
        actual = [past.actual for past in self.earlier_releases if past.complete][-_RECENT_RELEASES:]
        return Range(min(actual), median_high(actual), max(actual)) if actual else None


def escaped_faults(past: CodeHistory | ReleaseHistory, days: float, levels: Sequence[float]) -> Escaped | str:
    """Or a sentence on why there is no estimate."""
    return _from_code(past, days, levels) if isinstance(past, CodeHistory) else _from_releases(past, days, levels)


def _from_code(history: CodeHistory, days: float, levels: Sequence[float]) -> Escaped | str:
    if history.flaw:
        return history.flaw
    if not from_code.is_long_enough(history):
        return doubts.short_history(len(history.found), history.length, from_code.FEWEST_FIXES, from_code.SHORTEST_DAYS)

    def then(name: str | None, written_by: float, day: float) -> EarlierEscape:
        known = history.until(day)
        quantiles = np.full(3, np.nan)
        if from_code.is_long_enough(known) and not known.flaw:
            quantiles = from_code.forecast(known, days).part(known.changed <= written_by).quantiles(levels)
        actual = from_code.came_to_light(history, written_by, day, days)
        return EarlierEscape.of_counts(quantiles, name, as_day(day), actual, day + days <= history.end)

    forecast, since = from_code.forecast(history, days), None
    quantiles = forecast.quantiles(levels)
    if last := max(history.releases, key=lambda tag: (tag.branched, tag.day), default=None):
        part = forecast.part(history.changed > last.branched).quantiles(levels)
        since = SinceRelease.of_counts(np.minimum(part, quantiles), last.name, as_day(last.day))
    releases = tuple(then(tag.name, tag.branched, tag.day) for tag in _compared(history.releases))
    cuts = (history.end - days - 365 * np.arange(_MOST_REPLAYED))[::-1].tolist()
    replayed = tuple(past for cut in cuts if (past := then(None, cut, cut)).upper is not None)
    hidden = np.sort(history.found - history.introduced)
    return Escaped.of_counts(
        quantiles, days, "git", None, since, float(np.median(hidden)), releases, replayed, forecast, hidden
    )


def _compared(tags: Sequence[Tagged]) -> list[Tagged]:
    """The latest releases, leaving out a patch of old code and any that closely follows another."""
    kept: list[Tagged] = []
    for tag in sorted(tags, key=lambda tag: tag.day):
        if not kept or tag.branched >= kept[-1].branched + _APART_DAYS:
            kept.append(tag)
    return kept[-_MOST_COMPARED:]


def _from_releases(history: ReleaseHistory, days: float, levels: Sequence[float]) -> Escaped | str:
    forecast, earlier = from_releases.forecast(history, days), from_releases.earlier_lines(history)[-_MOST_COMPARED:]
    if forecast is None:
        return doubts.too_few_releases(history.judged.name, from_releases.FEWEST_RELEASES)
    age = 0 if history.judged.released is None else history.end - history.judged.released
    releases = tuple(_at_the_same_age(history, earlier, age, days, levels))
    waits = np.sort(np.concatenate([line.reports[line.reports > day] - day for day, line in earlier]))
    return Escaped.of_counts(
        forecast.quantiles(levels),
        days,
        "earlier-releases",
        history.judged.name,
        None,
        float(np.median(waits)) if len(waits) else None,
        releases,
        tuple(past for past in releases if past.held is not None),
        forecast,
        waits,
    )


def _at_the_same_age(
    history: ReleaseHistory, lines: list[tuple[float, ReleaseLine]], age: float, days: float, levels: Sequence[float]
) -> Iterator[EarlierEscape]:
    for released, line in lines:
        day, last = released + age, released + max(age, 0) + days
        made = from_releases.forecast(replace(history, judged=line).until(day), days)
        quantiles = made.quantiles(levels) if made else np.full(3, np.nan)
        # A release's date is kept as the end of its day.
        yield EarlierEscape.of_counts(
            quantiles, line.name, as_day(released - 1e-6), line.between(day, last), last <= history.end
        )
