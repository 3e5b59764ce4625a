"""The charts of the escaped faults."""

from collections.abc import Iterator, Sequence

from pytest_reliability._assessment.escaped import EarlierEscape
from pytest_reliability._assessment.ranges import Range
from pytest_reliability._assessment.result import Assessment
from pytest_reliability._assessment.series import Series
from pytest_reliability._base.text import excerpt
from pytest_reliability._base.words import percent

from .plot import Chart, Layer, bars, chart, dots, line


def escaped_charts(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    escaped = report.escaped
    if escaped is None:
        return
    earlier = escaped.earlier_releases or escaped.backtest
    names = [excerpt(past.name or str(past.date.year), 14) for past in earlier]
    yield "escaped", chart(
        f"Now, beside earlier {'releases' if escaped.earlier_releases else 'years'}",
        "Each bar is the forecast made at the time. A dot is what came to light afterwards.",
        "release" if escaped.earlier_releases else "year", "escaped faults", _side_by_side(report, earlier, escaped),
        whole_y=True, names=[*names, excerpt(escaped.release or "now", 14)],
    )  # fmt: skip
    if escaped.backtest and escaped.earlier_releases and not escaped.release:
        yield "escaped_backtest", chart(
            "The same forecast, made in earlier years",
            "Each uses only what was known then. A dot inside its bar is a forecast that held.",
            "year of the forecast", "escaped faults", _side_by_side(report, escaped.backtest),
            whole_y=True, names=[str(past.date.year) for past in escaped.backtest],
        )  # fmt: skip
    if series.came_to_light:
        yield "hidden", chart(
            "How long faults lie hidden",
            "Pick a time, and read off the share of the faults found so far that had come to light by then.",
            f"years since {'its release came out' if escaped.release else 'the faulty code was written'}",
            "share of faults", [line("come to light", "data", series.came_to_light)], y_top=1, y_text=percent,
        )  # fmt: skip


def _side_by_side(report: Assessment, earlier: Sequence[EarlierEscape], *now: Range) -> list[Layer]:
    made = [(at + 0.2, at + 0.8, one) for at, one in enumerate((*earlier, *now)) if one.upper is not None]
    seen = [(at + 0.5, past.actual, past.complete) for at, past in enumerate(earlier)]
    return [
        bars(f"{percent(report.confidence)} range", "band", ((a, b, r.lower or 0, r.upper or 0) for a, b, r in made)),
        Layer("likeliest", "first solid", [[(a, r.median or 0), (b, r.median or 0)] for a, b, r in made]),
        dots("came to light", "data", [(x, y) for x, y, complete in seen if complete]),
        dots("so far", "second", [(x, y) for x, y, complete in seen if not complete]),
    ]
