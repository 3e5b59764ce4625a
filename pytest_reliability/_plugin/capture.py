"""Runs wherever tests run, xdist workers included, and attaches plain facts to pytest's reports."""

from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from pytest_reliability._base.errors import describe

from .feed import TALLY, Tally
from .frames import Describer
from .marks import marks_of
from .selection import left_out, plain_id

FACTS = "reliability_facts"
LEFT_OUT = "reliability_left_out"
CUT_OFF = "reliability_cut_off"


class Capture:
    def __init__(self, config: pytest.Config, implementations: str | None) -> None:
        basetemp = config.getoption("basetemp", None)
        self._describer = Describer(config.rootpath, Path(basetemp) if basetemp else None)
        self._implementations = implementations
        self._running: pytest.Item | None = None
        self._attempts: list[list[Any]] = []
        self.output: dict[str, Any] = getattr(config, "workeroutput", {})

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        self._running = item
        if call.when != "setup" and call.excinfo is None and not self._attempts and TALLY not in item.stash:
            return report
        try:
            facts = marks_of(item, self._implementations) if call.when == "setup" else {}
            if call.when == "setup" and (own_id := plain_id(item)) != item.nodeid:
                facts["id"] = own_id
            if call.excinfo is not None and (not report.skipped or hasattr(report, "wasxfail")):
                facts["errors"] = self._describer.describe(call.excinfo.value)
                if call.when != "teardown" and not report.skipped:
                    self._attempts += [[call.when, error] for error in facts["errors"]]
            # A plugin that retries may report a failed attempt to nobody.
            if call.when == "teardown" and self._attempts:
                facts["attempts"], self._attempts = self._attempts, []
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

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None, None, None]:
        collected = list(items)
        yield
        try:
            self.output[LEFT_OUT] = left_out(config, collected, items)
        except Exception:
            self.output[LEFT_OUT] = sorted({item.nodeid for item in collected} - {item.nodeid for item in items})
