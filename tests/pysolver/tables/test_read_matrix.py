import numpy as np
import pytest

from pysolver.book.address import parse_area
from pysolver.errors import BadInput
from pysolver.tables import ReadOptions, grid_of, read_matrix
from pysolver.tables.delimited import format_csv
from tests.support.books import rows, snapshot, write_book

CLEAN = "code,Erdő,Ipar\nErdő,1200.5,-3\nIpar,0,15300\n"
VALUES = [[1200.5, -3], [0, 15300]]


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(saved_as))
        return read_matrix(path, ReadOptions(**options))

    return read


def assert_clean(matrix):
    matrix = matrix.without_totals()
    assert sorted(matrix.row_labels) == sorted(matrix.column_labels) == ["Erdő", "Ipar"]
    assert matrix.select(["ERDŐ", "ipar"], ["erdo", "Ipar"]).values.tolist() == VALUES


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250", "iso-8859-2", "cp852"],
)
def test_encodings(read, encoding):
    assert_clean(read(CLEAN, encoding))


SAVED = {
    "semicolons": "code;Erdő;Ipar\r\nErdő;1200,5;-3\r\nIpar;0;15300\r\n",
    "thousands": "code;Erdő;Ipar\nErdő;1.200,5;−3\nIpar;-;15.300\n",
    "spaces": "code\tErdő\tIpar\n Erdő \t1\u00a0200,5\t– 3\nIpar\t:\t15\u202f300\n",
    "quoted": 'code,Erdő,Ipar\nErdő,"1,200.50",(3)\nIpar,,"15,300"\n',
    "declared": "sep=|\ncode|Erdő|Ipar\nErdő|1200.5|3-\nIpar|..|1.53e4\n",
    "old mac": CLEAN.replace("\n", "\r"),
    "titles": "Flows, in millions; 2020\nYear,2020\n\n"
    + CLEAN
    + "\nSource: KSH, 2021\n* rounded\n",
    "gaps": ",,,,\n,code,Erdő,,Ipar\n,Erdő,1200.5,,-3\n,,,,\n,Ipar,0,,15300\n",
    "totals": "code,Erdő,Ipar,Összesen\nErdő,1200.5,-3,1197.5\nIpar,0,15300,15300\nTOTAL,1,2,3\n",
    "subtotal": CLEAN + "Total goods,1200.5,15297\n",
    "units": "code,Erdő,Ipar\n,mn,mn\nErdő,1200.5,-3\nIpar,0,15300\n",
    "dashes for units": "code,Erdő,Ipar\n,-,-\nErdő,1200.5,-3\nIpar,0,15300\n",
    "names": ",,Forest,Works\n,,Erdő,Ipar\nWoods,Erdő,1200.5,-3\nPlants,Ipar,0,15300\n",
    "row numbers": ",code,Erdő,Ipar\n0,Erdő,1200.5,-3\n1,Ipar,0,15300\n",
    "labels last": "Ipar,Erdő,code\n15300,0,Ipar\n-3,1200.5,Erdő\n",
    "labels second": "Ipar,code,Erdő\n15300,Ipar,0\n-3,Erdő,1200.5\n",
    "remarks": "code,Erdő,Ipar,Note\nErdő,1200.5,-3,revised\nIpar,0,15300,\n",
    "second page": "code,Erdő,Ipar\nErdő,1200.5,-3\ncode,Erdő,Ipar\nIpar,0,15300\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_table(read, form):
    assert_clean(read(SAVED[form]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;a;b\nr;1.234;5\n", r"line 2, column B holds '1.234', which could mean 1.234 or 1234"),
        ('x,a,b\nr,"1,234",5\n', "could mean 1234 or 1.234"),
        ("x;a;b;c\nr;1,5;2.5;1.234\n", "column D .* could mean"),
        ("x,a,b\n\nr,1,n/a\n", "line 3, column C holds 'n/a'"),
        ("x,a,b\nr,12 p,1\ns,13 p,2\n", "line 2, column B holds '12 p'"),
        ("x,a,b\nr,1,1e999\n", "holds '1e999'"),
        ("x,a,b\nr,1,5²\n", "holds '5²'"),
        ("x;a;b\nr;1;1.2.3\n", "holds '1.2.3'"),
        ("x,a,b\nr,1,2\nR ,3,4\n", "'R' stands twice: .*line 2.*line 3"),
        ("x,a,b\nr,1,2\n,3,4\n", "line 3, column A is empty"),
        ("x,a,b\nr,1,5,2,5\ns,1,2\n", "decimal comma"),
        ('x,a,b\n"r,1,2\ns,3,4\n', "line 2 opens a quotation mark"),
        ("1,2,3\n4,5,6\n", "only numbers"),
        ("x,a,b\n", "no table of numbers"),
        ("", "is empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_an_option_settles_the_decimal_mark(read):
    assert read("x;a;b\nr;1.234;5\n", decimal=",").values.tolist() == [[1234, 5]]
    assert read("x;a;b\nr;1.234;5\n", decimal=".").values.tolist() == [[1.234, 5]]


def test_a_point_between_commas_is_a_decimal_point_and_a_note_says_so(read):
    matrix = read("x,a,b\nr,1.234,5\n")
    assert matrix.values[0, 0] == 1.234
    assert 'decimal=","' in matrix.notes[0]


def test_labels_that_look_like_numbers_do_not_settle_the_decimal_mark(read):
    with pytest.raises(BadInput, match="could mean"):
        read("x;2010;2015\n10.1;1,234;5\n")


def test_code_pages_that_both_spell_a_word_are_not_guessed(read):
    text = "x,a,b\nSlužby,1,2\n"
    with pytest.raises(BadInput, match=r"line 2 could read 'Sluľby'.*'Služby'.*`encoding`"):
        read(text, "iso-8859-2")
    assert read(text, "iso-8859-2", encoding="iso-8859-2").row_labels == ("Služby",)
    assert read(text, "cp1250").row_labels == ("Služby",)


def test_an_empty_last_account_is_not_a_footnote(read):
    matrix = read("x,a,b\na,1,2\nb,,\n")
    assert matrix.blank.tolist() == [[False, False], [True, True]]


TABLE = rows(["Flows"], [], [None, "Erdő", "Ipar"], ["Erdő", "1 200,5", "=1-4"], ["Ipar", 0, 15300])


def test_a_workbook_with_text_numbers_an_uncomputed_formula_and_a_cover_sheet(tmp_path):
    matrix = read_matrix(write_book(tmp_path / "t.xlsx", {"Cover": {"A1": "Hello"}, "IO": TABLE}))
    assert_clean(matrix)
    assert matrix.where(0, 1).endswith("t.xlsx, IO!C4")


def test_formulas_all_saved_with_a_zero_are_computed():
    book = snapshot({"IO": TABLE})
    book.sheets["IO"].values[4, 3] = 0.0
    assert_clean(read_matrix(grid_of(book, "IO")))


def test_two_possible_sheets_need_a_choice(tmp_path):
    path = write_book(tmp_path / "t.xlsx", {"Old": TABLE | {"C5": 1}, "New": TABLE})
    with pytest.raises(BadInput, match=r"Old, New.*`sheet`"):
        read_matrix(path)
    assert_clean(read_matrix(path, ReadOptions(sheet="new")))


def test_an_area_leaves_out_what_is_beside_it():
    book = snapshot({"IO": TABLE | {"E4": 99}})
    assert_clean(read_matrix(grid_of(book, parse_area("IO!A:C"))))


def test_labels_like_formulas_are_guarded_in_csv_and_come_back(tmp_path):
    labels = ["=1+1", "@a", "-b", "+c"]
    path = tmp_path / "out.csv"
    path.write_bytes(format_csv([["", *labels], *([x, -1.0, 2.0, 3.0, 4.0] for x in labels)]))
    assert path.read_text().splitlines()[:2] == [",'=1+1,'@a,'-b,'+c", "'=1+1,-1,2,3,4"]
    matrix = read_matrix(path)
    assert list(matrix.row_labels) == list(matrix.column_labels) == labels
    assert np.all(matrix.values[:, 0] == -1)
