"""What a plugin can add, and the hooks through which it does so."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from ._assessment.result import Assessment
    from ._data.failure_data import FailureData
    from ._fitting.result import Model
    from ._history.records import Run
    from ._settings.keys import Settings

GROUP = "pytest_reliability"
hookimpl = pluggy.HookimplMarker(GROUP)
_hookspec = pluggy.HookspecMarker(GROUP)


@dataclass(frozen=True)
class Source:
    """Reads the source `NAME:location`, and files that end in one of `suffixes`."""

    name: str
    read: Callable[[str, "Settings"], "FailureData"]
    suffixes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Section:
    """A section of the HTML report. All of it is shown as plain text."""

    title: str
    text: str = ""
    rows: tuple[tuple[object, ...], ...] = ()  # a table; the first row is its header


@dataclass(frozen=True)
class Importer:
    """Reads other tools' test reports. Not public: it speaks in the history's own records."""

    name: str
    recognises: Callable[[Path], bool]
    read: Callable[[Path, "Settings"], "Run"]


@_hookspec
def reliability_models() -> Iterable["Model"]:
    """The models that this plugin adds."""
    return ()


@_hookspec
def reliability_sources() -> Iterable[Source]:
    """The sources that this plugin adds."""
    return ()


@_hookspec
def reliability_sections(assessment: "Assessment") -> Iterable[Section]:
    """The sections that this plugin adds to this assessment's report."""
    return ()


@_hookspec
def reliability_importers() -> Iterable[Importer]:
    return ()
