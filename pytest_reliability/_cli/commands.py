"""What each command does. Each takes the parsed flags and returns the exit status."""

import sys
from pathlib import Path
from typing import Any

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import as_json, check_replaceable, write_whole
from pytest_reliability._base.words import count, number, percent
from pytest_reliability._data.recorded import Attempt
from pytest_reliability._extension.registry import registry
from pytest_reliability._recording.git.branch import Branch
from pytest_reliability._settings import values
from pytest_reliability._settings.demonstration import Request
from pytest_reliability._settings.keys import DEFAULT_HTML
from pytest_reliability._settings.project import Project, find_root, open_project
from pytest_reliability._statistics.demonstration.plan import Plan, amount
from pytest_reliability._workflows import keeping, runs
from pytest_reliability._workflows.importing import import_files
from pytest_reliability._workflows.planning import plan_for
from pytest_reliability._workflows.publishing import publish

from . import BAD_USAGE
from .console import emit, show, table

_EXIT_STATUS = {"ready": 0, "not-ready": 1, "no-targets": BAD_USAGE, "insufficient-evidence": 3}
_FLAGS = "the command line"
_MOST_TYPED_FAILURES = 10_000_000
_BOUNDARY_ROWS = 30


def run_report(options: dict[str, Any]) -> int:
    return _assess(options, gate=False)


def run_gate(options: dict[str, Any]) -> int:
    return _assess(options, gate=True)


def run_plan(options: dict[str, Any]) -> int:
    del options["kind"]
    target = options.pop("json")
    plan = plan_for(Request.of(options, _FLAGS), find_root(Path.cwd()))
    if target == "-":
        emit(as_json(plan.to_dict()))
    elif target:
        check_replaceable(Path(target))
        write_whole(Path(target), as_json(plan.to_dict()))
    show(
        "\n\n".join([plan.summary, *_boundaries(plan), _side_by_side(plan)]),
        sys.stderr if target == "-" else None,
    )
    return 0


def run_import(options: dict[str, Any]) -> int:
    names = options.pop("files")
    project = _project(options)
    imported = import_files(names, project)
    for warning in imported.warnings:
        show(f"warning: {warning}", sys.stderr)
    known = f"; {imported.already_there:,} already there" if imported.already_there else ""
    show(f"Read {count(imported.files, 'files')}: {imported.added:,} new to {project.history}{known}.")
    return 0


def run_runs(options: dict[str, Any]) -> int:
    action, name = options.pop("action"), options.pop("id")
    project = _project(options)
    if action is None:
        show(table([runs.HEADER, *runs.listed(project)]))
    elif name is None:
        raise ReliabilityError(f"Say which run: 'runs {action} ID'. 'pytest-reliability runs' lists the ids.")
    elif action == "discard":
        name = runs.set_discarded(project, name, True)
        show(f"Run {name} is set aside, and reports will say so. 'pytest-reliability runs restore {name}' undoes this.")
    else:
        show(f"Run {runs.set_discarded(project, name, False)} counts again.")
    return 0


def run_history(options: dict[str, Any]) -> int:
    action, name = options.pop("action"), options.pop("branch")
    remote = options.pop("remote")
    project = _project(options)
    branch = Branch(project.root, remote, name)
    if action == "pull":
        added = keeping.pull(project, branch)
        show(f"{branch} does not exist yet." if added is None else f"{count(added, 'new runs')} taken from {branch}.")
    else:
        show(f"{count(keeping.push(project, branch), 'new or changed runs')} kept in {branch}.")
    return 0


def run_init(options: dict[str, Any]) -> int:
    from pytest_reliability._workflows.starting import start

    show("\n".join(start(find_root(Path.cwd()), options["ci"], options["install_from"], options["shards"] or ())))
    return 0


def run_models(options: dict[str, Any]) -> int:
    found = registry()
    tables = (
        table([(catalogue.kind, "package"), *catalogue.packages.items()])
        for catalogue in (found.models, found.sources, found.importers)
    )
    show("\n\n".join(tables))
    for problem in found.problems:
        show(f"warning: {problem}", sys.stderr)
    return 0


def _project(flags: dict[str, Any]) -> Project:
    return open_project(find_root(Path.cwd())).updated(flags, _FLAGS, Path.cwd()).valid()


def _assess(options: dict[str, Any], *, gate: bool) -> int:
    source, totals = (
        options.pop("source"),
        _totals(*(options.pop(name) for name in ("tested", "failures", "damage"))),
    )
    project = _project(options)
    settings = project.settings
    if totals and settings.demonstration is None:
        raise ReliabilityError(
            "Totals need a plan to be judged on. Add [tool.pytest-reliability.demonstration] to pyproject.toml."
        )
    if not (gate or settings.html or settings.json or settings.markdown):
        project = project.updated({"html": DEFAULT_HTML}, _FLAGS, Path.cwd())
    published = publish(source, project, gate=gate, totals=totals)
    if published.standard_output:
        emit(published.standard_output)
    show("\n".join(published.summary), sys.stderr if published.standard_output else None)
    for error in published.errors:
        show(f"error: {error}", sys.stderr)
    return BAD_USAGE if published.errors else _EXIT_STATUS[published.verdict] if gate else 0


def _totals(tested: str | None, failures: str | None, damage: str | None) -> Attempt | None:
    if tested is None and failures is None and damage is None:
        return None
    try:
        done, failed = values.non_negative(tested), values.whole(failures)
        in_all = None if damage is None else values.non_negative(damage)
    except ValueError:
        raise ReliabilityError("Give both --tested and --failures, as numbers that are not negative.") from None
    if failed > _MOST_TYPED_FAILURES:
        raise ReliabilityError(f"--failures is over the limit of {_MOST_TYPED_FAILURES:,}. Check the number.")
    # Only the total is known, so the first failure carries it all.
    rest = ((done, None if in_all is None else 0.0),) * (failed - 1)
    return Attempt(done, ((done, in_all), *rest) if failed else (), totals_only=True)


def _boundaries(plan: Plan) -> list[str]:
    rows = [
        (
            f"{failures}",
            amount(plan.kind, accept, up=True),
            amount(plan.kind, reject) if reject > 0 and failures else "never",
        )
        for failures, (accept, reject) in enumerate(zip(plan.accept_at, plan.reject_by, strict=True))
    ]
    more = "\n(--json gives the rest)" if len(rows) > _BOUNDARY_ROWS else ""
    return (
        [table([("failures", "accept on reaching", "reject if within"), *rows[:_BOUNDARY_ROWS]]) + more] if rows else []
    )


def _side_by_side(chosen: Plan) -> str:
    rows = [("design", "length", "failures allowed", "producer's risk", "consumer's risk")]
    for plan in (chosen, *chosen.alternatives):
        length = amount(plan.kind, plan._rule.length, up=True)
        if plan.mean_length_on_target is not None:
            length = f"at most {length}, {number(plan.mean_length_on_target)} on average"
        producer = "no target given" if plan.producer_risk is None else percent(plan.producer_risk)
        name = plan.design + " (this one)" * (plan is chosen)
        rows.append((name, length, f"{plan.max_failures:,}", producer, percent(plan.consumer_risk)))
    return table(rows)
