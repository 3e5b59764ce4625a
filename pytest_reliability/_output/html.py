"""The HTML report: one file, with no script and nothing to fetch."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from importlib.resources import files
from pathlib import Path

import jinja2

from pytest_reliability._assessment.answers import spread
from pytest_reliability._assessment.result import Assessment
from pytest_reliability._base.errors import ReliabilityError, describe
from pytest_reliability._base.text import clean
from pytest_reliability._base.words import count, number, percent
from pytest_reliability._extension.hooks import Section

from . import phrases
from .charts import charts_of, lead_chart

MOST_ROWS = 300  # of any one table; the JSON has them all
_BUILTIN = "builtin/"


def render(assessment: Assessment, sections: Sequence[Section], overrides: Path | None) -> str:
    if overrides and not overrides.is_dir():
        raise ReliabilityError(f"There is no folder {overrides}. Point 'templates' at the one that holds yours.")
    loaders = [
        *([jinja2.FileSystemLoader(overrides, "utf-8-sig")] if overrides else []),
        jinja2.FunctionLoader(_builtin),
    ]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.filters |= {
        "number": _or_dash(number),
        "percent": _or_dash(percent),
        "amount": _or_dash(count),
        "day": _or_dash(lambda moment: datetime.date(moment).isoformat()),
        "spread": spread,
    }
    environment.tests["link"] = lambda url: bool(url and re.match(r"https?://[^\s/]", url, re.IGNORECASE))
    environment.tests["prefixed"] = str.startswith
    charts, predictions = charts_of(assessment), assessment._series().predictions
    lead = charts.pop(lead_chart(assessment, charts) or "", None)
    try:
        return environment.get_template("report.html").render(
            report=assessment,
            charts=charts,
            lead=lead,
            sections=sections,
            predictions=predictions,
            phrases=phrases,
            most_rows=MOST_ROWS,
        )
    except Exception as error:
        if overrides is None:
            raise
        where = f"{error.filename}, line {error.lineno}" if isinstance(error, jinja2.TemplateSyntaxError) else overrides
        raise ReliabilityError(f"A template in {where} failed ({describe(error)}). Correct or remove it.") from None


def _builtin(name: str) -> str | None:
    """Under 'builtin/' too, so that an override can extend the template that it replaces."""
    source = files("pytest_reliability.templates") / name.removeprefix(_BUILTIN)
    return source.read_text(encoding="utf-8") if source.is_file() else None


def _printable(value: object) -> object:
    return clean(value, 10_000) if type(value) is str else value


def _or_dash(show: Callable[..., str]) -> Callable[..., str]:
    return lambda value, *more: "–" if value is None else show(value, *more)
