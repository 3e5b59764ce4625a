"""From the name of a source to failure data."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from ._data.failure_data import FailureData
from ._data.window import as_date, windowed
from ._errors import ReliabilityError, describe
from ._fitting.guard import quietly
from ._history import database
from ._history.harvest import harvest
from ._history.revision import resolve_tag
from ._history.staleness import staleness
from ._history.store import Store
from ._history.trials import Trials
from ._hooks import Source
from ._registry import registry
from ._settings.keys import DEFAULT_HISTORY, Settings
from ._settings.project import Project
from ._text import clean, environment_secrets, redact

_SCHEME = re.compile(r"([A-Za-z][\w+-]+):(.*)", re.DOTALL)  # two letters at least: C: is a drive


class NoHistory(ReliabilityError):
    """To a gate this is a lack of evidence, not a mistake."""


def load_source(source: str | None, project: Project) -> FailureData:
    """Without a source, the project's own history."""
    with _collector_paused():
        data = _read(source, project)
    settings = project.settings
    if settings.unit and not data.origin.runs and data.origin.start is None:
        data = replace(data, unit=clean(settings.unit, 60))
    since, runs = _resolved(settings.since, data, project.root), data.origin.runs
    data = windowed(data, replace(settings, since=None))
    # Where 'until' cuts runs off, the user asks how things stood then.
    doubts = tuple(staleness(data, project, is_own=source is None)) if data.origin.runs == runs else ()
    data = windowed(data, replace(settings, since=since, until=None))
    return replace(data, origin=replace(data.origin, doubts=(*data.origin.doubts, *doubts))) if doubts else data


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk a growing list of tickets again and again, and make a large file slower than its size."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _read(source: str | None, project: Project) -> FailureData:
    settings = project.settings
    if source is None:
        if not project.history.exists():
            raise NoHistory(
                f"There is no history at {project.history}. Record one with 'pytest --reliability-record', "
                "restore it if it was lost, or name a source such as example:tohma."
            )
        return _history(project.history, settings)
    path, scheme = Path(source), _SCHEME.fullmatch(source)
    if scheme and not _exists(path):
        if scheme[2].startswith("//"):
            raise ReliabilityError(
                "A web address is not a source. Write github:OWNER/REPO or jira:JQL, or name a file."
            )
        return _through(registry().sources[scheme[1]], scheme[2], settings)
    if not _exists(path):
        raise ReliabilityError(f"There is no file {path}. Name a file, github:OWNER/REPO, jira:JQL or example:tohma.")
    if path.is_dir():
        raise ReliabilityError(f"{path} is a folder. Name one file, or use 'import' for a folder of JUnit files.")
    if database.is_database(path) or path.suffix.lower() in (".db", ".sqlite"):
        return _history(path, settings)
    for importer in registry().importers.items.values():
        if importer.recognises(path):
            with database.scratch() as connection:
                Store(connection).add(importer.read(path, settings))
                return harvest(Store(connection), clean(source), settings, _trials(settings))
    sources = registry().sources
    claiming = (item for item in sources.items.values() if path.name.lower().endswith(tuple(item.suffixes)))
    return _through(next(claiming, None) or sources["file"], source, settings)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):  # a long query is no file name
        return False


def _history(path: Path, settings: Settings) -> FailureData:
    with database.reading(path) as connection:
        return harvest(
            Store(connection),
            "the test history" if path.name == DEFAULT_HISTORY.name else clean(path.name),
            settings,
            _trials(settings),
        )


def _trials(settings: Settings) -> Trials | None:
    request = settings.demonstration
    return Trials(request.kind, request.tests, settings.fresh_inputs) if request else None


def _through(source: Source, location: str, settings: Settings) -> FailureData:
    with _blamed_on(source):
        data = source.read(location, settings)
        if not isinstance(data, FailureData):
            raise TypeError(f"it returned a {type(data).__name__}, not a FailureData")
    if data.origin.name == type(data.origin).name:
        return replace(data, origin=replace(data.origin, name=clean(f"{source.name}:{location}")))
    return data


@contextmanager
def _blamed_on(source: Source) -> Iterator[None]:
    try:
        with quietly():
            yield
    except ReliabilityError:
        raise
    except (Exception, SystemExit) as error:
        package, what = (
            registry().sources.packages[source.name],
            redact(describe(error), environment_secrets()),
        )
        raise ReliabilityError(f"The source '{source.name}' of {package} failed: {what}") from error


def _resolved(since: str | None, data: FailureData, root: Path) -> str | None:
    """A recorded revision or a git tag, as the date or the place that it stands for."""
    if since is None or as_date(since) or not (data.origin.runs or data.origin.start):
        return since
    runs, tag = data.origin.runs, resolve_tag(root, since) if not since.isdigit() else None
    labels = {since, *([tag[0][:9]] if tag else [])}
    first = next((index for index, run in enumerate(runs) if run.revision in labels), None)
    if first is not None:
        return repr(runs[first - 1].end if first else 0.0)
    return datetime.fromtimestamp(tag[1], UTC).isoformat() if tag else since
