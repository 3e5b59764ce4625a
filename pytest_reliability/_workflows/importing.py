"""Adding JUnit files and other histories to a history: all of them, or none."""

import glob
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import is_database
from pytest_reliability._extension.reading import read_test_results
from pytest_reliability._recording.run import IMPORTED, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project


@dataclass
class Imported:
    files: int = 0
    added: int = 0
    already_there: int = 0
    empty: list[Path] = field(default_factory=list)


def import_files(names: Iterable[str], project: Project) -> Imported:
    result = Imported()
    # Staged first, so that a bad file changes nothing and a slow one locks nobody out.
    with database.scratch() as staging:
        staged = Store(staging)
        for path in _files(names):
            result.files += 1
            for run in _runs_in(path, project):
                if run.origin == IMPORTED and not run.outcomes:
                    result.empty.append(path)
                elif not staged.add(run):
                    result.already_there += 1
        if staged.heads():
            with database.writing(project.history) as connection:
                store = Store(connection)
                added = [store.add(run) for run in staged.runs()]
            result.added, result.already_there = sum(added), result.already_there + added.count(False)
    return result


def _files(names: Iterable[str]) -> Iterator[Path]:
    for name in names:
        path = Path(name)
        if path.is_dir():
            found = [inner for inner in path.rglob("*") if inner.suffix.lower() in (".xml", ".db") and inner.is_file()]
        else:
            # Windows shells leave patterns to the program.
            found = [path] if path.exists() else list(map(Path, glob.glob(name, recursive=True)))  # noqa: PTH207
        if not found:
            raise ReliabilityError(
                f"There is no JUnit file or history at {name}, so nothing was imported. Check the path."
            )
        yield from sorted(found)


def _runs_in(path: Path, project: Project) -> Iterator[Run]:
    if is_database(path) or path.suffix.lower() == ".db":
        with database.reading(path) as connection:
            yield from Store(connection).runs()
        return
    run = read_test_results(path, project.settings)
    if run is None:
        raise ReliabilityError(
            f"{path} is neither JUnit XML nor a history, so nothing was imported. "
            "Tables and exports need no import: give one to 'report'."
        )
    yield run
