"""Runs wherever tests run, xdist workers included, and attaches plain facts to pytest's reports."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from pytest_reliability._base.errors import describe

from .feed import TALLY, Tally
from .frames import Describer
from .marks import marks_of

FACTS = "reliability_facts"
DESELECTED = "reliability_deselected"
CUT_OFF = "reliability_cut_off"


class Capture:
    def __init__(self, config: pytest.Config, implementations: str | None) -> None:
        basetemp = config.getoption("basetemp", None)
        self._describer = Describer(config.rootpath, Path(basetemp) if basetemp else None)
        self._implementations = implementations
        self._running: pytest.Item | None = None
        self.output: dict[str, Any] = getattr(config, "workeroutput", {})

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        self._running = item
        try:
            facts = marks_of(item, self._implementations) if call.when == "setup" else {}
            if call.excinfo is not None and (report.failed or hasattr(report, "wasxfail")):
                facts["errors"] = self._describer.describe(call.excinfo.value)
            if call.when != "setup" and TALLY in item.stash:
                facts |= self._fed(item.stash[TALLY])
        except Exception as error:
            facts = {"notice": f"{item.nodeid} could not be described in full: {describe(error)}"}
        if facts:
            setattr(report, FACTS, facts)
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(self) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        excinfo = getattr(getattr(report, "call", None), "excinfo", None)
        if report.failed and excinfo is not None:
            try:
                facts: dict[str, Any] = {"errors": self._describer.describe(excinfo.value)}
            except Exception as error:
                facts = {"notice": f"{report.nodeid} could not be described in full: {describe(error)}"}
            setattr(report, FACTS, facts)
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        # Or Ctrl-C could erase failed trials, and undo a rejection.
        if self._running and TALLY in self._running.stash and self._running.stash[TALLY].errors:
            with suppress(Exception):
                self.output[CUT_OFF] = [self._running.nodeid, self._fed(self._running.stash[TALLY])]

    def _fed(self, tally: Tally) -> dict[str, Any]:
        tolerated = [described for error in tally.errors for described in self._describer.describe(error)]
        tally.errors.clear()
        return {"exposures": tally.take_exposures(), "tolerated": tolerated, "drew_input": tally.fresh}

    def pytest_deselected(self, items: Sequence[pytest.Item]) -> None:
        if items:
            self.output[DESELECTED] = True
