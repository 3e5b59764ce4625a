"""A replayed history as failure data."""

from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from datetime import UTC, datetime

from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.origin import Origin
from pytest_reliability._data.recorded import Recorded, RunSummary
from pytest_reliability._recording.git.project import GitProject, open_git
from pytest_reliability._recording.git.revision import label_of
from pytest_reliability._recording.run import Run
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project

from . import notes
from .culprits import trace
from .effort import UNITS, first_midnight, places
from .faults import Counted, faults_of
from .fixed import Fixed, fixes_beside_runs
from .line import tested_code
from .replay import Replay, replay
from .staleness import change_since
from .trials import Trials


def harvest(store: Store, name: str, project: Project, *, is_own: bool) -> FailureData:
    """A history that `is_own` lies in the project. Any other is the project's if its repository knows the commits."""
    heads, settings = store.heads(), project.settings
    codes = [code for head in heads if (code := tested_code(head))]
    outputs = [path for path in (settings.html, settings.json, settings.markdown, project.history) if path]
    with open_git(project.root, outputs, codes) if codes else nullcontext() as git:
        is_known = git is not None and any(git.changes.has(code.commit) for code in codes)
        is_own = is_own or is_known or (git is not None and git.is_shallow)
        fixed = fixes_beside_runs(project) if is_own and settings.fix_commits else None
        data = _harvested(store, name, heads, project, git if is_own else None, fixed)
    return replace(data, lookback=fixed.history).with_notes(*fixed.notes) if fixed else data


def _harvested(
    store: Store, name: str, heads: list[Run], project: Project, git: GitProject | None, fixed: Fixed | None
) -> FailureData:
    settings, request = project.settings, project.settings.demonstration
    trials = Trials(request.kind, request.tests, settings.fresh_inputs) if request else None
    fixes = fixed.faults if fixed else ()
    kept, marks = [head for head in heads if not head.is_discarded], [c for fix in fixes for c in fix.commits]
    played = replay(store, kept, settings, trials, git, project.root if git else None, marks)
    unit, set_aside = UNITS[settings.axis], notes.set_aside(played, heads)
    if not played.efforts:
        doubt = doubts.NO_RUNS_ON_LINE if kept else doubts.NO_RUNS
        return FailureData.from_counts([], unit=unit, origin=Origin(name=name, doubts=(doubt,), set_aside=set_aside))
    ends = places(played.efforts, settings.axis)
    executions: Counter[float] = Counter()
    for end, effort in zip(ends, played.efforts, strict=True):
        executions[end] += effort.counted
    # A run that added no effort shares its period with the run before, or else with the first one after.
    times = [end for end in executions if end > 0]
    on_axis = [max(end, times[0]) if times else 0.0 for end in ends]
    traced = list(trace(played.ledger.symptoms.all, git.changes if git else None))
    counted = faults_of(played, traced, fixes, settings.closed_faults)
    faults = [
        replace(
            one.fault,
            found=None if one.found is None else on_axis[one.found] or None,
            fixed=None if one.fixed is None else on_axis[one.fixed],
        )
        for one in counted
    ]
    counts = Counter(fault.found for fault in faults)
    origin = Origin(
        name=name,
        notes=tuple(notes.notes(played, heads, settings, counted)),
        set_aside=set_aside,
        doubts=tuple(played.wholeness.doubts()),
        start=first_midnight(played.efforts) if settings.axis == "days" else None,
    )
    recorded = Recorded(
        runs=tuple(_summaries(played, ends, counted)),
        change_since=change_since(played.steps[-1], settings, git),
        attempts=trials.attempts() if trials else None,
        attempts_of=trials.selection if trials else None,
        variants=played.variants,
    )
    return FailureData.from_counts(
        [counts[time] for time in times],
        times,
        effort=[executions[time] for time in times],
        unit=unit,
        details=tuple(faults),
        origin=origin,
        recorded=recorded,
    )


def _summaries(played: Replay, ends: list[float], faults: list[Counted]) -> Iterator[RunSummary]:
    found = Counter(one.found for one in faults if not one.fault.known)
    fixed = Counter(one.fixed for one in faults)
    for number, (end, effort) in enumerate(zip(ends, played.efforts, strict=True)):
        repeats, finished = effort.executions - effort.counted, datetime.fromtimestamp(effort.finished, UTC)
        yield RunSummary(
            end, finished, effort.executions, repeats, label_of(effort.revision), found[number], fixed[number]
        )
