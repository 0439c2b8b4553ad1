"""Keys are read from labels in our layout and in the layouts that people use."""

import pytest

from pysolver.book.address import Cell, parse_area
from pysolver.engine.calculator import Calculator
from pysolver.errors import UnknownKey
from pysolver.keys.lookup import Keys
from tests.support.books import rows, snapshot

OURS = rows(
    ["Parameters of this run"],
    ["Symbol", "Index", "Meaning"],
    [None, None, None, "Value"],
    ["TG", None, "spending", 5, None, None, "=D4*2"],
    ["capital", None, "How capital moves", "mobile"],
    ["CEL", None, "An elasticity", 0.8],
    [None, None, None, "C", "I", None, "C", "I"],
    ["M", "RAW", "Imports by use", 1, 2, None, "=D8", "=E8"],
    ["M", "Market services", "Imports by use", 3, 4],
    ["F", "r1,r2", "A flow", 5, 6],
)


class Book:
    def __init__(self, sheets, names=None):
        self.calculator = Calculator(snapshot(sheets, names))
        self.keys = Keys(self.calculator)

    def key(self, address):
        area = parse_area(address, "S")
        return self.keys.key(self.calculator.cells.node(Cell(area.sheet, area.top, area.left)))

    def find(self, key):
        return [str(cell) for cell in self.calculator.cells.cells(self.keys.find(key))]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            OURS,
            {
                "D4": "TG",
                "G4": "S!G4",
                "D5": "capital",
                "D6": "CEL",
                "E8": "M[RAW,I]",
                "G8": "S!G8",
                "D9": "M[Market services,C]",
                "E10": "F[r1,r2,I]",
            },
        ),
        (rows(["x", 1], ["y =", 2], ["Price of wheat", 3]), {"B1": "x", "B2": "y", "B3": "S!B3"}),
        (rows(["Price of wheat", "p", 1], ["w", "wage", 2]), {"C1": "p", "C2": "w"}),
        (rows([None, "agr", "ind"], ["p", 1, 2], ["w", 3]), {"C2": "p[ind]", "B3": "w"}),
        (rows(["p", "agr", 1], ["p", "ind", 2]), {"C1": "p[agr]", "C2": "p[ind]"}),
        (rows(["p[agr]", 1], ["p[ind, 2]", 2]), {"B1": "p[agr]", "B2": "p[ind,2]"}),
        (rows(["A", "agr", "ind"], ["agr", 1, 2], ["ind", 3, 4]), {"C2": "A[agr,ind]"}),
        (
            rows([None, None, "C", "I"], ["M", "a", 1, 2], [None, "b", 3, 4], [None, "c", 5, 6]),
            {"C2": "M[a,C]", "D3": "M[b,I]", "C4": "M[c,C]"},
        ),
        (rows(["Name", "Value", "Residual"], ["x", 1, "=B2^2"]), {"B2": "x", "C2": "x[Residual]"}),
        (rows(["x", 1, "=B1^2-2"]), {"B1": "x", "C1": "S!C1"}),
        (rows(["Source", "KSH 2010"], ["UNIT", 1], ["x", 2]), {"B2": "UNIT", "B3": "x"}),
        (rows(["Description", "Symbol", "Value"], ["wage", "w", 1]), {"C2": "w"}),
        (rows(["x", "y"], [1, 2]), {"A2": "x", "B2": "y"}),
        (rows(["x", 1, None, "y", 2]), {"B1": "x", "E1": "y"}),
        (rows([None, '="a"&"gr"', "ind"], ["p", 1, 2]), {"B2": "p[agr]"}),
        (rows(["α", 1], ["ár", 2]), {"B1": "α", "B2": "ár"}),
    ],
)
def test_a_cell_gets_its_key_and_the_key_finds_the_cell(cells, expected):
    book = Book({"S": cells})
    assert {address: book.key(address) for address in expected} == expected
    for address, key in expected.items():
        assert book.find(key) == [f"S!{address}"]


def test_a_symbol_finds_all_its_elements_and_nothing_beside_them():
    assert Book({"S": OURS}).find("M") == ["S!D8", "S!E8", "S!D9", "S!E9"]


def test_indices_left_out_at_the_end_stand_for_all_their_elements():
    assert Book({"S": OURS}).find("M[RAW]") == ["S!D8", "S!E8"]


def test_a_block_gives_its_meaning_once():
    book = Book({"S": {address: v for address, v in OURS.items() if address != "C9"}})
    assert book.keys.label(book.keys.find("M")[-1]) == "Imports by use"


def test_keys_survive_inserted_rows_and_columns():
    book = Book({"S": rows([None, None, "agr", "ind"], [], [None, "p", 1, 2], top=7)})
    assert book.find("p[ind]") == ["S!D9"]


def test_a_switch_beside_its_name_can_be_found_without_a_heading():
    assert Book({"S": rows(["x", 1], ["mode", "fast"])}).find("mode") == ["S!B2"]


def test_letter_case_matters_only_where_it_tells_symbols_apart():
    book = Book({"S": rows(["p", 1], ["P", 2], ["Tax", 3])})
    assert [book.find(key) for key in ("p", "P", "tax")] == [["S!B1"], ["S!B2"], ["S!B3"]]


def test_without_labels_a_cell_goes_by_its_defined_name():
    book = Book({"S": {"C3": 1}, "My sheet": {"A1": 2}}, {"rate": "S!$C$3"})
    assert book.key("C3") == "rate"
    assert book.find("rate") == ["S!C3"]
    assert book.find("'My sheet'!A1") == book.find("My sheet!A1") == ["'My sheet'!A1"]


def test_parsimu_comes_before_data_unless_the_sheet_is_named():
    book = Book({name: rows(["TXM", 1]) for name in ("Data", "ParBase", "ParSimu")})
    assert book.find("TXM") == ["ParSimu!B1"]
    assert book.find("Data!TXM") == ["Data!B1"]


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("CELL", r"Did you mean CEL\?"),
        ("M[RAWW,C]", r"Did you mean M\[RAW,C\]"),
        ("Sheet9!A1", "no sheet Sheet9"),
        ("S!Z99", "holds no value"),
        ("M[", "is not a key"),
    ],
)
def test_a_wrong_key_gets_help(key, message):
    with pytest.raises(UnknownKey, match=message):
        Book({"S": OURS}).find(key)


def test_a_label_that_stands_twice_is_refused_with_both_addresses():
    with pytest.raises(UnknownKey, match="S!B1 and S!B3"):
        Book({"S": rows(["x", 1], [], ["x", 2])}).find("x")
