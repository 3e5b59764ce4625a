"""From a repository's past to each source file's part in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pytest_reliability._data.lookback import Days
from pytest_reliability._data.source_files import SourceFiles, checked_days
from pytest_reliability._recording.git.complexity import measure
from pytest_reliability._recording.git.past import Past
from pytest_reliability._recording.git.repository import Objects, Repository


def source_files(past: Past, days: Days, ours: Sequence[bool], repository: Repository) -> SourceFiles:
    """`ours` says of each file whether it lies in the folder that was asked for."""
    dated = list(zip(days.tolist(), past.changes, strict=True))
    sizes = [(day, *size) for day, change in dated for size in change.sizes if ours[size[0]]]
    edits = ((day, file, new, len(c.new_lines)) for day, c in dated for file, new in c.new_lines if ours[file])
    fixes = (
        (dated[fix.found][0], file, len(fix.files), number)
        for number, fix in enumerate(past.fixes)
        for file in fix.files
        if ours[file]
    )
    return SourceFiles(
        folder=repository.folder.absolute(),
        sizes=_rows((size[:3] for size in sizes), 3),
        edits=_rows(edits, 4),
        fixes=_rows(fixes, 4),
        names=[(day, file, path.removeprefix(repository.prefix)) for day, file, _, path in sizes if path],
    )


def with_measures(
    files: SourceFiles, past: Past, days: Days, repository: Repository, objects: Objects, on: Sequence[float] = ()
) -> SourceFiles:
    """In full today and `on` any other days; on the days of the check, only what the ranking uses."""
    end = float(days[-1])
    commits = {
        day: past.changes[int(np.searchsorted(days, day, "right")) - 1].commit
        for day in (*checked_days(end), end, *on)
        if day >= days[0]
    }
    wanted = {commit: files.on(day).paths for day, commit in commits.items()}
    found = measure(repository, objects, wanted, {commits[day] for day in (end, *on)})
    return replace(files, measured={day: found[commit] for day, commit in commits.items()})


def _rows(rows: Iterable[Sequence[float]], width: int) -> Days:
    return np.fromiter((value for row in rows for value in row), float).reshape(-1, width)
