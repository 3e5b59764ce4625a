"""Traced symptoms, and the fixes that git shows within the recorded period, as one list of faults."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath

from pytest_reliability._data.fault import Fault
from pytest_reliability._recording.git.code import WHOLE_FILE
from pytest_reliability._recording.git.paths import usual_kind

from .culprits import Traced
from .identity import deciding_frame
from .order import Step
from .replay import Replay

_TESTS_LISTED = 5


@dataclass(frozen=True)
class Counted:
    """A fault, with the numbers of the runs at which it was found and fixed. None: outside the growth curve."""

    fault: Fault
    found: int | None
    fixed: int | None
    traced: Traced | None = None


def faults_of(played: Replay, traced: Sequence[Traced], fixes: Sequence[Fault], closed: Sequence[str]) -> list[Counted]:
    dates = [datetime.fromtimestamp(effort.finished, UTC) for effort in played.efforts]
    faults = [_counted(one, traced, played.steps[-1], dates, set(closed)) for one in traced]
    by_end: dict[int | None, list[int]] = {}
    for index, one in enumerate(faults):
        by_end.setdefault(one.fixed, []).append(index)
    for fix, numbers in _in_period(fixes, played):
        seen = _seen_failing(fix, numbers, faults, by_end)
        if seen is None:
            faults.append(Counted(fix, max(numbers), max(numbers)))
        else:
            about = {name: getattr(fix, name) for name in ("commits", "files", "why", "url", "introduced_on")}
            faults[seen] = replace(faults[seen], fault=replace(faults[seen].fault, **about))
    return faults


def _counted(traced: Traced, others: Sequence[Traced], last: Step, dates: list[datetime], closed: set[str]) -> Counted:
    # An exception in the project's own code says more than an assertion does.
    symptom, episode = min(
        traced.episodes, key=lambda pair: (usual_kind(pair[0].identity.path) == "test", pair[1].found)
    )
    episodes, failure = [one for _, one in traced.episodes], symptom.latest
    found, frame = min(one.found for one in episodes), deciding_frame(failure)
    # Closing by hand is for a fault whose tests are gone, not for one that still strikes.
    is_open = not traced.was_outage and any(
        own.fixed is None
        and (
            closed.isdisjoint({*one.aliases, symptom.id})
            or any(at.state == last.place.state for at in one.waiting_on.values())
        )
        for one, own in traced.episodes
    )
    fixed = found if traced.was_outage else episode.fixed
    is_unfinished = episode.first_red.is_uncommitted
    tests = list(dict.fromkeys(test for one in (episode, *episodes) for test in one.tests))
    fault = Fault(
        found=None,
        title=_title(traced, symptom.identity.title, usual_kind(symptom.identity.path) == "test"),
        id=symptom.id,
        is_open=is_open,
        found_on=dates[found],
        fixed_on=None if fixed is None else dates[fixed],
        component=_folder(tests[0]),
        damage=max((one.damage for one, _ in traced.episodes if one.damage is not None), default=None),
        location=frame.path + (f":{frame.line}" if frame.line else "") if frame else None,
        message=failure.message,
        tests=tuple(tests[:_TESTS_LISTED]),
        strikes=sum(one.strikes for one in episodes),
        new=found == len(dates) - 1 and not failure.expected,
        regressed=episode.is_regression and not _has_another_culprit(traced, others),
        flaky=symptom.flaky and not traced.was_outage,
        known=failure.expected,
        environments=tuple(sorted({name for one in episodes for name in one.environments})),
        in_progress=is_unfinished and not failure.expected,
    )
    # What was already known when recording began would look like a burst, and all that followed like growth.
    is_in_curve = any(one.observed for one in episodes) and not is_unfinished and not (failure.expected and found == 0)
    return Counted(fault, found if is_in_curve else None, fixed, traced)


def _title(traced: Traced, own: str, is_wrong_value: bool) -> str:
    if traced.was_outage:
        return "An outage: many tests failed at once, and passed on the same code"
    if not (is_wrong_value and traced.episodes[1:] and traced.suspects):
        return own
    names = sorted(path if name == WHOLE_FILE else name.partition("#")[0] for path, name in traced.suspects)
    return f"A wrong result, traced to {' or '.join(names[:3])}"


def _has_another_culprit(traced: Traced, others: Sequence[Traced]) -> bool:
    """One test can show different faults in turn."""
    symptoms = {symptom for symptom, _ in traced.episodes}
    before = [
        one for one in others if one.first.found < traced.first.found and any(s in symptoms for s, _ in one.episodes)
    ]
    return bool(traced.suspects and before) and all(
        one.suspects and not one.suspects & traced.suspects for one in before
    )


def _in_period(fixes: Sequence[Fault], played: Replay) -> Iterator[tuple[Fault, set[int]]]:
    """Each fix that the first run lacked and the last has, with the first runs to have each of its commits."""
    steps, line = played.steps, played.line

    def has(step: Step, fix: Fault, commit: str) -> bool:
        known = line.has(step.head, step.place, commit)
        return known if known is not None else bool(fix.found_on and fix.found_on.timestamp() <= step.head.started)

    for fix in fixes:
        if not any(has(steps[0], fix, commit) for commit in fix.commits[-1:]) and (
            has(steps[-1], fix, fix.commits[-1]) or steps[-1].place.landed_in in fix.commits
        ):
            numbers = {
                next((s.number for s in steps if has(s, fix, commit)), steps[-1].number) for commit in fix.commits
            }
            yield fix, numbers | {step.number for step in steps if step.place.landed_in in fix.commits}


def _seen_failing(
    fix: Fault, numbers: set[int], faults: list[Counted], by_end: dict[int | None, list[int]]
) -> int | None:
    """The fault that this fix mended: one that ended with it, or that lay in its files and ended soon after."""

    def is_in_its_files(traced: Traced) -> bool:
        return any(path in fix.files for path, _ in traced.suspects)

    for number in sorted(end for end in by_end if end is not None and end >= min(numbers)):
        for index in by_end[number]:
            traced = faults[index].traced
            if (
                traced is None
                or faults[index].fault.commits
                or faults[index].fault.flaky
                or faults[index].found is None
            ):
                continue
            if number in numbers and (not traced.suspects or is_in_its_files(traced)):
                return index
            if (
                traced.first.found < min(numbers)
                and is_in_its_files(traced)
                and traced.first.last_red_run < max(numbers)
            ):
                return index
    return None


def _folder(test: str) -> str | None:
    path = test.partition("::")[0]
    if "/" in path or path.endswith(".py"):
        folder = str(PurePosixPath(path).parent)
        return None if folder == "." else folder
    # A JUnit class name: the package is the nearest thing to a folder.
    return path.rpartition(".")[0] or None
