"""Wording that the outputs share."""

from pytest_reliability._assessment.facts import DataSummary
from pytest_reliability._assessment.hot_spots import HotSpot, WhereToTest
from pytest_reliability._assessment.overview import KeyFigure
from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.words import count, percent

SCOPE = "These estimates cover faults that this kind of testing can find, and no others."
SUGGESTION = "To get a verdict, put targets in pyproject.toml. These leave room for today's uncertainty:"
FEW = 3
HEADING = "[tool.pytest-reliability]"
STATUSES = {"met": "Met", "not-met": "Not met", "unknown": "Cannot tell"}


def scope(assessment: Assessment) -> str:
    if assessment.escaped is None:
        return SCOPE
    if assessment.escaped.release:
        return "These estimates cover bugs that somebody will report, and no others."
    return "Escaped faults are those that somebody will find and fix, and no others. They come from the git history."


def figure_line(figure: KeyFigure) -> str:
    return f"{figure.value}{f' ({figure.range})' if figure.range else ''}, {figure.meaning}"


def what_was_read(data: DataSummary) -> str:
    if not data.end and not data.faults and not data.runs:
        return f"no faults so far, from {data.source}"
    text = f"{count(data.faults, 'distinct faults')} in {count(data.end, data.unit)}"
    if data.runs and data.unit != "runs":
        text += f" over {count(data.runs, 'runs')}"
    return f"{text}, from {data.source}"


def set_aside(data: DataSummary) -> str:
    return "; ".join(f"{rule}: {number:,}" for rule, number in data.set_aside.items())


def hot_spot_line(spot: HotSpot) -> str:
    faults = count(spot.expected_faults or 0, "faults", 2)
    return f"{spot.path}: about {faults} in {count(spot.lines, 'lines')}; {spot.reason}"


def least_reached(where: WhereToTest) -> str:
    listed = ", ".join(f"{spot.path} ({percent(spot.coverage or 0, 2)})" for spot in where.least_reached[:FEW])
    return f"Of the risky files, the tests reach least of {listed}."
