"""Turns the reports of one test session into the raw facts of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from pytest_reliability._base.text import clean, environment_secrets, excerpt, redact
from pytest_reliability._recording.run import CRASH, FAILED, FRESH, PASSED, SKIPPED, Exposure, Failure

from .capture import FACTS
from .source_lines import SourceLines

_NO_FACTS: dict[str, Any] = {}
_SURELY_SHORT = 200
_SUBTEST_REPORTS = ("SubtestReport", "SubTestReport")
_UNEXPECTED_PASS = ("[XPASS(strict)]", "Unexpected success")


@dataclass(slots=True)
class _Test:
    marks: dict[str, Any]
    outcome: int = 0
    call_passed: bool = False
    attempt_failed: bool = False


class Recorder:
    """Lives on the xdist controller, or in the only process."""

    def __init__(self, root: Path) -> None:
        self._lines = SourceLines(root)
        self._tests: dict[str, _Test] = {}
        self._failures: list[tuple[str, str, dict[str, Any], bool]] = []
        self._exposures: list[tuple[str, dict[str, Any]]] = []
        self._secrets = environment_secrets()
        self.notices: dict[str, None] = {}
        self.problem: str | None = None
        self.saw_failure = False

    def add_test_report(self, report: pytest.TestReport) -> None:
        facts = getattr(report, FACTS, _NO_FACTS)
        if not facts and report.when == "teardown" and report.outcome == "passed":
            return
        test = self._tests.get(report.nodeid) or self._tests.setdefault(report.nodeid, _Test(_NO_FACTS))
        if facts:
            self._take_facts(report, test, facts)
        if report.outcome == "passed":
            test.call_passed |= report.when == "call" and type(report).__name__ not in _SUBTEST_REPORTS
        elif report.outcome != "skipped":
            self.saw_failure = True
            self._add_failed(report, test, facts)
        elif hasattr(report, "wasxfail"):
            self._add_expected_failure(report, test, facts)
        elif type(report).__name__ not in _SUBTEST_REPORTS:
            test.outcome |= SKIPPED

    def add_cut_off(self, nodeid: str, facts: dict[str, Any]) -> None:
        """Trials that failed in a test that was then interrupted, and so gave no report."""
        self._exposures += [(nodeid, fed) for fed in facts["exposures"]]
        self._failures += [(nodeid, "trial", error, False) for error in facts["tolerated"]]
        self._tests.setdefault(nodeid, _Test(_NO_FACTS)).outcome |= FAILED | (FRESH if facts["drew_input"] else 0)

    def add_collect_report(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._tests.setdefault(report.nodeid, _Test(_NO_FACTS))
            errors = getattr(report, FACTS, _NO_FACTS).get("errors") or [_bare("CollectError", report)]
            self._failures += [(report.nodeid, "collect", error, False) for error in errors]
            self.problem = "some tests could not be collected"

    def facts(self, left_out: Sequence[str]) -> dict[str, Any]:
        """The fields of a Run that come from the tests."""
        tests = {nodeid: test for nodeid, test in self._tests.items() if not test.marks.get("ignore")}
        ids = [test.marks.get("id", nodeid) for nodeid, test in tests.items()]
        names = dict(zip(tests, self._all_safe(ids), strict=True))
        outcomes: dict[str, int] = {}
        for nodeid, test in tests.items():
            outcomes[names[nodeid]] = outcomes.get(names[nodeid], 0) | _outcome(test)
        varied = [(nodeid, test) for nodeid, test in tests.items() if "variant" in test.marks]
        return {
            "outcomes": outcomes,
            "left_out": tuple(name for name in map(self._safe, left_out) if name not in outcomes),
            "failures": tuple(
                dict.fromkeys(
                    _failure(names[nodeid], phase, error, expected, tests[nodeid].marks, self._lines)
                    for nodeid, phase, error, expected in self._failures
                    if nodeid in tests
                )
            ),
            "exposures": tuple(
                _exposure(names[nodeid], fed, tests[nodeid].marks) for nodeid, fed in self._exposures if nodeid in tests
            ),
            # In the order of the parameter's values, which is the order that a recovery block tries them in.
            "variants": {
                names[nodeid]: tuple(map(self._safe, test.marks["variant"]))
                for nodeid, test in sorted(varied, key=lambda item: item[1].marks.get("rank", 0))
            },
        }

    def _safe(self, name: str) -> str:
        return clean(redact(name, self._secrets))

    def _all_safe(self, names: list[str]) -> list[str]:
        """One look at them all is much quicker, and usually enough."""
        text = " ".join(names)
        is_plain = text.isprintable() and redact(text, self._secrets) == text
        return [name if is_plain and len(name) <= _SURELY_SHORT else self._safe(name) for name in names]

    def _take_facts(self, report: pytest.TestReport, test: _Test, facts: dict[str, Any]) -> None:
        if report.when == "setup":
            test.marks = facts
        if "notice" in facts:
            self.notices[self._safe(facts["notice"])] = None
        if facts.get("drew_input"):
            test.outcome |= FRESH
        self._exposures += [(report.nodeid, fed) for fed in facts.get("exposures", ())]
        for phase, error in facts.get("attempts", ()):
            if not _is_unexpected_pass(report, [error]):
                self._failures.append((report.nodeid, phase, error, False))
                test.outcome |= FAILED
        if facts.get("tolerated"):
            self._record(report, test, facts["tolerated"], phase="trial")

    def _add_failed(self, report: pytest.TestReport, test: _Test, facts: dict[str, Any]) -> None:
        errors = facts.get("errors")
        if report.when not in ("setup", "call", "teardown"):
            self._record(report, test, [{"exception": CRASH, "message": "the test process died", "frames": []}])
            self.problem = "a test process crashed"
        elif _is_unexpected_pass(report, errors):
            test.call_passed = True  # the mark is out of date; the code works
        elif errors:
            self._record(report, test, errors)
        elif not test.outcome & FAILED:
            self._record(report, test, [_bare("Failed", report)])
        else:
            # pytest only passes on the failures of this test's subtests.
            test.call_passed |= report.when == "call"
        if report.outcome != "failed":
            # "rerun": another attempt follows.
            test.call_passed = test.attempt_failed = False

    def _add_expected_failure(self, report: pytest.TestReport, test: _Test, facts: dict[str, Any]) -> None:
        errors = facts.get("errors") or [{"exception": "XFailed", "message": "", "frames": []}]
        self._failures += [(report.nodeid, str(report.when), error, True) for error in errors]
        never_ran = report.when == "setup" and errors[0]["exception"] == "XFailed"
        test.outcome |= SKIPPED if never_ran else FAILED
        test.attempt_failed = True

    def _record(self, report: pytest.TestReport, test: _Test, errors: list[dict[str, Any]], phase: str = "") -> None:
        self._failures += [(report.nodeid, phase or str(report.when), error, False) for error in errors]
        test.outcome |= FAILED
        test.attempt_failed = True


def _is_unexpected_pass(report: pytest.TestReport, errors: list[dict[str, Any]] | None) -> bool:
    """Only pytest's own complaint, which has no frame in the project: a test may use the same words."""
    if not errors:
        return str(report.longrepr).startswith(_UNEXPECTED_PASS)
    in_project = any(role in ("project", "hidden") for *_, role in errors[0]["frames"])
    return not in_project and errors[0]["message"].startswith(_UNEXPECTED_PASS)


def _outcome(test: _Test) -> int:
    passed = PASSED if test.call_passed and not test.attempt_failed else 0
    return test.outcome | passed | (FRESH if test.marks.get("fresh") else 0)


def _bare(exception: str, report: pytest.TestReport | pytest.CollectReport) -> dict[str, Any]:
    message = redact(str(report.longrepr or ""), environment_secrets())
    return {"exception": exception, "message": excerpt(message), "frames": []}


def _failure(
    test: str, phase: str, error: dict[str, Any], expected: bool, marks: dict[str, Any], lines: SourceLines
) -> Failure:
    frames = tuple(lines.frame(*frame) for frame in error["frames"])
    return Failure(
        test,
        phase,
        error["exception"],
        error["message"],
        frames,
        expected,
        marks.get("fault"),
        marks.get("damage"),
    )


def _exposure(test: str, fed: dict[str, Any], marks: dict[str, Any]) -> Exposure:
    failures = tuple((at, marks.get("damage") if damage is None else damage) for at, damage in fed["failures"])
    return Exposure(test, fed["kind"], fed["amount"], failures)
