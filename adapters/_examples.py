"""The source `example:NAME`: the histories that ship with the package."""

from dataclasses import replace
from importlib.resources import as_file, files

from pytest_reliability import FailureData, ReliabilityError, Settings
from pytest_reliability.sources import Origin, excerpt, suggest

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
    "yamada": (
        "days",
        "Simulated: whole counts that follow the curve that Yamada (1991) fitted. They are not his data.",
    ),
}


def read(name: str, settings: Settings) -> FailureData:
    if name.lower() not in _EXAMPLES:
        raise ReliabilityError(f"There is no example '{excerpt(name)}'. {suggest(name, _EXAMPLES)}")
    unit, credit = _EXAMPLES[name.lower()]
    with as_file(files(f"{__package__}.example_data") / f"{name.lower()}.csv") as path:
        data = _files.read(str(path), Settings())
    return replace(data, unit=unit, origin=Origin(name=f"example:{name.lower()}", notes=(credit,)))
