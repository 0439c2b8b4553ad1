"""Formulas that differ only in addresses and numbers are one shape."""

import pytest

from pysolver.formula.shapes import sheet_shapes
from tests.support.books import snapshot


def shapes(cells):
    return sheet_shapes(snapshot({"S": cells}).sheets["S"])


def test_addresses_and_numbers_are_slots():
    (shape,) = shapes({"A1": "=B7*2+$C$1", "A2": "=xfd1048576*1.5E-3+D$9"})
    assert shape.address_rows.tolist() == [[7, 1], [1048576, 9]]
    assert shape.address_columns.tolist() == [[2, 3], [16384, 4]]
    assert shape.numbers.tolist() == [[2], [0.0015]]


@pytest.mark.parametrize(
    "text",
    [
        '"A1 2"',
        "'Q1 2020'!rate",
        "Q1!rate",
        "LOG10(x)",
        "XFE1",
        "A1048577",
        "tax.A1",
        "T[[Q1],[2]]",
    ],
)
def test_what_only_looks_like_an_address_or_a_number_stays(text):
    (shape,) = shapes({"A1": "=" + text})
    assert shape.text == text


def test_addresses_keep_their_formulas_from_batch_to_batch():
    rows = range(1, 9001)
    one, two = shapes({f"A{row}": f"=B{row}" + f"+C{row + 1}" * (row % 2 == 0) for row in rows})
    assert one.address_rows.tolist() == [[row] for row in rows[::2]]
    assert two.address_rows.tolist() == [[row, row + 1] for row in rows[1::2]]
