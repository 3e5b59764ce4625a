"""The charts of the one model that the user chose."""

from collections.abc import Iterator

from pytest_reliability._assessment.result import Assessment
from pytest_reliability._assessment.series import Series
from pytest_reliability._base.words import percent

from .plot import STYLES, Chart, band, bars, chart, dots, line, steps


def study_charts(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    own, study, unit, start = series.study, report.study, report.data.unit, series.start
    if own is None or study is None:
        return
    found, top = steps("found", "data", series.cumulative), 3 * report.data.faults
    around = band(f"{percent(report.confidence)} band", own.fitted.lower, own.fitted.upper)
    yield "study_fit", chart(
        "The fitted curve", "The band is the classical one, H ± z√H.", unit, "distinct faults",
        [around, line(study.model, "first", own.fitted.median), found],
        start=start, y_top=min(own.fitted.upper[-1][1], top),
    )  # fmt: skip
    if own.residual:
        yield "study_residual", chart(
            "Faults expected to remain", "The faults made by each time, less those found.", unit, "faults",
            [line("remaining", "first", own.residual)], start=start,
        )  # fmt: skip
    if own.reliability:
        yield "study_reliability", chart(
            "Reliability, R(x | t)", "The chance of no failure in a further x, from the end of the data.",
            f"further {unit}", "chance", [line("reliability", "first", own.reliability)], y_top=1, y_text=percent,
        )  # fmt: skip
    if own.curves:
        curves = (line(name, style, points) for (name, points), style in zip(own.curves.items(), STYLES, strict=False))
        yield "study_curves", chart(
            "The curves fitted to the cumulative counts", "None has a likelihood, so compare them by eye.",
            unit, "distinct faults", [found, *curves],
            start=start, y_top=min(max(points[-1][1] for points in own.curves.values()), top),
        )  # fmt: skip
    if own.domain:
        yield "study_domain", chart(
            "The testing domain, u(t)", "The faults within the tests' reach. The data cannot tell v from b.",
            unit, "faults", [line("within reach", "first", own.domain), found], start=start,
        )  # fmt: skip
        yield "study_domain_growth", chart(
            "Its growth, γ(t)", "How fast the tests come to reach further faults.", unit, "faults for each unit",
            [line("growth", "first", own.domain_growth)], start=start,
        )  # fmt: skip
    if study.next_period:
        boxes = ((int(new), int(new) + 1, 0, chance) for new, chance in study.next_period.items())
        yield "study_next", chart(
            "New faults in the next period", "Hypergeometric, for a period of average strength.",
            "new faults (each bar starts at its number)", "chance", [bars("chance", "bar", boxes)], y_text=percent,
        )  # fmt: skip
    yield from _one_step_ahead(report, series)


def _one_step_ahead(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    assert series.study
    made = [(name, one, style) for (name, one), style in zip(series.study.predictions.items(), STYLES, strict=False)]
    if not (made := [row for row in made if len(row[1].steps) > 2]):
        return
    medians = [
        line(n, style, [(s.index, s.median) for s in one.steps if s.median is not None]) for n, one, style in made
    ]
    seen = [(step.index, step.observed) for step in made[0][1].steps]
    is_times = report.data.kind == "times"
    yield "study_medians", chart(
        "Medians predicted one step ahead", "Each prediction uses only what came before it.",
        "failure" if is_times else "period", f"{report.data.unit} to it" if is_times else "faults",
        [dots("what happened", "faint", seen), *medians], y_top=sorted(y for _, y in seen)[len(seen) * 9 // 10] or None,
    )  # fmt: skip
    paths = (line(name, style, [(0, 0), *one.cumulative_u_plot]) for name, one, style in made)
    yield "study_u_plot", chart(
        "The cumulative u-plot", "Predictions whose bias does not drift follow the diagonal.",
        "share of the steps, in order", "share of Σu", [line("no drift", "guide", [(0, 0), (1, 1)]), *paths],
        y_text=percent,
    )  # fmt: skip
