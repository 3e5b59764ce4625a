"""One recorded session: save the run, publish the outputs, apply the gate. No error of ours escapes."""

import os
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import pytest

from pytest_reliability._base import clock
from pytest_reliability._base.errors import describe
from pytest_reliability._recording.git.revision import NAMED, current_ci_run, current_revision
from pytest_reliability._recording.run import EXECUTED, Run, Scope
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import DEFAULT_HTML
from pytest_reliability._settings.project import Project, open_project

from .capture import CUT_OFF, DESELECTED, Capture
from .recorder import Recorder

_FLAGS = ("html", "json", "markdown", "history", "revision")
_OTHER_OUTPUTS = ("xmlpath", "htmlpath", "log_file", "basetemp")


def start(config: pytest.Config) -> None:
    flags = {name: config.getoption(f"reliability_{name}") for name in _FLAGS}
    folder = config.invocation_params.dir
    project = open_project(config.rootpath).updated(flags, "pytest's command line", folder)
    if config.getoption("reliability_report") and project.settings.html is None:
        project = project.updated({"html": DEFAULT_HTML}, "", folder)
    capture = Capture(config, project.settings.implementations)
    config.pluginmanager.register(capture, "reliability-capture")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Session(config, project, capture), "reliability-session")


class Session:
    def __init__(self, config: pytest.Config, project: Project, capture: Capture) -> None:
        self._config, self._project, self._capture = config, project, capture
        self._gated = bool(config.getoption("reliability_gate"))
        self._analysed = self._gated or any(
            config.getoption(f"reliability_{name}") for name in ("report", "html", "json", "markdown")
        )
        self._recorder = Recorder()
        self._lines: list[str] = []
        self._errors = list(project.problems)
        self._ready = False
        self._started, self._stopwatch = clock.now(), clock.stopwatch()
        # Read before any test can change the directory, the environment or the files.
        self._ci_run = current_ci_run()
        self._revision: str | None = None
        self._guarded(self._find_revision)

    def pytest_sessionstart(self) -> None:
        # The moment that pytest's JUnit file also gives, by which a copy of this run is recognised.
        self._started, self._stopwatch = clock.now(), clock.stopwatch()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._guarded(self._recorder.add_test_report, report)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self._guarded(self._recorder.add_collect_report, report)

    def pytest_internalerror(self) -> None:
        self._recorder.problem = "pytest hit an internal error"

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        output = getattr(node, "workeroutput", {})
        if output.get(DESELECTED):
            self._capture.output[DESELECTED] = True
        if CUT_OFF in output:
            self._guarded(self._recorder.add_cut_off, *output.pop(CUT_OFF))
        if error:
            self._recorder.problem = self._recorder.problem or "a test process crashed"

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._config.getoption("collectonly") or self._config.getoption("showfixtures", False):
            self._lines.append("Nothing was recorded or judged: no test ran.")
            return
        self._guarded(self._finish, session)
        if self._gated and (self._errors or not self._ready):
            self._lines.append("Reliability gate: NOT PASSED")
            if session.exitstatus == pytest.ExitCode.OK:
                session.exitstatus = pytest.ExitCode.TESTS_FAILED
        elif self._gated:
            self._lines.append("Reliability gate: passed")

    def pytest_keyboard_interrupt(self) -> None:
        # Also reached by pytest.exit(), which may give status 0.
        self._recorder.problem = self._recorder.problem or "it was interrupted"

    @pytest.hookimpl(wrapper=True)
    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> Generator[None, None, None]:
        yield
        lines = [*self._recorder.notices, *(f"error: {error}" for error in self._errors), *self._lines]
        if lines:
            terminalreporter.write_sep("-", "reliability")
        for line in lines:
            terminalreporter.write_line(line)

    def _guarded(self, work: Callable[..., None], *arguments: object) -> None:
        try:
            work(*arguments)
        except Exception as error:
            self._recorder.problem = self._recorder.problem or "it could not be recorded in full"
            if describe(error) not in self._errors:
                self._errors.append(describe(error))

    def _find_revision(self) -> None:
        settings, folder = self._project.settings, self._config.invocation_params.dir
        theirs = [self._config.getoption(name, None) for name in _OTHER_OUTPUTS]
        outputs = [settings.html, settings.json, settings.markdown, self._project.history, *theirs]
        paths = [folder / output for output in outputs if isinstance(output, str | Path) and output]
        self._revision = NAMED + settings.revision if settings.revision else current_revision(self._project.root, paths)

    def _finish(self, session: pytest.Session) -> None:
        if CUT_OFF in self._capture.output:
            self._recorder.add_cut_off(*self._capture.output[CUT_OFF])
        run = self._run(session)
        executions = sum(1 for outcome in run.outcomes.values() if outcome & EXECUTED)
        if not (executions or run.failures or run.problem):
            self._lines.append("Nothing was recorded or judged: no test ran.")
            return
        with database.writing(self._project.history) as connection:
            Store(connection).add_recorded(run)
        if not self._analysed or self._project.problems:
            self._lines.append(f"Recorded this run in {self._project.history}")
            return
        from pytest_reliability._workflows.publishing import publish

        published = publish(None, self._project, gate=self._gated)
        self._ready = published.verdict == "ready"
        self._errors += published.errors
        self._lines += [*published.summary, *published.standard_output.splitlines()]

    def _run(self, session: pytest.Session) -> Run:
        problem = self._recorder.problem
        if not problem and (session.shouldfail or session.shouldstop or session.exitstatus in (2, 3)):
            problem = "it stopped before all its tests had run"
        return Run(
            uid=os.urandom(16).hex(),
            origin="",
            started=self._started,
            position=self._started,
            seconds=clock.stopwatch() - self._stopwatch,
            revision=self._revision,
            ci_run=self._ci_run,
            scope=self._scope(),
            problem=problem,
            **self._recorder.facts(),
        )

    def _scope(self) -> Scope:
        option = self._config.option
        deselected = self._capture.output.get(DESELECTED)
        picked = any("::" in argument for argument in self._config.args)
        # --lf can skip whole files without deselecting anything.
        if (
            picked
            or getattr(option, "lf", False)
            or (deselected and (option.keyword or getattr(option, "stepwise", False)))
        ):
            return "narrowed"
        return "filtered" if deselected else "whole"
