"""The pytest plugin, one of the two front ends.

May import everything but _cli. It is loaded into every test run, so it imports the rest only on request.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from .feed import Feed

_SWITCHES = {
    "report": "record this run, analyse the history and write reliability-report.html",
    "record": "record this run in the history, and no more",
    "gate": "record and analyse, and fail unless the release targets are met",
}
_TOLERATED = "reliability_failures"
_OUTPUTS = {"html": "the HTML report", "json": "the JSON", "markdown": "a Markdown summary"}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("reliability", "release readiness from the history of test runs")
    for name, description in _SWITCHES.items():
        group.addoption(f"--reliability-{name}", action="store_true", help=description)
    for name, output in _OUTPUTS.items():
        group.addoption(f"--reliability-{name}", metavar="PATH", help=f"record, analyse and write {output} here")
    group.addoption(
        "--reliability-history",
        metavar="PATH",
        help="the history (default: .reliability/history.db in rootdir)",
    )
    group.addoption("--reliability-revision", metavar="NAME", help="the revision under test, in place of git's")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "reliability(fault=None, damage=None, fresh=False, ignore=False): name the fault that this test shows, "
        "give its damage, say that the test draws fresh input each time, or leave it out of the history",
    )
    if any(config.getoption(f"reliability_{name}") for name in (*_SWITCHES, *_OUTPUTS)):
        from .session import start

        start(config)


@pytest.fixture
def reliability(request: pytest.FixtureRequest) -> Iterator["Feed"]:
    """Feed a demonstration test with many trials, or with soak time, from within one test."""
    from .feed import TALLY, Feed, Tally

    request.node.stash[TALLY] = tally = Tally()
    feed = Feed(tally)
    yield feed
    if feed.failures:
        request.node.user_properties.append((_TOLERATED, feed.failures))


def pytest_terminal_summary(terminalreporter: "pytest.TerminalReporter") -> None:
    # A test stays green when its trials fail, so say that they did, with or without our flags.
    teardowns = (report for report in terminalreporter.stats.get("", ()) if getattr(report, "when", "") == "teardown")
    for report in teardowns:
        for name, failures in report.user_properties:
            if name == _TOLERATED:
                terminalreporter.write_line(f"reliability: {failures} of the trials or steps in {report.nodeid} failed")
