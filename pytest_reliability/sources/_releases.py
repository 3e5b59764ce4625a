"""Which release each bug belongs to: the earliest line that it affects."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import cache
from pathlib import Path

import numpy as np

from pytest_reliability._base.errors import ReliabilityError, suggest
from pytest_reliability._base.text import excerpt, folded
from pytest_reliability._data.lookback import ReleaseHistory, ReleaseLine, in_days
from pytest_reliability._settings.keys import Settings

from . import _release_dates as release_dates
from ._ticket import Ticket, TicketBatch

_Line = tuple[int, ...] | str  # the leading numbers of a version, or a name that has none
_NUMBERS = re.compile(r"\d{1,9}(?:\.\d{1,9})+")
_LONE_NUMBER = re.compile(r"(?:^v?|[\s_-]v?)(\d{1,9})(?:\.x)?$", re.IGNORECASE)
_PRERELEASE = re.compile(r"\d[.\s_-]*(?:alpha|beta|rc|dev|pre|snapshot|nightly|[abm]\d)", re.IGNORECASE)
# Not "python 3.12" or "backport 2.1".
_VERSION_LABEL = re.compile(
    r"(?:(?:affect(?:s|ed)|found in|regression(?: in)?|version|release)[\s:/_-]*)*v?\d+(?:\.[\dx]+)+", re.IGNORECASE
)


@dataclass(frozen=True)
class OneRelease:
    bugs: list[Ticket]
    set_aside: Counter[str]
    notes: tuple[str, ...]
    history: ReleaseHistory


def one_release(batch: TicketBatch, bugs: Sequence[Ticket], last: datetime, settings: Settings) -> OneRelease:
    name = settings.release or ""
    numbers = _numbers(name)
    # 2.1 and 2.1.0 name a line. 2.1.3 is compared with other patches, and 3 with other major versions.
    depth = len(numbers) - (len(numbers) == 3 and numbers[2] == 0) or 2

    @cache
    def line_of(version: str) -> _Line:
        return (*found, 0, 0, 0)[:depth] if (found := _numbers(version)) else folded(version)

    dated, source = _dates(batch, settings)
    dates: dict[_Line, float] = {}
    for versions in dated:
        final = sorted(((_end_of(day), v) for v, day in versions if not _PRERELEASE.search(v)), reverse=True)
        dates |= {line_of(version): day for day, version in final}
    judged, by_date = line_of(name), sorted(dates, key=dates.__getitem__)
    has_field, days = any(bug.affects for bug in bugs), sorted(dates.values())

    def owner(bug: Ticket) -> _Line | None:
        if lines := set(map(line_of, _versions(bug))):
            return min(lines, key=lambda one: (0, one) if isinstance(one, tuple) else (1, dates.get(one, np.inf), one))
        current = 0 if has_field else bisect_right(days, _moment(bug.created))
        return by_date[current - 1] if current else None

    owned: dict[_Line | None, list[Ticket]] = {}
    for bug in bugs:
        owned.setdefault(owner(bug), []).append(bug)
    named = {line_of(version) for bug in bugs for version in _versions(bug)}
    _check_known(name, judged, {*dates, *named}, dates, batch.name)

    def described(line: _Line) -> ReleaseLine:
        reports = np.array([_moment(bug.created) for bug in owned.get(line, ())])
        return ReleaseLine(_label(line), dates.get(line), np.sort(reports))

    history = ReleaseHistory(
        end=_end_of(last),
        judged=described(judged),
        others=[described(line) for line in dates if line != judged],
        reports=np.sort([_moment(bug.created) for bug in bugs]),
    )
    own, unowned = owned.get(judged, []), len(owned.get(None, ()))
    how = "the earliest version that it affects" if has_field else "its version label, its milestone, or else its date"
    when = "has no date yet" if judged not in dates else f"is dated {np.datetime64(int(dates[judged] - 1e-6), 'D')}"
    notes = (f"Release {_label(judged)} {when}; {source}. Each bug belongs to a release by {how}.",)
    set_aside = Counter({"bugs of other releases": len(bugs) - len(own) - unowned, "bugs of no release": unowned})
    return OneRelease(own, set_aside, notes, history)


def _dates(batch: TicketBatch, settings: Settings) -> tuple[list[Iterable[tuple[str, datetime]]], str]:
    """The later wins. Tags are the last resort, since the command may run in another project's folder."""
    if settings.releases:
        table = release_dates.listed(settings.releases, settings.encoding)
        return [batch.releases, table], f"the dates are from {excerpt(settings.releases.name)}"
    if batch.releases:
        return [batch.releases], "the dates are the tracker's"
    tags = release_dates.tagged(Path.cwd())
    return [tags], "the dates are those of this folder's git tags" if tags else "no release dates were found"


def _versions(bug: Ticket) -> Sequence[str]:
    if bug.affects is not None:
        return bug.affects
    return list(filter(_VERSION_LABEL.fullmatch, bug.labels)) or [name for name in bug.milestones if _numbers(name)]


def _check_known(name: str, judged: _Line, known: set[_Line], dated: Iterable[_Line], source: str) -> None:
    """A version that nothing names can only be one still to come."""
    is_next = isinstance(judged, tuple) and all(judged > line for line in dated if isinstance(line, tuple))
    if judged not in known and not is_next:
        hint = suggest(name, map(_label, known)) if known else "Export the affected versions too."
        raise ReliabilityError(f"{source} has no release '{excerpt(name)}'. {hint}")


def _numbers(version: str) -> tuple[int, ...]:
    if dotted := _NUMBERS.search(version):
        return tuple(map(int, dotted[0].split(".")))
    return (int(lone[1]),) if (lone := _LONE_NUMBER.search(version)) else ()


def _label(line: _Line) -> str:
    return excerpt(line, 60) if isinstance(line, str) else ".".join(map(str, line))


def _end_of(moment: datetime) -> float:
    """A date with no time of day stands for all of that day."""
    return in_days(moment) + (moment.time() == time())


def _moment(created: datetime) -> float:
    return in_days(created) + 0.5 * (created.time() == time())
