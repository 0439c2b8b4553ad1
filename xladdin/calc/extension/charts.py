"""Draw a chart of a result sheet as a native Calc chart, linked to its cells."""

from __future__ import annotations

import uuid
from typing import Any

import uno

from .office import chart_shapes, configure, constant, create, enum, format_key, range_of, struct

_DIAGRAMS = {"line": "Line", "scatter": "XY", "curve": "XY", "bubble": "Bubble"}
_GRID_COLOUR = 0xD9D9D9
_TITLE_COLOUR = 0x1F3864


def draw_chart(context: Any, document: Any, sheet: Any, frame: Any, chart: dict[str, Any]) -> None:
    name, kind = f"cgesheet {uuid.uuid4().hex[:12]}", chart["kind"]
    seed = range_of(document, chart["series"][0]["values"]).getRangeAddress()
    sheet.Charts.addNewByName(name, frame, (seed,), False, False)
    chart_shapes(sheet)[-1].Name = name  # which an .xlsx file keeps, and marks it as ours
    drawing = sheet.Charts.getByName(name).getEmbeddedObject()
    drawing.lockControllers()
    try:
        service = f"com.sun.star.chart.{_DIAGRAMS.get(kind, 'Bar')}Diagram"
        drawing.setDiagram(drawing.createInstance(service))
        _Plot(context, document, drawing, kind).fill(chart["series"], chart["strokes"])
        _arrange(drawing, kind)
        _label(document, drawing, chart)
    finally:
        drawing.unlockControllers()


class _Plot:
    def __init__(self, context: Any, document: Any, drawing: Any, kind: str) -> None:
        self._context = context
        self._document = document
        self._provider = drawing.getDataProvider()
        self._system = drawing.getFirstDiagram().getCoordinateSystems()[0]
        self._diagram = drawing.getDiagram()
        self._kind = kind

    def fill(self, all_series: list[dict[str, Any]], strokes: list[list[Any]]) -> None:
        drawn = [self._series(series, *strokes[index]) for index, series in enumerate(all_series)]
        self._system.getChartTypes()[0].setDataSeries(tuple(drawn))
        if self._kind not in ("scatter", "curve", "bubble"):
            axis = self._system.getAxisByDimension(0, 0)
            scale = axis.getScaleData()
            scale.Categories = self._sequence(all_series[0]["categories"], "categories")
            axis.setScaleData(scale)
        # The older interface counts the x values of a scatter chart as its first series.
        for number, series in enumerate(all_series, self._kind in ("scatter", "curve")):
            for index, text in enumerate(series["point_labels"]):
                if text:
                    self._label_point(
                        self._diagram.getDataPointProperties(index, int(number)), text
                    )

    def _series(self, series: dict[str, Any], colour: str, dash: int, transparency: float) -> Any:
        data = [self._sequence(series["values"], "values-y")]
        if self._kind in ("scatter", "curve", "bubble"):
            data.insert(0, self._sequence(series["categories"], "values-x"))
        if self._kind == "bubble":
            data.append(self._sequence(series["sizes"] or series["values"], "values-size"))
        name = '"' + series["name"].replace('"', '""') + '"'
        data[-1].setLabel(self._provider.createDataSequenceByRangeRepresentation(name))
        drawn = configure(create(self._context, "chart2.DataSeries"), Color=int(colour, 16))
        drawn.Transparency = round(100 * transparency)
        drawn.setData(tuple(data))
        if self._kind in ("line", "curve"):
            drawn.LineWidth = 70
            if dash:
                # One dash and one gap, in per cent of the line's width.
                relative, length = enum("drawing.DashStyle", "RECTRELATIVE"), (400, 100)[dash - 1]
                drawn.LineDash = struct("drawing.LineDash", relative, 0, 0, 1, length, 200)
                drawn.LineStyle = enum("drawing.LineStyle", "DASH")
        elif self._kind == "scatter":
            symbol = drawn.Symbol
            symbol.Style, symbol.StandardSymbol = enum("chart2.SymbolStyle", "STANDARD"), 8
            configure(drawn, Symbol=symbol, LineStyle=enum("drawing.LineStyle", "NONE"))
        elif self._kind != "bubble":
            drawn.BorderStyle = enum("drawing.LineStyle", "NONE")
        return drawn

    def _sequence(self, area: list[Any], role: str) -> Any:
        address = range_of(self._document, area).AbsoluteName
        values = self._provider.createDataSequenceByRangeRepresentation(address)
        values.Role = role
        labelled = create(self._context, "chart2.data.LabeledDataSequence")
        labelled.setValues(values)
        return labelled

    def _label_point(self, point: Any, text: str) -> None:
        field = create(self._context, "chart2.DataPointCustomLabelField")
        field.setString(text)
        field.setFieldType(enum("chart2.DataPointCustomLabelFieldType", "TEXT"))
        field.CharHeight = 8.0
        configure(
            point,
            DataCaption=constant("chart.ChartDataCaption.VALUE"),
            LabelPlacement=constant("chart.DataLabelPlacement.RIGHT"),
        )
        fields = uno.Any("[]com.sun.star.chart2.XDataPointCustomLabelField", (field,))
        uno.invoke(point, "setPropertyValue", ("CustomLabelFields", fields))


def _arrange(drawing: Any, kind: str) -> None:
    diagram = drawing.getDiagram()
    diagram.Wall.FillStyle = enum("drawing.FillStyle", "NONE")
    configure(drawing.Area, LineStyle=enum("drawing.LineStyle", "SOLID"), LineColor=_GRID_COLOUR)
    diagram.YMainGrid.LineColor = _GRID_COLOUR
    for axis in (diagram.XAxis, diagram.YAxis):
        axis.LabelPosition = enum("chart.ChartAxisLabelPosition", "OUTSIDE_START")
    if kind == "stacked_column":
        diagram.Stacked = True
    if kind in ("bar", "tornado"):
        diagram.Vertical = True
        diagram.XAxis.ReverseDirection = True
        diagram.YAxis.LabelPosition = enum("chart.ChartAxisLabelPosition", "OUTSIDE_END")
    if kind == "tornado":
        diagram.YAxis.Overlap = 100


def _label(document: Any, drawing: Any, chart: dict[str, Any]) -> None:
    diagram = drawing.getDiagram()
    drawing.HasMainTitle = bool(chart["title"])
    if chart["title"]:
        configure(drawing.Title, String=chart["title"], CharHeight=12.0)
        configure(
            drawing.Title, CharColor=_TITLE_COLOUR, CharWeight=constant("awt.FontWeight.BOLD")
        )
    drawing.HasLegend = len(chart["series"]) > 1
    if drawing.HasLegend:
        configure(
            drawing.Legend,
            Alignment=enum("chart.ChartLegendPosition", "BOTTOM"),
            FillStyle=enum("drawing.FillStyle", "NONE"),
            LineStyle=enum("drawing.LineStyle", "NONE"),
            CharHeight=9.0,
        )
    for index, letter in enumerate("XY"):
        title, lowest, highest, number_format = chart["axes"][index]
        if title:
            diagram.setPropertyValue(f"Has{letter}AxisTitle", True)
            getattr(diagram, f"{letter}AxisTitle").String = title
        axis = configure(getattr(diagram, f"{letter}Axis"), CharHeight=9.0)
        if number_format:
            axis.LinkNumberFormatToSource = False
            axis.NumberFormat = format_key(document, number_format)
        if lowest is not None:
            axis.Min = lowest
        if highest is not None:
            axis.Max = highest
