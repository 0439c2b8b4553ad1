"""Choices about result sheets that Excel and Calc share with saved files."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from pysolver.book.address import Area, Cell
from pysolver.book.results import Chart, ResultCell, ResultSheet
from pysolver.formats.xlsx.generated.chart_style import SERIES_COLOURS
from pysolver.formats.xlsx.generated.charts import tick_format
from pysolver.formats.xlsx.generated.series import BAR_KINDS, XY_KINDS

HEAT_COLOURS = ("6C9BD2", "FFFFFF", "E47C6F")

_HEAT_STEPS = 24

Values = Callable[[Iterable[Cell]], Mapping[Cell, object]]


class ChartAxis(NamedTuple):
    """None leaves a choice to the program."""

    title: str
    lowest: float | None = None
    highest: float | None = None
    number_format: str | None = None


class Stroke(NamedTuple):
    colour: str
    dash: int
    """Solid, dashed or dotted: 0, 1 or 2."""
    transparency: float


def axes(chart: Chart, result: ResultSheet, read: Values) -> list[ChartAxis]:
    """The category axis, then the value axis. A chart's x runs across."""

    def scaled(title: str, limits: tuple[float, float] | None, areas: list[Area]) -> ChartAxis:
        found = read(cell for area in areas for cell in area.cells()).values()
        numbers = [value for value in found if isinstance(value, float)]
        ends: list[float | None] = [None, None]
        if limits and limits[0] < limits[1]:
            ends = [float(end) if math.isfinite(end) else None for end in limits]
        elif chart.kind in BAR_KINDS:
            # A bar's length means nothing unless it starts from zero.
            signs = {number > 0 for number in numbers if number}
            ends = [0.0 if signs == {True} else None, 0.0 if signs == {False} else None]
        given = [end for end in ends if end is not None]
        span = given if len(given) == 2 else given + numbers
        first = result.cells.get((areas[0].top, areas[0].left), ResultCell())
        return ChartAxis(title, ends[0], ends[1], tick_format(first.number_format, span or [0.0]))

    x, y = (chart.x_title, chart.x_range), (chart.y_title, chart.y_range)
    categories, values = (y, x) if chart.kind in ("bar", "tornado") else (x, y)
    second = scaled(*values, [series.values for series in chart.series])
    if chart.kind in XY_KINDS:
        return [scaled(*categories, [series.categories for series in chart.series]), second]
    return [ChartAxis(categories[0]), second]


def strokes(chart: Chart) -> list[Stroke]:
    """When the colours run out, lines go on dashed and bars paler."""
    found = []
    for index, series in enumerate(chart.series):
        lap, place = divmod(index, len(SERIES_COLOURS))
        transparency = {"bubble": 0.35, **dict.fromkeys(BAR_KINDS, 1 - 0.5**lap)}.get(chart.kind, 0)
        found.append(Stroke(SERIES_COLOURS[place], (lap + series.dashed) % 3, float(transparency)))
    return found


def heat_reach(values: Mapping[Cell, object]) -> float:
    """The size that takes the full colour, the same on both sides of zero."""
    return max((abs(v) for v in values.values() if isinstance(v, float)), default=0.0) or 1.0


def heat_colour(share: float) -> str:
    """For a value from -1 to 1, in few enough steps to paint alike cells together."""
    depth = round(abs(share) * _HEAT_STEPS) / _HEAT_STEPS
    full = bytes.fromhex(HEAT_COLOURS[0 if share < 0 else 2])
    return bytes(round(255 + (channel - 255) * depth) for channel in full).hex()
