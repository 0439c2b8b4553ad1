"""Both Desks draw all of a sheet, carry the user's work through the moves, and take that back."""

import re
from dataclasses import replace

import pytest

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.edits import Edits
from pysolver.book.results import Bounds, Mark, ResultCell, ResultSheet, Style
from pysolver.errors import BadInput
from tests.support.excel_objects import Noted
from tests.support.moved import MOVES, NEW, OLD, new_layout, sheet_of, write_users_book
from xladdin.desk.history import keep_for_undo
from xladdin.desk.protocol import Cancelled

SERIES = "=SERIES(Data!$C$1,Data!$B$1:$C$1,Data!$B$2:$C$2,1)"


def area(text):
    return parse_area(text, "Out")


def test_all_of_a_sheet_is_drawn(sit, program):
    seat = sit({"S": {"A1": "a", "A2": "b"}})
    long = "x" * 9000
    cells = {(1, 1): "Title", (2, 1): "S", (2, 2): 1.0, (3, 2): "007", (4, 2): True, (5, 2): long}
    sheet = replace(
        sheet_of("Out", cells),
        fills={(1, 1): "ABCDEF"},
        merges=[area("A1:C1")],
        links={(2, 1): "S"},
        indented={(3, 2)},
        rules=[(area(f"D{row}"), f"B2>{row}", mark) for row, mark in enumerate(Mark, 1)],
        choices=[
            (area("B2"), [1.0, 2.0]),
            (area("B3"), ["007x", "a b"]),
            (area("B6"), "=S!$A$1:$A$2"),
        ],
        limits=[
            (area("C2"), Bounds(0, 1, ends_only=True)),
            (area("C3"), Bounds(0.5, strict=True)),
            (area("C4"), Bounds(0, 2.5)),
        ],
        tab_colour="00FF00",
        printed_columns=3,
    )
    sheet.cells[2, 3] = ResultCell(style=Style.INPUT, number_format="@", formula="B2+1")
    desk = seat.desk()
    desk.apply(Edits(sheets=[sheet, ResultSheet("Kept", hidden=True)]))
    assert not desk.warnings
    document, drawn = seat.document, seat.desk().snapshot().sheets["Out"]
    assert drawn.values == cells | {(2, 3): 2}
    assert {str(each): source for each, source in drawn.choices} == {
        "Out!B2": '"1,2"',
        "Out!B3": '"007x,a b"',
        "Out!B6": "S!$A$1:$A$2",
        "Out!C2": '"0,1"',
    }
    above, within = (document.cell(f"Out!{at}").Validation for at in ("C3", "C4"))
    assert (above.Operator.value, above.Formula1) == ("GREATER", "0.5")
    assert (within.Operator.value, within.Formula1, within.Formula2) == ("BETWEEN", "0", "2.5")
    assert document.range("Out!A1:C1").IsMerged
    assert document.cell("Out!A1").CellBackColor == 0xABCDEF
    if program == "calc":
        styles = document.uno.StyleFamilies["CellStyles"]
        names = [document.cell(f"Out!D{row}").ConditionalFormat[0].StyleName for row in range(1, 6)]
        assert [styles[n].CellBackColor for n in names] == [int(m.look.fill, 16) for m in Mark]
        assert document.cell("Out!A2").TextFields[0].URL == "#S.A1"
        assert document.cell("Out!B3").ParaIndent and document.cell("Out!C2").TopBorder.Color
        assert document.sheet("Out").TabColor == 0x00FF00
        assert not document.sheet("Kept").IsVisible
    else:
        out = seat.book.Worksheets("Out")
        assert [rule for _, rule in out.rules] == [f"=B2>{row}" for row in range(1, 6)]
        assert [link.SubAddress for link in out.Hyperlinks] == ["S!A1"]
        assert (out.Tab.Color, out.printed) == (0x00FF00, "Out!$A$1:$C$6")
        assert seat.book.Worksheets("Kept").Visible == 0
    seat.desk().apply(Edits(sheets=[sheet_of("Out", {(2, 2): 5.0})]))
    assert not seat.desk().snapshot().sheets["Out"].choices
    assert not document.range("Out!A1:C1").IsMerged


@pytest.fixture
def furnished(sit, program, tmp_path):
    """The stand-in for Excel loads no charts, rules or links, so they are put in by hand."""

    def open_book(more=lambda *_: None):
        seat = sit(write_users_book(tmp_path / "book.xlsx", more))
        if program != "calc":
            data, mine = map(seat.book.Worksheets, ("Data", "Mine"))
            for sheet in (data, mine):
                chart = sheet.ChartObjects.Add(0, 0, 9, 9).Chart
                chart.SeriesCollection.NewSeries().Formula = SERIES
                chart.ChartTitle.Formula = "=Data!$B$1"
            data.Hyperlinks.Add(data.Range("C1"), "https://example.org/cloth", "")
            mine.Hyperlinks.Add(mine.Range("B3"), "", "Data!C2")
            rule = Noted("FormatCondition", Type=2, AppliesTo=mine.Range("A1:A3"))
            rule.Formula1 = "=A1>Data!$C$2"
            rule.Modify = lambda _kind, _operator, text: setattr(rule, "Formula1", text)
            mine.users_rules.add(rule)
            line = mine.sparklines.add(Noted("SparklineGroup", SourceData="Data!B2:C2"))
            line.ModifySourceData = lambda text: setattr(line, "SourceData", text)
        return seat

    return open_book


def state(seat):
    """Read without the code under test, but for the cells and names."""
    document, book = seat.document, seat.desk().snapshot()
    found = {
        "sheets": sorted(book.sheets),
        "cells": {name: (s.values, s.formulas) for name, s in book.sheets.items()},
        "names": {(each.sheet, each.name): each.formula for each in book.names},
        "notes": {
            str(Cell(sheet.Name, note.Position.Row + 1, note.Position.Column + 1)): note.String
            for sheet in document.uno.Sheets
            for note in sheet.Annotations
        },
        "validations": [document.cell(f"Mine!B{row}").Validation.Formula1 for row in (1, 2)],
    }
    if hasattr(seat, "excel"):
        data, mine = map(seat.book.Worksheets, ("Data", "Mine"))
        series = [c.SeriesCollection[0] for name in ("Data", "Mine") for c in seat.charts(name)]
        return found | {
            "charts": [vars(each).get("Formula") for each in series],
            "title": seat.charts("Mine")[0].ChartTitle.Formula,
            "rule": mine.users_rules[0].Formula1,
            "links": [
                (k.Range.area.local(), k.SubAddress) for k in data.Hyperlinks + mine.Hyperlinks
            ],
            "sparkline": mine.sparklines[0].SourceData,
        }
    links = [("Data", "C1"), ("Data", "D2"), ("Mine", "B3")]
    return found | {
        "charts": [
            tuple(
                re.sub(r"(\$\w\$\d):\1", r"\1", each)
                for each in chart.EmbeddedObject.UsedRangeRepresentations
            )
            for name in ("Data", "Mine")
            for chart in seat.charts(name)
        ],
        "rule": document.cell("Mine!A1").ConditionalFormat[0].Formula1,
        "links": [
            (at, k.URL) for name, at in links for k in document.cell(f"{name}!{at}").TextFields
        ],
        "drawn": sum("Caption" not in each.ShapeType for each in document.sheet("Data").DrawPage),
    }


def old_layout():
    used = {"Data": list(NEW), "Big": [(5, 1)]}
    sheets = [sheet_of("Data", OLD), sheet_of("Terms", {(1, 1): 1.0})]
    formulas = {Cell("Mine", 1, 1): "Data!C2"}
    return Edits(formulas=formulas, sheets=sheets, dropped=["Big"], moves=MOVES.inverse(used))


def rebuild(seat, **rest):
    desk = seat.desk()
    desk.apply(new_layout(way_back=old_layout, **rest))
    assert not desk.warnings and not keep_for_undo("Rebuild", desk)


def test_the_users_work_follows_and_comes_back(furnished, program):
    seat = furnished()
    before = state(seat)
    rebuild(seat)
    after = state(seat)
    assert after["sheets"] == ["Big", "Data", "Mine"]
    assert after["notes"] == {"Data!D3": "About cloth", "Data!H9": "Aside", "Big!A5": "Far away"}
    assert after["names"] == {("Mine", "Local"): "Data!$D$3"}
    assert after["validations"] == ["$Data.$B$2:$D$2", "$Data.$D$3"]
    assert after["cells"]["Data"][0] == NEW
    assert seat.values("Mine!A1:A3") == [40, 210, 40]
    if program == "calc":
        users = ("$Data.$B$2:$D$2", "$Data.$D$2", "$Data.$B$3:$D$3")
        assert after["charts"][0] == after["charts"][2] == users
        assert '"ours"' in after["charts"][1]
        assert after["rule"] == "A1>$Data.$D$3" and after["drawn"] == before["drawn"] + 1
        assert after["links"] == [("D2", "https://example.org/cloth"), ("B3", "#Data!D3")]
    else:
        users = "=SERIES(Data!$D$2,Data!$B$2:$D$2,Data!$B$3:$D$3,1)"
        assert after["charts"] == [users, None, users] and after["title"] == "=Data!$B$2"
        assert (after["rule"], after["sparkline"]) == ("=A1>Data!$D$3", "Data!B3:D3")
        assert after["links"] == [("D2", ""), ("B3", "Data!D3")]

    solving = seat.desk()
    solving.apply(Edits({Cell("Data", 3, 2): 61.0}))
    keep_for_undo("Solve", solving)
    assert seat.press("undo_solve") == "Undone: 1 cell is back as before Solve."
    assert seat.press("undo_solve") == "Undone: the sheets are back as before Rebuild."
    del before["names"]["Terms", "Own"]
    assert state(seat) == before
    assert "nothing to undo" in seat.press("undo_solve")


def test_a_late_failure_leaves_all_as_it_was(furnished, monkeypatch):
    def stop(_result):
        raise Cancelled

    seat = furnished()
    before, desk = state(seat), seat.desk()
    monkeypatch.setattr(desk, "_decorate", stop)
    with pytest.raises(BadInput, match="The workbook is as it was"):
        desk.apply(new_layout(names={"Fresh": "Big!$A$5"}))
    assert state(seat) == before
    assert seat.desk().snapshot().sheets["Data"].choices == [(Area("Data", 2, 2, 2, 2), '"60,70"')]


def test_undo_restores_what_lost_its_cells_and_spares_later_work(furnished, program):
    def more(book, data, mine):
        data.write_comment("D3", "Orphan")
        mine.write_array_formula("F1", "{=SUM(Data!D3*2)}")
        chart = book.add_chart({"type": "pie"})
        chart.add_series({"values": "=Data!$D$3"})
        mine.insert_chart("K1", chart)

    seat, losses = furnished(more), []
    if program != "calc":
        chart = seat.book.Worksheets("Mine").ChartObjects.Add(0, 0, 9, 9).Chart
        chart.SeriesCollection.NewSeries().Formula = "=SERIES(,,Data!$D$3,1)"
    before = state(seat)
    rebuild(seat, on_loss=losses.extend)
    assert sorted(losses) == [
        "A chart on Mine reads Data!D3, which has no place left.",
        "The array formula F1 on Mine reads Data!D3, which has no place left.",
        "The note on Data!D3 loses its cell, and goes to Data!E3.",
    ]
    for cell, typed, words in (
        ("Data!F9", "1", "Data!F9 has been edited"),
        ("Mine!G1", "=$Data.C3", "Mine!G1 reads Data!C3"),
    ):
        seat.document.cell(cell).Formula = typed
        assert words in seat.press("undo_solve") and not seat.ok
        seat.document.cell(cell).Formula = ""
    seat.document.cell("Mine!G1").Formula = "=$Data.D3"
    seat.press("undo_solve")
    assert seat.document.cell("Mine!G1").Formula == "=$Data.C2"
    seat.document.cell("Mine!G1").Formula = ""
    del before["names"]["Terms", "Own"]
    assert state(seat) == before


@pytest.mark.parametrize("program", ["calc"])
@pytest.mark.parametrize(
    "more, words",
    [
        (lambda book, data, _: data.add_table("M1:N3", {"name": "Sales"}), "the table Sales"),
        (lambda book, *_: book.worksheets()[1].write_comment("A1", "x"), "the note on Terms!A1"),
    ],
)
def test_what_cannot_be_kept_is_refused_by_name(furnished, more, words):
    seat = furnished(more)
    before = seat.contents()
    with pytest.raises(BadInput, match=words):
        seat.desk().apply(new_layout())
    assert seat.contents() == before


@pytest.mark.parametrize("program", ["calc"])
def test_a_pivot_table_follows(sit):
    seat = sit({"Data": {"B1": "food", "C1": "cloth", "B2": 60, "C2": 40}, "Mine": {"A1": 1}})
    tables = seat.document.sheet("Mine").DataPilotTables
    table = tables.createDataPilotDescriptor()
    table.SourceRange = seat.document.range("Data!B1:C2").RangeAddress
    tables.insertNewByName("Spending", seat.document.cell("Mine!E5").CellAddress, table)
    seat.desk().apply(replace(new_layout(), dropped=[]))
    assert tables["Spending"].SourceRange == seat.document.range("Data!B2:D3").RangeAddress
