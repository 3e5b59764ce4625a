"""The files of pytest-json-report and of pytest-reportlog."""

from pathlib import Path
from typing import Any

from pytest_reliability import Settings
from pytest_reliability.sources import FAILED, PASSED, SKIPPED, ImportedRun

from .tally import Tally, documents, expecting, keys_at_start, only_document

_PHASES = ("setup", "call", "teardown")


def is_report(path: Path) -> bool:
    return {"exitcode", "created"} <= keys_at_start(path)


def is_log(path: Path) -> bool:
    return "$report_type" in keys_at_start(path)


def read_report(path: Path, settings: Settings) -> ImportedRun:
    tally = Tally(path)
    with expecting("pytest-json-report's file, without --json-report-summary", path):
        report = only_document(path, settings)
        for collector in report.get("collectors", ()):
            if collector["outcome"] == "failed":
                tally.add_uncollected(collector["nodeid"], collector.get("longrepr"))
        for test in report["tests"]:
            name, outcome = test["nodeid"], test["outcome"]
            for phase in (phase for phase in _PHASES if phase in test):
                _add_phase(tally, name, phase, test[phase], is_expected=outcome == "xfailed")
            if outcome == "rerun":  # the only trace of the tries that failed
                tally.add(name, FAILED)
            tally.add(name, 0)
        summary = report.get("summary", {})
        tally.check_declared(summary.get("failed"))
        tally.check_exit_status(report["exitcode"])
        if summary.get("collected", 0) - summary.get("deselected", 0) > len(report["tests"]):
            tally.problem = tally.problem or "it stopped before its last test"
        return tally.run(report["created"] - report.get("duration", 0), report["created"])


def read_log(path: Path, settings: Settings) -> ImportedRun:
    tally, status = Tally(path), None
    moments: list[float] = []
    with expecting("pytest-reportlog's file", path):
        for line in documents(path, settings):
            kind = line["$report_type"]
            if kind == "CollectReport" and line["outcome"] == "failed":
                tally.add_uncollected(line["nodeid"], _text(line.get("longrepr")))
            elif kind.endswith(("TestReport", "SubtestReport")):
                _add_phase(tally, line["nodeid"], line["when"], line, is_expected="wasxfail" in line)
                moments += filter(None, (line.get("start"), line.get("stop")))
            elif kind == "SessionStart":
                status = None
            elif kind == "SessionFinish":
                status = line["exitstatus"]
        tally.check_exit_status(status)
        return tally.run(min(moments, default=None), max(moments, default=None))


def _add_phase(tally: Tally, test: str, phase: str, report: Any, *, is_expected: bool) -> None:
    outcome, trace = report["outcome"], _text(report.get("longrepr"))
    if outcome == "passed" or trace.startswith("[XPASS(strict)]"):
        tally.add(test, PASSED * (phase == "call"))
    elif outcome == "skipped":
        tally.add(test, SKIPPED)
        if is_expected:
            tally.explain(test, "", trace, phase, expected=True)
    else:
        # Only a rerun that passes afterwards makes it flaky.
        tally.outcomes[test] = FAILED
        tally.explain(test, (report.get("crash") or {}).get("message"), trace, phase)


def _text(longrepr: Any) -> str:
    """As pytest would print it."""
    if not isinstance(longrepr, dict):
        return longrepr if isinstance(longrepr, str) else ""
    lines = []
    for entry in longrepr["reprtraceback"]["reprentries"]:
        data = entry["data"]
        place = ["{path}:{lineno}: {message}".format_map(data["reprfileloc"])] if data.get("reprfileloc") else []
        lines += [*place, *data["lines"]] if data.get("style") == "short" else [*data["lines"], *place]
    return "\n".join(lines)
