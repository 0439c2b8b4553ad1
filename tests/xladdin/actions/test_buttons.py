"""Each button, pressed in Calc and in the stand-ins for Excel on Windows and on the Mac."""

import math

import pytest

import pysolver
import workbook
from pysolver.book.address import Cell
from pysolver.formats.xlsx.host import FileHost
from tests.support.books import rows
from tests.support.seats import mac_too

CGEMINI = workbook.models()[0].path

# x * y = 12 and y - x = 1, on a sheet whose name needs quoting.
SHEET = "Ann's R&D"
AT = "'Ann''s R&D'!"
MARKET = {
    SHEET: rows(
        ["x", 1, None, "=B1*B2-B4"],
        ["y", 5, None, "=B2-B1-1"],
        ["z", 7, None, "=B3^2-B2"],
        ["area", 12],
    )
}
NAMES = {"Variables": f"{AT}$B$1:$B$3", "Residuals": f"{AT}$D$1:$D$3"}
SPLIT = {**NAMES, "Variables": f"{AT}$B$1,{AT}$B$3", "Variables_y": f"{AT}$B$2"}
SPLIT |= {"Broken": "#REF!", "Constant": "0.5"}
UNKNOWNS, START, ANSWER = f"{AT}B1:B3", [1, 5, 7], pytest.approx([3, 4, 2], abs=1e-12)


def with_cells(**cells):
    return {SHEET: MARKET[SHEET] | cells}


def test_cgemini_gets_the_command_lines_answer_and_only_unknowns_change(sit, tmp_path):
    seat = sit(CGEMINI)
    symbols = seat.values("ParSimu!A1:A300")
    seat.document.cell(f"ParSimu!D{symbols.index('PWM') + 1}").Value = 1.1
    saved = seat.document.save(tmp_path / "edited.xlsx")
    before = seat.contents()
    assert seat.values("Acta!J1")[0] > 1e-3

    assert seat.press("solve").startswith("Solved 307 equations") and seat.ok

    assert seat.values("Acta!J1")[0] < 1e-15
    sheets = FileHost(saved).snapshot().sheets
    assert len(seat.calls) < 15 * len(sheets), "there are 307 unknowns and thousands of formulas"
    after = seat.contents()
    assert [name for name in before if before[name] != after[name]] == ["VarSimu"]
    expected = pysolver.solve(saved, dry_run=True).values
    found = pysolver.solve(seat.document.save(tmp_path / "solved.xlsx"), dry_run=True).values
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-9)

    assert "back at the benchmark" in seat.press("reset")
    assert seat.values("Acta!J1")[0] < 1e-15
    assert seat.contents()["ParSimu"] != before["ParSimu"]
    assert "Reset to benchmark" in seat.press("undo_solve")
    assert seat.contents() == after


@mac_too
def test_solve_shows_progress_and_undo_goes_back_step_by_step(sit):
    seat = sit(MARKET, SPLIT)
    seat.press("solve")
    assert seat.values(UNKNOWNS) == ANSWER
    assert any(str(line).startswith("cgesheet: ") for line in seat.person.status_lines)
    first = seat.values(UNKNOWNS)
    seat.document.cell(f"{AT}B4").Value = 72
    seat.press("solve")
    assert seat.values(UNKNOWNS) == pytest.approx([8, 9, 3])

    seat.press("undo_solve")
    assert seat.values(UNKNOWNS) == first
    seat.press("undo_solve")
    assert seat.values(UNKNOWNS) == START
    assert "nothing to undo" in seat.press("undo_solve")


def test_undo_passes_over_a_solve_that_was_taken_back_by_hand(sit):
    seat = sit(MARKET, NAMES)
    seat.press("solve")
    first = seat.document.range(UNKNOWNS).DataArray
    seat.document.cell(f"{AT}B4").Value = 72
    seat.press("solve")
    seat.document.range(UNKNOWNS).DataArray = first
    seat.press("undo_solve")
    assert seat.values(UNKNOWNS) == START


def test_undo_belongs_to_one_workbook(sit):
    solved, twin = sit(MARKET, NAMES), sit(MARKET, NAMES, name="Book2")
    solved.press("solve")
    twin.document.range(UNKNOWNS).setDataArray(solved.document.range(UNKNOWNS).getDataArray())
    assert "nothing to undo" in twin.press("undo_solve")
    assert twin.values(UNKNOWNS) == ANSWER


@pytest.mark.parametrize("change", ["insert a row", "overtype", "relabel"])
def test_undo_refuses_cells_that_moved_or_changed(sit, change):
    seat = sit(MARKET, NAMES)
    seat.press("solve")
    if change == "insert a row":
        seat.document.sheet(SHEET).Rows.insertByIndex(1, 1)
    else:
        seat.document.cell(f"{AT}B2" if change == "overtype" else f"{AT}A2").String = "other"
    before = seat.contents()
    assert f"{AT}B2 has been edited or moved" in seat.press("undo_solve")
    assert seat.contents() == before


def test_calls_do_not_grow_with_cells(sit):
    counts = []
    for size in (3, 300):
        sheet = rows(*([1, f"=A{row}^2-{row}"] for row in range(1, size + 1)))
        names = {"Variables": f"S!$A$1:$A${size}", "Residuals": f"S!$B$1:$B${size}"}
        seat = sit({"S": sheet}, names)
        seat.press("solve")
        assert seat.values(f"S!A{size}") == pytest.approx([math.sqrt(size)])
        counts.append(sum(call != "status" for call in seat.calls))
    assert counts[0] == counts[1]


@mac_too
def test_a_protected_sheet_is_refused_unless_the_unknowns_are_unlocked(sit):
    seat = sit(MARKET, NAMES)
    sheet, unknowns = seat.document.sheet(SHEET), seat.document.range(UNKNOWNS)
    sheet.protect("")
    assert f"{UNKNOWNS} is locked" in seat.press("solve")
    assert seat.values(UNKNOWNS) == START

    sheet.unprotect("")
    protection = unknowns.CellProtection
    protection.IsLocked = False
    unknowns.CellProtection = protection
    sheet.protect("")
    seat.press("solve")
    assert seat.values(UNKNOWNS) == ANSWER


@pytest.mark.parametrize("formula, error", [("=1/0", "#DIV/0!"), ("=NA()", "#N/A")])
@mac_too
def test_an_error_on_a_hidden_sheet_is_named(sit, formula, error):
    seat = sit({**with_cells(B4="=Hidden!C7"), "Hidden": {"C7": formula}}, NAMES)
    seat.document.sheet("Hidden").IsVisible = False
    message = seat.press("solve")
    assert "Hidden!C7" in message and error in message and not seat.ok
    assert seat.values(UNKNOWNS) == START


def test_manual_calculation_is_brought_up_to_date_and_left_manual(sit):
    # The engine takes this function's value from the program.
    seat = sit(with_cells(B4='=HEX2DEC(B5&"")', B5=1), NAMES)
    seat.document.uno.enableAutomaticCalculation(False)
    seat.document.cell(f"{AT}B5").String = "C"
    seat.press("solve")
    assert seat.ok and seat.values(UNKNOWNS) == ANSWER
    assert seat.values(f"{AT}D1:D3") == pytest.approx([0, 0, 0], abs=1e-12)
    assert not seat.document.uno.isAutomaticCalculationEnabled()


@mac_too
def test_a_write_that_fails_half_way_is_taken_back(sit, program):
    sheets = {"A": {"A1": 1, "B1": "=A1-2"}, "B": {"A1": 1, "B1": "=A1-3"}}
    names = {"Variables": "A!$A$1,B!$A$1", "Residuals": "A!$B$1,B!$B$1"}
    seat = sit(sheets, names)
    seat.refuse_writes_to("B!A1")
    assert "The workbook is as it was" in seat.press("solve")
    assert sum("write" in call for call in seat.calls) == 3
    assert seat.values("A!A1") + seat.values("B!A1") == [1, 1]
    assert seat.document.uno.isAutomaticCalculationEnabled()
    assert not seat.document.uno.hasControllersLocked()
    if program != "calc":
        excel = seat.excel.application
        assert excel.ScreenUpdating and excel.EnableEvents and excel.StatusBar is False
    assert "nothing to undo" in seat.press("undo_solve")


def test_number_formats_do_not_change_what_is_read(sit):
    seat = sit(with_cells(B4=12.000012345678), NAMES)
    for code in ("[$$-409]#,##0.00", "YYYY-MM-DD", "0%"):
        seat.document.format(f"{AT}B4", code)
        assert seat.desk().snapshot().value(Cell(SHEET, 4, 2)) == 12.000012345678


@pytest.mark.parametrize("residual", ["=B1-2", "=(B1-2)^2"])
def test_residuals_that_the_program_computes_otherwise_are_reported(sit, residual):
    sheet = {"A1": 1, "B1": "=A1*1.0001", "C1": residual.replace("2", "2.0005", 1)}
    seat = sit({"S": sheet}, {"Variables": "S!$A$1", "Residuals": "S!$C$1"})
    seat.document.format("S!B1", "0.00")
    seat.document.format("S!C1", "0.00E+00")
    seat.document.uno.CalcAsShown = True
    message = seat.press("solve")
    assert "disagrees" in message and "S!C1" in message and not seat.ok


def test_no_solution_leaves_the_workbook_alone(sit):
    seat = sit(with_cells(D3="=B3^2+1"), NAMES)
    assert "No solution" in seat.press("solve") and not seat.ok
    assert seat.values(UNKNOWNS) == START


def test_check_jumps_to_the_worst_equation(sit):
    seat = sit({"Front": {"A1": "hello"}, **with_cells(B1=3, B2=4.1)}, NAMES)
    assert "3 of 3 equations do not hold" in seat.press("check")
    assert [str(area) for area in seat.desk().selection()] == [f"{AT}D3"]


@mac_too
def test_marking_makes_a_plain_sheet_solvable(sit):
    seat = sit(MARKET)
    assert "Variables" in seat.press("solve") and not seat.ok
    seat.document.select(f"{AT}D1:D3")
    assert "holds no number" in seat.press("mark_variables")
    assert "3 formulas" in seat.press("mark_residuals")
    seat.document.select(f"{AT}B4")
    seat.press("mark_variables")
    seat.document.select(f"{AT}A1:B1", f"{AT}B3")
    assert "2 numbers" in seat.press("mark_variables", "Replace")
    seat.document.select(f"{AT}B2")
    assert seat.press("mark_variables", None) == "Cancelled."
    assert "Variables_2" in seat.press("mark_variables", "Add")
    seat.press("solve")
    assert seat.values(UNKNOWNS) == ANSWER
    seat.document.select(f"{AT}B4")
    seat.press("mark_variables", "Replace")
    names = seat.desk().snapshot().names
    assert {each.formula for each in names if "Variables" in each.name} == {f"{AT}$B$4"}


def test_a_fault_of_ours_is_a_sentence(sit, monkeypatch):
    monkeypatch.setattr(pysolver, "check", lambda desk: 1 / 0, raising=False)
    seat = sit(MARKET, NAMES)
    with pytest.raises(AssertionError, match="Traceback"):  # kept for the bug report
        seat.press("check")
    (message,) = seat.person.messages
    assert "fault of its own" in message and "Traceback" not in message
