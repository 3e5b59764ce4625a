"""The raw facts of a test run. Nothing here is interpreted, so the rules can improve without losing old runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# An outcome is a set of these bits. A test that passed on a rerun has both PASSED and FAILED.
PASSED, FAILED, SKIPPED, FRESH = 1, 2, 4, 8
EXECUTED = PASSED | FAILED

IMPORTED = "junit"  # the origin of any imported run, as histories store it
CRASH = "WorkerCrash"

UNFINISHED = "it began and never ended, or is still going on"

# Who left tests out. "filtered": a conftest.py. "selected": a flag or a plugin. "narrowed": --lf or test ids,
# which leave no list of what was missed. The project's own addopts leave nothing out: they define its suite.
Scope = Literal["whole", "filtered", "selected", "narrowed"]


class Frame(NamedTuple):
    """One call in a traceback. Give a `path` that is the same in every checkout."""

    path: str
    function: str
    line: int = 0
    role: str = "project"  # or "library", or "hidden" for a helper that sets __tracebackhide__
    statement: str = ""  # a digest of that line, which tells two faults in one function apart


@dataclass(frozen=True, slots=True)
class Failure:
    """One exception in one test. Failures with the same exception and innermost project frame are one fault.

    `phase` is "setup", "call", "teardown" or "collect". `expected` marks a known failure.
    `name` and `damage` are those of the marker.
    """

    test: str
    phase: str
    exception: str
    message: str
    frames: tuple[Frame, ...] = ()  # outermost first
    expected: bool = False
    name: str | None = None
    damage: float | None = None


@dataclass(frozen=True, slots=True)
class Exposure:
    """A stretch of trials, or of soak time in seconds, within one test."""

    test: str
    kind: str  # "trials" or "time"
    amount: float
    failures: tuple[tuple[float, float | None], ...] = ()  # where in the stretch, and with what damage


@dataclass(frozen=True)
class Code:
    """The project's code in a checkout. Paths are from the top of the repository."""

    commit: str
    branch: str | None = None
    fingerprint: str | None = None  # of every file of code, for where git no longer has the commit
    edits: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # uncommitted: git's blob id, and its meaning
    untracked: tuple[str, ...] = ()  # files that may be data or only a test's output


@dataclass(frozen=True, kw_only=True)
class Run:
    """One pytest process or one JUnit file. The shards of a CI run are joined later."""

    uid: str
    origin: str  # the history that first recorded it, or IMPORTED
    started: float  # seconds since 1970, UTC
    position: float  # sorts runs: `started`, unless the clock had been set back
    seconds: float
    revision: str | None = None
    ci_run: str | None = None
    scope: Scope = "whole"
    problem: str | None = None  # why the run is incomplete
    environment: str | None = None
    code: Code | None = None
    command: str | None = None  # a digest of what was asked for: the same for a job that is run again
    by_path: bool = False  # folders or files were named, so others may not have been collected
    toggled: int = 0  # times that the user has discarded or restored it
    outcomes: Mapping[str, int] = field(default_factory=dict)  # in the order of execution
    left_out: tuple[str, ...] = ()  # collected, and not run
    failures: tuple[Failure, ...] = ()
    exposures: tuple[Exposure, ...] = ()
    variants: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # test: implementation, input

    @property
    def id(self) -> str:
        return self.uid[:8]

    @property
    def is_discarded(self) -> bool:
        return self.toggled % 2 == 1
