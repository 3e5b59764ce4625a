"""A summary for GitHub's step summary and for pull-request comments."""

import html
import re

from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.text import clean

from .phrases import FEW, HEADING, STATUSES, SUGGESTION, figure_line, hot_spot_line, scope, set_aside, what_was_read

_MOST_FAULTS = 20  # a comment holds 65,536 characters
_SIGNS = {"ready": "✅", "not-ready": "❌", "insufficient-evidence": "❔", "no-targets": "📋"}
_MARKUP = re.compile(r"[\\`*_\[\]|~$!]")
# A mention would notify someone, and a reference or an address would become a link.
_LINKS = re.compile(r"@|#(?=\d)|:(?=//|\w+:)|(?<=www)(?=\.)")


def render(assessment: Assessment) -> str:
    answers, overview, data = assessment.answers, assessment.overview, assessment.data
    lines = [f"## {_SIGNS[assessment.verdict]} {_text(answers.headline)}", "", _text(answers.can_we_ship), ""]
    warnings = (doubt for doubt in (*assessment.doubts, *assessment.problems) if doubt not in answers.can_we_ship)
    lines += [f"- **Warning:** {_text(warning)}" for warning in warnings]
    lines += [f"- **{_text(figure.label)}:** {_text(figure_line(figure))}" for figure in overview.figures]
    if overview.next_steps or overview.suggested_settings:
        lines += ["", "**What to do next**", "", *(f"- {_text(step)}" for step in overview.next_steps)]
    if overview.suggested_settings:
        lines += [f"- {SUGGESTION}", "", "```toml", HEADING, *overview.suggested_settings, "```"]
    lines += _table(["Result", "Target"], [[STATUSES[t.status], t.sentence] for t in assessment.targets])
    urgent = [fault for fault in assessment.faults if fault.is_open]
    rows = [[f.status, f.title, f.location or f.id, f"{f.strikes:,}"] for f in urgent[:_MOST_FAULTS]]
    lines += _table(["Status", "Open fault", "Where", "Times struck"], rows)
    if len(urgent) > _MOST_FAULTS:
        lines += ["", f"{len(urgent) - _MOST_FAULTS:,} more are open."]
    if where := assessment.where_to_test:
        lines += ["", "**Where to test next**", "", *(f"- {_text(hot_spot_line(spot))}" for spot in where.files[:FEW])]
        lines += ["", _text(where.sentence)]
    questions = {
        "How sure is that?": answers.how_sure,
        "How many faults remain?": answers.faults_remaining,
        "How much more testing?": answers.more_testing,
        "What changed?": answers.changes,
    }
    lines += ["", *(f"- **{question}** {_text(answer)}" for question, answer in questions.items())]
    removed = f" Set aside: {set_aside(data)}." if data.set_aside else ""
    return "\n".join([*lines, "", _text(f"Based on {what_was_read(data)}.{removed} {scope(assessment)}"), ""])


def _table(header: list[str], rows: list[list[str]]) -> list[str]:
    cells = [header, ["---"] * len(header), *([_text(cell) for cell in row] for row in rows)]
    return ["", *(f"| {' | '.join(row)} |" for row in cells)] if rows else []


def _text(text: str) -> str:
    escaped = html.escape(_MARKUP.sub(r"\\\g<0>", clean(text, 2000)), quote=False)
    return _LINKS.sub("\\g<0>\u2060", escaped)
