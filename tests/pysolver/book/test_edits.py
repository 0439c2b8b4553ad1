import pytest

from pysolver.book.address import Cell
from pysolver.book.edits import Edits, edited
from pysolver.engine.calculator import recalculate
from pysolver.errors import BadInput
from tests.support.books import snapshot


def test_a_redefined_name_ends_the_trust_in_values_that_came_from_it():
    cells = {"A1": 1, "A2": 2, "B1": "=MYSTERY(outer)", "B2": "=MYSTERY(A1)"}
    book = snapshot({"S": cells}, {"rate": "S!$A$1", "outer": "rate"})
    book.sheets["S"].values |= {(1, 2): 7.0, (2, 2): 8.0}
    assert recalculate(book) == {}
    assert recalculate(edited(book, Edits(names={"rate": "S!$A$2"}))) == {"S": {(1, 2): None}}


def test_copies_keep_their_formula_when_the_master_is_overwritten():
    book = snapshot({"S": {"B1": "=A1*2"}})
    book.sheets["S"].copies[2, 2] = (1, 2)
    after = edited(book, Edits({Cell("S", 1, 2): 5.0}))
    assert after.formula(Cell("S", 2, 2)) == "A2*2" and after.formula(Cell("S", 1, 2)) is None
    assert book.formula(Cell("S", 1, 2)) == "A1*2"


def test_part_of_an_array_formula_cannot_be_changed():
    with pytest.raises(BadInput, match="S!A1:A2"):
        edited(snapshot({"S": {"A1:A2": "{=B1:B2}"}}), Edits({Cell("S", 2, 1): 5.0}))
