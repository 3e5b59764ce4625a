"""The one verdict, from which every output and the exit status follow."""

from collections.abc import Iterator, Sequence
from typing import Literal

from pytest_reliability._data.doubts import no_runs_to_count, too_few_runs
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings

from .targets import Target

Verdict = Literal["ready", "not-ready", "insufficient-evidence", "no-targets"]


def doubts_about(data: FailureData, settings: Settings) -> Iterator[str]:
    yield from data.origin.doubts
    # Repeats are left out, or a loop could make up for a lost history.
    runs = sum(run.executions > run.repeats for run in data.recorded.runs)
    if data.recorded.runs and runs < settings.min_runs:
        yield too_few_runs(runs, settings.min_runs)
    elif not data.recorded.runs and settings.min_runs > Settings.min_runs:
        yield no_runs_to_count(settings.min_runs)


def verdict_of(targets: Sequence[Target], doubts: Sequence[str]) -> Verdict:
    missed = {target.name for target in targets if target.status == "not-met"}
    if not targets:
        return "no-targets"
    # What is missing from the data could change any finding but a rejection.
    if "demonstration" in missed or (missed and not doubts):
        return "not-ready"
    return "ready" if not doubts and all(target.status == "met" for target in targets) else "insufficient-evidence"
