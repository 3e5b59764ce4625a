"""What has been seen of one state of the code, in each environment."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field


def is_same_environment(one: str | None, other: str | None) -> bool:
    """A run with no recorded environment matches any."""
    return one is None or other is None or one == other


@dataclass
class TestsByEnvironment:
    _tests: dict[str | None, set[str]] = field(default_factory=dict)

    def add(self, environment: str | None, tests: Iterable[str]) -> None:
        self._tests.setdefault(environment, set()).update(tests)

    def among(self, environment: str | None, tests: Collection[str]) -> set[str]:
        """Those of these tests that are here."""
        return set().union(*(known.intersection(tests) for known in self._matching(environment)))

    def all(self) -> set[str]:
        return set().union(*self._tests.values())

    def _matching(self, environment: str | None) -> Iterator[set[str]]:
        return (tests for own, tests in self._tests.items() if is_same_environment(own, environment))


@dataclass
class State:
    executed: TestsByEnvironment = field(default_factory=TestsByEnvironment)
    passed: TestsByEnvironment = field(default_factory=TestsByEnvironment)
    struck: dict[tuple[object, str | None], set[str]] = field(default_factory=dict)  # by symptom and environment
