"""What is shown, typed back into its cell with addresses for the keys, gives the cell's value."""

import pytest

from pysolver.book.address import Cell, a1
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.calculator import Calculator
from pysolver.explaining.breakdown import Choices
from pysolver.explaining.inspection import Inspection
from pysolver.explaining.parts import Kind, words
from pysolver.explaining.reading import Formulas
from pysolver.explaining.writing import written
from pysolver.model.compilations import Compilations
from tests.support.books import snapshot
from tests.support.random_formulas import random_sheet

# These take an address or an array where the text has its value, or have no one spelling.
_NOT_TYPABLE = ("SET", "ISFORMULA", "ISBLANK", "OFFSET", "RANGE", "INTERSECT", "COLUMN", "ROWS")


def in_addresses(part):
    if part.kind is Kind.KEY:
        return words(part.address)
    return part.having(map(in_addresses, part.args))


@pytest.mark.parametrize("seed", range(3))
def test_the_formula_with_its_branches_taken_gives_the_same_number(seed):
    cells = random_sheet(seed, 60)
    book = Inspection(snapshot({"S": cells}), Compilations(), None)
    places = [Cell("S", row, column) for row in (1, 4, 8) for column in range(10, 70)]
    values = {cell: book.calculator.value(book.cells.node(cell)) for cell in places}
    typed = {}
    formulas = Formulas(book).formulas(book.cells.nodes(places).tolist())
    for cell, part in zip(places, map(Choices().settled, formulas), strict=True):
        is_number = not isinstance(values[cell], ErrorValue | str)
        if is_number and not any(each.calls(*_NOT_TYPABLE) for each in part.walk()):
            typed[cell] = "=" + written(in_addresses(part))
    again = Calculator(snapshot({"S": cells | {a1(*c.position): f for c, f in typed.items()}}))
    assert len(typed) > 80
    for cell, formula in typed.items():
        found = again.value(again.cells.node(cell))
        assert found == pytest.approx(values[cell]), (cells[a1(*cell.position)], formula)
