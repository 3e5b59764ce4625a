"""What a failure's own traceback says about the fault behind it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pytest_reliability._base.text import digest
from pytest_reliability._recording.git.paths import usual_kind
from pytest_reliability._recording.run import Failure, Frame

_ANONYMOUS = re.compile(r"(\.<locals>)?\.<(lambda|genexpr|listcomp|setcomp|dictcomp)>")
# These are raised where something is used, though the fault lies in the thing that they name.
_NAMES_ITS_CAUSE = {
    "TypeError": re.compile(r"([\w.<>]+\(\)) (?:missing \d+ required|takes |got (?:an unexpected|multiple))"),
    "AttributeError": re.compile(
        r"((?:module|type object) '[\w.]+'|'(?!NoneType)[A-Z]\w*' object) has no attribute ('\w+')"
    ),
    "ImportError": re.compile(r"cannot import name ('\w+' from '[\w.]+')"),
    "ModuleNotFoundError": re.compile(r"No module named ('[\w.]+')"),
    "FixtureLookupError": re.compile(r"(fixture '.+') not found"),
}
_ASSERTIONS = ("AssertionError", "Failed")
_HELPER = re.compile(r"(?:testing|test_?(?:utils?|helpers?)|helpers)\.py:|[:.]_?(?:assert|expect)[^.]*$")
_CUT_OFF = re.compile(
    r"^[\w.]*(?:Connect(?:ion)?(?:Refused|Reset|Aborted)?(?:Error|Exception|Timeout)|gaierror|URLError|MaxRetryError"
    r"|ServerSelectionTimeoutError|DockerException|NoBrokersAvailable):"
    r"|(?i:connection refused|(?:could not|can't|cannot|unable to) connect|name or service not known"
    r"|network is unreachable|no space left on device|temporary failure in name resolution|service unavailable)"
)
_FEWEST_IN_OUTAGE = 3  # test functions


class Identity(NamedTuple):
    exception: str
    path: str
    function: str

    @property
    def id(self) -> str:
        return digest("\0".join(self), 8)

    @property
    def title(self) -> str:
        if not self.exception:
            return self.function
        place = self.path if self.function in ("", "<module>") else self.function
        return f"{self.exception} in {place}" if self.path else f"{self.exception}: {place}"

    @property
    def loosely(self) -> "Identity":
        """Without class names, which a traceback in a JUnit file does not show."""
        return self._replace(function=self.function.rpartition(".")[2])


def without_parameters(test: str) -> str:
    path, separator, rest = test.partition("::")
    return path + separator + rest.partition("[")[0]


def deciding_frame(failure: Failure) -> Frame | None:
    frames = [frame for frame in failure.frames if frame.role == "project"]
    if failure.exception == "RecursionError":
        # Which function of the cycle overflows the stack is an accident.
        seen = Counter(frame[:2] for frame in frames)
        cycle = [frame for frame in frames if seen[frame[:2]] > 2]
        if cycle:
            return min(cycle)
    return frames[-1] if frames else None


def automatic_identity(failure: Failure) -> Identity:
    """A wrong value belongs to its test, and not to a helper that many tests assert through."""
    identity, (test_path, _, test_function) = by_traceback(failure), without_parameters(failure.test).partition("::")
    frames = [frame for frame in failure.frames if frame.role == "project"]
    if not (
        frames and identity.exception in _ASSERTIONS and failure.phase == "call" and _is_helper(frames[-1], test_path)
    ):
        return identity
    own = next(
        (frame for frame in frames if frame.function.rpartition(".")[2] == test_function.rpartition("::")[2]), None
    )
    return Identity(identity.exception, *(own[:2] if own else (test_path, test_function.replace("::", "."))))


def statement_of(failure: Failure, identity: Identity) -> str:
    """Where in the identity's function it struck. Empty where that is not known."""
    frames = (f for f in reversed(failure.frames) if (f.path, _ANONYMOUS.sub("", f.function)) == identity[1:])
    return next((frame.statement for frame in frames), "")


def outage_in(failures: Sequence[Failure]) -> set[Failure]:
    """Those that could not reach a service, if there are enough of them for the service to be what is broken."""
    cut_off = [
        failure
        for failure in failures
        if not (failure.name or failure.expected) and _is_cut_off(failure.exception, failure.message)
    ]
    return (
        set(cut_off) if len({without_parameters(failure.test) for failure in cut_off}) >= _FEWEST_IN_OUTAGE else set()
    )


@lru_cache(4096)
def _is_cut_off(exception: str, message: str) -> bool:
    return bool(_CUT_OFF.search(f"{exception}: {message}"))


def _is_helper(frame: Frame, test_path: str) -> bool:
    if not frame.path.endswith(".py"):
        return False
    return (
        frame.path == test_path
        or usual_kind(frame.path) == "test"
        or bool(_HELPER.search(f"{frame.path}:{frame.function}"))
    )


def by_traceback(failure: Failure) -> Identity:
    """The exception and the innermost project frame. Users have ids of this form in their settings."""
    exception = failure.exception.rpartition(".")[2]
    test_path, _, test_function = without_parameters(failure.test).partition("::")
    frame = deciding_frame(failure)
    # A JUnit file names the test's module with dots, and may add its class.
    if frame is None or frame.path == test_path or f"{test_path}.".startswith(frame.path[:-2].replace("/", ".")):
        pattern = _NAMES_ITS_CAUSE.get(exception)
        cause = pattern and pattern.match(failure.message)
        if cause:
            return Identity(exception, "", " lacks ".join(cause.groups()))
    if frame is None:
        return Identity(exception, test_path, test_function.replace("::", "."))
    return Identity(exception, frame.path, _ANONYMOUS.sub("", frame.function))


OUTAGE = Identity("", "", "An outage: tests could not reach a service")


class Identities:
    """Identity in the light of a whole history.

    A fault that is given a name later on stays one fault, and so does one
    seen both in a recorded run and, less exactly, in a JUnit file.
    """

    def __init__(self, recorded: Iterable[Failure]) -> None:
        self._names: dict[tuple[str, Identity], str] = {}
        self._names_by_place: dict[Identity, set[str]] = {}
        self._exact: dict[tuple[str | None, Identity], Identity] = {}
        for failure in recorded:
            identity, test = automatic_identity(failure), without_parameters(failure.test)
            self._exact[test, identity.loosely] = identity
            self._exact.setdefault((None, identity.loosely), identity)
            if failure.name:
                self._names[failure.test, identity] = failure.name
                self._names_by_place.setdefault(identity, set()).add(failure.name)

    def of(self, failure: Failure, imported: bool) -> Identity:
        identity = automatic_identity(failure)
        if imported:
            in_any_test = self._exact.get((None, identity), identity)
            identity = self._exact.get((without_parameters(failure.test), identity.loosely), in_any_test)
        name = failure.name or self._names.get((failure.test, identity)) or self._only_name(identity, failure)
        return Identity("", "", name) if name else identity

    def _only_name(self, identity: Identity, failure: Failure) -> str | None:
        """Naming a broken function's fault on one test names it for the rest. A test's own cases may differ."""
        names = self._names_by_place.get(identity, set())
        in_own_file = identity.path == failure.test.partition("::")[0]
        return next(iter(names)) if len(names) == 1 and not in_own_file else None
