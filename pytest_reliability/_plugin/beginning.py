"""Marking in the history that a run has begun, so that one that dies is never taken for one that did not happen."""

import os
import platform
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from pytest_reliability._base import clock
from pytest_reliability._base.errors import describe
from pytest_reliability._base.text import clean, digest, from_environment
from pytest_reliability._recording.git.revision import NAMED, current_checkout, current_ci_run
from pytest_reliability._recording.run import UNFINISHED, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import DEFAULT_HTML
from pytest_reliability._settings.project import Project, find_root, open_project

_FLAGS = ("html", "json", "markdown", "history", "revision")
_OTHER_OUTPUTS = ("xmlpath", "htmlpath", "log_file", "basetemp")
_RUNS_NO_TEST = (
    "collectonly showfixtures show_fixtures_per_test setuponly setupplan help version markers cacheshow".split()
)
_SHORTEST_HASH = 7


class Beginning:
    """Read before any conftest.py or test can change the directory, the environment or the files."""

    def __init__(self, config: pytest.Config, options: Namespace) -> None:
        self.project, self.errors = project_of(config, options), list[str]()
        self._is_marked = self._made_history = False
        now, settings = clock.now(), self.project.settings
        self.run = Run(
            uid=os.urandom(16).hex(),
            origin="",
            started=now,
            position=now,
            seconds=0,
            ci_run=current_ci_run(),
            scope="narrowed",
            problem=UNFINISHED,
            environment=clean(
                from_environment("PYTEST_RELIABILITY_ENVIRONMENT") or settings.environment or _environment(), 80
            ),
            command=_command(config),
        )
        try:
            self._find_revision(config, options)
            if not any(getattr(options, name, None) for name in _RUNS_NO_TEST):
                self._made_history = not self.project.history.exists()
                with self._store() as store:
                    store.add_recorded(self.run)
                self._is_marked = True
        except Exception as error:
            self.errors.append(describe(error))

    def fail(self, problem: str) -> None:
        with suppress(Exception):  # the mark still says that the run never ended
            if self._is_marked:
                with self._store() as store:
                    store.note_problem(self.run.uid, problem)

    def withdraw(self) -> None:
        """It turned out to have no tests."""
        if self._is_marked:
            with self._store() as store:
                is_empty = store.withdraw(self.run.uid)
            self._is_marked = False
            if is_empty and self._made_history:
                self.project.history.unlink()

    @contextmanager
    def _store(self) -> Iterator[Store]:
        with database.writing(self.project.history) as connection:
            yield Store(connection)

    def _find_revision(self, config: pytest.Config, options: Namespace) -> None:
        settings, folder = self.project.settings, config.invocation_params.dir
        theirs = [getattr(options, name, None) for name in _OTHER_OUTPUTS]
        outputs = [settings.html, settings.json, settings.markdown, self.project.history, *theirs]
        paths = [folder / output for output in outputs if isinstance(output, str | Path) and output]
        revision, code = current_checkout(self.project.root, paths)
        name = settings.revision or ""
        if name and not (code and len(name) >= _SHORTEST_HASH and code.commit.startswith(name)):
            revision = NAMED + name
        self.run = replace(self.run, revision=revision, code=code)


BEGINNING = pytest.StashKey[Beginning]()


def project_of(config: pytest.Config, options: Namespace) -> Project:
    flags, folder = {name: getattr(options, f"reliability_{name}") for name in _FLAGS}, config.invocation_params.dir
    project = open_project(config.rootpath).updated(flags, "pytest's command line", folder)
    if options.reliability_report and project.settings.html is None:
        return project.updated({"html": DEFAULT_HTML}, "", folder)
    return project


def refuse_a_path_taken_for_tests(config: pytest.Config, options: Namespace) -> None:
    """pytest looks for its root before it knows our flags. A value after a space can move it, and rename every test."""
    folder = config.invocation_params.dir
    for name in _FLAGS[:-1]:
        value = getattr(options, f"reliability_{name}")
        if value and f"--reliability-{name}" in config.invocation_params.args and not options.rootdir:
            path = (folder / value).resolve()
            if (
                path.exists()
                and not path.is_relative_to(folder.resolve())
                and not config.rootpath.is_relative_to(find_root(folder))
            ):
                raise pytest.UsageError(
                    f"pytest took {clean(value)} for a path of tests, and lost the project's root and settings. "
                    f"Write --reliability-{name}={clean(value)}, with the equals sign."
                )


def is_xdist_worker() -> bool:
    """Before it has its `workerinput`. Its environment variable is inherited by any pytest that a test starts."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__") != "__channelexec__":
        frame = frame.f_back
        if frame.f_code.co_name == "pytest_runtest_protocol":
            return False
    return frame.f_back is not None


def _environment() -> str:
    system = {"Darwin": "macOS"}.get(platform.system(), platform.system())
    return f"{platform.python_implementation()} {sys.version_info[0]}.{sys.version_info[1]} on {system}"


def _command(config: pytest.Config) -> str:
    arguments = [str(one) for one in config.invocation_params.args if not str(one).startswith("--reliability")]
    return digest(repr((arguments, [os.environ.get(name) for name in ("PYTEST_ADDOPTS", "GITHUB_JOB", "CI_JOB_NAME")])))
