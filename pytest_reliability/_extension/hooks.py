"""What a plugin can add, and the hooks through which it does so."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from pytest_reliability._assessment.result import Assessment
    from pytest_reliability._data.failure_data import FailureData
    from pytest_reliability._recording.imported import ImportedRun
    from pytest_reliability._settings.keys import Settings
    from pytest_reliability._statistics.fitting.result import Model

GROUP = "pytest_reliability"
hookimpl = pluggy.HookimplMarker(GROUP)
_hookspec = pluggy.HookspecMarker(GROUP)


@dataclass(frozen=True)
class Source:
    """Reads the source `NAME:location`, and files whose names end in one of `suffixes`.

    Attributes:
        name: Two to 60 letters, digits, hyphens, underscores or plus signs, starting with a letter.
        read: Takes the location, or the file's path, and the settings. It raises ReliabilityError for bad input.
        suffixes: One ending, such as ".tally", or several, in any case.
        options: The source's own settings, each with its default, whose type the user's value must have.
            `read` finds them in `settings.options`.

    >>> from pytest_reliability import FailureData
    >>> Source("weekly", lambda location, settings: FailureData.from_counts(location.split(",")), ".WK").suffixes
    ('.wk',)
    """

    name: str
    read: Callable[[str, "Settings"], "FailureData"]
    suffixes: str | Iterable[str] = ()
    options: Mapping[str, object] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        suffixes = [self.suffixes] if isinstance(self.suffixes, str) else self.suffixes
        object.__setattr__(self, "suffixes", tuple(suffix.lower() for suffix in suffixes))


@dataclass(frozen=True)
class Section:
    """A section of the HTML report. All of it is shown as plain text; the first of the `rows` is a table's header.

    >>> Section("Sign-off", rows=(("Name", "Date"), ("", ""))).title
    'Sign-off'
    """

    title: str
    text: str = ""
    rows: tuple[tuple[object, ...], ...] = ()


@dataclass(frozen=True)
class Importer:
    """Reads another tool's test results, for `import` and `report`.

    `recognises` is asked about every file and folder, so it should look only at its name or its start.
    `read` raises ReliabilityError for bad input.
    """

    name: str
    recognises: Callable[[Path], bool]
    read: Callable[[Path, "Settings"], "ImportedRun"]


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
    """The readers of test results that this plugin adds."""
    return ()
