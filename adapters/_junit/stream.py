"""A JUnit file as a stream of test cases, in little memory whatever its size."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from pytest_reliability import ReliabilityError

from .._reading.limits import DEEPEST_NESTING, MOST_XML_BYTES
from .._reading.markup import legal, root_of
from .._reading.text import checked_encoding, marked_encoding, start_of

PROBLEMS = ("failure", "error", "flakyFailure", "flakyError", "rerunFailure", "rerunError")
_TOLERATED = "reliability_failures"  # the property by which our own fixture reports failed trials
_ROOTS = ("testsuites", "testsuite")
_FAILED = ("fail", "failed", "failure", "error")
_CHUNK = 1 << 20
_KEPT_OF_EACH_END = 20_000


@dataclass
class Suite:
    number: int
    attributes: dict[str, str]
    problems: int = 0  # the failures and errors that it lists, at any depth


@dataclass
class Result:
    """A failure, error or skipped element."""

    tag: str
    attributes: dict[str, str]
    text: str = ""

    def add(self, text: str) -> None:
        self.text += text
        if len(self.text) > 3 * _KEPT_OF_EACH_END:
            self.text = f"{self.text[:_KEPT_OF_EACH_END]}\n{self.text[-_KEPT_OF_EACH_END:]}"


@dataclass
class Case:
    suite: Suite
    attributes: dict[str, str] | None  # None for a failure of the suite itself
    results: list[Result] = field(default_factory=list)


@dataclass
class Document:
    suites: list[Suite] = field(default_factory=list)  # the root too
    properties: dict[str, str] = field(default_factory=dict)


def is_junit(path: Path) -> bool:
    """Also XML too damaged to tell, which must be refused and never skipped."""
    if not path.is_file():
        return False
    start = start_of(path)
    if root := root_of(start):
        return root in _ROOTS
    return path.suffix.lower() == ".xml" or bool(re.match(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?testsuite)", start))


def parse(path: Path, name: str, encoding: str | None, take: Callable[[Case], None]) -> Document:
    from defusedxml import DefusedXmlException
    from defusedxml.sax import make_parser

    handler = _Handler(name, take)
    parser: Any = make_parser()
    parser.setContentHandler(handler)
    try:
        if path.stat().st_size > MOST_XML_BYTES:
            raise ReliabilityError(
                f"{name} is over the limit of {MOST_XML_BYTES >> 20:,} MB. Leave the test output out of it."
            )
        for chunk in _chunks(path, encoding):
            parser.feed(chunk)
        parser.close()
    except SAXParseException as error:
        raise ReliabilityError(
            f"{name}, line {error.getLineNumber()}: the XML is broken or cut short ({error.getMessage()}). "
            "Get the whole file again, or leave it out."
        ) from None
    except UnicodeError:
        raise ReliabilityError(f"{name} is not in the encoding that it declares. Give --encoding utf-8.") from None
    except DefusedXmlException:
        raise ReliabilityError(
            f"{name} declares XML entities, which no JUnit file needs. Remove its DOCTYPE."
        ) from None
    except OSError as error:
        raise ReliabilityError(
            f"{name} cannot be read: {error.strerror}. Check the path and its permissions."
        ) from None
    if not handler.document.suites:
        raise ReliabilityError(f"{name} is empty. Get the whole file again, or leave it out.")
    return handler.document


def _chunks(path: Path, encoding: str | None) -> Iterator[str]:
    with path.open("rb") as file:
        start = file.read(400)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?![uU][tT][fF]-?(?:16|32))([\w.-]+)""", start)
    chosen = marked_encoding(start) or checked_encoding(encoding or (declared[1].decode() if declared else "utf-8"))
    with path.open(encoding=chosen, errors="replace") as text:
        chunk = text.read(_CHUNK).lstrip("\ufeff \t\n")
        while chunk:
            # Up to the end of a line, so that no character reference is split.
            yield legal(chunk + text.readline(_CHUNK))
            chunk = text.read(_CHUNK)


class _Handler(ContentHandler):
    def __init__(self, name: str, take: Callable[[Case], None]) -> None:
        super().__init__()
        self.document = Document()
        self._name, self._take = name, take
        self._tags: list[str] = []
        self._suites: list[Suite] = []
        self._case: Case | None = None
        self._result: Result | None = None

    def startElement(self, name: str, attrs: Any) -> None:
        tag = name.rpartition(":")[2]
        if not self._tags and tag not in _ROOTS:
            raise ReliabilityError(
                f"{self._name} is not a JUnit file: it starts with <{tag[:40]}>, not <testsuite>. "
                "Have the tool write JUnit XML, or export CSV."
            )
        if len(self._tags) >= DEEPEST_NESTING:
            raise ReliabilityError(f"{self._name} is nested over the limit of {DEEPEST_NESTING} levels. Leave it out.")
        self._tags.append(tag)
        if tag in _ROOTS:
            self._suites.append(Suite(len(self.document.suites), dict(attrs.items())))
            self.document.suites.append(self._suites[-1])
        elif tag == "testcase":
            self._case = Case(self._suites[-1], dict(attrs.items()))
        elif tag in PROBLEMS or tag == "skipped":
            self._result = Result(tag, dict(attrs.items()))
            self._count(tag != "skipped")
        elif tag == "property" and self._case and attrs.get("name") == _TOLERATED:
            message = f"{attrs.get('value')} of its trials or steps failed"
            self._case.results.append(Result("failure", {"type": "FailedTrials", "message": message}))
        elif tag == "property" and self._case is None:
            self.document.properties.setdefault(attrs.get("name", "").lower(), attrs.get("value", ""))

    def _count(self, is_problem: bool) -> None:
        for suite in self._suites:
            suite.problems += is_problem

    def characters(self, content: str) -> None:
        if self._result and not self._tags[-1].startswith("system-"):
            self._result.add(content)

    def endElement(self, name: str) -> None:
        tag = self._tags.pop()
        if tag in _ROOTS:
            self._suites.pop()
        elif tag == "testcase" and self._case:
            if not self._case.results and (self._case.attributes or {}).get("status", "").lower() in _FAILED:
                self._case.results.append(Result("failure", {}))
                self._count(True)
            self._take(self._case)
            self._case = None
        elif self._result and tag == self._result.tag:
            if self._case:
                self._case.results.append(self._result)
            elif tag in PROBLEMS:
                self._take(Case(self._suites[-1], None, [self._result]))
            self._result = None
