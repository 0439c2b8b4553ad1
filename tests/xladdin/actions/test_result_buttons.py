"""The buttons of the Data group, live."""

import pytest

from tests.support.books import rows

TARGETS = ["Target", 8, 32]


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
