"""The few lines that a developer sees."""

from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.text import clean

from .phrases import STATUSES, set_aside, what_was_read


def summary(assessment: Assessment) -> list[str]:
    answers, data = assessment.answers, assessment.data
    lines = [f"{answers.headline} ({assessment.verdict}): {what_was_read(data)}."]
    if data.runs:
        lines.append(answers.changes)
    lines += data.notes
    if data.set_aside:
        lines.append(f"Set aside: {set_aside(data)}.")
    if data.end or not assessment.demonstration:
        lines.append(answers.faults_remaining)
    lines += [f"[{STATUSES[target.status]}] {target.sentence}" for target in assessment.targets]
    if assessment.pinned_model and assessment.forecast:
        lines.append(f"These figures hold only if the one chosen model, {assessment.pinned_model}, is right.")
    if assessment.redundancy:
        lines.append(assessment.redundancy.sentence)
    lines += [f"warning: {warning}" for warning in (*assessment.doubts, *assessment.problems)]
    return [clean(line, 2000) for line in lines]
