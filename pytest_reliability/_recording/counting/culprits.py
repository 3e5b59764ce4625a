"""From symptoms to faults: those that began and ended together are no more faults than functions changed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pytest_reliability._recording.git.changes import ChangedUnit, Changes
from pytest_reliability._recording.git.code import WHOLE_FILE, Unit
from pytest_reliability._recording.run import Code

from .identity import deciding_frame, without_parameters
from .line import Place
from .symptoms import Episode, Symptom

_FEWEST_IN_OUTAGE = 5  # symptoms that came and went together on the same code
_Suspect = tuple[str, str]  # a path and a function


@dataclass(eq=False)
class Traced:
    """One fault: the episodes that showed it, and the changed functions that their tests lead to."""

    episodes: list[tuple[Symptom, Episode]]
    suspects: set[_Suspect] = field(default_factory=set)
    was_outage: bool = False

    @property
    def first(self) -> Episode:
        return self.episodes[0][1]


def trace(symptoms: Iterable[Symptom], changes: Changes | None) -> Iterator[Traced]:
    together: dict[object, list[Traced]] = {}
    for symptom in symptoms:
        for episode in [_as_one(symptom.episodes)] if symptom.flaky else symptom.episodes:
            # The user's own name for a fault, and an expected failure, stand alone.
            is_alone = not symptom.identity.exception or symptom.latest.expected
            key = episode if is_alone else (episode.first_red.state, episode.fixed_at, symptom.flaky)
            together.setdefault(key, []).append(Traced([(symptom, episode)]))
    for group in together.values():
        if group[0].episodes[0][0].flaky:
            yield from _outages(group)
        else:
            yield from _by_change(group, changes) if changes else group


def _as_one(episodes: list[Episode]) -> Episode:
    first, last = episodes[0], episodes[-1]
    return Episode(
        first.found,
        first.first_red,
        last.last_red,
        fixed=last.fixed,
        fixed_at=last.fixed_at,
        strikes=sum(episode.strikes for episode in episodes),
        observed=True,
        tests={test: None for episode in episodes for test in episode.tests},
        environments={name: None for episode in episodes for name in episode.environments},
    )


def _outages(group: list[Traced]) -> list[Traced]:
    """Many tests that failed in one run, and passed in the next on the same code, had a broken environment."""
    by_run: dict[int | None, list[Traced]] = {}
    for one in group:
        has_passed = not one.episodes[0][0].is_red and one.first.last_red is one.first.first_red
        by_run.setdefault(one.first.found if has_passed else None, []).append(one)
    return [
        traced
        for number, found in by_run.items()
        for traced in (
            [Traced([one.episodes[0] for one in found], was_outage=True)]
            if number is not None and len(found) >= _FEWEST_IN_OUTAGE
            else found
        )
    ]


def _by_change(group: list[Traced], changes: Changes) -> list[Traced]:
    """First by the change that mended them, and then by the one that broke them."""
    first = group[0].first
    if first.fixed_at:
        group = _joined(group, first.last_red, first.fixed_at, changes)
    by_green: dict[Place | None, list[Traced]] = {}
    for one in group:
        by_green.setdefault(one.first.last_green, []).append(one)
    return [
        t
        for green, found in by_green.items()
        for t in (_joined(found, green, first.first_red, changes) if green else found)
    ]


def _joined(group: list[Traced], old: Place, new: Place, changes: Changes) -> list[Traced]:
    red = group[0].first.last_red.code
    changed = changes.units(old.code, new.code) if old.code and new.code else None
    if not changed or red is None:
        return group
    culprits = _possible_culprits(changed)
    joined: list[Traced] = []
    untraced: list[Traced] = []
    for one in group:
        suspects = _reached(one, culprits, red, changes) if len(culprits) > 1 else set(culprits)
        if not suspects:
            untraced.append(one)
            continue
        sharing = [other for other in joined if other.suspects & suspects]
        episodes = [pair for traced in (*sharing, one) for pair in traced.episodes]
        joined = [other for other in joined if other not in sharing]
        joined.append(Traced(episodes, suspects.union(*(other.suspects for other in sharing))))
    # Those whose tests lead nowhere share the changed functions that are left.
    room = len(set(culprits).difference(*(one.suspects for one in joined)))
    kept = joined + untraced[: room if culprits else None]
    for one in untraced[len(kept) - len(joined) :]:
        kept[-1].episodes += one.episodes
    return kept


def _possible_culprits(changed: list[ChangedUnit]) -> dict[_Suspect, ChangedUnit]:
    """A new helper or import comes with the function that uses it, and a test breaks no other."""
    units = [unit for unit in changed if not unit.name.rpartition(".")[2].startswith(("test", "Test"))]
    altered = [unit for unit in units if unit.old and unit.new and unit.name != WHOLE_FILE]
    others = [
        unit for unit in units if unit.old and unit.new and unit.name == WHOLE_FILE and not unit.path.endswith(".py")
    ]
    return {(unit.path, unit.name): unit for unit in (altered + others if altered else units)}


def _reached(one: Traced, culprits: dict[_Suspect, ChangedUnit], code: Code, changes: Changes) -> set[_Suspect]:
    """By the names that its tests use, and that the functions of those names use in turn. Nothing is run."""
    tests = {without_parameters(test).partition("::") for _, episode in one.episodes for test in episode.tests}
    frames = [frame for symptom, _ in one.episodes if (frame := deciding_frame(symptom.latest))]
    if raising := {(frame.path, frame.function) for frame in frames} & culprits.keys():
        return raising
    by_name: dict[str, list[tuple[_Suspect, Unit]]] = {}
    for path in {path for path, _ in culprits} | {path for path, _, _ in tests}:
        for name, unit in changes.units_in(code, path).items():
            owner, _, own = name.partition("#")[0].rpartition(".")
            # Using a class calls its special methods.
            by_name.setdefault(owner if own.startswith("__") and owner else own, []).append(((path, name), unit))
    seen = {function.rpartition("::")[2] for _, _, function in tests}
    waiting, reached = list(seen), set()
    while waiting:
        for suspect, unit in by_name.get(waiting.pop(), ()):
            reached.add(suspect)
            waiting += unit.names - seen
            seen |= unit.names
    return reached & culprits.keys()
