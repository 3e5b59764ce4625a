"""The few lines that a developer sees."""

from collections.abc import Iterator

from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.text import clean

from .phrases import (
    FEW,
    HEADING,
    STATUSES,
    SUGGESTION,
    figure_line,
    hot_spot_line,
    least_reached,
    set_aside,
    what_was_read,
)

_MOST_FAULTS = 10


def summary(assessment: Assessment) -> list[str]:
    answers, overview, data = assessment.answers, assessment.overview, assessment.data
    lines = [f"{answers.headline} ({assessment.verdict}): {what_was_read(data)}."]
    if data.end or not assessment.demonstration:
        lines += [f"  {figure.label}: {figure_line(figure)}" for figure in overview.figures]
        if not (assessment.escaped or (assessment.residual and assessment.residual.upper is not None)):
            lines.append(answers.faults_remaining)  # which says why there is no bound
    lines += [f"[{STATUSES[target.status]}] {target.sentence}" for target in assessment.targets]
    lines += [f"Next: {step}" for step in overview.next_steps if step not in data.notes]
    if overview.suggested_settings:
        lines += [f"Next: {SUGGESTION}", *(f"    {line}" for line in (HEADING, *overview.suggested_settings))]
    if data.runs:
        lines += [answers.changes, *_open_faults(assessment)]
    if where := assessment.where_to_test:
        lines += ["Where to test next:", *(f"  {hot_spot_line(spot)}" for spot in where.files[:FEW])]
        lines += [least_reached(where)] if where.least_reached else []
    for analysis in (assessment.study, assessment.covariates):
        lines += analysis.sentences if analysis else ()
    lines += data.notes
    if data.set_aside:
        lines.append(f"Set aside: {set_aside(data)}.")
    if assessment.pinned_model and assessment.forecast:
        lines.append(f"These figures hold only if the one chosen model, {assessment.pinned_model}, is right.")
    if assessment.redundancy:
        lines.append(assessment.redundancy.sentence)
    lines += [f"warning: {warning}" for warning in (*assessment.doubts, *assessment.problems)]
    return [clean(line, 2000) for line in lines]


def _open_faults(assessment: Assessment) -> Iterator[str]:
    urgent = [fault for fault in assessment.faults if fault.is_open]
    for fault in urgent[:_MOST_FAULTS]:
        place = f" at {fault.location}" if fault.location else ""
        seen = f", seen in {fault.tests[0]}" if fault.tests else ""
        under = f" ({', '.join(fault.environments)})" if fault.environments else ""
        yield f"  {'uncommitted' if fault.in_progress else fault.status}: {fault.title}{place}{seen}{under}"
    if len(urgent) > _MOST_FAULTS:
        yield f"  and {len(urgent) - _MOST_FAULTS:,} more"
