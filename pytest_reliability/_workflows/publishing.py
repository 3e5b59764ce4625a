"""The main job, for pytest and the command line alike: load, assess, and write every output asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.errors import ReliabilityError, describe
from pytest_reliability._base.files import as_json, check_replaceable, write_whole
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.origin import Origin
from pytest_reliability._data.recorded import Attempt
from pytest_reliability._extension.registry import registry
from pytest_reliability._output import markdown, terminal
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.project import STANDARD_OUTPUT, Project

from .api import assess_with
from .dispatch import NoHistory
from .loading import collector_paused, load_source

_NO_TARGET = (
    "The gate has no target. Set max-escaped-faults, max-new-faults, max-residual-faults, min-mtbf, min-reliability, "
    "max-open-faults or a demonstration plan, under [tool.pytest-reliability] in pyproject.toml or as a flag of "
    "'pytest-reliability gate'."
)


@dataclass
class Published:
    verdict: str
    summary: list[str]
    errors: list[str] = field(default_factory=list)  # one output that fails does not stop the others
    standard_output: str = ""


def has_targets(settings: Settings) -> bool:
    limits = (getattr(settings, key.name) for key in fields(settings) if key.metadata["group"] == "targets")
    return settings.demonstration is not None or any(limit is not None for limit in limits)


@collector_paused()
def publish(source: str | None, project: Project, *, gate: bool, totals: Attempt | None = None) -> Published:
    """`totals` stand in for the recorded evidence of a demonstration test."""
    settings = project.settings
    outputs = {name: path for name in ("html", "json", "markdown") if (path := getattr(settings, name))}
    _check_outputs(outputs, [project.history, settings.snapshot, Path(source) if source else None])
    if gate and not has_targets(settings) and not outputs:
        raise ReliabilityError(_NO_TARGET)
    assessment = assess_with(_data(source, project, gate, totals), settings)
    published = Published(assessment.verdict, terminal.summary(assessment))
    if gate and not has_targets(settings):
        published.errors.append(_NO_TARGET)
    renderers: dict[str, tuple[str, Callable[[], str]]] = {
        "json": ("JSON", lambda: as_json(assessment.to_dict())),
        "markdown": ("Markdown", lambda: markdown.render(assessment)),
        "html": ("Report", lambda: _html(assessment, settings, published)),
    }
    for name, (label, render) in renderers.items():
        try:
            if outputs.get(name) == STANDARD_OUTPUT:
                published.standard_output = render()
            elif name in outputs:
                write_whole(outputs[name], render())
                published.summary.append(
                    f"{label}: {outputs[name].absolute().as_uri() if name == 'html' else outputs[name]}"
                )
        except Exception as error:
            published.errors.append(describe(error))
    return published


def _data(source: str | None, project: Project, gate: bool, totals: Attempt | None) -> FailureData:
    typed_in = FailureData.from_counts([], origin=Origin(name="the totals given"))
    if totals is not None and source is None and not has_targets(replace(project.settings, demonstration=None)):
        data = typed_in
    else:
        try:
            data = load_source(source, project)
        except NoHistory as missing:
            if not gate:
                raise
            data = replace(typed_in, origin=Origin(name="the test history", doubts=(describe(missing),)))
    return (
        data if totals is None else replace(data, recorded=replace(data.recorded, attempts=(totals,), attempts_of=None))
    )


def _html(assessment: Assessment, settings: Settings, published: Published) -> str:
    from pytest_reliability._output import html

    sections, problems = registry().sections(assessment)
    published.summary += [f"warning: {problem}" for problem in problems]
    return html.render(replace(assessment, problems=(*assessment.problems, *problems)), sections, settings.templates)


def _check_outputs(outputs: dict[str, Path], inputs: list[Path | None]) -> None:
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise ReliabilityError("Two outputs are to go to the same place. Give each its own path.")
    for path in outputs.values():
        check_replaceable(path, filter(None, inputs))
