"""How much of each risky file the tests reach, from coverage.py's data file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from pytest_reliability._base.text import clean, digest, excerpt
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.lookback import CodeHistory
from pytest_reliability._recording.git import cache
from pytest_reliability._settings.keys import Settings
from pytest_reliability._statistics.escaped.by_file import Ranking
from pytest_reliability._statistics.fitting.guard import quietly


def with_coverage(data: FailureData, settings: Settings) -> FailureData:
    """A file that cannot be read costs only a note."""
    history = data.lookback
    if not isinstance(history, CodeHistory) or (files := history.files) is None or settings.until:
        return data
    path = settings.coverage_file or files.folder / os.environ.get("COVERAGE_FILE", ".coverage")
    if not (settings.coverage_file or path.is_file()):
        return data
    if not (ranking := Ranking.of(files, history.end)).snapshot.paths:
        return data
    try:
        with quietly():
            found = dict(_reached(path, files.folder, [ranking.snapshot.paths[index] for index in ranking.listed()]))
    except ImportError:
        return data.with_notes(f"{clean(path.name)} was not read. Install coverage to see what the tests reach.")
    except Exception as error:
        return data.with_notes(f"{clean(path.name)} was not read ({excerpt(str(error))}). Run coverage.py again.")
    data = replace(data, lookback=replace(history, files=replace(files, coverage=found)))
    unused = f"{clean(path.name)} has none of the riskiest files, or is older than they are. Run coverage.py again."
    return data if found else data.with_notes(unused)


def _reached(path: Path, folder: Path, wanted: Sequence[str]) -> Iterator[tuple[str, float]]:
    import coverage

    written = path.stat()
    if not written.st_size:  # coverage.py would write to it
        raise OSError("it is empty")
    data = coverage.CoverageData(str(path))
    data.read()
    names = {name.replace("\\", "/"): name for name in data.measured_files()}
    place = cache.place_for("statements", str(folder), coverage.__version__)
    before, statements = cache.recall(place) or {}, {}
    for relative in wanted:
        source = folder / relative
        # It may have been measured in another folder, or as an installed package.
        tails = (source.as_posix(), relative, relative.removeprefix("src/"))
        name = next((n for tail in tails for n in sorted(names, key=len) if f"/{n}".endswith(_rooted(tail))), None)
        if name and relative.endswith(".py") and source.is_file() and source.stat().st_mtime <= written.st_mtime:
            key = digest(source.read_text(encoding="utf-8", errors="replace"), 32)
            # Without the user's configuration, which can name plugins to import.
            lines = before.get(key) or coverage.Coverage(data_file=None, config_file=False).analysis2(str(source))[1]
            statements[key] = lines
            if lines:
                yield relative, len(set(lines).intersection(data.lines(names[name]) or ())) / len(lines)
    if statements != before:
        cache.keep(place, statements)


def _rooted(path: str) -> str:
    return str("/" / PurePosixPath(path))
