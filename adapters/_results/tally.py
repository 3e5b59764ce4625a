"""What the readers of test results in JSON share: parsing, and adding up the tests."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pytest_reliability import ReliabilityError, Settings
from pytest_reliability.sources import FAILED, PASSED, Failure, ImportedRun, clean, excerpt

from .._junit.stream import Result
from .._junit.tracebacks import describe
from .._reading.moments import moment_of
from .._reading.text import bytes_of, decode, start_of

_SPACE = re.compile(r"[\s\ufeff]*")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_LONGEST_TRACE = 40_000
_PYTEST_PROBLEMS = {2: "it was interrupted", 3: "pytest itself failed", 4: "pytest was given a wrong option"}


def keys_at_start(path: Path) -> set[str]:
    """Of a JSON object, at any depth."""
    start = start_of(path)
    return set(re.findall(r'(?<!\\)"([\w$]+)"\s*:', start)) if start.lstrip().startswith("{") else set()


def documents(path: Path, settings: Settings) -> Iterator[Any]:
    name = clean(str(path))
    decoded = decode(bytes_of(path, name), name, settings.encoding)
    text, position, decoder = decoded.raw.decode(decoded.encoding), 0, json.JSONDecoder(strict=False)
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, space.end())
        except (ValueError, RecursionError) as error:
            raise ReliabilityError(f"{name} is not valid JSON, or is cut short: {error}. Get the whole file.") from None
        yield document


def only_document(path: Path, settings: Settings) -> Any:
    first, *others = documents(path, settings)
    if others:
        raise ReliabilityError(f"{clean(str(path))} holds several reports, end to end. Keep each in its own file.")
    return first


@contextmanager
def expecting(kind: str, path: Path) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, AttributeError, ValueError, IndexError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else excerpt(str(error), 100)
        raise ReliabilityError(f"{clean(str(path))} is not whole as {kind}: {problem}. Write it again.") from None


class Tally:
    def __init__(self, path: Path) -> None:
        self.outcomes: dict[str, int] = {}
        self.problem: str | None = None
        self._path = path
        self._failures: list[Failure] = []

    def add(self, test: str, outcome: int) -> None:
        self.outcomes[test] = self.outcomes.get(test, 0) | outcome

    def distinct(self, test: str) -> str:
        """An id that no test has yet."""
        name, number = test, 1
        while name in self.outcomes:
            number += 1
            name = f"{test}[{number}]"
        return name

    def explain(self, test: str, message: object, trace: object, phase: str = "call", expected: bool = False) -> None:
        text, said = (_COLOUR.sub("", str(part or ""))[-_LONGEST_TRACE:] for part in (trace, message))
        exception, said, frames = describe(Result("failure", {"message": said}, text), test.partition("::")[0])
        self._failures.append(Failure(test, phase, "XFailed" if expected else exception, said, frames, expected))

    def add_uncollected(self, name: str, trace: object) -> None:
        self.problem = "some tests could not be collected"
        self.add(name, 0)
        self.explain(name, "", trace, "collect")

    def check_declared(self, failed: object) -> None:
        listed = sum(bool(outcome & FAILED) for outcome in self.outcomes.values())
        if isinstance(failed, int) and failed > listed:
            self.problem = self.problem or f"it declares more failures ({failed}) than it lists ({listed})"

    def check_exit_status(self, status: object) -> None:
        """Of pytest's."""
        is_red = any(outcome & (FAILED | PASSED) == FAILED for outcome in self.outcomes.values())
        if status not in (0, 5) and not (status == 1 and is_red):
            unexplained = "it did not end" if status is None else "pytest failed, though no test did"
            self.problem = self.problem or _PYTEST_PROBLEMS.get(status if isinstance(status, int) else 0, unexplained)

    def run(self, start: object, stop: object, revision: object = None) -> ImportedRun:
        started, ended = (moment_of(str(moment)) if moment else None for moment in (start, stop))
        content = repr((started, sorted(self.outcomes.items()))).encode(errors="backslashreplace")
        return ImportedRun(
            id=hashlib.sha256(content).hexdigest()[:32],
            started=started or datetime.fromtimestamp(self._path.stat().st_mtime, UTC),
            seconds=max((ended - started).total_seconds(), 0) if started and ended else 0,
            revision=revision if isinstance(revision, str) and revision else None,
            problem=self.problem,
            outcomes=self.outcomes,
            failures=self._failures,
            is_dated=started is not None,
            notes=(f"Its start, '{excerpt(str(start), 60)}', cannot be read.",) if start and not started else (),
        )
