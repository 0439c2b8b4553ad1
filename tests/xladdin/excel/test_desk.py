"""What only Excel's Desk has: boxes, Esc, the Mac's sandbox, and sheets that hide things."""

import pytest

from pysolver.book.edits import Edits
from tests.support import excel_objects
from tests.support.books import write_book
from tests.support.vba import ComError
from tests.xladdin.desk.test_desks import results
from xladdin.desk.protocol import Cancelled

ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}

on_the_mac = pytest.mark.parametrize("program", ["mac"])
on_both = pytest.mark.parametrize("program", ["windows", "mac"])


@pytest.fixture
def program():
    return "windows"


def test_esc_stops_a_solve_but_not_when_it_is_meant_for_another_program(sit):
    seat = sit(*ROOT)
    seat.excel.desktop.escape_is_down = True
    assert seat.press("solve") == "Cancelled."
    assert seat.values("S!A1") == [1] and seat.excel.application.StatusBar is False

    seat.excel.desktop.program_in_front += 1
    seat.press("solve")
    assert seat.values("S!A1") == [pytest.approx(2)]
    assert "Esc to stop" in seat.person.status_lines[-2]


def test_the_message_comes_to_the_front_on_windows(sit):
    seat = sit(*ROOT)
    seat.press("solve")
    topmost = 0x40000
    assert [style & topmost for style in seat.excel.desktop.boxes] == [topmost]


@on_the_mac
def test_the_macs_message_may_stay_open_for_an_hour(sit):
    seat = sit(*ROOT)
    seat.press("solve")
    assert [seconds >= 3600 for seconds in seat.excel.desktop.boxes] == [True]


@on_both
def test_a_choice_keeps_its_letters_and_never_passes_through_vba(sit):
    seat = sit(*ROOT)
    desk = seat.desk()
    seat.calls.clear()
    seat.person.answers = ["Přerov & 北京", None]
    assert desk.choose("Győr?", ["Győr", "Přerov & 北京"]) == 1
    with pytest.raises(Cancelled):
        desk.choose("Győr?", ["Győr"])
    assert seat.person.questions == ["Győr?"] * 2 and seat.calls == []


@on_the_mac
def test_a_new_workbook_comes_from_inside_the_macs_sandbox(sit, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "Ann"))
    seat = sit(*ROOT)
    seat.desk().open_new(write_book(tmp_path / "Fresh.xlsx", {"New": {"A1": 7}}))
    application = seat.excel.application
    container = tmp_path / "Ann/Library/Group Containers/UBF8T346G9.Office"
    assert application.template.is_relative_to(container) and not list(container.iterdir())
    assert application.ActiveWorkbook.Name == "Fresh1"
    assert application.ActiveWorkbook.document.cell("New!A1").Value == 7


@pytest.mark.parametrize("visibility", [0, 2])
def test_check_jumps_to_a_hidden_sheet_unless_the_structure_is_protected(sit, visibility):
    seat = sit(*ROOT)
    sheet = seat.book.Worksheets("S")
    sheet.Visible = visibility
    seat.document.uno.protect("")
    assert "S!B1" in seat.press("check") and sheet.Visible == visibility
    seat.document.uno.unprotect("")
    seat.press("check")
    assert sheet.Visible is True and seat.book.Selection.Address() == "$B$1"


def test_a_sheet_that_hides_its_formulas_is_named(sit):
    seat = sit(ROOT[0] | {"Secret": {"A1": 1, "A2": "=A1"}}, ROOT[1])
    cell = seat.document.cell("Secret!A2")
    protection = cell.CellProtection
    protection.IsFormulaHidden = True
    cell.CellProtection = protection
    seat.document.sheet("Secret").protect("")
    assert "Secret is protected and hides its formulas" in seat.press("solve")
    seat.document.sheet("Secret").unprotect("")
    seat.press("solve")
    assert seat.values("S!A1") == [pytest.approx(2)]


def test_an_axis_gets_its_format_in_the_users_language(sit):
    seat, sheet = sit(*ROOT), results(["column"], scale=0.001)
    seat.desk().apply(Edits(sheets=[sheet]))
    (chart,) = seat.charts("Out")
    english = "0.0%;-0.0%"
    seat.excel.macros.run("CgesheetTask", "Axis", "Book1", "Out", 2, "", "", "", english)
    assert chart.Axes(2).TickLabels.NumberFormatLocal == "0,0%;-0,0%"


@pytest.mark.parametrize("refused", [("ChartType", 4), ("DashStyle", 1)])
def test_a_chart_that_fails_costs_only_itself(sit, monkeypatch, refused):
    def set_or_refuse(self, name, value):
        if (name, value) == refused:
            raise ComError("Not today")
        vars(self)[name] = value

    monkeypatch.setattr(excel_objects.Noted, "__setattr__", set_or_refuse)
    seat = sit(*ROOT)
    desk = seat.desk()
    desk.apply(Edits(sheets=[results(["line", "column"])]))
    assert seat.values("Out!A2:D2") == ["a", -2, 1, -1]
    assert [chart.ChartType for chart in seat.charts("Out")] == [51]
    (warning,) = desk.warnings
    assert 'The chart "line" is missing from Out' in warning and "Not today" in warning
