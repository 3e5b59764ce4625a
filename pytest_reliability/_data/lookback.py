"""What a project's past shows about the faults that escape: its code's history, or its earlier releases."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .doubts import mute_messages
from .source_files import SourceFiles

Days = NDArray[np.float64]  # since 1970
_RECENT_COMMITS, _MOST_MUTE = 100, 1 / 3


def in_days(moment: datetime) -> float:
    return moment.timestamp() / 86400


def as_day(day: float) -> date:
    return datetime.fromtimestamp(day * 86400, UTC).date()


def _none() -> Days:
    return np.zeros(0)


class Tagged(NamedTuple):
    name: str
    day: float
    branched: float  # when its code left the main line


@dataclass(frozen=True, eq=False, kw_only=True)
class CodeHistory:
    """Each fix, and each commit that changed the source, in order."""

    end: float = 0
    found: Days = field(default_factory=_none)
    introduced: Days = field(default_factory=_none)
    changed: Days = field(default_factory=_none)
    new_lines: Days = field(default_factory=_none)
    is_mute: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    releases: Sequence[Tagged] = ()
    files: SourceFiles | None = None  # whole, even after `until`
    problem: str | None = None  # why it cannot be relied on, with the remedy

    @property
    def length(self) -> float:
        return self.end - float(self.changed[0]) if len(self.changed) else 0

    @property
    def flaw(self) -> str | None:
        """Why its silence is no evidence. Only the latest commits are judged, since habits change."""
        recent = self.is_mute[-_RECENT_COMMITS:]
        share = float(recent.mean()) if len(recent) else 0
        return self.problem or (mute_messages(share) if share > _MOST_MUTE else None)

    def until(self, day: float) -> Self:
        fixes, changes = self.found <= day, self.changed <= day
        return replace(
            self,
            end=min(day, self.end),
            found=self.found[fixes],
            introduced=self.introduced[fixes],
            changed=self.changed[changes],
            new_lines=self.new_lines[changes],
            is_mute=self.is_mute[changes],
            releases=[release for release in self.releases if release.day <= day],
        )


@dataclass(frozen=True, eq=False)
class ReleaseLine:
    name: str
    released: float | None  # None while it has no date
    reports: Days  # when each of its bugs was reported, in order

    def between(self, start: float, end: float) -> int:
        return int(np.searchsorted(self.reports, end, "right") - np.searchsorted(self.reports, start, "right"))


@dataclass(frozen=True, eq=False, kw_only=True)
class ReleaseHistory:
    """The release that is being judged, the others, and all the bugs in the tracker."""

    end: float
    judged: ReleaseLine
    others: Sequence[ReleaseLine]
    reports: Days

    def until(self, day: float) -> Self:
        def known(line: ReleaseLine) -> ReleaseLine:
            return replace(line, reports=line.reports[line.reports <= day])

        others = [known(line) for line in self.others]
        return replace(
            self, end=day, judged=known(self.judged), others=others, reports=self.reports[self.reports <= day]
        )
