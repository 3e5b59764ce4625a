"""One recorded session: save the run, publish the outputs, apply the gate. No error of ours escapes."""

from collections.abc import Callable, Generator
from dataclasses import replace
from typing import Any

import pytest

from pytest_reliability._base import clock
from pytest_reliability._base.errors import describe
from pytest_reliability._recording.run import EXECUTED, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project

from .beginning import BEGINNING, Beginning, project_of
from .capture import CUT_OFF, LEFT_OUT, Capture
from .recorder import Recorder
from .selection import is_by_path, scope_of


def start(config: pytest.Config) -> None:
    is_worker = hasattr(config, "workerinput")
    if not is_worker and BEGINNING not in config.stash:  # the flags came from a conftest.py
        config.stash[BEGINNING] = Beginning(config, config.option)
    project = project_of(config, config.option)
    capture = Capture(config, project.settings.implementations)
    config.pluginmanager.register(capture, "reliability-capture")
    if not is_worker:
        config.pluginmanager.register(Session(config, project, capture), "reliability-session")


class Session:
    def __init__(self, config: pytest.Config, project: Project, capture: Capture) -> None:
        self._config, self._project, self._capture = config, project, capture
        self._beginning = config.stash[BEGINNING]
        self._gated = bool(config.getoption("reliability_gate"))
        self._analysed = self._gated or any(
            config.getoption(f"reliability_{name}") for name in ("report", "html", "json", "markdown")
        )
        self._recorder = Recorder(project.root)
        self._lines: list[str] = []
        self._errors = [*project.problems, *self._beginning.errors]
        self._ready = False
        self._started, self._stopwatch = clock.now(), clock.stopwatch()

    def pytest_sessionstart(self) -> None:
        # The moment that pytest's JUnit file also gives, by which a copy of this run is recognised.
        self._started, self._stopwatch = clock.now(), clock.stopwatch()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        try:  # not through _guarded, since this runs three times for each test
            self._recorder.add_test_report(report)
        except Exception as error:
            self._note(error)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self._guarded(self._recorder.add_collect_report, report)

    def pytest_internalerror(self) -> None:
        self._recorder.problem = "pytest hit an internal error"

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        output = getattr(node, "workeroutput", {})
        if LEFT_OUT in output:
            self._capture.output[LEFT_OUT] = output[LEFT_OUT]
        if CUT_OFF in output:
            self._guarded(self._recorder.add_cut_off, *output.pop(CUT_OFF))
        if error:
            self._recorder.problem = self._recorder.problem or "a test process crashed"

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None, None, None]:
        try:
            yield
        except BaseException:
            self._recorder.problem = self._recorder.problem or "it failed after its last test"
            raise
        finally:
            self._conclude(session)

    def _conclude(self, session: pytest.Session) -> None:
        if self._config.getoption("collectonly") or self._config.getoption("showfixtures", False):
            self._guarded(self._beginning.withdraw)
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
            self._note(error)

    def _note(self, error: Exception) -> None:
        self._recorder.problem = self._recorder.problem or "it could not be recorded in full"
        if describe(error) not in self._errors:
            self._errors.append(describe(error))

    def _finish(self, session: pytest.Session) -> None:
        if CUT_OFF in self._capture.output:
            self._recorder.add_cut_off(*self._capture.output[CUT_OFF])
        run = self._run(session)
        executions = sum(1 for outcome in run.outcomes.values() if outcome & EXECUTED)
        if not (executions or run.failures or run.problem):
            self._beginning.withdraw()
            self._lines.append("Nothing was recorded or judged: no test ran.")
            return
        with database.writing(self._project.history) as connection:
            Store(connection).add_recorded(run)
        if self._project.history != self._beginning.project.history:  # a conftest.py named another
            self._beginning.withdraw()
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
        if not problem and session.exitstatus == pytest.ExitCode.USAGE_ERROR:
            problem = "pytest could not find what it was asked to run"
        if not problem and session.exitstatus == pytest.ExitCode.TESTS_FAILED and not self._recorder.saw_failure:
            problem = "pytest failed it although no test failed"
        facts = self._recorder.facts(self._capture.output.get(LEFT_OUT, ()))
        return replace(
            self._beginning.run,
            started=self._started,
            seconds=clock.stopwatch() - self._stopwatch,
            scope=scope_of(self._config, bool(facts["left_out"])),
            by_path=is_by_path(self._config),
            problem=problem,
            **facts,
        )
