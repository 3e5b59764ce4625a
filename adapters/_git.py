"""The source `git:PATH`."""

from pathlib import Path

from pytest_reliability import FailureData, Settings
from pytest_reliability.sources import git_data


def read(location: str, settings: Settings) -> FailureData:
    return git_data(Path(location or ".").expanduser(), settings)
