"""Buttons that write whole sheets give, live, what the command line writes into a file."""

import pytest

import pysolver
import workbook
from pysolver.xlsx.host import FileHost
from tests.support.books import rows


def test_run_scenarios_writes_the_same_compares(sit, tmp_path):
    model = workbook.models()[0].path
    pysolver.run(model, output=tmp_path / "run.xlsx")
    expected = FileHost(tmp_path / "run.xlsx").snapshot().sheets["CompaRes"].values
    seat = sit(model)
    before = seat.contents()

    assert "CompaRes" in seat.press("run_scenarios") and seat.ok

    shown = seat.document.range("CompaRes!A1:BZ400").DataArray
    numbers = {place: value for place, value in expected.items() if isinstance(value, float)}
    assert len(numbers) > 100
    found = {(row, column): shown[row - 1][column - 1] for row, column in numbers}
    assert found == pytest.approx(numbers, rel=1e-8, abs=1e-8)
    assert seat.charts("CompaRes") and seat.document.view.ActiveSheet.Name == "CompaRes"
    assert seat.contents()["VarSimu"] == before["VarSimu"]


def test_balance_meets_the_targets_on_a_new_sheet(sit):
    table = rows([None, "a", "b", "Target"], ["r", 1, 1, 30], ["s", 1, 1, 10], ["Target", 8, 32])
    seat = sit({"S": table})
    seat.document.cell("S!A2").String = "=1+1"
    seat.document.select("S!A1:D4")

    seat.press("balance_selection", "Choose by")

    name = seat.document.view.ActiveSheet.Name
    balanced = [list(row) for row in seat.document.range(f"'{name}'!A1:C40").DataArray]
    first = next(row for row in balanced if row[0] == "=1+1")
    # With a uniform start, RAS gives each cell its row's total times its column's share.
    assert name != "S" and first[1:] == pytest.approx([30 * 8 / 40, 30 * 32 / 40])
