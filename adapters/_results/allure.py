"""Allure's results: a folder with a file for each try of each test, or one of those files."""

from pathlib import Path
from typing import Any

from pytest_reliability import Settings
from pytest_reliability.sources import FAILED, PASSED, SKIPPED, ImportedRun, excerpt

from .tally import Tally, expecting, keys_at_start, only_document

_OUTCOMES = {"passed": PASSED, "failed": FAILED, "broken": FAILED, "skipped": SKIPPED}


def recognises(path: Path) -> bool:
    if path.is_dir():
        return any(map(recognises, path.glob("*-result.json")))
    keys = keys_at_start(path)
    return "uuid" in keys and (path.name.endswith("-result.json") or not keys.isdisjoint({"historyId", "fullName"}))


def read(path: Path, settings: Settings) -> ImportedRun:
    tally, results = Tally(path), []
    for file in sorted(path.glob("*-result.json")) if path.is_dir() else [path]:
        with expecting("an Allure result", file):
            result = only_document(file, settings)
            results.append((float(result.get("start") or 0), float(result.get("stop") or 0), _name(result), result))
    names: dict[object, str] = {}
    with expecting("Allure's results", path):
        for *_, name, result in sorted(results, key=lambda entry: entry[:3]):
            # The tries of one test share their historyId.
            name = names.setdefault(result.get("historyId") or object(), tally.distinct(name))
            outcome, details = _OUTCOMES.get(result.get("status"), 0), result.get("statusDetails") or {}
            if not outcome:
                tally.problem = f"{excerpt(name, 80)} neither passed nor failed"
            # A failure after a pass is a later run in a folder that was not emptied, and stands.
            tally.outcomes[name] = outcome | (tally.outcomes.get(name, 0) & FAILED)
            is_expected = outcome == SKIPPED and str(details.get("message")).startswith("XFAIL")
            if outcome == FAILED or is_expected:
                tally.explain(name, details.get("message"), details.get("trace"), expected=is_expected)
    for file in sorted(path.glob("*-container.json")) if path.is_dir() else ():
        with expecting("an Allure container", file):
            container = only_document(file, settings)
            fixtures = (*(container.get("befores") or ()), *(container.get("afters") or ()))
            tally.check_declared(int(any(_OUTCOMES.get(fixture.get("status")) == FAILED for fixture in fixtures)))
    return tally.run(min(filter(None, (r[0] for r in results)), default=None), max(r[1] for r in results))


def _name(result: Any) -> str:
    values = ", ".join(str(p.get("value")) for p in result.get("parameters") or () if not p.get("excluded"))
    return str(result.get("fullName") or result["name"]).replace("#", "::", 1) + (f"[{values}]" if values else "")
