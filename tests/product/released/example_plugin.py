"""An example plugin: one model, one source and one section of the report."""

from pathlib import Path

import numpy as np

from pytest_reliability import FailureData, NHPPModel, ReliabilityError, Section, Source, hookimpl


def mean_value(t, a, b):
    """Of a faults, those found by time t: quickly at first, then ever more slowly."""
    return a * np.tanh(b * t)


TANH = NHPPModel("tanh", {"a": "faults", "b": "rate"}, mean_value)


@hookimpl
def reliability_models():
    return [TANH]


def read_tally(location, settings):
    """A line for each day, with an x for each fault."""
    try:
        lines = Path(location).read_text(encoding=settings.encoding or "utf-8-sig").splitlines()
    except (OSError, UnicodeError) as error:
        raise ReliabilityError(f"{location} cannot be read ({error}). Check the path and --encoding.") from None
    return FailureData.from_counts([line.lower().count("x") for line in lines], unit="days")


@hookimpl
def reliability_sources():
    return [Source("tally", read_tally, suffixes=(".tally",))]


@hookimpl
def reliability_sections(assessment):
    return [Section("Sign-off", rows=(("Verdict", "Signed by", "Date"), (assessment.verdict, "", "")))]
