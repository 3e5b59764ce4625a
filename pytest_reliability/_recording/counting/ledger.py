"""Following each symptom from run to run: found, fixed, regressed or flaky."""

from collections import deque
from collections.abc import Iterable, Sequence

from pytest_reliability._recording.git.changes import Changes
from pytest_reliability._recording.git.code import is_code
from pytest_reliability._recording.run import EXECUTED, FRESH, PASSED, SKIPPED, Failure, Run

from .identity import OUTAGE, Identity, without_parameters
from .line import Place
from .states import State, is_same_environment
from .successors import is_gone, stands_in_for, successors
from .symptoms import Episode, Symptom, Symptoms

_GREEN_RUNS_KEPT = 8


class Ledger:
    def __init__(self, changes: Changes | None) -> None:
        self.symptoms, self._changes = Symptoms(), changes
        self._open: dict[Symptom, None] = {}
        self._recent: deque[tuple[Place, set[str]]] = deque(maxlen=_GREEN_RUNS_KEPT)

    def enter(self, number: int, run: Run, place: Place, state: State, identities: Sequence[Identity]) -> None:
        """Take in one run; `identities` go with its failures."""
        struck: dict[Symptom, list[Failure]] = {}
        for identity, failure in zip(identities, run.failures, strict=True):
            struck.setdefault(self.symptoms.of(failure, identity, run), []).append(failure)
        passed = {test for test, outcome in run.outcomes.items() if outcome & PASSED} | self._collected_again(run)
        for symptom, failures in struck.items():
            self._strike(symptom, failures, number, run, place, state, passed)
        for (known, environment), tests in state.struck.items():
            assert isinstance(known, Symptom)
            if known in struck or known.identity == OUTAGE or not is_same_environment(environment, run.environment):
                continue
            # A wide fixture's teardown is blamed on whichever test ran last, so one test passing
            # shows flakiness only in a run that the symptom did not strike at all.
            if not tests.isdisjoint(passed):
                known.flaky |= not (_is_mended_prose(known, place) or _draw_fresh_input(tests, run))
                known.is_red = False
            elif known not in self._open and not state.passed.among(environment, tests):
                # Back at code that has the fault: the fix was made elsewhere.
                self._open[known], known.episodes[-1].fixed = None, None
                known.waiting_on = {(test, environment): place for test in tests}
        for symptom in list(self._open):
            self._settle(symptom, number, run, place, passed)
        state.passed.add(run.environment, passed)
        self._recent.appendleft((place, passed))

    def _strike(
        self,
        symptom: Symptom,
        failures: list[Failure],
        number: int,
        run: Run,
        place: Place,
        state: State,
        passed: set[str],
    ) -> None:
        tests = dict.fromkeys(failure.test for failure in failures)
        if symptom not in self._open:
            self._open[symptom] = None
            self._begin(symptom, tests, number, place)
        episode, key = symptom.episodes[-1], (symptom, run.environment)
        is_the_same_test = all(map(_is_in_code, tests)) and not _draw_fresh_input(tests, run)
        passed_before = key not in state.struck and state.passed.among(run.environment, tests) and is_the_same_test
        symptom.flaky |= bool(passed_before or not passed.isdisjoint(tests)) and symptom.identity != OUTAGE
        symptom.is_red, symptom.last_run, episode.last_red, episode.last_red_run = True, run, place, number
        symptom.latest = next((failure for failure in failures if not failure.expected), failures[0])
        symptom.damage = max((f.damage for f in failures if f.damage is not None), default=symptom.damage)
        symptom.waiting_on |= {(test, run.environment): place for test in tests}
        episode.strikes += len(tests)
        episode.tests |= tests
        episode.environments |= dict.fromkeys(filter(None, [run.environment]))
        episode.observed |= any(run.outcomes.get(test) != SKIPPED for test in tests)
        state.struck.setdefault(key, set()).update(tests)

    def _begin(self, symptom: Symptom, tests: dict[str, None], number: int, place: Place) -> None:
        last = symptom.episodes[-1] if symptom.episodes else None
        if last and last.fixed_at and not place.follows(last.fixed_at):
            last.fixed = last.fixed_at = None  # a branch that never had the fix
            return
        green = next((at for at, passed in self._recent if passed.issuperset(tests) and place.follows(at)), None)
        # One statement can raise for many reasons. A fault has come back only if a test that showed it does so again.
        before = {without_parameters(test) for episode in symptom.episodes for test in episode.tests}
        is_back = not before.isdisjoint(map(without_parameters, tests)) or bool(last and "" in symptom.statements)
        symptom.episodes.append(
            Episode(number, place, place, green, is_regression=is_back and symptom.identity != OUTAGE)
        )

    def _settle(self, symptom: Symptom, number: int, run: Run, place: Place, passed: set[str]) -> None:
        cleared, gone = [], []
        for key, at in symptom.waiting_on.items():
            test, environment = key
            if symptom.last_run is run and at is place and environment == run.environment:
                continue
            is_mendable = (
                at.state != place.state or symptom.identity == OUTAGE or (at is not place and not _is_in_code(test))
            )
            if not (is_mendable and is_same_environment(environment, run.environment) and place.follows(at)):
                continue
            if test in passed:
                cleared.append(key)
            elif test not in run.outcomes:
                heirs = successors(test, symptom.last_run, run, at, place, self._changes)
                # A test that only a rewritten commit had is no part of this line.
                if (heirs and passed.issuperset(heirs)) or (at.landed_in and is_gone(test, run, whole_file=True)):
                    cleared.append(key)
                elif heirs or is_gone(test, run):
                    gone.append(key)
        # Tests that no longer exist cannot hold a fault open for good, but their going mends nothing.
        for key in (cleared + gone) if cleared else ():
            del symptom.waiting_on[key]
        if not symptom.waiting_on:
            episode = symptom.episodes[-1]
            episode.fixed, episode.fixed_at, symptom.last_run, symptom.is_red = number, place, None, False
            del self._open[symptom]

    def _collected_again(self, run: Run) -> set[str]:
        """A module that once failed to import, or a stand-in for a class, passes when a test of its own runs."""
        waiting = {(test, one.latest.phase) for one in self._open for test, _ in one.waiting_on}
        collectors = {test: test if phase == "collect" else stands_in_for(test) for test, phase in waiting}
        return {
            name
            for name, collector in collectors.items()
            if collector is not None
            and name not in run.outcomes
            and any(code & EXECUTED and _is_within(test, collector) for test, code in run.outcomes.items())
        }


def _draw_fresh_input(tests: Iterable[str], run: Run) -> bool:
    """Passing on one input and failing on another is no contradiction."""
    return all(run.outcomes[test] & FRESH for test in tests if test in run.outcomes)


def _is_in_code(test: str) -> bool:
    """A doctest in a README can be broken and mended with no change to the code."""
    return is_code(test.partition("::")[0])


def _is_mended_prose(symptom: Symptom, place: Place) -> bool:
    return place is not symptom.episodes[-1].last_red and not _is_in_code(symptom.latest.test)


def _is_within(test: str, collector: str) -> bool:
    return test.startswith(collector) and (
        collector in ("", ".") or collector.endswith("::") or test[len(collector) :][:1] in ":/."
    )
