"""The Solve button, where the program finds values by a search of its own or leaves rows out."""

import pytest

MULTIPLIER = {"A1": 100, "B1": "=B2+A1", "B2": "=50+0.5*B1", "C1": "=B1-1000"}
NAMES = {"Variables": "S!$A$1", "Residuals": "S!$C$1"}


@pytest.mark.parametrize("names", [NAMES, None])
def test_a_circular_reference_with_iteration_off_and_then_on(sit, names):
    seat = sit({"S": MULTIPLIER}, names)
    message = seat.press("solve")
    assert message.startswith("Solved") and "Excel needs iterative calculation" in message
    assert seat.values("S!A1") == pytest.approx([450 if names else 100]) and not seat.ok
    seat.document.uno.IsIterationEnabled = True
    seat.document.uno.calculateAll()
    message = seat.press("solve")
    assert message.startswith("Solved") and seat.ok, message
    assert seat.values("S!B1") == pytest.approx([1000 if names else 300], abs=0.01)
    assert seat.contents()["S"][0][1] == "=B2+A1"


def test_a_subtotal_leaves_out_a_hidden_row(sit):
    cells = {"A1": 1, "B1": "=2*A1", "B2": 7, "B3": "=3*A1", "C1": "=SUBTOTAL(109,B1:B3)-40"}
    seat = sit({"S": cells}, NAMES)
    seat.document.sheet("S").Rows.getByIndex(1).IsVisible = False
    assert seat.press("solve").startswith("Solved") and seat.ok
    assert seat.values("S!A1") == pytest.approx([8])


def test_goal_seek_on_a_rate_of_return_passes_the_cross_check(sit):
    seat = sit({"S": {"A1": 200, "B1": "=-A1", "B2": 100, "B3": 150, "C1": "=IRR(B1:B3)"}})
    assert seat.verb("seek", targets="S!C1=0.12", by="S!A1").warnings == []
    assert seat.values("S!A1") == pytest.approx([100 / 1.12 + 150 / 1.12**2])
