import random
import re
import sys

import openpyxl
import pytest
import xlsxwriter

from harness.libreoffice import recalculate
from pysolver.book.address import Cell
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import ErrorValue
from pysolver.errors import BadInput
from pysolver.formats.xlsx.host import FileHost
from pysolver.formats.xlsx.reader import read_snapshot
from tests.pysolver.formats.xlsx.handmade import (
    SHEET,
    book_parts,
    parts_of,
    save,
    save_rows,
    worksheet,
)
from tests.support.ooxml import findings

OTHER = "Bob's & Ő"
SHARED = (
    '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="shared" ref="B1:B3" si="0">A1*2</f><v>2</v>'
    '</c></row><row r="2"><c r="A2"><v>2</v></c><c r="B2"><f t="shared" si="0"/><v>4</v></c></row>'
    '<row r="3"><c r="A3"><v>3</v></c><c r="B3"><f t="shared" si="0"/><v>6</v></c></row>'
)
CHAIN = '<c r="B1" i="1"/><c r="B2"/><c r="B3"/>'


def cached(path, sheet="S"):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def test_libreoffice_helper_does_not_trust_cached_values(tmp_path):
    path = tmp_path / "lie.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("S").write_formula("A1", "=1+1", None, 77)
    parts = parts_of(path)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    assert cached(save(tmp_path, parts, path.name)) == [(77,)]
    assert cached(recalculate([path], tmp_path / "fresh")[0]) == [(2,)]


def test_other_parts_survive_byte_for_byte(rich_book):
    before = parts_of(rich_book)
    FileHost(rich_book).apply(Edits({Cell("Model", 1, 1): 0.1}, computed={"Model": {(1, 2): 0.3}}))
    after = parts_of(rich_book)
    model = "xl/worksheets/sheet1.xml"
    assert list(after) == list(before)
    assert [name for name in before if before[name] != after[name]] == [model]
    assert re.sub(rb"<v>.*?</v>", b"", after[model]) == re.sub(rb"<v>.*?</v>", b"", before[model])
    assert cached(rich_book, "Model")[0][:2] == (0.1, 0.3)


def test_cached_values_are_worked_out_as_libreoffice_does(rich_book, tmp_path):
    old_findings = findings(rich_book)
    FileHost(rich_book).apply(
        Edits({Cell("Model", 1, 1): 5.0}, {Cell("Model", 4, 1): "SUM(C1:C2)"})
    )
    (fresh,) = recalculate([rich_book], tmp_path / "fresh")
    assert cached(rich_book, "Model")[3][0] == 80
    for sheet in ("Model", OTHER):
        assert cached(rich_book, sheet) == cached(fresh, sheet)
    assert findings(rich_book) == old_findings


def test_text_stays_text(rich_book, tmp_path):
    texts = ["=1+1", "007", " padded ", "a<b&c>", "two\nlines", "_x0041_", "\x01😀", "plain rich"]
    values = {Cell("Model", 9, column): text for column, text in enumerate(texts, 1)}
    old_findings = findings(rich_book)
    FileHost(rich_book).apply(Edits(values, computed={}))
    for path in (rich_book, *recalculate([rich_book], tmp_path / "fresh")):
        book = read_snapshot(path)
        assert [(book.value(c), book.formula(c)) for c in values] == [(t, None) for t in texts]
    assert openpyxl.load_workbook(rich_book, rich_text=True)["Model"]["H9"].value == "plain rich"
    assert findings(rich_book) == old_findings


def test_formats_are_kept_and_inherited(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        sheet.write("A1", "text", book.add_format({"num_format": "0.0"}))
        sheet.write("A2", 1, book.add_format({"num_format": "0.00"}))
        sheet.set_column("C:C", 9, book.add_format({"num_format": "0.000"}))
        sheet.set_row(4, None, book.add_format({"num_format": "0.0000"}))
    values = {(1, 1): 1.0, (2, 1): None, (3, 3): 1.0, (5, 3): 1.0}
    FileHost(path).apply(Edits({Cell("S", *p): v for p, v in values.items()}, computed={}))
    sheet = openpyxl.load_workbook(path)["S"]
    assert [sheet.cell(*p).number_format for p in values] == ["0.0", "0.00", "0.000", "0.0000"]
    assert {p: sheet.cell(*p).value for p in values} == values
    assert openpyxl.load_workbook(path, read_only=True)["S"].calculate_dimension() == "A1:C5"


def test_overwriting_a_shared_formula_keeps_its_copies(tmp_path):
    path = save_rows(tmp_path, SHARED, chain=CHAIN)
    FileHost(path).apply(Edits({Cell("S", 1, 2): 9.0}, computed={}))
    assert [row[1] for row in openpyxl.load_workbook(path)["S"].values] == [9, "=A2*2", "=A3*2"]
    assert cached(path) == [(1, 9), (2, 4), (3, 6)]
    assert not any(b"calcChain" in name.encode() + text for name, text in parts_of(path).items())


def test_the_calculation_chain_stays_while_it_is_true(tmp_path):
    path = save_rows(tmp_path, SHARED, chain=CHAIN)
    computed = {"S": {(1, 2): 10.0, (2, 2): 7.0}}
    FileHost(path).apply(Edits({Cell("S", 1, 1): 5.0}, {Cell("S", 2, 2): "7"}, computed=computed))
    assert cached(path) == [(5, 10), (2, 7), (3, 6)]
    assert "xl/calcChain.xml" in parts_of(path)
    assert b"fullCalcOnLoad" not in parts_of(path)["xl/workbook.xml"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (" a<b ", " a<b "),
        (False, False),
        (ErrorValue.DIV0, "#DIV/0!"),
        (float("nan"), "#NUM!"),
        (float("-inf"), "#NUM!"),
        (None, None),
    ],
)
def test_a_cached_value_may_change_its_type_and_back(tmp_path, value, expected):
    path = save_rows(tmp_path, SHARED)
    host = FileHost(path)
    host.apply(Edits(computed={"S": {(2, 2): value}}))
    assert cached(path)[1] == (2, expected)
    assert (b'fullCalcOnLoad="1"' in parts_of(path)["xl/workbook.xml"]) == (value is None)
    host.apply(Edits(computed={"S": {(2, 2): 4.5, (3, 2): 6.5}}))
    assert cached(path) == [(1, 2), (2, 4.5), (3, 6.5)]
    assert host.snapshot().sheets["S"].copies == {(2, 2): (1, 2), (3, 2): (1, 2)}


def test_cells_that_an_array_fills_are_added(tmp_path):
    rows = '<row r="1"><c r="A1" cm="1"><f t="array" ref="A1:B2">1</f><v/></c></row>'
    path = save_rows(tmp_path, rows)
    FileHost(path).apply(Edits(computed={"S": {(1, 1): 1.0, (1, 2): "b", (2, 1): 3.0}}))
    assert cached(path) == [(1, "b"), (3, None)]
    assert b'cm="1"' in parts_of(path)[SHEET]


def test_an_empty_sheet_takes_cells(tmp_path):
    path = save(tmp_path, book_parts(worksheet("").replace("></sheetData>", "/>")))
    FileHost(path).apply(Edits({Cell("S", 2, 1): "b", Cell("S", 1, 1): "a"}, computed={}))
    assert cached(path) == [("a",), ("b",)]


def test_names_are_defined_and_redefined_in_the_whole_book_only(rich_book):
    FileHost(rich_book).apply(Edits(names={"RATE": "Model!$B$1", "New": '"<"'}, computed={}))
    book = openpyxl.load_workbook(rich_book)
    assert {n: d.value for n, d in book.defined_names.items()} == {
        "RATE": "Model!$B$1",
        "New": '"<"',
    }
    assert book[OTHER].defined_names["Rate"].value == "Model!$A$1"


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (Edits({Cell("Model", 1, 1): float("nan")}), "Model!A1 cannot hold nan"),
        (Edits({Cell("Model", 1, 1): "x" * 40_000}), "32,767"),
        (Edits(formulas={Cell("Model", 1, 1): "1+" * 5000 + "1"}), "8,192"),
        (Edits({Cell("Model", 2, 3): 1.0}), "array formula"),
        (Edits({Cell("Picture", 1, 1): 1.0}), "no sheet called Picture"),
        (Edits({Cell("Model", 0, 1): 1.0}), "outside"),
        (Edits({Cell(OTHER, 1, 2): 1.0}), "heading of the table Sales"),
    ],
)
def test_edits_that_would_spoil_the_file_are_refused(rich_book, edits, message):
    before = rich_book.read_bytes()
    with pytest.raises(BadInput, match=message):
        FileHost(rich_book).apply(edits)
    assert rich_book.read_bytes() == before


def test_random_edits_across_blocks_land_exactly_and_in_order(tmp_path):
    chance = random.Random(1)
    path = tmp_path / "long.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        for row in range(2, 9000, 2):
            sheet.write(row, 1, row)
            sheet.write_formula(row, 3, f'=IF(B{row + 1}>0,1,"v>")', None, 1)
    host = FileHost(path)
    extremes = [5e-324, sys.float_info.max, -1 / 3, 1e22, 0.1]
    for choices in (extremes, [*extremes, None, "text", True, ErrorValue.NA]):
        cells = [Cell("S", chance.randint(1, 9100), chance.randint(1, 5)) for _ in range(900)]
        if choices is extremes:
            cells = [cell for cell in cells if not host.snapshot().formula(cell)]
        values = {cell: chance.choice(choices) for cell in cells}
        expected = edited(host.snapshot(), Edits(values)).sheets["S"]
        computed = {position: chance.gauss(0, 1e5) for position in expected.formulas}
        host.apply(Edits(values, computed={"S": computed}))
        sheet = read_snapshot(path).sheets["S"]
        assert sheet.values == expected.values | computed
        assert sheet.formulas == expected.formulas
        assert list(sheet.values) == sorted(sheet.values)
    assert cached(path)[2][3] == computed[3, 4]
