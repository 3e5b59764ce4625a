"""Recognising a symptom when it shows again, through changed lines, renames and moved files."""

from dataclasses import dataclass, field

from pytest_reliability._base.text import digest
from pytest_reliability._recording.run import Failure, Run

from .identity import Identity, by_traceback, statement_of, without_parameters
from .line import Place


@dataclass(eq=False)
class Episode:
    """From a symptom's appearance to its fix. Runs are given by their number in the line."""

    found: int
    first_red: Place
    last_red: Place
    last_green: Place | None = None  # before it, where its tests are known to have passed
    fixed: int | None = None
    fixed_at: Place | None = None
    last_red_run: int = 0
    strikes: int = 0
    observed: bool = False  # False while only a skipped test declares it
    is_regression: bool = False
    tests: dict[str, None] = field(default_factory=dict)
    environments: dict[str, None] = field(default_factory=dict)


@dataclass(eq=False)
class Symptom:
    """One exception from one statement, or one test function's wrong value. A fault may have several."""

    id: str
    identity: Identity
    latest: Failure
    episodes: list[Episode] = field(default_factory=list)
    flaky: bool = False
    is_red: bool = True  # when one of its tests last ran
    damage: float | None = None
    statements: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)  # of its tests
    aliases: set[str] = field(default_factory=set)  # the ids and titles that users may know it by
    waiting_on: dict[tuple[str, str | None], Place] = field(default_factory=dict)  # test, environment: its last failure
    last_run: Run | None = None  # that it struck, while it is open

    def is_at(self, statement: str) -> bool:
        return not statement or "" in self.statements or statement in self.statements


class Symptoms:
    def __init__(self) -> None:
        self.all: list[Symptom] = []
        self._by_identity: dict[Identity, list[Symptom]] = {}
        self._by_statement: dict[tuple[str, str], list[Symptom]] = {}

    def of(self, failure: Failure, identity: Identity, run: Run) -> Symptom:
        statement, function = statement_of(failure, identity), without_parameters(failure.test)
        namesakes = self._by_identity.setdefault(identity, [])
        in_own_test = identity.function.rpartition(".")[2] == function.rpartition("::")[2]
        symptom = (
            next((one for one in namesakes if one.is_at(statement)), None)
            or next(
                (
                    one
                    for one in namesakes
                    if one.waiting_on and (in_own_test or failure.test in one.episodes[-1].tests)
                ),
                None,
            )
            or self._moved(identity, statement, function, run, in_own_test)
        )
        if symptom is None:
            symptom = Symptom(digest(identity.id + statement, 8) if namesakes else identity.id, identity, failure)
            self.all.append(symptom)
        if symptom not in namesakes:
            namesakes.append(symptom)
        if statement not in symptom.statements:
            self._by_statement.setdefault((identity.exception, statement), []).append(symptom)
        if function not in symptom.functions or symptom.identity != identity:
            known = by_traceback(failure)
            symptom.aliases |= {symptom.id, identity.id, identity.title, known.id, known.title}
        symptom.identity = identity
        symptom.statements.add(statement)
        symptom.functions.add(function)
        return symptom

    def _moved(self, identity: Identity, statement: str, function: str, run: Run, in_own_test: bool) -> Symptom | None:
        """An open symptom at the same statement, whose function or test has another name or file now."""
        for one in self._by_statement.get((identity.exception, statement), ()) if statement else ():
            if one.waiting_on and one.last_run is not run:
                are_gone = run.scope == "whole" and not any(test in run.outcomes for test, _ in one.waiting_on)
                if are_gone if in_own_test else function in one.functions:
                    return one
        return None
