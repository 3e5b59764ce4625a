"""The pytest plugin, one of the two front ends.

May import everything but _cli. It is loaded into every test run, so it imports the rest only on request.
"""

import sys
from argparse import Namespace
from collections.abc import Generator, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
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


def _is_asked_for(options: Namespace) -> bool:
    return any(getattr(options, f"reliability_{name}", None) for name in (*_SWITCHES, *_OUTPUTS))


class _OwnModules:
    """pytest would compile all of a plugin's modules anew to rewrite their asserts, in every fresh CI job."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith("pytest_reliability._") else None
        return spec if spec and spec.loader else None


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Generator[None, object, object]:
    options = early_config.known_args_namespace
    if not _is_asked_for(options):
        return (yield)
    sys.meta_path.insert(0, finder := _OwnModules())
    early_config.add_cleanup(lambda: sys.meta_path.remove(finder) if finder in sys.meta_path else None)
    from .beginning import BEGINNING, Beginning, is_xdist_worker, refuse_a_path_taken_for_tests

    if is_xdist_worker():
        return (yield)
    refuse_a_path_taken_for_tests(early_config, options)
    early_config.stash[BEGINNING] = beginning = Beginning(early_config, options)
    try:
        return (yield)
    except Exception:
        beginning.fail("a conftest.py could not be imported")
        raise


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config: pytest.Config) -> Generator[None, object, object]:
    try:
        return (yield)
    except Exception:
        if _is_asked_for(config.option):
            from .beginning import BEGINNING

            if BEGINNING in config.stash:
                config.stash[BEGINNING].fail("pytest failed outside its tests")
        raise


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "reliability(fault=None, damage=None, fresh=False, ignore=False): name the fault that this test shows, "
        "give its damage, say that the test draws fresh input each time, or leave it out of the history",
    )
    if _is_asked_for(config.option):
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
