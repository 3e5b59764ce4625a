"""Adding test results and other histories to a history: all of them, or none."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pytest_reliability._base.text import clean
from pytest_reliability._extension.reading import read_test_results
from pytest_reliability._recording.imported import ImportedRun, as_run
from pytest_reliability._recording.run import Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project

from .results import find, told_from_its_twin, with_namesakes_apart

_MOST_NAMED = 20


@dataclass
class Imported:
    files: int = 0
    added: int = 0
    already_there: int = 0
    warnings: list[str] = field(default_factory=list)


def import_files(names: Iterable[str], project: Project) -> Imported:
    skipped: list[Path] = []
    found = list(find(names, skipped))
    result, settings = Imported(files=len(found)), project.settings
    if skipped:
        more = f" and {len(skipped) - _MOST_NAMED:,} more" if skipped[_MOST_NAMED:] else ""
        listed = ", ".join(clean(str(path)) for path in skipped[:_MOST_NAMED])
        result.warnings.append(f"skipped, as not test results in a known format: {listed}{more}.")
    reports = [(one.path, read_test_results(one.importer, one.path, settings)) for one in found if one.importer]
    # Staged first, so that a bad file changes nothing and a slow one locks nobody out.
    with database.scratch() as staging:
        staged = Store(staging)
        for path in (one.path for one in found if not one.importer):
            with database.reading(path) as connection:
                result.already_there += sum(not staged.add(run) for run in Store(connection).runs())
        for run in _runs_of(reports, project, staged.heads(), result.warnings) if reports else ():
            result.already_there += not staged.add(run)
        if staged.heads():
            with database.writing(project.history) as connection:
                store = Store(connection)
                added = [store.add(run) for run in staged.runs()]
            result.added, result.already_there = sum(added), result.already_there + added.count(False)
    return result


def _runs_of(
    reports: Sequence[tuple[Path, ImportedRun]], project: Project, heads: list[Run], warnings: list[str]
) -> Iterator[Run]:
    if project.history.exists():
        with database.reading(project.history) as connection:
            heads = [*heads, *Store(connection).heads()]
    known, revision = {head.uid: head for head in heads}, project.settings.revision
    paths, stated = zip(*sorted(reports, key=lambda pair: pair[1].started), strict=True)
    apart = with_namesakes_apart([replace(report, revision=revision or report.revision) for report in stated])
    for path, report in zip(paths, apart, strict=True):
        name = clean(str(path))
        warnings += [f"{name}: {note}" for note in remarks_on(report)]
        run = told_from_its_twin(as_run(report, revision), report.is_dated, known)
        if not run.outcomes and not report.problem:
            warnings.append(f"{name} holds no tests, and was left out.")
            continue
        twin = known.setdefault(run.uid, replace(run, outcomes={}, failures=()))
        if not report.is_dated and abs(twin.started - run.started) > 1:
            warnings.append(
                f"{name} has no timestamp and equals run {twin.id}, so it was taken for a copy. "
                "If it is a new run, import it with --revision."
            )
        yield run


def remarks_on(report: ImportedRun) -> list[str]:
    instead = " The time of the file stands in." * (not report.is_dated)
    return [clean(note, 400) + instead for note in report.notes]
