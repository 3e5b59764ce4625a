"""The built-in sources. They register through the same hooks as anyone else's, and import their libraries late.

May import only public names: pytest_reliability and pytest_reliability.sources.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from pytest_reliability import Source, hookimpl
from pytest_reliability.sources import Importer


def _late(module: str, function: str = "read") -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f".{module}", __name__), function)(*arguments)


@hookimpl
def reliability_sources() -> list[Source]:
    return [
        Source("file", _late("_files")),
        Source("example", _late("_examples")),
        Source("git", _late("_git")),
        Source("github", _late("_trackers.github")),
        Source("jira", _late("_trackers.jira")),
    ]


@hookimpl
def reliability_importers() -> list[Importer]:
    reports = "_results.pytest_reports"
    return [
        Importer("junit", _late("_junit.stream", "is_junit"), _late("_junit.run")),
        Importer("ctrf", _late("_results.ctrf", "recognises"), _late("_results.ctrf")),
        Importer("pytest-json-report", _late(reports, "is_report"), _late(reports, "read_report")),
        Importer("pytest-reportlog", _late(reports, "is_log"), _late(reports, "read_log")),
        Importer("allure", _late("_results.allure", "recognises"), _late("_results.allure")),
    ]
