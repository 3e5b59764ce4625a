"""One pass over a history, a run at a time, so that memory does not grow with its length."""

from dataclasses import dataclass, field

from pytest_reliability._recording.run import IMPORTED
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.keys import Settings

from .effort import Effort
from .identity import Identities
from .ledger import Ledger, Revision
from .order import OrderedRuns, Step
from .trials import Trials, note_variants


@dataclass
class Replay:
    steps: list[Step]
    copies_dropped: int
    ledger: Ledger = field(default_factory=Ledger)
    efforts: list[Effort] = field(default_factory=list)
    tests_by_revision: dict[str, int] = field(default_factory=dict)
    variants: dict[str, dict[str, bool]] = field(default_factory=dict)


def replay(store: Store, settings: Settings, trials: Trials | None) -> Replay:
    ordered = OrderedRuns(store)
    result = Replay(ordered.steps, ordered.copies_dropped)
    identities = Identities(
        failure for head in ordered.recorded for failure in store.filled(head, outcomes=False).failures
    )
    last_use = {step.revision: step for step in ordered.steps}
    revisions: dict[str, Revision] = {}
    for step in ordered.steps:
        run = ordered.filled(step.head)
        revision = revisions.setdefault(step.revision, Revision(step.revision))
        if step.number == len(result.efforts):
            result.efforts.append(Effort(run.started, run.started, run.revision))
        result.efforts[step.number].add(run, revision, settings.fresh_inputs)
        faults = [identities.of(failure, imported=run.origin == IMPORTED) for failure in run.failures]
        result.ledger.enter(len(result.efforts) - 1, run, revision, faults)
        if trials:
            trials.enter(run, step.revision)
        if step.revision == ordered.steps[-1].revision:
            note_variants(run, result.variants)
        if last_use[step.revision] is step:
            result.tests_by_revision[step.revision] = len(revisions.pop(step.revision).executed)
    return result
