"""The Solve and Check buttons on the models that Solver has saved."""

import pytest

from tests.support.solver import posed, stored


def test_the_active_sheets_model_is_optimised_and_the_program_agrees(sit):
    cells, names = posed("max", "A1^0.3*A2^0.7", [1, 1], "2*A1+5*A2 <= 1E+9", neg=1)
    rules = ("$C$1", "<=", "4.5"), ("$A$1:$A$2", "int", "integer")
    names |= stored("$A$1,$A$2", *rules, sheet="T", opt="$B$1", typ=1, neg=1)
    seat = sit({"S": cells, "T": {"B1": "=3*A1+2*A2", "C1": "=A1+A2"}}, names)

    assert "is not the best" in seat.press("check") and not seat.ok
    said = seat.press("solve")
    assert said.startswith("Maximised S!Z1") and "shadow price" in said and seat.ok
    assert seat.values("S!A1:A2") == pytest.approx([1.5e8, 1.4e8])
    assert "a local optimum" in seat.press("check") and seat.ok

    seat.document.select("T!D5")
    assert seat.press("solve").startswith("Maximised T!B1 to 12") and seat.ok
    assert seat.values("T!A1:A2") == [4, 0]
