"""Laying a chart out, in percentages of its plotting area, so that it fits any screen."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from pytest_reliability._base.words import number

Points = Sequence[tuple[float, float]]
Ticks = list[tuple[float, str]]

STYLES = ("first", "second", "third", "fourth")
_NAME_ROOM = 48  # characters that fit along the axis on a phone


@dataclass(frozen=True)
class Layer:
    label: str
    style: str  # a class in the style sheet
    outlines: Sequence[Points]
    filled: bool = False


@dataclass(frozen=True)
class Shape:
    label: str
    style: str
    path: str
    filled: bool


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x_label: str
    y_label: str
    x_ticks: Ticks
    y_ticks: Ticks
    shapes: list[Shape]


def line(label: str, style: str, points: Points) -> Layer:
    return Layer(label, style, [points])


def steps(label: str, style: str, points: Points) -> Layer:
    corners = [corner for (_, y), (x, after) in pairwise(points) for corner in ((x, y), (x, after))]
    return Layer(label, style, [[*points[:1], *corners]])


def band(label: str, lower: Points, upper: Points) -> Layer:
    return Layer(label, "band", [[*lower, *reversed(upper)]], filled=True)


def dots(label: str, style: str, points: Points) -> Layer:
    return Layer(label, f"dots {style}", [[point, point] for point in points])


def bars(label: str, style: str, boxes: Iterable[tuple[float, float, float, float]]) -> Layer:
    outlines = [[(left, low), (left, high), (right, high), (right, low)] for left, right, low, high in boxes]
    return Layer(label, style, outlines, filled=True)


def chart(
    title: str,
    caption: str,
    x_label: str,
    y_label: str,
    layers: Iterable[Layer],
    *,
    start: datetime | None = None,
    y_top: float | None = None,
    y_text: Callable[[float], str] | None = None,
    whole_y: bool = False,
    names: Sequence[str] = (),
) -> Chart:
    """With `start`, x is days since then and is shown as dates. `y_top` cuts off whatever rises past it.

    With `names`, x = 0.5, 1.5… are those categories.
    """
    drawn = [layer for layer in layers if any(layer.outlines)]
    xs, ys = zip(
        (0.0, 0.0),
        *(point for layer in drawn for outline in layer.outlines for point in outline),
        strict=True,
    )
    right = len(names) or max(xs) or 1
    y_values = _ticks(min(ys), max(ys) if y_top is None else y_top, 5, whole=whole_y)
    bottom, top = y_values[0], y_values[-1]

    def place(x: float, y: float) -> str:
        return f"{100 * x / right:.2f},{100 * (top - min(y, top + (top - bottom))) / (top - bottom):.2f}"

    def path(layer: Layer) -> str:
        return "".join(
            "M" + " ".join(place(*point) for point in outline) + "Z" * layer.filled
            for outline in layer.outlines
            if outline
        )

    x_values = [x for x in _ticks(0, right, 3 if start else 4, whole=start is not None) if x <= right * 1.0001]
    x_ticks = [(x, _date(start, x) if start else _short(x)) for x in x_values]
    if names:
        # Counted from the last, which is always named.
        every = math.ceil(len(names) * (max(map(len, names)) + 2) / _NAME_ROOM)
        x_ticks = [(index + 0.5, name) for index, name in enumerate(names)][::-every][::-1]
    return Chart(
        title,
        caption,
        "date" if start else x_label,
        y_label,
        [(round(100 * x / right, 2), label) for x, label in x_ticks],
        [(round(100 * (top - y) / (top - bottom), 2), (y_text or _short)(y)) for y in y_values],
        [Shape(layer.label, layer.style, path(layer), layer.filled) for layer in drawn],
    )


def _ticks(low: float, high: float, about: int, *, whole: bool) -> list[float]:
    """Round values that span from `low` to `high`."""
    rough = max((high - low or 1) / about, whole, 1e-300)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= 0.8 * rough)
    first, last = math.floor(low / step), math.ceil(high / step - 1e-9)
    return [index * step for index in range(first, max(last, first + 1) + 1)]


def _short(value: float) -> str:
    for size, suffix in ((1e15, None), (1e9, "bn"), (1e6, "m"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value:.2g}" if suffix is None else number(value / (1e3 if suffix == "k" else size)) + suffix
    return number(value)


def _date(start: datetime, days: float) -> str:
    return (start + timedelta(days=min(days, 1e6))).date().isoformat()
