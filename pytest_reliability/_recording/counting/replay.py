"""One pass over a history, a run at a time, so that memory does not grow with its length."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pytest_reliability._recording.git.project import GitProject
from pytest_reliability._recording.run import IMPORTED, Run
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import Settings

from .effort import Effort
from .identity import OUTAGE, Identities, outage_in
from .ledger import Ledger
from .line import Line
from .order import OrderedRuns, Step
from .states import State
from .trials import Trials, note_variants
from .wholeness import Wholeness


@dataclass
class Replay:
    line: Line
    steps: list[Step]
    copies_dropped: int
    ledger: Ledger
    wholeness: Wholeness
    efforts: list[Effort] = field(default_factory=list)
    variants: dict[str, dict[str, bool]] = field(default_factory=dict)


def replay(
    store: Store,
    heads: list[Run],
    settings: Settings,
    trials: Trials | None,
    git: GitProject | None,
    root: Path | None,
    marks: Sequence[str],
) -> Replay:
    ordered = OrderedRuns(store, heads, git, marks)
    result = Replay(
        ordered.line, ordered.steps, ordered.copies_dropped, Ledger(git.changes if git else None), Wholeness(root)
    )
    identities = Identities(
        failure for head in ordered.recorded for failure in store.filled(head, outcomes=False).failures
    )
    last_use = {step.place.state: step for step in ordered.steps}
    states: dict[str, State] = {}
    for step in ordered.steps:
        run, place = ordered.filled(step.head), step.place
        is_current = place.state == ordered.steps[-1].place.state
        if step.number == len(result.efforts):
            result.efforts.append(Effort(run.started, run.started, run.revision, lines_changed=place.lines_changed))
        state = states.setdefault(place.state, State()) if is_current or not place.is_uncommitted else None
        result.efforts[step.number].add(run, state, settings.fresh_inputs)
        if state:
            outage = outage_in(run.failures)
            found = [
                OUTAGE if outage and f in outage else identities.of(f, run.origin == IMPORTED) for f in run.failures
            ]
            result.ledger.enter(len(result.efforts) - 1, run, place, state, found)
        if trials:
            trials.enter(run, place.state)
        if is_current:
            note_variants(run, result.variants)
            result.wholeness.add_current(step, run)
        elif last_use[place.state] is step and (done := states.pop(place.state, None)):
            result.wholeness.add_earlier(done.executed.all())
    return result
