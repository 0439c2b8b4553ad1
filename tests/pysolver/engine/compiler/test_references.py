"""All the ways in which a formula can point at cells."""

import pytest
import xlsxwriter

import pysolver
from pysolver.book.address import Area
from pysolver.book.snapshot import ErrorValue, ExcelTable
from pysolver.engine.calculator import Calculator
from tests.support.books import rows, snapshot
from tests.support.evaluation import evaluate, node, value, values

COLUMN = rows([1], [2], [4], [8])


def test_shared_formulas_move_their_relative_parts():
    book = snapshot({"S": COLUMN | {"B1": "=A1*$A$2+SUM(A$1:A1)", "E1": "=SUM(A:A)"}})
    book.sheets["S"].copies |= {(2, 2): (1, 2), (3, 2): (1, 2), (1, 6): (1, 5)}
    calculator = Calculator(book)
    assert values(calculator, "B1:B3") == [3, 7, 15]
    assert values(calculator, "E1:F1") == [15, 25]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("='Q1 2020'!A1+'q1 2020'!A1", 6),
        ("='Bob''s A1'!A1*2", 10),
        ("=SUM('Q1 2020:Bob''s A1'!A1)", 8),
        ("=Árak!A1&\"A1 'x' 5\"", "7A1 'x' 5"),
        ("=Gone!A1", ErrorValue.REF),
        ("=#REF!A1", ErrorValue.REF),
    ],
)
def test_sheet_names(formula, expected):
    others = {"Q1 2020": {"A1": 3}, "Bob's A1": {"A1": 5}, "Árak": {"A1": 7}}
    assert value(Calculator(snapshot({"S": {"A1": formula}} | others)), "A1") == expected


def test_a_sheets_own_name_hides_the_workbooks():
    sheets = {"S": {"A1": "=rate", "A2": "=T!rate"}, "T": {"A1": "=RATE"}}
    calculator = Calculator(snapshot(sheets, {"rate": "0.1", "T!rate": "0.2"}))
    assert [value(calculator, cell) for cell in ("A1", "A2", "T!A1")] == [0.1, 0.2, 0.2]


def test_relative_names_are_seen_from_each_cell():
    cells = COLUMN | {"B2": "=left+above_left", "B3": "=left+above_left"}
    names = {"left": "S!XFD1", "above_left": "S!XFD1048576"}
    assert values(Calculator(snapshot({"S": cells}, names)), "B2:B3") == [3, 6]


def test_names_with_several_areas_or_a_formula():
    names = {"ends": "S!$A$1,S!$A$3:$A$4", "double": "ends_sum*2", "ends_sum": "SUM(ends)"}
    assert evaluate("=double", COLUMN, names) == 26
    assert evaluate("=ends+1", COLUMN, names) == ErrorValue.VALUE
    assert evaluate("=SUM(pick)", COLUMN, {"pick": "CHOOSE(S!$A$2,S!$A$1,S!$A$2:$A$4)"}) == 14


def test_unused_names_never_block():
    names = {"broken": "#REF!#REF!", "nonsense": "((", "loop": "loop+1", "far": "[1]X!$A$1"}
    assert evaluate("=A1+1", COLUMN, names) == 2
    assert evaluate("=loop", COLUMN, names) is None


def test_a_name_that_grows_with_its_data():
    formula = "OFFSET(S!$A$1,0,0,COUNT(S!$A:$A))"
    calculator = Calculator(snapshot({"S": COLUMN | {"C1": "=SUM(data)"}}, {"data": formula}))
    assert value(calculator, "C1") == 15
    assert calculator.compiler.areas(formula) == [Area("S", 1, 1, 4, 1)]
    calculator.set(node(calculator, "A4"), None)
    assert value(calculator, "C1") == 7
    assert calculator.compiler.areas(formula) == [Area("S", 1, 1, 3, 1)]
    assert calculator.compiler.areas("S!$A$1*2") is None


def test_implicit_intersection():
    assert evaluate("=A1:A4*10", COLUMN) == 20
    assert evaluate("=A:A+IF(TRUE,A1:A4)", COLUMN) == 4
    assert evaluate("=A3:A4*10", COLUMN) == ErrorValue.VALUE
    assert evaluate("=SUM(A1:A4*10)", COLUMN) == 20
    assert evaluate("{=SUM(A1:A4*10)}", COLUMN) == 150
    assert evaluate("{=SUM(@A1:A4*10)}", COLUMN) == 20


def test_array_formulas_repeat_lines_and_fill_up_with_errors():
    cells = COLUMN | {"C1:D3": "{=A1:A2*{1,10}}", "F1:G2": "{=A1:A2}", "I1:I2": "{=ROW()}"}
    calculator = Calculator(snapshot({"S": cells}))
    assert values(calculator, "C1:D3") == [1, 10, 2, 20, ErrorValue.NA, ErrorValue.NA]
    assert values(calculator, "F1:I2") == [1, 1, 1, 2, 2, 2]


def test_spilled_references():
    cells = COLUMN | {"C1:C4": "{=A1:A4*2}"}
    assert evaluate("=SUM(_xlfn.ANCHORARRAY(C1))+SUM(S!$C$1#)", cells) == 60
    assert evaluate("=SUM(A1#)", cells) == ErrorValue.REF


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(Sales[Price])", 5),
        ("SUM(sales)", 38),
        ("SUM(Sales[])", 38),
        ("ROWS(Sales[#All])", 4),
        ("SUM(Sales[[Price]:[Q1 '[t']]])", 35),
        ("Sales[[#Totals],[Price]]", 99),
        ("Sales[[#Headers],[Q1 '[t']]]", "Q1 [t]"),
        ("SUM(Sales[[#Data],[#Totals],[Price]])", 104),
        ("Sales[[#This Row],[Price]]*Sales[@[Q1 '[t']]]+Sales[@Price]", 22),
        ("SUM(Sales[2020])", 3),
        ("Sales[Cost]", ErrorValue.REF),
        ("Other[Price]", ErrorValue.REF),
    ],
)
def test_table_references(formula, expected):
    cells = rows(["Price", "Q1 [t]", "2020"], [2, 10, 1], [3, 20, 2], [99])
    book = snapshot({"S": cells | {"F2": "=" + formula}})
    book.tables = [ExcelTable("Sales", Area("S", 1, 1, 4, 3), ("Price", "Q1 [t]", "2020"), 1, 1)]
    assert value(Calculator(book), "F2") == expected


def test_a_table_needs_no_name_inside_itself():
    cells = rows(["a", "b"], *([number, "=[@a]/SUM([a])"] for number in (1, 3)))
    book = snapshot({"S": cells})
    book.tables = [ExcelTable("T", Area("S", 1, 1, 3, 2), ("a", "b"))]
    assert values(Calculator(book), "B2:B3") == [0.25, 0.75]


def test_a_file_with_a_table_and_a_spilled_formula_solves(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx", {"use_future_functions": True}) as book:
        sheet = book.add_worksheet("S")
        columns = [{"header": name} for name in ("Good", "Price", "Budget")]
        columns.append({"header": "Demand", "formula": "=[@Budget]/[@Price]"})
        goods = [["corn", 1, 12], ["iron", 1, 30]]
        sheet.add_table("A1:D3", {"name": "Goods", "data": goods, "columns": columns})
        supply = 'XLOOKUP(Goods[Good],{"iron","corn"},{5,4})'
        sheet.write_dynamic_array_formula("F2:F3", f"=Goods[Demand]-{supply}")
        sheet.write_formula("G2", "=SUMSQ(ANCHORARRAY(F2))")
        book.define_name("Variables", "=Goods[Price]")
        book.define_name("Residuals", "=S!$G$2")
    solution = pysolver.solve(tmp_path / "b.xlsx")
    assert list(solution.values.values()) == pytest.approx([3, 6], rel=1e-12)
