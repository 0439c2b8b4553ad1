"""Rows and columns that a user inserts or deletes in a real spreadsheet are no edits by hand."""

import pytest

import pysolver
import workbook
from tests.support.algebra import editing, values_of
from workbook import WorkAtRisk, rebuild_book


@pytest.fixture
def government(office, tmp_path):
    path = workbook.new("government", tmp_path / "shipped.xlsx")
    return office.open(path), values_of(path), tmp_path / "saved.xlsx"


def test_inserted_rows_and_a_column_for_a_new_sector(government):
    document, shipped, saved = government
    ind = shipped.cell("Data", "L0", "ind")
    document.sheet("Data").Columns.insertByIndex(ind.column - 1, 1)
    for name in ("Data", "ParBase", "ParSimu", "VarSimu", "Acta", "Start"):
        document.sheet(name).Rows.insertByIndex(2, 2)
    document.sheet("VarSimu").Columns.insertByIndex(0, 1)
    document.sheet("Acta").Rows.insertByIndex(20, 1)
    data = document.sheet("Data")
    for row in shipped.book["Data"].rows:
        if row[ind.column - 1].value == "ind":
            data.getCellByPosition(ind.column - 1, row[0].row + 1).String = "mine"
    data.getCellByPosition(ind.column - 1, ind.row + 1).Value = 12.5
    document.cell(
        f"Algebra!C{shipped.row('Algebra', 'm n', 1)[0].row}"
    ).String = "agr, mine, ind, ser"
    document.save(saved)
    report = rebuild_book(saved)
    assert len(report.warnings) == 1
    assert len(report.missing) == 7 + 4
    now = values_of(saved)
    assert [now.cell("Data", "L0", m).value for m in ("agr", "mine", "ind")] == [19.8, 12.5, 64.9]


def test_a_sector_is_taken_out_by_deleting_its_cells(government):
    document, shipped, saved = government
    document.sheet("Data").Columns.removeByIndex(shipped.cell("Data", "L0", "agr").column - 1, 1)
    document.sheet("Data").Rows.removeByIndex(shipped.row("Data", "IO0")[0].row - 1, 1)
    document.cell(f"Algebra!C{shipped.row('Algebra', 'm n', 1)[0].row}").String = "ind, ser"
    document.save(saved)
    assert rebuild_book(saved).warnings == []
    values = pysolver.solve(saved).values
    assert values["Y[ind]"] == pytest.approx(39.4 + 40.2 + 64.9 + 67.4 + 57.9)


def test_an_edit_is_still_found_below_an_inserted_row(government):
    document, shipped, saved = government
    row = shipped.row("Acta", "BUDGET")[0].row + 1
    document.cell(f"Acta!D{row}").Formula += "+1"
    document.sheet("Acta").Rows.insertByIndex(5, 3)
    document.save(saved)
    with editing(saved) as edit:
        edit.add(("parameter", "z", 1))
    with pytest.raises(WorkAtRisk) as refusal:
        rebuild_book(saved)
    assert list(map(str, refusal.value.cells)) == [f"Acta!D{row + 3}"]
