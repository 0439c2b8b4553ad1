"""Functions that the engine lacks: the cached value while it is valid, else the library."""

import builtins

import openpyxl
import pytest

import pysolver
from harness import libreoffice
from pysolver.book.address import Cell, parse_area
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.library import formulas_library
from pysolver.errors import ModelError
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.evaluation import node, value, values

DATA = rows([1, 5], [2, 3], [9, 4])
NAMES = {"data": "S!$A$1:$A$3", "twice": "SUM(data)*2", "own": "MYMACRO(data)"}


def book_with(formula, cached=None, address="D1"):
    book = snapshot({"S": DATA | {address: formula}}, NAMES)
    if cached is not None:
        area = parse_area(address)
        book.sheets["S"].values[area.top, area.left] = cached
    return book


def wanting(book, address="D1"):
    calculator = Calculator(book)
    calculator.require(calculator.cells.within(parse_area(address, "S")))
    return calculator


@pytest.mark.parametrize(
    ("formula", "before", "after"),
    [
        ("=TRIMMEAN(A1:A3,0.7)", 2, 7),
        ("=1+TRIMMEAN(A:A,0.7)*SUM(B1:B3)", 25, 85),
        ("=IF(B1>0,TRIMMEAN(data,0.7),0)", 2, 7),
        ("=LET(x,A1:A3*2,TRIMMEAN(x,0.7))", 4, 14),
        ("=SUMPRODUCT(_xlfn._xlws.SORT(A1:A3),B1:B3)", 47, 67),
        ("=INDEX(SORT(A1:A3,,-1),2)", 2, 7),
        ("=FACT(TRIMMEAN(A1:A3,0.7))", 2, 5040),
        ('=SUBSTITUTE("a-b","-",A1)', "a1b", "a7b"),
        ("=ISEVEN(TRIMMEAN(A1:A3,0.7))", True, False),
        ("=SUM(OFFSET(A1,0,0,TRIMMEAN(A1:A3,0.7)))", 3, 18),
        ('=TEXT(DATE(2020,A1,1),"yyyy-mm")', "2020-01", "2020-07"),
        ('=TEXT(44000,IF(A1=1,"0.0","yyyy"))', "44000.0", "2020"),
        ("=SQRTPI(1-A1)", 0, ErrorValue.NUM),
    ],
)
def test_the_librarys_result_follows_inputs(formula, before, after):
    calculator = wanting(book_with(formula))
    assert value(calculator, "D1") == before
    calculator.set(node(calculator, "A1"), 7.0)
    assert value(calculator, "D1") == after


def test_an_array_formula_is_filled():
    calculator = wanting(book_with("{=SORT(B1:B3)}", address="D1:D3"), "D2")
    assert values(calculator, "D1:D3") == [3, 4, 5]


def test_what_places_a_wanted_range_is_wanted_too():
    cells = DATA | {"C1": "=TRIMMEAN(A1:A3,0.7)", "D1": "=OFFSET(B1,C1,0)"}
    assert value(wanting(snapshot({"S": cells})), "D1") == 4


def test_the_library_is_left_alone_unless_it_is_needed(monkeypatch):
    monkeypatch.setattr(formulas_library, "call", lambda *_: pytest.fail("the library was called"))
    assert value(Calculator(book_with("=TRIMMEAN(A1:A3,0.7)")), "D1") is None
    assert value(wanting(book_with("=TRIMMEAN(A1:A3,0.7)", cached=2.0)), "D1") == 2


@pytest.mark.parametrize(
    "formula",
    [
        "=MYMACRO(A1:A3)",
        "=MYMACRO(twice)",
        "=own",
        "=MYMACRO(OFFSET(B1,0,-1))",
        '=MYMACRO(INDIRECT("A1"))',
        "=IFERROR(MYMACRO(A1),0)",
        "=SUMPRODUCT(MYMACRO(B1),A1:A3)",
        "=[1]Other!B7*A1",
        "=SUM(MAP(B1:B3,LAMBDA(x,x*A1)))",
    ],
)
def test_a_cached_value_serves_only_while_what_it_read_is_unchanged(formula):
    book = book_with(formula, cached=42.0)
    calculator = wanting(book)
    assert value(calculator, "D1") == 42
    calculator.set(node(calculator, "A1"), 7.0)
    assert value(calculator, "D1") is None
    calculator.set(node(calculator, "A1"), 1.0)
    assert value(calculator, "D1") == 42
    for new in (7.0, None):
        assert value(wanting(edited(book, Edits({Cell("S", 1, 1): new}))), "D1") is None
    assert value(wanting(edited(book, Edits({Cell("S", 9, 9): 1.0}))), "D1") == 42


def test_a_cell_that_is_filled_in_spoils_a_cached_value():
    book = edited(book_with("=MYMACRO(A:A)", cached=42.0), Edits({Cell("S", 50, 1): 1.0}))
    assert value(wanting(book), "D1") is None


@pytest.mark.parametrize(
    "formula",
    [
        "=OFFSET(A1,MYMACRO(B1),0)",
        '=INDIRECT("R1C1",FALSE)',
        '=INDIRECT("S!data")',
        "=LET(r,A1,MYMACRO(OFFSET(r,1,0)))",
        '=CELL("contents")',
    ],
)
def test_no_cached_value_serves_where_the_cells_read_are_not_known(formula):
    assert value(wanting(book_with(formula, cached=42.0)), "D1") is None


def test_a_range_in_place_of_one_value_is_not_guessed_at():
    assert value(wanting(book_with("=EVEN(A1:A3)", address="D2"), "D2"), "D2") is None


def test_zeros_that_no_spreadsheet_computed_are_not_trusted():
    assert value(wanting(book_with("=TRIMMEAN(A1:A3,0.7)", cached=0.0)), "D1") == 2


def test_text_never_reaches_eval(monkeypatch):
    formulas_library.call("GCD", [1.0])
    evaluated = []
    monkeypatch.setattr(builtins, "eval", lambda *given: evaluated.append(given))
    calculator = wanting(book_with('=GCD(4,COUNTIF(A1:A3,">1"),MINIFS(A1:A3,B1:B3,"<5"))'))
    assert value(calculator, "D1") == 2
    assert formulas_library.call("COUNTIF", [[[1.0]], ">0"]) is None
    assert evaluated == []


def test_the_library_is_not_asked_for_huge_results():
    assert value(wanting(book_with('=LEN(REPT("ab",1E9))')), "D1") is None


def test_a_book_with_a_foreign_input_solves(tmp_path):
    cells = DATA | {"C1": "=TRIMMEAN(A1:A3,0.7)", "D1": 1, "E1": "=D1^2-C1", "F1": "=MYMACRO(D1)"}
    path = write_book(
        tmp_path / "b.xlsx", {"S": cells}, {"Variables": "S!$D$1", "Residuals": "S!$E$1"}
    )
    solution = pysolver.solve(path, changes=["S!A1=4"])
    assert list(solution.values.values()) == pytest.approx([2])


@pytest.mark.parametrize("formula", ["=GCD(A1:A3)-FISHER(D1/2)", "=D1-MYMACRO(A1)"])
def test_otherwise_the_refusal_names_function_and_cell(formula):
    cells = DATA | {"D1": 1, "E1": formula}
    host = MemoryHost(snapshot({"S": cells}, {"Variables": "S!$D$1", "Residuals": "S!$E$1"}))
    with pytest.raises(ModelError, match=r"S!E1.*(FISHER|MYMACRO)"):
        pysolver.solve(host)


@pytest.mark.parametrize("cached", [None, -18.0])
def test_a_function_of_inputs_works_in_a_formula_that_holds_an_unknown(cached):
    book = book_with("=D1^2*TRIMMEAN(A1:A3,0.7)-SUM(SORT(B1:B3))-8", cached, "E1")
    book = edited(book, Edits({Cell("S", 1, 4): 1.0}, names={"Variables": "S!$D$1"}))
    book = edited(book, Edits(names={"Residuals": "S!$E$1"}))
    book.touched = frozenset()
    session = pysolver.Session(MemoryHost(book))
    assert session.solve(dry_run=True).values["S!D1"] == pytest.approx(10**0.5)
    assert session.solve(changes="S!A2=5").values["S!D1"] == pytest.approx(2)


def saved_with(formula, cached, names=None):
    book = snapshot({"S": DATA | {"D1": 2, "E1": formula}}, names)
    book.sheets["S"].values[1, 5] = cached
    return MemoryHost(book)


SYSTEM = {"Variables": "S!$D$1", "Residuals": "S!$E$1"}


@pytest.mark.parametrize(
    ("formula", "cached", "root"),
    [
        ("=D1*NETWORKDAYS(A1,A3)-21", -7.0, 3),
        ("=A3-D1^2/[1]Other!B7", 8.0, 6),
        ("=-(MYMACRO(A1)-D1)/GCD(A3,B2)", -1.0, 5),
    ],
)
def test_a_saved_value_tells_what_a_call_beside_an_unknown_gave(formula, cached, root):
    assert pysolver.solve(saved_with(formula, cached, SYSTEM)).values["S!D1"] == pytest.approx(root)
    found = pysolver.seek(saved_with(formula, cached), targets="S!E1=0", by="S!D1")
    assert found.values["S!D1"] == pytest.approx(root)


@pytest.mark.parametrize(
    ("formula", "changes"),
    [
        ("=D1*MYMACRO(A1)-21", "S!A1=4"),
        ("=D1*MYMACRO(D1)-21", ()),
        ("=D1*MYMACRO(A1)-MYMACRO(A2)", ()),
        ("=D1*ABS(MYMACRO(A1))-21", ()),
        ("=(D1-2)*MYMACRO(A1)-7", ()),
        ("=D1-9+1E-9*MYMACRO(A1)", ()),
    ],
)
def test_no_call_is_worked_back_where_the_saved_value_leaves_a_doubt(formula, changes):
    with pytest.raises(ModelError, match="MYMACRO"):
        pysolver.solve(saved_with(formula, -7.0, SYSTEM), changes=changes)


EVERYDAY = """STDEV(A1:A3) VAR(A:A) GEOMEAN(A1:B3) CORREL(A1:A3,B1:B3) SLOPE(B1:B3,A1:A3)
RANK(A2,A1:A3) PERCENTILE(A1:A3,0.3) SMALL(A1:B3,A2)
NORMINV(0.3,A2,B1) NORMSINV(0.9) NORMDIST(1,2,3,TRUE)
GAMMALN(B1) ERF(A1) CEILING(B1,A2) FLOOR(B1,A2) MROUND(A3,B3) MDETERM(A1:B2) IRR(C1:C4)
RATE(10,-A2,A3) NPER(0.1,-A2,A3) IPMT(0.1,1,B1,100) EFFECT(0.1,B3) INDEX(LINEST(B1:B3,A1:A3),2)
FORECAST(4,B1:B3,A1:A3) SUM(TREND(B1:B3,A1:A3)) DAY(DATE(2020,A2,B1)) MONTH(EDATE(44000,A2))
SEARCH("B","abc") LEN(REPT("ab",B1)) MEDIAN(A1:A5,E1) SUMX2MY2(A1:A3,B1:B3) GCD(A3,B2)
SUM(LARGE(A1:B3,{1,2})) MEDIAN((A1:A2,B1:B3))""".split()  # noqa: SIM905


def test_everyday_functions_agree_with_libreoffice(tmp_path):
    cells = DATA | {"C1": -10, "C2": 4, "C3": 5, "C4": 6, "E1": "word"}
    cells |= {f"G{row}": "=" + formula for row, formula in enumerate(EVERYDAY, 1)}
    path = write_book(tmp_path / "b.xlsx", {"S": cells})
    (judged,) = libreoffice.recalculate([path], tmp_path / "judged")
    theirs = [cell.value for cell in openpyxl.load_workbook(judged, data_only=True)["S"]["G"]]
    ours = values(wanting(snapshot({"S": cells}), "G:G"), "G:G")
    expected = dict(zip(EVERYDAY, theirs, strict=True))
    assert dict(zip(EVERYDAY, ours, strict=True)) == pytest.approx(expected, rel=1e-7)
