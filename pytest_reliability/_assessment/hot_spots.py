"""Where to test next: the files and components that probably hold the most escaped faults for their size."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from pytest_reliability._base.text import clean
from pytest_reliability._base.words import count, percent
from pytest_reliability._data.lookback import CodeHistory, as_day
from pytest_reliability._data.source_files import SourceFiles, checked_days, component_of
from pytest_reliability._statistics.escaped.by_file import WEIGHTS, Ranking, between, by_file, fixes_in_the_next_year
from pytest_reliability._statistics.escaped.from_code import forecast

from .evidence import Evidence

_FEWEST_FIXES = 3  # in a year that is checked
_STANDS_OUT = 1.2  # times the project's average
_LITTLE_REACHED = 0.9
_LITTLE_CAUGHT = 0.25  # where chance gives a fifth
_MOST_COMPONENTS = 10


@dataclass(frozen=True)
class HotSpot:
    path: str
    lines: int
    expected_faults: float | None  # None without an estimate of the escaped faults
    share: float
    reason: str
    cyclomatic: int | None = None
    halstead_volume: float | None = None
    calls: int | None = None
    coverage: float | None = None


@dataclass(frozen=True)
class RankingCheck:
    date: date
    fixes: int
    caught: float


@dataclass(frozen=True)
class WhereToTest:
    files: tuple[HotSpot, ...]
    components: tuple[HotSpot, ...]
    least_reached: tuple[HotSpot, ...]
    checks: tuple[RankingCheck, ...]
    sentence: str


def hot_spots(evidence: Evidence) -> tuple[tuple[HotSpot, ...] | None, WhereToTest | None]:
    """Every file, and the few that are shown."""
    history, escaped = evidence.data.lookback, evidence.escaped
    if not isinstance(history, CodeHistory) or history.files is None:
        return None, None
    ranking = Ranking.of(history.files, history.end)
    if not ranking.snapshot.paths:
        return (), None
    # They add up to the headline figure, unless that is zero.
    total = (escaped.median or forecast(history, escaped.days).mean) if escaped else None
    spots = list(_spots(ranking, history.files, history.end, total))
    ordered = tuple(spots[index] for index in ranking.order(ranking.shares()))
    if not spots[1:] or not escaped:
        return ordered, None
    listed, checks = tuple(spots[index] for index in ranking.listed()), tuple(_checks(history.files, history.end))
    unreached = (spot for spot in listed if spot.coverage is not None and spot.coverage < _LITTLE_REACHED)
    least = tuple(sorted(unreached, key=lambda spot: spot.coverage or 0))
    return ordered, WhereToTest(listed, _components(ordered, total or 0), least, checks, _track_record(checks))


def _spots(ranking: Ranking, history: SourceFiles, day: float, total: float | None) -> Iterator[HotSpot]:
    snapshot, measured = ranking.snapshot, history.measured.get(day, {})
    edits = between(history.edits, day - 365, day)
    commits, written = by_file(snapshot, edits), by_file(snapshot, edits, edits[:, 2])
    ever, lately = (by_file(snapshot, between(history.fixes, start, day)) for start in (0, day - 730))
    for index, (path, share) in enumerate(zip(snapshot.paths, ranking.shares().tolist(), strict=True)):
        complexity = measured.get(path)
        words = {
            "fixes": f"{count(lately[index], 'fixes')} in two years" if lately[index] else "",
            "commits": f"{count(commits[index], 'commits')} in the last year" if commits[index] else "",
            "new lines": f"{count(written[index], 'lines')} written in the last year" if written[index] else "",
            "cyclomatic": f"many branches for its size ({complexity.cyclomatic:,})" if complexity else "",
        }
        words["fixes"] = words["fixes"] or (count(ever[index], "older fixes") if ever[index] else "")
        levels = {name: ranking.measures[name][index] for name in words if words[name]}
        telling = sorted((n for n in levels if levels[n] > _STANDS_OUT), key=lambda n: -(levels[n] ** WEIGHTS[n]))
        reason = "; ".join(words[name] for name in telling) or "nothing stands out for its size"
        lines, expected = int(snapshot.lines[index]), total and total * share
        mccabe, halstead, myers = complexity or (None, None, None)
        reached = history.coverage.get(path)
        yield HotSpot(clean(path, 1000), lines, expected, share, reason, mccabe, halstead, myers, reached)


def _components(spots: Sequence[HotSpot], total: float) -> tuple[HotSpot, ...]:
    groups: dict[str, list[HotSpot]] = {}
    for spot in spots:
        groups.setdefault(component_of(spot.path), []).append(spot)
    parts = []
    for name, files in groups.items():
        share, most = sum(file.share for file in files), max(files, key=lambda file: file.share)
        reason = f"{count(len(files), 'files')}, led by {most.path}" if files[1:] else most.reason
        parts.append(HotSpot(name, sum(file.lines for file in files), total * share, share, reason))
    largest = sorted(parts, key=lambda part: -part.share)[:_MOST_COMPONENTS]
    return tuple(sorted(largest, key=lambda part: -part.share / part.lines)) if 1 < len(parts) < len(spots) else ()


def _checks(history: SourceFiles, end: float) -> Iterator[RankingCheck]:
    for day in checked_days(end):
        ranking = Ranking.of(history, day)
        later = fixes_in_the_next_year(history, ranking.snapshot, day)
        if later.sum() >= _FEWEST_FIXES:
            yield RankingCheck(as_day(day), round(later.sum()), ranking.caught(ranking.shares(), later))


def was_of_little_use(checks: Sequence[RankingCheck]) -> bool:
    return bool(checks) and _caught(checks) <= _LITTLE_CAUGHT


def _caught(checks: Sequence[RankingCheck]) -> float:
    return float(np.average([check.caught for check in checks], weights=[check.fixes for check in checks]))


def _track_record(checks: Sequence[RankingCheck]) -> str:
    if not checks:
        return "This history has too few fixes to check the ranking on, so take it as a hint."
    caught, verdict = _caught(checks), " So it has been of little use here." if was_of_little_use(checks) else ""
    return (
        f"Tried at {count(len(checks), 'earlier dates')}, the best-ranked fifth of the code took {percent(caught, 2)} "
        f"of the next year's fixes, where chance would give 20%.{verdict}"
    )
