"""Finding who reads a source: the history, an importer, or a plugin."""

from dataclasses import replace
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import is_database
from pytest_reliability._base.text import clean
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._extension.reading import SOURCE_NAME, importer_of, read_source, read_test_results
from pytest_reliability._extension.registry import registry
from pytest_reliability._recording.counting.harvest import harvest
from pytest_reliability._recording.imported import as_run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import DEFAULT_HISTORY
from pytest_reliability._settings.project import Project

from .importing import remarks_on
from .unused import RUNS


class NoHistory(ReliabilityError):
    """To a gate this is a lack of evidence, not a mistake."""


def read(source: str | None, project: Project) -> tuple[FailureData, str]:
    """With the name of who read it: a source's, or RUNS."""
    if source is None:
        if not project.history.exists():
            raise NoHistory(doubts.no_history(project.history))
        return _history(project.history, project), RUNS
    if _exists(Path(source)):
        return _file(source, project)
    name, colon, location = source.partition(":")
    if not (colon and SOURCE_NAME.fullmatch(name)):
        raise ReliabilityError(
            f"There is no file {Path(source)}. Name a file, git:PATH, github:OWNER/REPO, jira:JQL or example:tohma."
        )
    if location.startswith("//"):
        raise ReliabilityError("A web address is not a source. Write github:OWNER/REPO or jira:JQL, or name a file.")
    reader = registry().sources[name]
    return read_source(reader, location, project.settings), reader.name


def _file(source: str, project: Project) -> tuple[FailureData, str]:
    path, settings = Path(source), project.settings
    if not path.is_dir() and (is_database(path) or path.suffix.lower() in (".db", ".sqlite")):
        return _history(path, project), RUNS
    sources = registry().sources
    claiming = (item for item in sources.items.values() if path.name.lower().endswith(tuple(item.suffixes)))
    if importer := importer_of(path):
        report = read_test_results(importer, path, settings)
        with database.scratch() as connection:
            Store(connection).add(as_run(report, settings.revision))
            data = harvest(Store(connection), clean(source), project, is_own=False)
        return data.with_notes(*remarks_on(report)), RUNS
    if path.is_dir():
        raise ReliabilityError(
            f"{path} is a folder. Name one file, or git:{path} for its git history, or use 'import' for JUnit files."
        )
    reader = next(claiming, None) or sources["file"]
    return read_source(reader, source, settings), reader.name


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):  # a long query is no file name
        return False


def _history(path: Path, project: Project) -> FailureData:
    is_default, path = path.name == DEFAULT_HISTORY.name, path.absolute()
    is_own = path == project.history or path.resolve() == project.history.resolve()
    if not is_own and path.parts[-2:] == DEFAULT_HISTORY.parts:  # another project's, so judged by its checkout
        project, is_own = replace(project, root=path.parents[1]), True
    with database.reading(path) as connection:
        return harvest(
            Store(connection), "the test history" if is_default else clean(path.name), project, is_own=is_own
        )
