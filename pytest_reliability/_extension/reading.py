"""Running a source or an importer that may be anybody's."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pytest_reliability._base.errors import ReliabilityError, describe, suggest
from pytest_reliability._base.text import clean, environment_secrets, excerpt, redact
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.origin import Origin
from pytest_reliability._recording.imported import ImportedRun
from pytest_reliability._settings import values
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.schema import key_of
from pytest_reliability._statistics.fitting.guard import quietly

from .hooks import Importer, Source
from .registry import registry

SOURCE_NAME = re.compile(r"[A-Za-z][\w+-]+")  # two letters at least: C: is a drive


class PluginCrashed(ReliabilityError):
    """It raised something other than ReliabilityError."""


def read_source(source: Source, location: str, settings: Settings) -> FailureData:
    settings = replace(settings, options=_options(source, settings))
    with _blamed_on("source", source.name, registry().sources.packages.get(source.name)):
        data = source.read(location, settings)
        if not isinstance(data, FailureData):
            raise TypeError(f"it returned a {type(data).__name__}, not a FailureData")
    if data.origin.name == Origin.name:
        return replace(data, origin=replace(data.origin, name=clean(f"{source.name}:{location}")))
    return data


def importer_of(path: Path) -> Importer | None:
    return next((importer for importer in registry().importers.items.values() if _recognises(importer, path)), None)


def read_test_results(importer: Importer, path: Path, settings: Settings) -> ImportedRun:
    with _blamed_on("importer", importer.name, registry().importers.packages.get(importer.name), path):
        imported = importer.read(path, settings)
        if not isinstance(imported, ImportedRun):
            raise TypeError(f"it returned a {type(imported).__name__}, not an ImportedRun")
    return imported


def _recognises(importer: Importer, path: Path) -> bool:
    try:
        return importer.recognises(path)
    except Exception:  # most often on a file of another kind, which must stay readable
        return False


def _options(source: Source, settings: Settings) -> dict[str, Any]:
    for table in settings.sources.keys() - registry().sources.items.keys():
        if get_close_matches(table, [source.name]):
            raise ReliabilityError(f"[sources.{excerpt(table)}] names no source. Did you mean '{source.name}'?")
    names, result = {key_of(name): name for name in source.options}, dict(source.options)
    for given, value in (*settings.sources.get(source.name, {}).items(), *settings.options.items()):
        if (name := names.get(key_of(given))) is None:
            hint = suggest(key_of(given), names) if names else "It takes none."
            raise ReliabilityError(f"The source '{source.name}' has no setting '{excerpt(given)}'. {hint}")
        try:
            result[name] = values.like(source.options[name])(value)
        except ValueError as expected:
            shown = excerpt(repr(value), 60)
            raise ReliabilityError(f"The source '{source.name}': {given} is {shown}, but must be {expected}.") from None
    return result


@contextmanager
def _blamed_on(kind: str, name: str, package: str | None, path: Path | None = None) -> Iterator[None]:
    try:
        with quietly():
            yield
    except ReliabilityError:
        raise
    except (Exception, SystemExit) as error:
        what = redact(describe(error), environment_secrets())
        ours = str(Path(__file__).parents[1])
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(ours)]
        line = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames[1:] else ""
        whose, where = f" of {package}" if package else "", f" on {clean(str(path))}" if path else ""
        raise PluginCrashed(f"The {kind} '{name}'{whose} failed{where}: {what}{line}") from error
