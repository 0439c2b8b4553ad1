"""Both Desks give the whole of a Snapshot and take the whole of Edits."""

import math
import re
import zipfile
from typing import get_args

import pytest
import xlsxwriter

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.edits import Edits
from pysolver.book.results import Chart, ChartKind, ResultCell, ResultSheet, Series, Style
from pysolver.book.snapshot import ErrorValue
from pysolver.errors import BadInput
from pysolver.formats.xlsx.host import FileHost
from tests.support.seats import mac_too

EVERY_KIND = get_args(ChartKind)
SHEET_PARTS = ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"]
FORMULAS = [
    "SUM(A1:A3,'Q. Ann''s'!$B$2)*Plain!A$1",
    "SUM(A1:A2,'Q. Ann''s'!$B$3:C4)*Plain!$A2",
    'IF(A1>0,"a;b ""Plain.A1""",Plain!A1)',
    'IF(A2>0,"$Plain.A1;",Plain!A2)',
    "SUM(Plain!A:A)+SUM(Plain!1:2)",
    "SUM(Plain!B:C)+SUM(Plain!$3:$3)",
    "SUMPRODUCT({1,2;3,4})",
    "SUMPRODUCT({5,6;7,8})",
    "SUM(A1:A3 A2:B2)",
    "EOMONTH(A1,1)+ERROR.TYPE(NA())",
    "EOMONTH(A2,1)+ERROR.TYPE(NA())",
    "_xlfn.STDEV.S(A1:A3)",
    "-2^2+10^-2+my.rate*5%",
    "SUM(Sales[Price])",
    "LOG10(A1)+Árak!A1",
    "LOG10(A2)+Árak!A2",
]


def write_varied_book(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Main")
        for name in ("Plain", "Q. Ann's", "Árak"):
            book.add_worksheet(name)
        sheet.write_column("A1", [1, 2, 0.1 + 0.2, True, "007"])
        sheet.write_string("A6", "=1+1")
        sheet.write_string("A7", "{=A1}")
        for row, formula in enumerate(FORMULAS):
            sheet.write_formula(row, 2, formula)
        sheet.write_array_formula("E1:E3", "{=A1:A3*2}")
        sheet.write_array_formula("F1", "{=SUM(A1:A3*A1:A3)}")
        sheet.write_column("G1", ["=1/0", "=NA()", "=SQRT(-1)", '=1+"a"', "=nothing", '=""'])
        sheet.data_validation("A1:A2", {"validate": "list", "source": [1, 2]})
        sheet.data_validation("A5", {"validate": "list", "source": ["007", "fixed rate"]})
        sheet.data_validation("A3", {"validate": "list", "source": "=$A$1:$A$2"})
        columns = [{"header": "Item"}, {"header": "Price"}]
        sheet.add_table(
            "I1:J3", {"name": "Sales", "columns": columns, "data": [["a", 2], ["b", 3]]}
        )
        book.define_name("my.rate", "=0.05")
        book.define_name("Both", "=Main!$A$1,Plain!$B$2:$B$3")
        book.define_name("Plain!Local", "=Plain!$A$1")
        book.define_name("Beside", "=Main!B1")
        book.define_name("Broken", "=#REF!")
    return path


@mac_too
def test_the_snapshot_is_that_of_the_file(sit, tmp_path):
    path = write_varied_book(tmp_path / "varied.xlsx")
    seat = sit(path)
    seat.document.select("Main!D9")
    live, file = seat.desk().snapshot(), FileHost(path).snapshot()
    main, expected = live.sheets["Main"], file.sheets["Main"]

    assert list(live.sheets) == list(file.sheets)
    assert main.formulas == expected.formulas
    assert main.arrays == expected.arrays
    assert sorted(main.choices) == sorted(expected.choices)
    assert set(live.names) == set(file.names)
    assert live.tables == file.tables
    constants = [main.values[row, 1] for row in range(1, 8)]
    assert constants == [expected.values[row, 1] for row in range(1, 8)]
    assert constants[3] is True
    assert main.values[2, 5] == 4
    errors = [ErrorValue[name] for name in ("DIV0", "NA", "NUM", "VALUE", "NAME")]
    assert [main.values[row, 7] for row in range(1, 7)] == [*errors, ""]


def cell(text):
    return next(parse_area(text, "S").cells())


def test_edits_touch_their_cells_alone_and_text_stays_text(sit):
    seat = sit({"S": {f"{column}{row}": 9 for column in "ABC" for row in (1, 2, 3)}})
    sheet = seat.document.sheet("S")
    sheet.Annotations.insertNew(seat.document.cell("S!A1").CellAddress, "keep me")
    values = {"A1": 0.1 + 0.2, "B1": "=1+1", "C1": "007", "A2": "'tis", "C2": None, "A3": True}
    formulas = {cell("B3"): 'IF(A1>0,SUM(Twice,1.5),"a;b")'}
    constants = {cell(place): value for place, value in values.items()} | {cell("E1"): "=2+2"}
    seat.desk().apply(Edits(constants, formulas, {"Twice": "S!$B$2,S!$C$3"}))
    assert seat.values("S!A1:C3") == [0.1 + 0.2, "=1+1", "007", "'tis", 9, "", 1, 19.5, 9]
    assert seat.values("S!E1") == ["=2+2"]
    assert [note.String for note in sheet.Annotations] == ["keep me"]


def test_a_truth_value_in_a_formula_does_not_become_a_number(sit):
    seat = sit({"S": {"A1": 1}})
    seat.desk().apply(Edits(formulas={cell("B1"): 'IF(A1=TRUE,"TRUE",FALSE())'}))
    written = seat.desk().snapshot().formula(cell("B1"))
    assert written.replace("()", "") == 'IF(A1=TRUE,"TRUE",FALSE)'


@pytest.mark.parametrize(
    "place, value, words",
    [("A1", float("nan"), "no cell can hold"), ("C2", 1.0, "array formula")],
)
def test_what_cannot_be_written_is_refused_first(sit, place, value, words):
    seat = sit({"S": {"A1": 1, "A2": 2, "C1:C2": "{=A1:A2}"}})
    with pytest.raises(BadInput, match=words):
        seat.desk().apply(Edits({cell("A2"): 5.0, cell(place): value}))
    assert seat.values("S!A1:A2") == [1, 2]


def test_cells_that_move_during_the_work_are_not_written(sit):
    seat = sit({"S": {"A1": 1, "A2": 2}})
    desk = seat.desk()
    desk.snapshot()
    seat.document.sheet("S").Rows.insertByIndex(0, 1)
    with pytest.raises(BadInput, match="edited or moved"):
        desk.apply(Edits({cell("A2"): 5.0}))
    assert seat.values("S!A2:A3") == [1, 2]


def results(kinds=EVERY_KIND, scale=1.0):
    def column(index):
        return Area("Out", 2, index, 4, index)

    sheet = ResultSheet("Out", widths={1: 30, 2: 14, 3: 14}, heights={1: 30}, freeze=(2, 2))
    for index, title in enumerate(["=1+1", "Low", "High", "Sum"], 1):
        sheet.cells[1, index] = ResultCell(title, Style.HEADING)
    for row, (name, low, high) in enumerate([("a", -2, 1), ("b", -1, 3), ("c", 0, 4)], 2):
        sheet.cells[row, 1] = ResultCell(name)
        sheet.cells[row, 2] = ResultCell(low * scale, number_format="+0.00%;-0.00%")
        sheet.cells[row, 3] = ResultCell(high * scale)
        sheet.cells[row, 4] = ResultCell(formula=f"SUM(B{row},C{row})")
    sheet.heat_maps = [Area("Out", 2, 2, 4, 3)]
    sheet.alerts = [(column(4), "AND(D2<0,C2>0)")]
    for index, kind in enumerate(kinds):
        plane = kind in ("scatter", "curve", "bubble")
        across, labels = column(4 if plane else 1), ("a", "", "=c") if plane else ()
        series = tuple(
            Series(
                name,
                column(number),
                across,
                column(3),
                labels if kind != "curve" else (),
                number == 3,
            )
            for number, name in ((2, '=Low "x"'), (3, "High"))
        )
        place = 6 + index // 4 * 13, (1, 3, 8, 13)[index % 4]
        size = {"width": 300, "height": 240, "y_range": (-5 if index % 2 else -math.inf, 5)}
        sheet.charts.append(Chart(kind, kind, series, place, "across", "up", **size))
    return sheet


def test_a_result_sheet_is_drawn_and_replaced_under_formulas_that_read_it(sit, program, tmp_path):
    seat = sit({"S": {"A1": 1}})
    first = results()
    first.cells[9, 9] = ResultCell("stale", Style.BAD)
    seat.desk().apply(Edits(sheets=[first]))
    assert seat.values("Out!A1:D2") == ["=1+1", "Low", "High", "Sum", "a", -2, 1, -1]
    assert seat.document.cell("Out!B1").CellBackColor == 0x1F3864
    assert seat.document.view.ActiveSheet.Name == "S"
    (check_calc_drawing if program == "calc" else check_excel_drawing)(seat)
    with zipfile.ZipFile(seat.document.save(tmp_path / "saved.xlsx")) as saved:
        charts = [name for name in saved.namelist() if name.startswith("xl/charts/chart")]
        grids = [re.search(rb'showGridLines="(\w+)"', saved.read(part))[1] for part in SHEET_PARTS]
    assert len(charts) == (len(EVERY_KIND) if program == "calc" else 0)
    assert program != "calc" or grids == [b"true", b"false"]

    seat.document.cell("S!B1").Formula = "=Out.C4"
    seat.desk().apply(Edits(sheets=[results(["line"], scale=10.0)]))
    assert seat.values("S!B1") == [40]
    assert seat.values("Out!I9") == [""] and seat.document.cell("Out!I9").CellBackColor == -1
    assert len(seat.charts("Out")) == 1
    assert seat.document.uno.Sheets.ElementNames == ("S", "Out")


def check_calc_drawing(seat):
    document = seat.document
    assert document.cell("Out!B2").String == "-200.00%"
    assert [document.cell(f"Out!{at}").CellBackColor for at in ("B4", "C4")] == [0xFFFFFF, 0xE47C6F]
    rule = document.cell("Out!D2").ConditionalFormat.getByIndex(0)
    assert rule.Formula1 == "AND(D2<0;C2>0)"
    drawings = [chart.EmbeddedObject for chart in seat.charts("Out")]
    plots = [each.FirstDiagram.CoordinateSystems[0].ChartTypes[0] for each in drawings]
    kinds = [plot.ChartType.rpartition(".")[2].removesuffix("ChartType") for plot in plots]
    assert kinds == [*["Column"] * 4, "Line", "Scatter", "Scatter", "Bubble"]
    for plot in plots:
        data = {each.Values.Role: each for each in plot.DataSeries[1].DataSequences}
        assert data["values-y"].Values.SourceRangeRepresentation == "$Out.$C$2:$C$4"
    assert plots[0].DataSeries[0].DataSequences[0].Label.TextualData == ('=Low "x"',)
    assert [each.LineStyle.value for each in plots[4].DataSeries] == ["SOLID", "DASH"]
    up = drawings[4].Diagram.YAxis
    assert (up.AutoMin, up.Max) == (True, 5)
    assert document.uno.NumberFormats.getByKey(up.NumberFormat).FormatString == "0%"
    tornado = drawings[3].Diagram
    assert tornado.Vertical and tornado.YAxis.Overlap == 100
    assert tornado.YAxisTitle.String == "across"


def check_excel_drawing(seat):
    sheet, charts = seat.book.Worksheets("Out"), seat.charts("Out")
    assert [(area.local(), rule) for area, rule in sheet.rules] == [
        ("B2:C4", (-4, 0, 4)),
        ("D2:D4", "=AND(D2<0;C2>0)"),
    ]
    assert (sheet.window.SplitRow, sheet.window.SplitColumn, sheet.window.FreezePanes) == (
        1,
        1,
        True,
    )
    assert [chart.ChartType for chart in charts] == [51, 52, 57, 57, 4, -4169, 75, 15]
    for chart in charts:
        low, high = chart.SeriesCollection
        assert low.Name == '="=Low ""x"""' and high.Values.area.local() == "C2:C4"
    assert charts[3].ChartGroups(1).Overlap == 100
    assert charts[3].Axes(2).AxisTitle.Text == "across"
    assert charts[4].Axes(2).MaximumScale == 5 and not hasattr(charts[4].Axes(2), "MinimumScale")
    assert charts[4].Axes(2).TickLabels.NumberFormatLocal == "0%"
    assert [each.Format.Line.DashStyle for each in charts[4].SeriesCollection] == [1, 4]
    assert sheet.window.DisplayGridlines is False
    assert charts[7].SeriesCollection[0].Points(3).DataLabel.Text == " =c"


def test_a_late_failure_takes_back_sheets_charts_and_names(sit):
    seat = sit({"S": {"A1": 1}}, {"Old": "S!$A$1"})
    seat.desk().apply(Edits(sheets=[results(["column"])]))
    before, names = seat.contents(), seat.desk().snapshot().names
    seat.refuse_writes_to("S!A1")
    sheets = [results(["line", "bar"], 10.0), ResultSheet("New", {(1, 1): ResultCell(1.0)})]
    edits = Edits({Cell("S", 1, 1): 2.0}, {}, {"Old": "S!$B$1", "Fresh": "S!$C$1"}, sheets)
    with pytest.raises(BadInput, match="The workbook is as it was"):
        seat.desk().apply(edits)
    assert seat.contents() == before
    assert seat.desk().snapshot().names == names
    assert seat.document.cell("Out!B1").CellBackColor == 0x1F3864
    assert len(seat.charts("Out")) == 1


@pytest.mark.parametrize("guarded, words", [("sheet", "Out is protected"), ("book", "structure")])
def test_protection_stops_a_result_sheet(sit, guarded, words):
    seat = sit({"Out": {"A1": 1}})
    (seat.document.sheet("Out") if guarded == "sheet" else seat.document.uno).protect("")
    with pytest.raises(BadInput, match=words):
        seat.desk().apply(Edits(sheets=[results([])]))
    assert seat.values("Out!A1") == [1]


def test_the_numbers_stay_when_the_drawing_fails(sit, monkeypatch):
    seat = sit({"S": {"A1": 1}})
    desk = seat.desk()
    monkeypatch.setattr(desk, "_decorate", lambda result: 1 / 0)
    desk.apply(Edits(sheets=[results(["line"])]))
    assert seat.values("Out!A2:D2") == ["a", -2, 1, -1]
    (warning,) = desk.warnings
    assert "missing from Out" in warning
