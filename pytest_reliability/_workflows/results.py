"""From files of test results to runs: finding them, keeping namesakes apart, and telling a repeat from a copy."""

import glob
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import is_database
from pytest_reliability._base.text import digest
from pytest_reliability._extension.hooks import Importer
from pytest_reliability._extension.reading import importer_of
from pytest_reliability._extension.registry import registry
from pytest_reliability._recording.imported import ImportedRun
from pytest_reliability._recording.run import Run

_WORTH_NAMING = (".xml", ".json", ".jsonl")
_SAME_RUN_SECONDS = 3600


@dataclass(frozen=True)
class Found:
    path: Path
    importer: Importer | None = None  # None for a history


def find(names: Iterable[str], skipped: list[Path]) -> Iterator[Found]:
    """Files in a folder that might have held results, and do not, are added to `skipped`."""
    for name in names:
        # Windows shells leave patterns to the program.
        paths = [Path(name)] if Path(name).exists() else sorted(map(Path, glob.glob(name, recursive=True)))  # noqa: PTH207
        found = [one for path in paths for one in (_within(path, skipped) if path.is_dir() else [_named(path)])]
        if not found:
            raise ReliabilityError(
                f"There is no JUnit file or history at {name}, nor other test results, so nothing was imported. "
                "Check the path."
            )
        yield from found


def _recognised(path: Path) -> Found | None:
    if is_database(path) or (path.suffix.lower() == ".db" and not path.is_dir()):
        return Found(path)
    return Found(path, importer) if (importer := importer_of(path)) else None


def _named(path: Path) -> Found:
    if found := _recognised(path):
        return found
    raise ReliabilityError(
        f"{path} is neither JUnit XML nor a history, nor in another known format "
        f"({', '.join(registry().importers.items)}), so nothing was imported. "
        "Tables and exports need no import: give one to 'report'."
    )


def _within(folder: Path, skipped: list[Path]) -> Iterator[Found]:
    whole = _recognised(folder)
    yield from filter(None, [whole])
    for path in sorted(folder.iterdir()):
        if path.is_dir():
            yield from () if path.is_symlink() else _within(path, skipped)
        elif path.is_file() and (found := _recognised(path)):
            yield from () if whole and found.importer is whole.importer else [found]
        elif path.suffix.lower() in _WORTH_NAMING and not whole:
            skipped.append(path)


def with_namesakes_apart(reports: Sequence[ImportedRun]) -> Iterator[ImportedRun]:
    """One id in differently named suites of one run is several tests, not one that is flaky."""
    suites: dict[str, set[str]] = {}
    for report in reports:
        for test, suite in report.suites.items():
            suites.setdefault(test, set()).add(suite)
    shared = {test for test, names in suites.items() if len(names) > 1}
    for report in reports:
        suspects = shared.intersection(report.suites)
        beside = [other for other in reports if suspects and _is_same_run(report, other)]
        names = {
            test: f"{test} ({suite})"
            for test in suspects
            if (suite := report.suites[test]) and any(other.suites.get(test, suite) != suite for other in beside)
        }
        yield _renamed(report, names) if names else report


def _is_same_run(report: ImportedRun, other: ImportedRun) -> bool:
    apart = abs((report.started - other.started).total_seconds())
    return report.revision == other.revision and apart <= _SAME_RUN_SECONDS


def _renamed(report: ImportedRun, names: Mapping[str, str]) -> ImportedRun:
    return replace(
        report,
        id=report.id and digest(repr((report.id, sorted(names.values()))), 32),
        outcomes={names.get(test, test): outcome for test, outcome in report.outcomes.items()},
        failures=[replace(failure, test=names.get(failure.test, failure.test)) for failure in report.failures],
    )


def told_from_its_twin(run: Run, is_dated: bool, known: Mapping[str, Run]) -> Run:
    """With an id of its own, if it only happens to equal a run that is already known."""
    twin = known.get(run.uid)
    if twin and run.revision != twin.revision and run.revision and (twin.revision or not is_dated):
        run = replace(run, uid=digest(repr((run.uid, run.revision)), 32))
        twin = known.get(run.uid)
    # It may be a copy, or a failure that has come back after other runs. In doubt, it is red.
    if twin and run.failures and not is_dated and any(_is_between(twin, other, run) for other in known.values()):
        return replace(run, uid=digest(repr((run.uid, round(run.started))), 32))
    return run


def _is_between(earlier: Run, other: Run, later: Run) -> bool:
    is_of_the_same = other.revision == earlier.revision and other.started < earlier.started + 60
    return earlier.started < other.started < later.started and not is_of_the_same
