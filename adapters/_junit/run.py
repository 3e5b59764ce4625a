"""One JUnit file as one run of the history. Cases are counted; the totals can only raise a doubt."""

import hashlib
import math
import re
import sys
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

from pytest_reliability import Settings
from pytest_reliability.sources import FAILED, PASSED, SKIPPED, Failure, ImportedRun, clean, excerpt

from .._reading.moments import has_zone, moment_of
from .stream import PROBLEMS, Case, Result, Suite, parse
from .tracebacks import describe

_REVISION_PROPERTIES = ("revision", "commit", "git_commit", "git.commit", "git_sha", "commit_sha")
_UNBUILT = ("[build failed]", "[setup failed]")  # Go's
_QUARTER_HOUR, _WIDEST_ZONE = 900, 14 * 3600  # seconds
_LONGEST_MESSAGE = 4000
_NEVER_RAN = ("notrun", "disabled", "skipped", "ignored")


def read(path: Path, settings: Settings) -> ImportedRun:
    cases = _Cases()
    document = parse(path, clean(str(path)), settings.encoding, cases.add)
    stamps = [suite.attributes.get("timestamp", "") for suite in document.suites]
    moments = {stamp: _seconds_since_1970(stamp) for stamp in (*stamps, cases.first_stamp) if stamp.strip()}
    started = min(filter(None, moments.values()), default=path.stat().st_mtime)
    unread = next((stamp for stamp, seconds in moments.items() if not seconds), None)
    # A run cannot start after its file was written: that stamp is local time, east of Greenwich.
    if _QUARTER_HOUR / 2 < (ahead := started - path.stat().st_mtime) <= _WIDEST_ZONE and not any(
        map(has_zone, moments)
    ):
        started -= math.ceil(ahead / _QUARTER_HOUR) * _QUARTER_HOUR
    # The same results at the same time are the same run, whatever the file is called.
    cases.fingerprint.update(repr(sorted(stamps)).encode())
    timed = (_duration(suite.attributes) for suite in document.suites)
    return ImportedRun(
        id=cases.fingerprint.hexdigest()[:32],
        started=datetime.fromtimestamp(started, UTC),
        seconds=max(cases.seconds, *timed),
        revision=next(filter(None, map(document.properties.get, _REVISION_PROPERTIES)), None),
        problem=cases.problem or next(filter(None, map(_unlisted_failures, reversed(document.suites))), None),
        outcomes=cases.outcomes,
        failures=cases.distinct_failures(),
        is_dated=any(moments.values()),
        suites=cases.suites,
        notes=(f"Its timestamp '{excerpt(unread, 60)}' cannot be read. Write it as 2026-03-01T14:30:00Z.",)
        if unread
        else (),
    )


def _unlisted_failures(suite: Suite) -> str | None:
    failures, errors = (
        int(n[:9]) if (n := suite.attributes.get(key, "")).isdecimal() else 0 for key in ("failures", "errors")
    )
    # Older versions of Mocha write the same number as both.
    if failures + errors <= suite.problems or failures == errors == suite.problems:
        return None
    name = excerpt(suite.attributes.get("name", ""), 60)
    return (
        f"the suite '{name}' declares more failures and errors ({failures + errors}) than it lists ({suite.problems})"
    )


def _as_ctest_counts_it(result: Result) -> Result:
    """It writes every test that did not run as skipped, yet fails the run unless the test asked for that."""
    reason = result.attributes.get("message", "Disabled")
    is_wanted = result.tag != "skipped" or reason.startswith("SKIP_") or reason == "Disabled"
    return result if is_wanted else Result("error", {"type": "NotRun", "message": reason})


class _Cases:
    def __init__(self) -> None:
        self.outcomes: dict[str, int] = {}
        self.fingerprint = hashlib.sha256()
        self.seconds = 0.0
        self.first_stamp = ""
        self.problem: str | None = None
        self._failures: dict[Failure, None] = {}
        self._namesakes: Counter[str] = Counter()
        self._latest: dict[str, tuple[int, str]] = {}  # the suite and the id of a name's latest case
        self._first_file: dict[str, str | None] = {}
        self._unnamed = 0
        self.suites: dict[str, str] = {}

    def add(self, case: Case) -> None:
        attributes = case.attributes or {}
        classname, name = attributes.get("classname", ""), attributes.get("name", "")
        self.fingerprint.update(repr((classname, name, attributes.get("time"), [r.tag for r in case.results])).encode())
        self.seconds += _duration(attributes)
        self.first_stamp = self.first_stamp or attributes.get("timestamp", "")
        if case.attributes is None or any(r.attributes.get("message") == "collection failure" for r in case.results):
            self._add_uncollected(
                case, ".".join(filter(None, (classname, name))) or case.suite.attributes.get("name", "")
            )
            return
        suite = case.suite.attributes.get("name", "")
        if suite == "pytest" and not (name or classname or case.results):
            self.problem = "it was interrupted"  # what pytest writes for the test that Ctrl-C cut off
            return
        if not (name or classname):
            self._unnamed += 1
            name = f"(unnamed case {self._unnamed})"
        if classname == name and attributes.get("status") == "notrun":
            case.results = list(map(_as_ctest_counts_it, case.results))
        if name in _UNBUILT:
            self.problem = "some tests could not be built"
        outcome = _outcome(case)
        test = self._test_id(case, f"{classname or suite}::{name}", outcome)
        self.suites[test] = sys.intern(suite)
        self.outcomes[test] = self.outcomes.get(test, 0) | outcome
        for result in case.results:
            expected = result.attributes.get("type") == "pytest.xfail"
            if (result.tag in PROBLEMS or expected) and not _is_stale_mark(result):
                self._add_failure(test, "call", result, classname, expected)

    def distinct_failures(self) -> tuple[Failure, ...]:
        # Go fails a test when one of its subtests fails, which is no further fault.
        failing = {failure.test for failure in self._failures}
        parents = {test[: slash.start()] for test in failing for slash in re.finditer("/", test) if "::Test" in test}
        return tuple(failure for failure in self._failures if failure.test not in parents)

    def _test_id(self, case: Case, name: str, outcome: int) -> str:
        """A repeated name is a retry, a second report on one execution, or another test of the same name."""
        file = (case.attributes or {}).get("file")
        if self._first_file.setdefault(name, file) not in (None, file) and file:
            name = f"{name} ({file})"
        suite, test = self._latest.get(name, (None, name))
        earlier = self.outcomes.get(test, 0)
        if suite == case.suite.number and case.suite.attributes.get("name") == "pytest":
            if earlier & PASSED:
                # pytest-rerunfailures writes a failed try as an empty case, which looks like a pass.
                self.outcomes[test] = FAILED
                if outcome == PASSED:
                    self._failures[_unseen_failure(test)] = None
        elif suite is not None and (suite != case.suite.number or earlier & (PASSED | FAILED) == PASSED):
            self._namesakes[name] += 1
            test = f"{name}[{self._namesakes[name] + 1}]"
        self._latest[name] = case.suite.number, test
        return test

    def _add_uncollected(self, case: Case, name: str) -> None:
        self.problem = "some tests could not be collected"
        self.outcomes.setdefault(name, 0)
        for result in case.results:
            self._add_failure(name, "collect", result, name, expected=False)

    def _add_failure(self, test: str, phase: str, result: Result, classname: str, expected: bool) -> None:
        exception, message, frames = describe(result, classname)
        exception = "XFailed" if expected else exception
        self._failures.pop(_unseen_failure(test), None)
        self._failures[Failure(test, phase, exception, message[:_LONGEST_MESSAGE], frames, expected)] = None


def _unseen_failure(test: str) -> Failure:
    return Failure(test, "call", "Rerun", "it failed, and passed on a rerun")


def _outcome(case: Case) -> int:
    tags = {result.tag for result in case.results if not _is_stale_mark(result)}
    status = (case.attributes or {}).get("status", "").lower()
    if tags & {"failure", "error"}:
        return FAILED
    if "skipped" in tags or status in _NEVER_RAN:
        return SKIPPED
    return PASSED | (FAILED if tags.intersection(PROBLEMS) else 0)


def _is_stale_mark(result: Result) -> bool:
    """A strict xfail that passed: the mark is out of date, and the code works."""
    return result.attributes.get("message", result.text).startswith("[XPASS(strict)]")


def _duration(attributes: dict[str, str]) -> float:
    text = attributes.get("time", "0")
    try:
        # Surefire groups thousands with commas; a lone comma is a decimal one.
        seconds = float(text.replace(",", "" if "." in text else "."))
    except ValueError:
        return 0.0
    return seconds if math.isfinite(seconds) and 0 < seconds < 1e8 else 0.0


def _seconds_since_1970(stamp: str) -> float | None:
    moment = moment_of(stamp)
    return moment.timestamp() if moment and moment.year > 1970 else None
