"""The source `example:NAME`: two published histories that ship with the package."""

from dataclasses import replace
from importlib.resources import as_file, files

from pytest_reliability._data.details import Origin
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._errors import ReliabilityError, suggest
from pytest_reliability._settings.keys import Settings
from pytest_reliability._text import excerpt

from . import _files

_EXAMPLES = {
    "sys1": (
        "CPU seconds",
        "J. D. Musa's System 1 (Software Reliability Data, DACS), as tabled by Sandoh (1990).",
    ),
    "tohma": (
        "test days",
        "Published by Y. Tohma (1989), with the number of testers on each day as the effort.",
    ),
}


def read(name: str, settings: Settings) -> FailureData:
    if name.lower() not in _EXAMPLES:
        raise ReliabilityError(f"There is no example '{excerpt(name)}'. {suggest(name, _EXAMPLES)}")
    unit, credit = _EXAMPLES[name.lower()]
    with as_file(files(f"{__package__}.example_data") / f"{name.lower()}.csv") as path:
        data = _files.read(str(path), Settings())
    return replace(data, unit=unit, origin=Origin(name=f"example:{name.lower()}", notes=(credit,)))
