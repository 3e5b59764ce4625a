"""Which charts a report has, and what each shows."""

from collections.abc import Iterator
from itertools import chain

from pytest_reliability._assessment.points import Fan
from pytest_reliability._assessment.result import Assessment
from pytest_reliability._assessment.series import Series
from pytest_reliability._base.words import count, number, percent

from .escaped_charts import escaped_charts
from .plot import STYLES, Chart, Layer, band, bars, chart, dots, line, steps
from .study_charts import study_charts


def charts_of(report: Assessment) -> dict[str, Chart]:
    series = report._series()
    groups = (escaped_charts, _growth, _checks, _demonstration, study_charts)
    return dict(chain(*(group(report, series) for group in groups)))


def lead_chart(report: Assessment, charts: dict[str, Chart]) -> str | None:
    """The one for the first screen."""
    has_own_forecast = report.data.runs and report.forecast
    order = ("progress", "cumulative", "escaped") if has_own_forecast else ("progress", "escaped", "cumulative")
    return next((name for name in order if name in charts), None)


def _fan(report: Assessment, fan: Fan, middle: str) -> list[Layer]:
    return [
        band(f"{percent(report.confidence)} range", fan.lower, fan.upper),
        line(middle, "first", fan.median),
    ]


def _growth(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    unit, start, end = report.data.unit, series.start, report.data.end
    if not end or not (report.data.faults or len(series.periods) > 1):
        return
    ahead = _fan(report, series.forecast, "forecast") if series.forecast else []
    yield "cumulative", chart(
        "Faults found so far" + (", and the forecast" if ahead else ""),
        "A curve that flattens means that testing is running out of faults to find.",
        unit, "distinct faults", [*ahead, steps("found", "data", series.cumulative)], start=start, whole_y=True,
    )  # fmt: skip
    if report.forecast is None:
        return
    found = bars("found", "bar", ((left, right, 0, height) for left, right, height in series.periods))
    yield "periods", chart(
        "New faults in each period",
        "Falling bars mean growing reliability. Real faults come in bursts, so expect them to jump about.",
        unit, f"faults per {count(series.period, unit).removeprefix('1 ')}",
        [found, line(f"fitted rate ({series.fitted_by})", "first", series.fitted_rate)],
        start=start, y_top=1.1 * max(height for *_, height in series.periods),
    )  # fmt: skip
    if series.residual:
        now = line("now", "guide", [(end, 0), (end, series.residual.upper[0][1])])
        yield "residual", chart(
            "Faults not yet found",
            "As judged today. Past the mark, it shows what further testing should leave.",
            unit, "faults not yet found", [*_fan(report, series.residual, "estimate"), now], start=start, whole_y=True,
        )  # fmt: skip
    if series.reliability:
        yield "reliability", chart(
            "The chance of no new fault",
            "Pick an amount of further testing, and read off the chance that it shows no new fault.",
            f"further {unit}", "chance", _fan(report, series.reliability, "estimate"), y_top=1, y_text=percent,
        )  # fmt: skip


def _checks(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    unit, start, end = report.data.unit, series.start, report.data.end
    if report.backtest:
        half = min(
            end / 80,
            *(b.at / 3 - a.at / 3 for a, b in zip(report.backtest, report.backtest[1:], strict=False)),
            end,
        )
        layers = [
            bars(
                f"{percent(report.confidence)} range",
                "band",
                ((t.at - half, t.at + half, t.lower, min(t.upper, 1e9)) for t in report.backtest),
            ),
            Layer(
                "forecast",
                "first",
                [[(t.at - half, min(t.median, 1e9)), (t.at + half, min(t.median, 1e9))] for t in report.backtest],
            ),
            dots("what happened", "data", [(past.at, past.actual) for past in report.backtest]),
            line("now", "guide", [(end, 0), (end, 1e9)]),
        ]
        top = min(max(max(t.upper, t.actual) for t in report.backtest), 4 * report.data.faults)
        yield "backtest", chart(
            "Earlier forecasts, replayed",
            "Each uses only what was known then. A dot inside its bar is a forecast that held.",
            f"{unit} when the forecast was made", "faults found from then until now", layers,
            start=start, y_top=top, whole_y=True,
        )  # fmt: skip
    if len(series.trend) > 1 and report.trend:
        limit = report.trend.chance_limit
        limits = Layer("more than chance, beyond these", "guide", [[(0, y), (end, y)] for y in (limit, -limit)])
        yield "trend", chart(
            "The trend",
            "Below the lower line, faults are coming more slowly. Above the upper one, faster.",
            unit, "Laplace factor", [limits, line("trend up to that time", "data", series.trend)], start=start,
        )  # fmt: skip
    if series.models:
        curves = (
            line(name, style, points) for (name, points), style in zip(series.models.items(), STYLES, strict=False)
        )
        yield "models", chart(
            "The best-fitting models",
            "Models that agree on the past can disagree on the future, which is why the forecast combines them.",
            unit, "distinct faults", [steps("found", "data", series.cumulative), *curves],
            start=start, y_top=min(max(p[-1][1] for p in series.models.values() if p), 3 * report.data.faults),
        )  # fmt: skip
    if plots := {name: made.u_plot for name, made in series.predictions.items() if len(made.steps) > 2}:
        stairs = (steps(name, s, [(0, 0), *u, (1, 1)]) for (name, u), s in zip(plots.items(), STYLES, strict=False))
        yield "u_plot", chart(
            "Predictions one step ahead (u-plot)",
            "A model whose predictions are unbiased follows the diagonal.",
            "predicted chance of what happened, or less", "share of predictions",
            [line("perfect", "guide", [(0, 0), (1, 1)]), *stairs], y_text=percent,
        )  # fmt: skip


def _demonstration(report: Assessment, series: Series) -> Iterator[tuple[str, Chart]]:
    if report.demonstration is None:
        return
    plan, unit = report.demonstration.plan, report.demonstration.unit
    length, most = plan._rule.length, plan.max_failures
    every = 1 + most // 200
    accept = [(at, failures) for failures, at in enumerate(plan.accept_at)][::every] or [(length, 0)]
    reject = [(0.0, sum(at <= 0 for at in plan.reject_by) or most + 1)]
    reject += [(at, failures + 1) for failures, at in enumerate(plan.reject_by) if at > 0][::every]
    layers = [
        steps("accept on reaching", "third", [(accept[0][0], 0), *accept, (length, most)]),
        steps("reject on reaching", "second", [*reject, (length, most + 1)]),
        steps("failures so far", "data", series.progress),
        dots("now", "data", series.progress[-1:]),
    ]
    yield "progress", chart(
        "Progress against the plan", "The test ends when the solid line reaches one of the other two.",
        unit, "failures", layers, whole_y=True, y_top=(most + 1) * 1.1,
    )  # fmt: skip
    request = plan._request
    levels = {
        "worst tolerable": request.minimum_mtbf or request.maximum_rate,
        "target": request.target_mtbf or request.target_rate,
    }
    marks = [
        line(f"{name}: {number(x)}", style, [(x, 0), (x, 1)])
        for (name, x), style in zip(levels.items(), ("second", "third"), strict=True)
        if x
    ]
    yield "acceptance", chart(
        "The chance of passing",
        "The plan's operating characteristic" + (", at the target's mean damage." if plan.max_damage else "."),
        f"true {unit} between failures" if plan.kind == "time" else "true chance that a trial fails",
        "chance of being accepted", [*marks, line("this plan", "data", series.acceptance)], y_top=1, y_text=percent,
    )  # fmt: skip
