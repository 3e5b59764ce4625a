"""Each source file's part in a git history. Files go by number, which survives a rename, and days run from 1970."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_Rows = NDArray[np.float64]


class Complexity(NamedTuple):
    cyclomatic: int  # McCabe's
    volume: float | None  # Halstead's
    calls: int | None  # Myers's: from other files, to what this one defines


class Snapshot(NamedTuple):
    files: NDArray[np.int64]
    paths: list[str]
    lines: _Rows


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceFiles:
    folder: Path
    sizes: _Rows  # day, file, lines
    edits: _Rows  # day, file, new lines, files in that commit
    fixes: _Rows  # day, file, files in that fix, the fix's number
    names: Sequence[tuple[float, int, str]]  # day, file, its path from then on
    measured: Mapping[float, Mapping[str, Complexity]] = field(default_factory=dict)  # on a few days, by path
    coverage: Mapping[str, float] = field(default_factory=dict)  # the share of statements that the tests ran

    def on(self, day: float) -> Snapshot:
        known = self.sizes[self.sizes[:, 0] <= day][::-1]
        files, latest = np.unique(known[:, 1].astype(int), return_index=True)
        lines, paths = known[latest, 2], {file: path for since, file, path in self.names if since <= day}
        return Snapshot(files[lines > 0], [paths[file] for file in files[lines > 0].tolist()], lines[lines > 0])


def component_of(path: str) -> str:
    """Its folder, two deep at most; or, at the top, the file itself."""
    parts = re.sub(r"^(?:src|lib)/(?:main/\w+/(?:(?:com|org|io|net)/\w+/)?)?", "", path).split("/")
    return "/".join(parts[:-1][:2]) or parts[0]


def checked_days(end: float) -> list[float]:
    """The earlier days on which the ranking is tried, each with a whole year after it."""
    return [end - 365 * years for years in (4, 3, 2, 1)]
