"""Buttons that write whole sheets give, live, what the command line writes into a file."""

from pathlib import Path

import pytest

import pysolver
import workbook
from tests.support.books import rows

TABLE = Path(__file__).parents[3] / "examples/own-data/invented_table.csv"
TARGETS = ["Target", 8, 32]


def test_run_scenarios_writes_the_same_compares(sit, tmp_path):
    model = workbook.models()[0].path
    pysolver.run(model, output=tmp_path / "run.xlsx")
    seat = sit(model)
    before = seat.contents()

    assert "CompaRes" in seat.press("run_scenarios") and seat.ok

    seat.assert_shows(tmp_path / "run.xlsx", "CompaRes")
    assert seat.charts("CompaRes") and seat.contents()["VarSimu"] == before["VarSimu"]


def test_balance_meets_the_targets_on_a_new_sheet(sit):
    table = rows([None, "a", "b", "Target"], ["r", 1, 1, 30], ["s", 1, 1, 10], TARGETS)
    seat = sit({"S": table})
    seat.document.cell("S!A2").String = "=1+1"
    seat.document.select("S!A1:D4")

    seat.press("balance_selection", "Choose by")

    name = seat.document.view.ActiveSheet.Name
    balanced = [list(row) for row in seat.document.range(f"'{name}'!A1:C40").DataArray]
    first = next(row for row in balanced if row[0] == "=1+1")
    # With a uniform start, RAS gives each cell its row's total times its column's share.
    assert name != "S" and first[1:] == pytest.approx([30 * 8 / 40, 30 * 32 / 40])


def test_balance_holds_a_cell_that_is_cut_out_of_the_selection(sit):
    seat = sit({"S": rows([None, "a", "b", "Target"], ["r", 1, 1, 30], ["s", 1, 1, 10], TARGETS)})
    seat.document.select("S!A1:D2", "S!A3", "S!C3:D3", "S!A4:D4")
    seat.press("balance_selection", "RAS")
    found = [row[:3] for row in seat.contents_shown("Balanced") if row[0] in ("r", "s")]
    assert [*found[0][1:], *found[1][1:]] == pytest.approx([7, 23, 1, 9])


def test_travel_times_take_the_new_link_and_can_be_undone(sit):
    sheets = {
        "Old": rows(["Győr", "Pécs", "Eger"], [0.4, 2, 3], [2, 0.7, 4.5], [3, 4.5, 0.8]),
        "New": {"E1": "the new times"},
        "Links": rows(["From", "To", "Hours"], ["Győr", "Eger", "=3/2"]),
    }
    names = {
        "Travel_Times": "Old!$A$2:$C$4",
        "Travel_Times_New": "New!$A$1:$C$3",
        "Travel_Links": "Links!$A$1:$C$1",
    }
    seat = sit(sheets, names)
    assert "New!A1:C3" in seat.press("update_travel_times") and seat.ok
    assert seat.values("New!A1:C3") == [0.4, 2, 1.5, 2, 0.7, 3.5, 1.5, 3.5, 0.8]
    seat.press("undo_solve")
    assert seat.values("New!A1:C3") == [""] * 9


def test_new_model_builds_on_the_users_table(sit, office, tmp_path):
    mapping = tmp_path / "Ann's R&D mapping.csv"
    sectors = {"A01": "FOOD", "C10-12": "FOOD", "C26": "MACHINERY", "O": "REST", "U": "REST"}
    lines = [f"CPA_{code},{sector}," for code, sector in sectors.items()]
    mapping.write_text(
        "\n".join(["Code,Sector,Energy", *lines, "CPA_B,FUEL,yes", "CPA_D,FUEL,yes"])
    )
    seat = sit({"S": {"A1": 1}})
    message = seat.press("new_model", "cgemini", "My own table, with", str(TABLE), str(mapping))
    assert seat.ok, message
    (new,) = [each for each in office.documents() if each.uno.Sheets.hasByName("Acta")]
    assert not new.uno.hasLocation()
    assert new.uno.NamedRanges.getByName("TotalResidual").ReferredCells.Value < 1e-15
    # The output of CPA_C26, which the mapping calls MACHINERY.
    assert any(2100 in row for row in new.range("VarSimu!A1:L300").DataArray if row[0] == "X")
    assert any("MACHINERY" in row for row in new.range("VarSimu!A1:L300").DataArray)
