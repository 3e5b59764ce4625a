"""The one verdict, from which every output and the exit status follow."""

from collections.abc import Iterator, Sequence
from typing import Literal

from .._data.failure_data import FailureData
from .._settings.keys import Settings
from .._words import count
from .targets import Target

Verdict = Literal["ready", "not-ready", "insufficient-evidence", "no-targets"]


def doubts_about(data: FailureData, settings: Settings) -> Iterator[str]:
    yield from data.origin.doubts
    # Repeats are left out, or a loop could make up for a lost history.
    runs = sum(run.executions > run.repeats for run in data.origin.runs)
    if data.origin.runs and runs < settings.min_runs:
        yield (
            f"The history holds {count(runs, 'runs')} that added testing, and min-runs asks for "
            f"{settings.min_runs}. If it should hold more, it may have been lost: restore it."
        )


def verdict_of(targets: Sequence[Target], doubts: Sequence[str]) -> Verdict:
    missed = {target.name for target in targets if target.status == "not-met"}
    if not targets:
        return "no-targets"
    # What is missing from the data could change any finding but a rejection.
    if "demonstration" in missed or (missed and not doubts):
        return "not-ready"
    return "ready" if not doubts and all(target.status == "met" for target in targets) else "insufficient-evidence"
