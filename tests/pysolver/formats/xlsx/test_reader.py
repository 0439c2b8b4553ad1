import datetime
import gc
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from harness.libreoffice import recalculate
from pysolver.book.address import Area, Cell
from pysolver.book.edits import Edits
from pysolver.book.snapshot import DefinedName, ErrorValue, ExcelTable
from pysolver.formats.xlsx import cells
from pysolver.formats.xlsx.host import FileHost
from pysolver.formats.xlsx.reader import read_snapshot
from tests.pysolver.formats.xlsx import handmade
from tests.pysolver.formats.xlsx.handmade import SHEET, book_parts, save, save_rows, worksheet

OTHER = "Bob's & Ő"
ROWS = (
    '<row r="1"><c r="A1"><v>1.5</v></c><c r="B1" s="0" t="s"><v>0</v></c>'
    '<c r="C1" t="str"><f>B1&amp;" &lt;é"</f><v>a &lt;é</v></c></row>'
    '<row r="2"><c r="A2" t="b"><v>1</v></c><c r="B2" t="inlineStr"><is><t> b </t></is></c>'
    '<c r="C2" s="0"/></row>'
)
VALUES = {(1, 1): 1.5, (1, 2): "a", (1, 3): "a <é", (2, 1): True, (2, 2): " b "}
STRINGS = "<si><t>a</t></si>"


def sheet_of(folder, rows, **options):
    return read_snapshot(save_rows(folder, rows, **options)).sheets["S"]


def prefixed(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize("saved_again", [False, True], ids=["XlsxWriter", "LibreOffice"])
def test_everything_in_a_real_book_is_read(rich_book, tmp_path, saved_again):
    path = recalculate([rich_book], tmp_path / "again")[0] if saved_again else rich_book
    book = read_snapshot(path)
    model = book.sheets["Model"]
    assert list(book.sheets)[-2:] == ["Model", OTHER]
    assert [model.values[1, column] for column in range(1, 5)] == [2, 6, 20, "plain rich"]
    assert [model.values[2, column] for column in range(1, 5)] == [3, "less & <so>", 30, True]
    assert model.formulas[2, 2] == 'IF(A1<A2,"less & <so>","more")'
    assert model.arrays == {(1, 3): Area("Model", 1, 3, 2, 3)}
    assert model.choices == [(Area("Model", 1, 1, 2, 1), '"1,2,3"')]
    assert book.name("Rate") == DefinedName("Rate", "Model!$A$2")
    assert book.name("Rate", OTHER) == DefinedName("Rate", "Model!$A$1", OTHER)
    assert book.tables == [ExcelTable("Sales", Area(OTHER, 1, 1, 3, 2), ("Good", "Unit price"))]


@pytest.mark.parametrize("iso_dates", [False, True])
def test_openpyxl_book_has_no_cached_values_and_dates_are_numbers(tmp_path, iso_dates):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    days = [datetime.datetime(2024, 1, 1, 12), datetime.date(1900, 2, 28), datetime.time(6)]
    book.active.append([1, "=_xlfn.IFS(A1>0,1)", "#N/A", *days])
    book.create_sheet("Empty")
    book.save(tmp_path / "book.xlsx")
    sheets = read_snapshot(tmp_path / "book.xlsx").sheets
    assert sheets["Sheet"].formulas == {(1, 2): "_xlfn.IFS(A1>0,1)"}
    assert list(sheets["Sheet"].values.values()) == [1, ErrorValue.NA, 45292.5, 59, 0.25]
    assert sheets["Empty"].values == {}


def test_iso_dates_follow_the_1904_system(tmp_path):
    rows = '<row r="1"><c r="A1" t="d"><v>1904-01-03T00:00:00Z</v></c></row>'
    assert sheet_of(tmp_path, rows, settings='<workbookPr date1904="1"/>').values == {(1, 1): 2}


SPELLINGS = {
    "as Excel": lambda text: text,
    "attribute order": lambda text: re.sub(r'<c (r="\w+") ([^>/]+)', r"<c \2 \1", text),
    "single quotes": lambda text: re.sub(r'="([^"]*)"', r"='\1'", text),
    "no addresses": lambda text: re.sub(r' r="\w+"', "", text),
    "prefix": prefixed,
    "indented": lambda text: text.replace("><", ">\r\n  <"),
    "comment": lambda text: text.replace("</row>", '<!-- <c r="Z9"><v>9</v></c></row> --></row>'),
    "CDATA": lambda text: text.replace("<t> b </t>", "<t><![CDATA[ b ]]></t>"),
    "value first": lambda text: re.sub(r"(<f>.*</f>)(<v>.*?</v>)", r"\2\1", text),
    "character numbers": lambda text: text.replace("é", "&#233;").replace("&lt;", "&#x3C;"),
    "cell extension": lambda text: text.replace("</c>", "<extLst><ext/></extLst></c>"),
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: f'<?xml version="1.0" encoding="UTF-16"?>{text}'.encode("utf-16"),
    "Latin-1": lambda text: f'<?xml version="1.0" encoding="ISO-8859-1"?>{text}'.encode("latin-1"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_reads_and_patches_alike(tmp_path, spelling):
    path = save(tmp_path, book_parts(SPELLINGS[spelling](worksheet(ROWS)), STRINGS))
    host = FileHost(path)
    assert host.snapshot().sheets["S"].values == VALUES
    assert host.snapshot().sheets["S"].formulas == {(1, 3): 'B1&" <é"'}
    host.apply(Edits({Cell("S", 1, 1): 7.0, Cell("S", 2, 4): "new"}, computed={}))
    rows = list(openpyxl.load_workbook(path, data_only=True)["S"].values)
    assert rows == [(7, "a", "a <é", None), (True, " b ", None, "new")]


def test_usual_writers_need_no_second_parse(rich_book, tmp_path, monkeypatch):
    by_openpyxl = openpyxl.Workbook()
    by_openpyxl.active.append([1, "=A1", "text"])
    by_openpyxl.save(tmp_path / "openpyxl.xlsx")
    excel_row = '<row r="1" spans="1:3" x14ac:dyDescent="0.25">'
    by_excel = save_rows(tmp_path, ROWS.replace('<row r="1">', excel_row), strings=STRINGS)
    monkeypatch.setattr(cells, "canonical", lambda _: pytest.fail("took the slow path"))
    paths = [rich_book, by_excel, tmp_path / "openpyxl.xlsx"]
    for path in [*paths, *recalculate(paths[-1:], tmp_path / "again")]:
        assert read_snapshot(path).sheets


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_strict_prefixed_book_with_odd_part_names(tmp_path, method):
    parts = book_parts(worksheet(ROWS), STRINGS)
    parts["data/My%20Tab.XML"] = parts.pop(SHEET)
    parts["main.xml"] = prefixed(parts.pop("xl/workbook.xml"))
    parts["xl/sharedStrings.xml"] = prefixed(parts["xl/sharedStrings.xml"])
    parts["_rels/.rels"] = handmade.relationships(("officeDocument", "/main.xml"))
    parts["_rels/main.xml.rels"] = handmade.relationships(
        ("worksheet", "./x/../data/my tab.xml"), ("sharedStrings", "/xl/sharedStrings.xml")
    )
    path = tmp_path / "odd.xlsx"
    path.write_bytes(handmade.zipped(handmade.as_strict(parts), method))
    FileHost(path).apply(Edits({Cell("S", 3, 1): "new"}, names={"N": "S!$A$1"}, computed={}))
    book = read_snapshot(path)
    assert book.sheets["S"].values == VALUES | {(3, 1): "new"}
    assert book.names == [DefinedName("N", "S!$A$1")]


def test_shared_spilled_and_table_formulas(tmp_path):
    sheet = sheet_of(
        tmp_path,
        '<row r="1"><c r="A1"><f t="shared" si="1"/></c>'
        '<c r="B1"><f t="shared" ref="B1:C1" si="0">$A1+B9</f><v>1</v></c>'
        '<c r="C1"><f t="shared" si="0"/><v>2</v></c>'
        '<c r="D1" cm="1"><f t="array" ref="D1:D3">_xlfn.SEQUENCE(3)</f><v>1</v></c></row>'
        '<row r="2"><c r="A2"><f si="1" ref="A1:A2" t="shared">Z2</f></c></row>'
        '<row r="6"><c r="B6"><f t="dataTable" ref="B6:C7" dt2D="1" r1="A1" r2="A2"/><v>4</v></c>'
        "</row>",
    )
    assert sheet.copies == {(1, 3): (1, 2), (1, 1): (2, 1)}
    assert sheet.formula((1, 3)) == "$A1+C9"
    assert sheet.arrays == {(1, 4): Area("S", 1, 4, 3, 4), (6, 2): Area("S", 6, 2, 7, 3)}
    assert sheet.formulas[6, 2] == "TABLE(A5:C5,A6:A7)"


def test_strings_with_runs_phonetics_and_escapes(tmp_path):
    strings = (
        "<si><r><t>ri</t></r><r><rPr><b/></rPr><t>ch</t></r><rPh><t>guide</t></rPh></si><si><t/></si>"
        "<si><t>a_x000D_b_x005F_x0041_ _xD83D__xDE00_</t></si>"
    )
    shared = "".join(f'<c r="{column}1" t="s"><v>{i}</v></c>' for i, column in enumerate("ABC"))
    inline = '<c r="D1" t="inlineStr"><is><r><t>in</t></r><r><t>line</t></r></is></c>'
    sheet = sheet_of(tmp_path, f'<row r="1">{shared}{inline}</row>', strings=strings)
    assert list(sheet.values.values()) == ["rich", "", "a\rb_x0041_ 😀", "inline"]


def test_empty_and_impossible_cached_values(tmp_path):
    sheet = sheet_of(
        tmp_path,
        '<row r="1"><c r="A1"><f>1</f><v/></c><c r="B1"><f>1</f><v></v></c>'
        '<c r="C1" t="str"><f>""</f><v></v></c><c r="D1"><v>nan</v></c><c r="E1"><v>1e999</v></c>'
        '<c r="F1" t="e"><v>#FIELD!</v></c></row>',
    )
    number, value = ErrorValue.NUM, ErrorValue.VALUE
    assert sheet.values == {(1, 3): "", (1, 4): number, (1, 5): number, (1, 6): value}


def test_lists_in_the_x14_extension(tmp_path):
    extension = (
        '<extLst><ext uri="u" xmlns:x14="a"><x14:dataValidations xmlns:xm="b">'
        '<x14:dataValidation type="list"><x14:formula1><xm:f>Lists!$A$1:$A$4</xm:f></x14:formula1>'
        "<xm:sqref>B2 C3:C4</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>"
    )
    sheet = read_snapshot(save(tmp_path, book_parts(worksheet("", after=extension)))).sheets["S"]
    assert [(area.local(), formula) for area, formula in sheet.choices] == [
        ("B2", "Lists!$A$1:$A$4"),
        ("C3:C4", "Lists!$A$1:$A$4"),
    ]


@pytest.mark.parametrize("inline", [False, True])
def test_a_sheet_of_many_blocks_agrees_with_openpyxl(tmp_path, inline):
    path = tmp_path / "long.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": inline}) as book:
        sheet = book.add_worksheet("S")
        for row in range(4000):
            sheet.write_row(row, 0, [f"{'ő€' * 20}{row}", row / 7, row % 2 == 0])
    rows = openpyxl.load_workbook(path)["S"].iter_rows()
    expected = {(cell.row, cell.column): cell.value for row in rows for cell in row}
    assert read_snapshot(path).sheets["S"].values == expected
    assert gc.isenabled()
