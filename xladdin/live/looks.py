"""Choices about result sheets that Excel and Calc share with saved files."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping

from pysolver.book.address import Cell
from pysolver.book.results import Chart
from pysolver.xlsx.generated.ink import SERIES_COLOURS

__all__ = ["HEAT_COLOURS", "SERIES_COLOURS", "Values", "axes", "heat_colour", "heat_reach"]

HEAT_COLOURS = ("6C9BD2", "FFFFFF", "E47C6F")

_HEAT_STEPS = 24

Values = Callable[[Iterable[Cell]], Mapping[Cell, object]]
Axis = tuple[str, float | None, float | None]
"""Title, lowest and highest value. None leaves a limit to the program."""


def axes(chart: Chart, read: Values) -> list[Axis]:
    """Title and limits of the category axis, then of the value axis. A chart's x runs across."""
    x, y = (chart.x_title, *_usable(chart.x_range)), (chart.y_title, *_usable(chart.y_range))
    categories, values = (y, x) if chart.kind in ("bar", "tornado") else (x, y)
    if chart.kind in ("scatter", "curve", "bubble"):
        return [categories, values]
    if chart.kind != "line" and values[1] is None:
        # A bar's length means nothing unless it starts from zero.
        found = read(cell for series in chart.series for cell in series.values.cells())
        signs = {value > 0 for value in found.values() if isinstance(value, float) and value}
        values = values[0], 0.0 if signs == {True} else None, 0.0 if signs == {False} else None
    return [(categories[0], None, None), values]


def heat_reach(values: Mapping[Cell, object]) -> float:
    """The size that takes the full colour, the same on both sides of zero."""
    return max((abs(v) for v in values.values() if isinstance(v, float)), default=0.0) or 1.0


def heat_colour(share: float) -> str:
    """For a value from -1 to 1, in few enough steps to paint alike cells together."""
    depth = round(abs(share) * _HEAT_STEPS) / _HEAT_STEPS
    full = bytes.fromhex(HEAT_COLOURS[0 if share < 0 else 2])
    return bytes(round(255 + (channel - 255) * depth) for channel in full).hex()


def _usable(limits: tuple[float, float] | None) -> tuple[float | None, float | None]:
    if limits and -math.inf < limits[0] < limits[1] < math.inf:
        return float(limits[0]), float(limits[1])
    return None, None
