"""One series of a chart: its look, its cells, and a copy of their values for previews."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pysolver.book.address import Area
from pysolver.book.results import Chart, ResultCell, ResultSheet, Series
from pysolver.book.snapshot import Snapshot, Value
from pysolver.formats.xlsx.generated import chart_style
from pysolver.formats.xlsx.generated.chart_style import settings
from pysolver.formats.xlsx.markup import text_content

BAR_KINDS = ("column", "stacked_column", "bar", "tornado")
XY_KINDS = ("scatter", "curve", "bubble")

_DASHES = ("solid", "dash", "sysDot")
_MARKERS = ("circle", "diamond", "square", "triangle")
_MOST_MARKERS_ON_A_LINE = 12


@dataclass(frozen=True)
class Source:
    """Where a chart finds its figures."""

    book: Snapshot
    result: ResultSheet

    def values(self, area: Area) -> list[Value | None]:
        sheet = self.book.sheet(area.sheet or self.result.name)
        return [sheet.values.get(cell.position) if sheet else None for cell in area.cells()]

    def numbers(self, area: Area) -> dict[int, float]:
        """By their place in the area. Anything else is a gap in the chart."""
        return {
            place: float(value)
            for place, value in enumerate(self.values(area))
            if isinstance(value, int | float) and math.isfinite(value)
        }

    def number_format(self, area: Area) -> str:
        ours = area.sheet.casefold() in ("", self.result.name.casefold())
        cells = self.result.cells if ours else {}
        return cells.get((area.top, area.left), ResultCell()).number_format

    def reference(self, area: Area) -> str:
        whole = area._replace(sheet=area.sheet or self.result.name)
        return f"<c:f>{text_content(whole.absolute())}</c:f>"


def series_xml(chart: Chart, index: int, source: Source) -> str:
    series = chart.series[index]
    name = f"<c:tx><c:v>{text_content(series.name)}</c:v></c:tx>"
    values = _numbers(series.values, source)
    if chart.kind in XY_KINDS:
        data = (
            f"{_point_labels(series, chart)}<c:xVal>{_categories(series.categories, source)}"
            f"</c:xVal><c:yVal>{values}</c:yVal>"
        )
    else:
        data = f"<c:cat>{_categories(series.categories, source)}</c:cat><c:val>{values}</c:val>"
    if chart.kind == "bubble":
        sizes = _numbers(series.sizes, source) if series.sizes else _equal_sizes(series.values)
        data += f"<c:bubbleSize>{sizes}</c:bubbleSize>{settings(bubble3D=0)}"
    elif chart.kind not in BAR_KINDS:
        data += settings(smooth=0)
    return f"<c:ser>{settings(idx=index, order=index)}{name}{_look(chart, index)}{data}</c:ser>"


def _look(chart: Chart, index: int) -> str:
    lap, place = divmod(index, len(chart_style.SERIES_COLOURS))
    colour = chart_style.SERIES_COLOURS[place]
    if chart.kind in BAR_KINDS:
        solid = chart_style.shape(chart_style.fill(colour, opacity=0.5**lap), chart_style.NO_LINE)
        return solid + settings(invertIfNegative=0)
    if chart.kind == "bubble":
        return chart_style.shape(
            chart_style.fill(colour, 0.55), chart_style.line(colour)
        ) + settings(invertIfNegative=0)
    if chart.kind == "scatter":
        marker = _marker(_MARKERS[index % len(_MARKERS)], 7, colour)
        return chart_style.shape(chart_style.NO_LINE) + marker
    values = chart.series[index].values
    marked = chart.kind == "line" and values.height * values.width <= _MOST_MARKERS_ON_A_LINE
    dash = _DASHES[(lap + chart.series[index].dashed) % len(_DASHES)]
    stroke = chart_style.shape(chart_style.line(colour, 2, dash))
    return stroke + _marker("circle" if marked else "none", 5, colour)


def _marker(symbol: str, size: int, colour: str) -> str:
    look = chart_style.shape(chart_style.fill(colour), chart_style.line(colour))
    return f"<c:marker>{settings(symbol=symbol, size=size)}{look}</c:marker>"


def _point_labels(series: Series, chart: Chart) -> str:
    def shown(value: int) -> str:
        return settings(
            showLegendKey=0,
            showVal=value,
            showCatName=0,
            showSerName=0,
            showPercent=0,
            showBubbleSize=0,
        )

    place = settings(dLblPos="ctr" if chart.kind == "bubble" else "r")
    labels = "".join(
        f"<c:dLbl>{settings(idx=index)}{chart_style.rich_text(text, 8)}{place}{shown(1)}</c:dLbl>"
        for index, text in enumerate(series.point_labels)
        if text
    )
    return f"<c:dLbls>{labels}{shown(0)}</c:dLbls>" if labels else ""


def _categories(area: Area, source: Source) -> str:
    values = source.values(area)
    if not any(isinstance(value, str) for value in values):
        return _numbers(area, source)
    texts = {
        place: f"{value:.15g}" if isinstance(value, float) else text_content(str(value))
        for place, value in enumerate(values)
        if value is not None
    }
    cache = f"<c:strCache>{_points(area, texts)}</c:strCache>"
    return f"<c:strRef>{source.reference(area)}{cache}</c:strRef>"


def _numbers(area: Area, source: Source) -> str:
    texts = {place: repr(number) for place, number in source.numbers(area).items()}
    code = f"<c:formatCode>{text_content(source.number_format(area))}</c:formatCode>"
    cache = f"<c:numCache>{code}{_points(area, texts)}</c:numCache>"
    return f"<c:numRef>{source.reference(area)}{cache}</c:numRef>"


def _equal_sizes(area: Area) -> str:
    ones = dict.fromkeys(range(area.height * area.width), "1")
    return f"<c:numLit>{_points(area, ones)}</c:numLit>"


def _points(area: Area, texts: dict[int, str]) -> str:
    points = (f'<c:pt idx="{place}"><c:v>{text}</c:v></c:pt>' for place, text in texts.items())
    return settings(ptCount=area.height * area.width) + "".join(points)
