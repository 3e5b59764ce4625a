"""From the name of a source to failure data, within the period that the user asked for."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pytest_reliability._base.text import clean
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.window import windowed
from pytest_reliability._recording.counting.staleness import staleness
from pytest_reliability._settings.project import Project

from .dispatch import read
from .reach import with_coverage
from .tags import resolved_since
from .unused import unused_settings


def load_source(source: str | None, project: Project) -> FailureData:
    """Without a source, the project's own history."""
    with collector_paused():
        data, reader = read(source, project)
    settings = project.settings
    data = with_coverage(data.with_notes(*unused_settings(data, reader, settings)), settings)
    if settings.unit and not data.recorded.runs and data.origin.start is None:
        data = replace(data, unit=clean(settings.unit, 60))
    since, runs = resolved_since(settings.since, data, project.root), data.recorded.runs
    data = windowed(data, replace(settings, since=None))
    # Where 'until' cuts runs off, the user asks how things stood then.
    doubts = tuple(staleness(data, settings)) if data.recorded.runs == runs else ()
    return windowed(data, replace(settings, since=since, until=None)).with_notes(doubts=doubts)


@contextmanager
def collector_paused() -> Iterator[None]:
    """It would walk a growing list of tickets again and again, and make a large file slower than its size."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
