"""The Common Test Report Format."""

from pathlib import Path

from pytest_reliability import Settings
from pytest_reliability.sources import FAILED, PASSED, SKIPPED, ImportedRun, excerpt

from .tally import Tally, expecting, keys_at_start, only_document

_OUTCOMES = {"passed": PASSED, "failed": FAILED, "skipped": SKIPPED, "pending": SKIPPED}


def recognises(path: Path) -> bool:
    keys = keys_at_start(path)
    return "reportFormat" in keys or ("results" in keys and not keys.isdisjoint({"tool", "tests"}))


def read(path: Path, settings: Settings) -> ImportedRun:
    tally = Tally(path)
    with expecting("a CTRF report", path):
        results = only_document(path, settings)["results"]
        for test in results["tests"]:
            suite = test.get("suite") or ""
            owner = suite if isinstance(suite, str) else " > ".join(suite)
            # A path is left out where a suite will do, since it is often absolute.
            file = str(test.get("filePath") or "").replace("\\", "/").rpartition("/")[2]
            name = tally.distinct(f"{owner or file}::{test.get('name') or ''}")
            outcome = _OUTCOMES.get(test["status"], 0)
            if not outcome:
                tally.problem = f"{excerpt(name, 80)} neither passed nor failed: its status is '{test['status']}'"
            if outcome == PASSED and (test.get("flaky") or test.get("retries")):
                outcome |= FAILED
            tally.add(name, outcome)
            if outcome & FAILED:
                tally.explain(name, test.get("message"), test.get("trace"))
        summary, environment = results.get("summary") or {}, results.get("environment") or {}
        tally.check_declared(summary.get("failed"))
        return tally.run(summary.get("start"), summary.get("stop"), environment.get("commit"))
