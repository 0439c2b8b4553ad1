"""Where Excel's arithmetic is not the textbook's, and the options that change it."""

import re
import zipfile
from itertools import product

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from scipy import stats

import pysolver
from harness import libreoffice
from pysolver.engine.calculator import Calculator
from pysolver.errors import BadInput
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.evaluation import values
from tests.support.systems import solved

CONTRACT = {"Variables": "S!$Y$1", "Residuals": "S!$Z$1"}
X, Y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.4, 7.7, 10.3]
DATA = rows(
    *zip(X, Y, [3, 1, 4, 1, 6], [-20, 5, 6, 7, 8], [44000, 44100, 44400, 44500, 45000], strict=True)
)
DATA |= {"F1": 0.1, "F2": 0.2, "F3": 0.3, "F4": "1,000", "F5": "=13.88+0.004868752878244"}


def model(formula, **cells):
    return snapshot({"S": DATA | cells | {"Y1": 1, "X1": formula, "Z1": "=Y1-X1"}}, CONTRACT)


def result(formula, **cells):
    (value,) = pysolver.solve(MemoryHost(model(formula, **cells))).values.values()
    return value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=IFERROR((-27)^(1/3),0)", -3),
        ("=(-32)^-0.2", -0.5),
        ("=IFERROR((-27)^(2/3),9.5)", 9.5),
        ('=COUNTIF(F1:F5,"<="&MAX(F1:F5))', 4),
        ('=COUNTIF(F1:F5,"="&F5)', 1),
        ("=INDEX(LINEST(B1:B5,A1:A5,TRUE,TRUE),2,1)", stats.linregress(X, Y).stderr),
        ("=INDEX(TREND({3,5,7},{1,2,3},{4,5}),2)", 11),
        ("=YEARFRAC(43890,44255,0)", 1),
    ],
)
def test_values_that_excel_gives(formula, expected):
    assert result(formula) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("difference", "expected"),
    [("=F1+F2-F3", 5), ("=0+0+0+0+F1+F2-F3", 5), ("=(F1+F2-F3)", 9), ("=1*(F1+F2-F3)", 9)],
)
def test_a_last_subtraction_that_cancels_gives_zero(difference, expected):
    assert result("=IF(G1=0,5,9)", G1=difference) == expected


def test_an_odd_root_of_a_negative_unknown():
    assert solved({"x": -1}, ["=x^(1/3)+2"]).values["x"] == pytest.approx(-8)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("=RANDBETWEEN(1,6)", "S!X1 uses the function RANDBETWEEN"),
        ("=IFERROR(BESSELJ(1,2),0)", "S!X1 uses the function BESSELJ"),
        ("=GAMMA.DIST(42,40,1.5,)", "GAMMA.DIST"),
        ("=IRR({-100,230,-132},0.149)", "cannot be sure to compute S!X1"),
        ("=INDEX(LINEST(B1:B5,A1:A5*{1,2}),1)", "LINEST"),
        ("=IFERROR(F4*1,0)", 'S!F4 holds the text "1,000"'),
        ("=IFERROR(VALUE(F4),0)", "S!F4"),
        ('=COUNTIF(E1:E5,">1/2/2021")', "S!X1"),
        ('=IFERROR(XLOOKUP("a",A1:A5,B1:B5,,-1),0)', "S!X1"),
    ],
)
def test_what_might_differ_from_excel_is_refused_by_name(formula, message):
    with pytest.raises(BadInput, match=message):
        result(formula)


SPANS = ("43890,44255", "43861,43921", "44988,45350", "43159,45000", "43800,43900")
OTHERS = """
SUM(TREND(B1:B5,C1:D5,C1:D2)) SUM(GROWTH(B1:B5,A1:A5,C1:C2)) SUM(TREND(B1:B5)) IRR(D1:D5)
FORECAST(7,B1:B5,A1:A5) XIRR(D1:D5,E1:E5) XNPV(0.1,D1:D5,E1:E5) MIRR(D1:D5,0.1,0.2)
RATE(48,-200,8000,-1000,1) NPER(0,3,100,23,1) NPER(0.1,-30,100,5,1) PPMT(0.1,2,5,100)
CEILING(7.1,0.1) FLOOR(7.1,0.1) MROUND(1,2) GEOMEAN(A1:B5) HARMEAN(A1:A5,F1:F4) KURT(B1:B5)
SKEW(B1:B5) STDEVP(B1:B5) VARP(B1:B5) MODE(C1:C5) COVAR(A1:A5,B1:B5) QUARTILE(B1:B5,1)
AVEDEV(B1:B5) DEVSQ(B1:B5) RSQ(B1:B5,A1:A5) STEYX(B1:B5,A1:A5) INTERCEPT(B1:B5,A1:A5)
RANK(B2,B1:B5,1) TINV(0.1,7) FINV(0.1,3,7) FDIST(2,3,7) CHIINV(0.1,7) CHIDIST(3,7) LOGINV(0.3,1,2)
GAMMADIST(2,3,4,TRUE) GAMMAINV(0.3,3,4) BETAINV(0.3,2,5) BINOMDIST(3,8,0.7,TRUE) POISSON(2,5,TRUE)
EXPONDIST(1,2,TRUE) WEIBULL(1,2,3,TRUE) CONFIDENCE(0.05,2,30) FTEST(A1:A5,B1:B5) EOMONTH(44000,-3)
WEEKDAY(44000,2)"""
CALLS = [
    *(
        f"INDEX({function}(B1:B5,A1:A5,{constant},TRUE),{i},{j})"
        for function, constant, i, j in product(("LINEST", "LOGEST"), (1, 0), range(1, 6), (1, 2))
        if constant or (i, j) != (2, 2)
    ),
    *(f"INDEX(LINEST(B1:B5,C1:D5,TRUE,TRUE),{i},{j})" for i in (1, 2) for j in (1, 2, 3)),
    *(f"YEARFRAC({span},{basis})" for span in SPANS for basis in range(5)),
    *OTHERS.split(),
]


def test_own_functions_and_old_names_agree_with_libreoffice(tmp_path):
    cells = DATA | {f"H{row}": f"={call}" for row, call in enumerate(CALLS, 1)}
    (judged,) = libreoffice.recalculate(
        [write_book(tmp_path / "b.xlsx", {"S": cells})], tmp_path / "j"
    )
    theirs = [cell.value for cell in openpyxl.load_workbook(judged, data_only=True)["S"]["H"]]
    calculator = Calculator(snapshot({"S": cells}))
    calculator.require(calculator.cells.sheets["S"].nodes_held)
    ours = dict(zip(CALLS, values(calculator, "H:H"), strict=True))
    assert ours == pytest.approx(dict(zip(CALLS, theirs, strict=True)), rel=1e-7)


def saved(path, cells, formats=None, as_displayed=False, epoch=None):
    book = openpyxl.Workbook()
    book.active.title = "S"
    for address, content in ({"Y1": 1, "Z1": "=Y1-X1"} | cells).items():
        book.active[address] = content
    for address, code in (formats or {}).items():
        book.active[address].number_format = code
    for name, area in CONTRACT.items():
        book.defined_names[name] = DefinedName(name, attr_text=area)
    book.calculation.fullPrecision = not as_displayed
    book.epoch = epoch or book.epoch
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("code", "shown"),
    [("0.00", 3.33), ("0%", 3.33), ('#,##0.0 "Ft";[Red]-#,##0.0 "Ft"', 3.3), ("General", 10 / 3)],
)
def test_precision_as_displayed_is_honoured_for_inputs(code, shown, tmp_path):
    cells, formats = {"A1": "=10/3", "X1": "=300*A1"}, {"A1": code, "Z1": "0.0000"}
    path = saved(tmp_path / "b.xlsx", cells, formats, as_displayed=True)
    assert pysolver.solve(path).values["S!Y1"] == pytest.approx(300 * shown)
    (judged,) = libreoffice.recalculate([path], tmp_path / "j")
    sheet = openpyxl.load_workbook(judged, data_only=True)["S"]
    assert sheet["X1"].value == pytest.approx(300 * shown)
    assert openpyxl.load_workbook(path)["S"]["A1"].value == "=10/3"


@pytest.mark.parametrize(
    ("formats", "changes"),
    [({"Y1": "0.00"}, []), ({"X1": "0.0"}, []), ({"A1": "0.0E+00"}, []), ({"A1": "0"}, "S!A1=2.5")],
)
def test_it_is_refused_where_it_would_round_the_solution(formats, changes, tmp_path):
    path = saved(tmp_path / "b.xlsx", {"A1": 3, "X1": "=A1/Y1"}, formats, as_displayed=True)
    with pytest.raises(BadInput, match=f'"precision as displayed" on, and S!{next(iter(formats))}'):
        pysolver.solve(path, changes=changes)


def test_dates_are_refused_where_they_count_from_1904(tmp_path):
    cells = {"A1": 43830, "X1": "=YEAR(A1)"}
    assert pysolver.solve(saved(tmp_path / "a.xlsx", cells)).values["S!Y1"] == 2019
    with pytest.raises(BadInput, match=r"S!X1 uses the function YEAR.*1904"):
        pysolver.solve(saved(tmp_path / "b.xlsx", cells, epoch=CALENDAR_MAC_1904))


@pytest.mark.parametrize(("function", "expected"), [("MEDIAN", 50), ("MYMACRO", 2)])
def test_with_manual_calculation_a_saved_value_is_the_last_resort(function, expected, tmp_path):
    path = saved(tmp_path / "b.xlsx", {"A1": 1, "A2": 50, "A3": 90, "X1": f"={function}(A1:A3)"})
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, text in parts.items():
            text = re.sub(r"(A1:A3\)</f>)<v ?/?>(</v>)?", r"\1<v>2</v>", text)
            new.writestr(name, re.sub("<calcPr[^>]*>", '<calcPr calcMode="manual"/>', text))
    solution = pysolver.solve(path)
    assert solution.values["S!Y1"] == expected
    assert ["manual" in each and "S!X1" in each for each in solution.warnings] == [True] * (
        expected == 2
    )
