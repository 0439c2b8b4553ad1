"""Random formulas must give what LibreOffice gives."""

import math
import random

import openpyxl
import pytest

from harness import libreoffice
from pysolver.book.address import a1, parse_area
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.calculator import recalculate
from pysolver.engine.compiler.functions import every_function
from tests.support.books import snapshot, write_book
from tests.support.random_formulas import random_sheet


def agree(ours, theirs):
    """LibreOffice has other codes for some errors, so any error matches any other."""
    if theirs.data_type == "e" or isinstance(ours, ErrorValue):
        return theirs.data_type == "e" and isinstance(ours, ErrorValue)
    if isinstance(ours, str) or isinstance(theirs.value, str | None):
        return ours == (theirs.value or "")
    return math.isclose(ours, theirs.value, rel_tol=1e-10, abs_tol=1e-12)


def disagreements(seed, shapes, folder):
    cells = random_sheet(seed, shapes)
    (judged,) = libreoffice.recalculate(
        [write_book(folder / "r.xlsx", {"S": cells})], folder / "lo"
    )
    theirs = openpyxl.load_workbook(judged, data_only=True)["S"]
    ours = {a1(*place): value for place, value in recalculate(snapshot({"S": cells}))["S"].items()}
    assert len(ours) > 8 * shapes
    assert sum(isinstance(value, ErrorValue) for value in ours.values()) < len(ours) / 3
    return [
        (cell, cells[cell], value, theirs[cell].value)
        for cell, value in ours.items()
        if not agree(value, theirs[cell])
    ]


def test_random_formulas_agree_with_libreoffice(tmp_path):
    assert disagreements(seed=1, shapes=1500, folder=tmp_path) == []


ANY_ARGUMENT = [
    *("A@", "B@", "C@", "D@", "E@", "G@", "H@", "$A$3", "~", "~", "0", "-1", "1E300", "1E999", ""),
    *('"fig"', '""', '"*"', "TRUE", "#N/A", "nosuch", "{1,2}", "{1,2;3,4}", '{"a";2}', "A:A"),
    *("A@:C@", "$A$1:$A$8", "$A$1:$B$2", "A$1:A@", "(A@,$F$1:$F$3)", "$A$1:$A$3*A@", "ROW()"),
]


def any_call(chance, depth):
    name = chance.choice(
        [*sorted(every_function()), "MYMACRO", *["IF", "INDEX", "OFFSET", "CHOOSE"] * 5]
    )
    _, fewest, most = every_function().get(name, (None, 0, 3))
    arguments = [
        any_call(chance, depth - 1)
        if depth and chance.random() < 0.4
        else chance.choice(ANY_ARGUMENT)
        for _ in range(chance.randint(fewest, min(most, fewest + 3)))
    ]
    return f"{name}({','.join(arguments)})"


@pytest.mark.parametrize("dynamic_arrays", [False, True])
def test_any_arguments_give_the_same_in_a_column_as_alone(dynamic_arrays, seed=1, count=250):
    """Also shows that no misuse of a function raises an exception."""
    chance, table = random.Random(seed), random_sheet(seed, shapes=0)

    def computed(cells):
        book = snapshot({"S": table | cells})
        book.dynamic_arrays = dynamic_arrays
        fresh = recalculate(book)["S"]
        return [fresh.get(parse_area(cell)[1:3]) for cell in cells]

    for _ in range(count):
        shape = any_call(chance, depth=2)
        column = {
            f"J{row}": "=" + shape.replace("@", str(row)).replace("~", str(chance.randint(0, 3)))
            for row in (1, 2, 5)
        }
        alone = [computed({cell: formula})[0] for cell, formula in column.items()]
        assert computed(column) == alone, column
