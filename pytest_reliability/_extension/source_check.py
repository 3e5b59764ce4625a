"""The check that a source's author can run in their own tests."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Unpack

import numpy as np

from pytest_reliability._base.errors import ReliabilityError, describe
from pytest_reliability._base.text import environment_secrets
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.keywords import LoadSettings

from .hooks import Source
from .reading import SOURCE_NAME, PluginCrashed, read_source
from .registry import NAME_RULE, is_allowed_name


def check_source(source: Source, location: str | os.PathLike[str], **settings: Unpack[LoadSettings]) -> None:
    """Raise AssertionError, listing what is wrong, unless the source keeps its contract on this sound input.

    It must have a usable name, read the same faults twice, describe as many faults as it counts, and repeat no secret
    from the environment. If `location` is a file, it must also refuse or doubt a missing, an empty and a binary one.

    >>> from pytest_reliability import FailureData
    >>> check_source(Source("weekly", lambda location, _: FailureData.from_counts(location.split(","))), "9,7,4")
    """
    __tracebackhide__ = True
    problems = list(_problems(source, os.fspath(location), Settings().updated(settings, "check_source()")))
    if problems:
        raise AssertionError(f"The source '{source.name}' " + "; it ".join(problems) + ".")


def _problems(source: Source, location: str, settings: Settings) -> Iterator[str]:
    if not (is_allowed_name(source.name) and SOURCE_NAME.fullmatch(source.name)):
        yield f"has a name that cannot stand before a colon ({NAME_RULE.rstrip('.')}, and at least two)"
    try:
        data, again = (read_source(source, location, settings) for _ in range(2))
    except ReliabilityError as error:
        yield f"cannot read its own example ({describe(error).rstrip('.')})"
        return
    if not (np.array_equal(data.times, again.times) and np.array_equal(data.cumulative, again.cumulative)):
        yield "gives different faults when it reads the same input again"
    yield from _data_problems(data)
    if os.path.isfile(location):  # noqa: PTH113 (Path raises on a long query)
        yield from _bad_file_problems(source, Path(location).name, settings)


def _data_problems(data: FailureData) -> Iterator[str]:
    places = [fault.found for fault in data.details if fault.found is not None]
    if data.details and len(places) != data.faults:
        yield f"counts {data.faults} faults but describes {len(places)}"
    if not all(0 <= place <= data.end for place in places):
        yield f"describes a fault that was found outside the observation, 0 to {data.end:g}"
    moments = [data.origin.start, *(moment for fault in data.details for moment in (fault.found_on, fault.fixed_on))]
    if any(moment and moment.tzinfo is None for moment in moments):
        yield "gives a date with no time zone"
    if isinstance(data.origin.notes, str) or isinstance(data.origin.doubts, str):
        yield "gives its notes or doubts as one string, not as a tuple of sentences"
    shown = repr((data.origin, data.details))
    if any(secret in shown for secret in environment_secrets()):
        yield "repeats a secret from the environment, which would reach the report"


def _bad_file_problems(source: Source, name: str, settings: Settings) -> Iterator[str]:
    for kind, content in (("a missing", None), ("an empty", b""), ("a binary", bytes(range(255, -1, -1)))):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            if content is not None:
                path.write_bytes(content)
            try:
                if not read_source(source, str(path), settings).origin.doubts:
                    yield f"reads {kind} file with no error and no doubt"
            except PluginCrashed as error:
                yield f"crashes on {kind} file, where it should raise ReliabilityError ({error})"
            except ReliabilityError:
                continue
