"""Rebuild and Undo on an open workbook, from nothing but Algebra."""

import pytest

import workbook
from pysolver.book.address import Area, Cell
from tests.support.algebra import algebra_book
from xladdin.resident.panel.verbs import VERBS


def first_figure(seat, sheet, symbol):
    cells = seat.desk().snapshot().sheets[sheet].values
    row = min(row for (row, column), value in cells.items() if column == 1 and value == symbol)
    return Cell(sheet, *min(at for at, v in cells.items() if at[0] == row and isinstance(v, float)))


@pytest.mark.parametrize("program", ["calc"])
def test_a_model_is_built_grown_solved_and_taken_back(sit, tmp_path):
    seat = sit(algebra_book(tmp_path / "book.xlsx"))
    cell = seat.document.cell
    report = seat.job(lambda bench: VERBS["rebuild"].work(bench, {}))
    assert "4 equations" in report.message and report.ok and not report.warnings
    cell(first_figure(seat, "ParSimu", "A")).Value = 2
    seat.press("solve")
    consumption = first_figure(seat, "VarSimu", "C")
    assert seat.ok and seat.values(consumption) == [pytest.approx(120)]
    cell("Scenarios!H1").Formula = f"=$VarSimu.{Area.of(consumption).local()}"

    cell("Algebra!C2").String = "oil, food, cloth"
    before = seat.contents()
    seat.press("rebuild")
    (empty,) = seat.desk().selection()
    assert not seat.ok and empty.sheet == "Data" and seat.values(empty) == [""]
    assert cell("Scenarios!H1").Value == pytest.approx(120)

    cell("Algebra!D2").String = "Edited since"
    assert "before Rebuild" in seat.job(lambda bench: VERBS["undo"].work(bench, {})).written
    cell("Algebra!D2").String = "goods"
    assert seat.contents() == before


@pytest.mark.parametrize("program", ["windows"])
def test_mistakes_and_work_at_risk_are_shown(sit, tmp_path):
    workbook.rebuild_book(path := algebra_book(tmp_path / "book.xlsx"))
    seat = sit(path)
    cell = seat.document.cell
    right = {place: cell(place).String for place in ("Algebra!C12", "Algebra!C13")}
    cell("Algebra!C12").String, cell("Algebra!C13").String = "P[I] = 1 / AA[I]", "(C[I] = 1"
    message = seat.press("rebuild")
    assert all(place in message for place in right) and not seat.ok
    assert [str(area) for area in seat.desk().selection()] == ["Algebra!C12"]

    for place, text in right.items():
        cell(place).String = text
    edited = first_figure(seat, "VarBase", "C")
    cell(edited).Formula = "=61"
    assert seat.press("rebuild", "Stop") == "Cancelled."
    assert str(edited) in seat.person.questions[-1] and seat.desk().selection() == [Area.of(edited)]
    assert seat.values(edited) == [61]
    assert "Dropped" in seat.press("rebuild", "Rebuild anyway")
    assert seat.values(edited) == [60]
