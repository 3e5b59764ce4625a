"""Loading and assessing, from Python. Keyword arguments are the settings, with underscores for hyphens."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from pytest_reliability._assessment.assemble import assemble
from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._extension.registry import registry
from pytest_reliability._recording.counting.staleness import staleness
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.keywords import AssessSettings, LoadSettings
from pytest_reliability._settings.project import Project, find_root, open_project

from .loading import load_source

_LOADING = {"history", "recording", "runs", "source", "files", "git", "output"}


def load(source: str | os.PathLike[str] | None = None, **settings: Unpack[LoadSettings]) -> FailureData:
    """Read a source: a file, or a name such as "git:PATH", "github:OWNER/REPO", "jira:JQL" or "example:tohma".

    Without one, it reads the project's history of test runs, under the project's settings file. With one, only the
    `settings` given here apply. Times are in the result's `unit`. Bad or cut-short input raises ReliabilityError.

    >>> data = load("example:tohma", until=100)
    >>> data.faults, data.end, data.unit
    (477, 100.0, 'test days')
    """
    here = Path.cwd()
    project = open_project(find_root(here)) if source is None else Project(find_root(here))
    return load_source(
        source if source is None else os.fspath(source), project.updated(settings, "load()", here).valid()
    )


def assess(data: FailureData, **settings: Unpack[AssessSettings]) -> Assessment:
    """Forecast what is still to come, and judge any targets.

    `horizon`, `phases` and `min_mtbf` are in the data's unit. It reads no settings file, so the same arguments give
    the same result. A setting that is unknown, out of range or meant for `load` raises ReliabilityError.

    >>> assessment = assess(load("example:tohma"), horizon=20, max_residual_faults=1)
    >>> assessment.verdict, assessment.forecast.horizon
    ('not-ready', 20.0)
    """
    for name in settings:
        known = Settings.__dataclass_fields__.get(name)
        if known and known.metadata["group"] in _LOADING:
            raise ReliabilityError(f"assess(): {name} has no effect here. What is read is decided by load().")
    data, given = checked_data(data), Settings().updated(settings, "assess()")
    if given.max_age_days:
        data = data.with_notes(doubts=tuple(set(staleness(data, given)).difference(data.origin.doubts)))
    return assess_with(data, given)


def assess_with(data: FailureData, settings: Settings) -> Assessment:
    models = registry().models
    if settings.model:
        settings = replace(settings, model=models[settings.model].name)
    return assemble(data, settings, models.items, models.packages, registry().problems)


def checked_data(data: FailureData) -> FailureData:
    if not isinstance(data, FailureData):
        raise ReliabilityError("The data must be a FailureData: use load(), FailureData.from_times() or from_counts().")
    return data
