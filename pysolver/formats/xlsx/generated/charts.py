"""A native chart part. The x axis is the one that runs across, also in a bar chart."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pysolver.book.address import Area
from pysolver.book.results import Chart
from pysolver.formats.xlsx.generated import chart_style
from pysolver.formats.xlsx.generated.chart_style import settings
from pysolver.formats.xlsx.generated.series import BAR_KINDS, XY_KINDS, Source, series_xml
from pysolver.formats.xlsx.markup import quote
from pysolver.formats.xlsx.namespaces import Namespaces

_CATEGORIES, _VALUES = 1, 2
_SIDEWAYS = ("bar", "tornado")
_LITERALS = re.compile(r'"[^"]*"|\\.')


@dataclass(frozen=True)
class _Axis:
    across: bool
    title: str
    limits: tuple[float, float] | None


def chart_xml(chart: Chart, source: Source, spaces: Namespaces) -> str:
    title = (
        _title(chart_style.rich_text(chart.title, 12, chart_style.TITLE, bold=True))
        if chart.title
        else ""
    )
    legend = f"<c:legend>{settings(legendPos='b', overlay=0)}{chart_style.lettering()}</c:legend>"
    frame = chart_style.shape(
        chart_style.fill(chart_style.PAPER), chart_style.line(chart_style.FRAME)
    )
    text = (
        f'<c:chartSpace xmlns:c="{spaces.drawing}/chart" xmlns:a="{spaces.drawing}/main">'
        f"{settings(roundedCorners=0)}<c:chart>{title}{settings(autoTitleDeleted=int(not title))}"
        f"<c:plotArea><c:layout/>{_plot(chart, source)}{_axes(chart, source)}"
        f"{chart_style.shape('<a:noFill/>', chart_style.NO_LINE)}</c:plotArea>"
        f"{legend if len(chart.series) > 1 else ''}{settings(plotVisOnly=0, dispBlanksAs='gap')}"
        f"</c:chart>{frame}</c:chartSpace>"
    )
    return _in_strict_units(text) if spaces.strict else text


def _in_strict_units(text: str) -> str:
    """Strict files write percentages with their sign."""
    text = re.sub(r'(<a:alpha val="\d+)\d{3}"', r'\1%"', text)
    return re.sub(r'(<c:(?:gapWidth|overlap|bubbleScale) val="-?\d+)"', r'\1%"', text)


def _title(text: str) -> str:
    return f"<c:title>{text}{settings(overlay=0)}</c:title>"


def _plot(chart: Chart, source: Source) -> str:
    if chart.kind in BAR_KINDS:
        tag = "barChart"
        direction = "bar" if chart.kind in _SIDEWAYS else "col"
        grouping = "stacked" if chart.kind == "stacked_column" else "clustered"
        before = settings(barDir=direction, grouping=grouping)
        in_line = chart.kind in ("stacked_column", "tornado")
        after = settings(gapWidth=60, overlap=100 if in_line else 0)
    elif chart.kind == "line":
        tag, before, after = "lineChart", settings(grouping="standard"), settings(marker=1)
    elif chart.kind == "bubble":
        tag, before, after = "bubbleChart", "", settings(bubbleScale=60, showNegBubbles=0)
    else:
        tag, before, after = "scatterChart", settings(scatterStyle="lineMarker"), ""
    series = "".join(series_xml(chart, index, source) for index in range(len(chart.series)))
    axes = settings(axId=_CATEGORIES) + settings(axId=_VALUES)
    return f"<c:{tag}>{before}{settings(varyColors=0)}{series}{after}{axes}</c:{tag}>"


def _axes(chart: Chart, source: Source) -> str:
    x, y = _Axis(True, chart.x_title, chart.x_range), _Axis(False, chart.y_title, chart.y_range)
    categories, values = (y, x) if chart.kind in _SIDEWAYS else (x, y)
    second = _value_axis(chart, _VALUES, values, [s.values for s in chart.series], source)
    if chart.kind in XY_KINDS:
        areas = [series.categories for series in chart.series]
        return _value_axis(chart, _CATEGORIES, categories, areas, source) + second
    return _category_axis(categories) + second


def _category_axis(axis: _Axis) -> str:
    # Sideways bars read from the top down, like their table.
    order = settings(orientation="minMax" if axis.across else "maxMin")
    return (
        f"<c:catAx>{settings(axId=_CATEGORIES)}<c:scaling>{order}</c:scaling>{_place(axis)}"
        f'{_axis_title(axis)}<c:numFmt formatCode="General" sourceLinked="1"/>'
        f"{_labels(chart_style.line(chart_style.AXIS))}"
        f"{settings(crossAx=_VALUES, crosses='autoZero', auto=0, noMultiLvlLbl=1)}</c:catAx>"
    )


def _value_axis(chart: Chart, number: int, axis: _Axis, areas: list[Area], source: Source) -> str:
    numbers = [value for area in areas for value in source.numbers(area).values()]
    scaling = settings(orientation="minMax")
    if axis.limits and axis.limits[0] < axis.limits[1]:
        low, high = map(float, axis.limits)
        ends = {end: at for end, at in (("max", high), ("min", low)) if math.isfinite(at)}
        numbers = [*ends.values(), *(numbers if len(ends) < 2 else ())]
        scaling += settings(**ends)
    elif chart.kind in BAR_KINDS:
        # A bar's length means nothing unless it starts from zero.
        numbers.append(0.0)
        if min(numbers) == 0 < max(numbers):
            scaling += settings(min=0)
        elif min(numbers) < 0 == max(numbers):
            scaling += settings(max=0)
    code = tick_format(source.number_format(areas[0]), numbers or [0.0])
    on_plane = chart.kind in XY_KINDS
    # With the categories running downwards, their "max" is the foot of the chart.
    sideways = chart.kind in _SIDEWAYS
    crossing = settings(
        crossAx=_CATEGORIES + _VALUES - number,
        crosses="max" if sideways else "autoZero",
        crossBetween="midCat" if on_plane else "between",
    )
    grid = chart_style.shape(chart_style.line(chart_style.GRID))
    line = chart_style.line(chart_style.AXIS) if on_plane else chart_style.NO_LINE
    return (
        f"<c:valAx>{settings(axId=number)}<c:scaling>{scaling}</c:scaling>{_place(axis)}"
        f"<c:majorGridlines>{grid}</c:majorGridlines>{_axis_title(axis)}"
        f'<c:numFmt formatCode={quote(code)} sourceLinked="0"/>'
        f"{_labels(line, sideways)}{crossing}</c:valAx>"
    )


def _place(axis: _Axis) -> str:
    return settings(delete=0, axPos="b" if axis.across else "l")


def _axis_title(axis: _Axis) -> str:
    return _title(chart_style.rich_text(axis.title, upright=not axis.across)) if axis.title else ""


def _labels(line: str, beside_axis: bool = False) -> str:
    """Low labels stay at the edge, where negative values cannot cover them."""
    place = "nextTo" if beside_axis else "low"
    ticks = settings(majorTickMark="none", minorTickMark="none", tickLblPos=place)
    return ticks + chart_style.shape(line) + chart_style.lettering()


def tick_format(cell_format: str, numbers: Sequence[float]) -> str:
    """The cells' unit, with just the decimals that tell one tick from the next."""
    largest = max(map(abs, numbers))
    span = (max(numbers) - min(numbers)) or largest or 1.0
    if "%" in _LITERALS.sub("", cell_format):
        decimals = min(max(-math.floor(math.log10(span) + 1.05), 0), 8)
        return f"0.{'0' * decimals}%" if decimals else "0%"
    if "%" in cell_format:
        return 'General"%"'
    return "#,##0" if span >= 20 and largest >= 10_000 else "General"
