"""Another tool's test results, and how they become a run of the history."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from pytest_reliability._base.text import clean, digest, environment_secrets, excerpt, redact

from .git.revision import GIT, NAMED
from .run import FAILED, IMPORTED, Failure, Run


@dataclass(frozen=True, kw_only=True)
class ImportedRun:
    """One file of test results, as an `Importer` returns it. Secrets are masked for you.

    Attributes:
        started: A moment with a time zone. It puts the runs in order.
        outcomes: Each test's id, such as "module::name", with PASSED, FAILED or SKIPPED.
            A test that passed on a retry has PASSED | FAILED.
        failures: Why tests failed. A failed test with none gets one of its own.
        seconds: How long the run took.
        revision: A full commit hash, or any name. The user's `--revision` wins.
        problem: Why the run is incomplete, as a clause such as "it was interrupted". It stops a gate.
        id: The same for the same run, so that importing it twice changes nothing. By default, from the content.
        is_dated: False if `started` is only the file's time. Equal results may then be another run.
        suites: Each test's suite, where its id does not tell. It keeps namesakes in two files of one run apart.
        notes: Sentences for the user, about anything that was guessed or left out.
    """

    started: datetime
    outcomes: Mapping[str, int]
    failures: Sequence[Failure] = ()
    seconds: float = 0
    revision: str | None = None
    problem: str | None = None
    id: str | None = None
    is_dated: bool = True
    suites: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()


def as_run(imported: ImportedRun, revision: str | None) -> Run:
    secrets, stated = environment_secrets(), revision or imported.revision

    def safe(text: str) -> str:
        return clean(redact(text, secrets))

    outcomes: dict[str, int] = {}
    for test, outcome in imported.outcomes.items():
        name = safe(test)
        outcomes[name] = outcomes.get(name, 0) | outcome
    failures = (
        replace(
            failure,
            test=safe(failure.test),
            exception=safe(failure.exception),
            message=excerpt(redact(failure.message, secrets)),
        )
        for failure in (*imported.failures, *_unexplained(imported))
    )
    return Run(
        uid=imported.id or digest(repr((imported.started, sorted(outcomes.items()))), 32),
        origin=IMPORTED,
        started=imported.started.timestamp(),
        position=imported.started.timestamp(),
        seconds=imported.seconds,
        revision=stated and (GIT if re.fullmatch(r"[0-9a-f]{40}", stated) else NAMED) + clean(stated),
        problem=safe(imported.problem) if imported.problem else None if outcomes else "it holds no tests",
        outcomes=outcomes,
        failures=tuple(dict.fromkeys(failures)),
    )


def _unexplained(imported: ImportedRun) -> list[Failure]:
    """Or a red run would show no fault. A failing subtest, 'test/case', explains its parent."""
    explained = {failure.test for failure in imported.failures}
    explained |= {test[: slash.start()] for test in explained for slash in re.finditer("/", test)}
    failed = (test for test, outcome in imported.outcomes.items() if outcome & FAILED and test not in explained)
    return [Failure(test, "call", "Failure", "") for test in failed]
