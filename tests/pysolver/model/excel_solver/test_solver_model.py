import subprocess
import sys

import openpyxl
import pytest

import pysolver
from pysolver import BadInput, Stop
from tests.support.books import MemoryHost, snapshot, write_book
from tests.support.solver import solve, stored


def values(solution):
    assert solution.converged, solution.message
    return pytest.approx(list(solution.values.values()), abs=1e-12)


LINES = {"B1": "=A1+A2", "B2": "=A1-A2", "C1": 3, "C2": 1, "D1": "=SUMXMY2(B1:B2,C1:C2)"}
BOTH = ("$B$1:$B$2", "=", "$C$1:$C$2")
SQUARE = {"A1": -3, "B1": "=A1*A1"}


@pytest.mark.parametrize(
    "names",
    [
        stored("$A$1:$A$2", BOTH),
        stored("$A$1,$A$2", ("$B$1", "=", "3"), ("$B$2", "=", "S!$C$1/3")),
        stored("$A$1:$A$2", ("$B$2", "=", "1"), opt="$B$1", typ=3, val=3),
        stored("$A$1:$A$2", opt="$D$1", typ=2),
        stored("$A$1:$A$2", opt="$D$1", typ=3, val=0),
        stored("$A$1:$A$2", BOTH, opt="$C$1", typ=1),
        stored("$A$1:$A$2", BOTH, opt="$Q$9", typ=1),
        stored("$A$1:$A$2", BOTH, opt="$B$1", typ=1),
        stored("$A$1:$A$2", BOTH, lhs2="#REF!", rel2=4, rhs2='"integer"'),
        stored("$A$1:$A$2", BOTH, num=None),
        stored("$A$1:$A$5", BOTH),
        stored("Unknowns", BOTH) | {"Unknowns": "S!$A$1:$A$2"},
    ],
)
def test_equations_in_each_of_solvers_forms_are_solved_from_blank_cells(names):
    assert values(solve(LINES, names)) == [2, 1]


def test_a_file_is_solved_and_keeps_its_sheets(tmp_path):
    names = stored("$A$1:$A$2", ("$B$1", "=", "3"), ("$B$2", "=", "1"))
    path = write_book(tmp_path / "book.xlsx", {"S": LINES}, names)
    assert pysolver.solve(path).converged
    book = openpyxl.load_workbook(path, data_only=True)
    assert book.sheetnames == ["S"]
    assert [book["S"][cell].value for cell in ("A1", "A2", "D1")] == [2, 1, 0]
    assert pysolver.check(path).holds


def test_a_small_book_is_solved_without_scipy(tmp_path):
    names = stored("$A$1:$A$2", BOTH, ("$A$1", "=", "2"), neg=1)
    path = write_book(tmp_path / "book.xlsx", {"S": LINES}, names)
    script = "import sys,pysolver as p;print(p.solve(sys.argv[1]).converged,'scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script, path]).split() == [
        b"True",
        b"False",
    ]


def test_blank_variables_under_a_logarithm_get_a_better_start():
    cells = {"B1": "=LN(A1)+LN(A2)", "B2": "=A1/A2"}
    names = stored("$A$1:$A$2", ("$B$1", "=", "0"), ("$B$2", "=", "4"))
    assert values(solve(cells, names)) == [2, 0.5]


@pytest.mark.parametrize(
    ("bounds", "option", "root"),
    [
        ([], 2, -2),
        ([], 1, 2),
        ([], None, 2),
        ([("$A$1", ">=", "1")], 2, 2),
        ([("$A$1", ">=", "-5")], 1, -2),
        ([("$C$1", ">=", "0")], 2, 2),
    ],
)
def test_the_root_inside_the_bounds_is_chosen(bounds, option, root):
    names = stored("$A$1", *bounds, opt="$B$1", typ=3, val=4, neg=option)
    assert values(solve(SQUARE | {"C1": "=A1^3-1"}, names)) == [root]


def test_one_root_of_many_between_narrow_bounds():
    cells = {"A1": 0, "B1": "=" + "*".join(f"(A1-{root})" for root in range(1, 10))}
    names = stored("$A$1", ("$B$1", "=", "0"), ("$A$1", ">=", "6.5"), ("$A$1", "<=", "7.2"))
    assert values(solve(cells, names)) == [7]


def test_many_variables_each_with_a_root_on_either_side():
    cells = {f"A{row}": (-1) ** row for row in range(1, 301)}
    cells |= {f"B{row}": f"=A{row}*A{row}" for row in range(1, 301)}
    names = stored("$A$1:$A$300", ("$B$1:$B$300", "=", "9"), neg=1)
    assert values(solve(cells, names)) == [3] * 300


def test_a_root_outside_the_bounds_is_reported_and_not_written():
    names = stored("$A$1:$A$2", BOTH, ("$A$1", "<=", "1.5"))
    host = MemoryHost(snapshot({"S": LINES}, names))
    solution = pysolver.solve(host)
    assert solution.stop is Stop.OUT_OF_BOUNDS
    assert "S!A1 is 2, but must be at most 1.5" in solution.message
    assert not host.applied
    report = pysolver.check(MemoryHost(snapshot({"S": LINES | {"A1": 2, "A2": 1}}, names)))
    assert not report.holds
    assert "must be at most 1.5" in report.findings[0]


def test_the_non_negative_option_is_named_when_it_is_in_the_way():
    solution = solve(LINES | {"C1": -3}, stored("$A$1:$A$2", BOTH, neg=1))
    assert "Non-Negative" in solution.message


@pytest.mark.parametrize(
    ("cells", "names", "words"),
    [
        (LINES, stored("$A$1:$A$2", BOTH, ("$B$1", "int", "integer")), "only a variable can be"),
        (LINES, stored("$A$1:$A$2", BOTH, rel1=9), "no relation that cgesheet knows"),
        (LINES, stored("$A$1:$A$2", ("S!#REF!", "=", "1")), "#REF! in constraint 1"),
        (LINES, stored("$A$1:$A$2", BOTH, adj="#REF!"), "#REF! in its variables"),
        (LINES, stored("$A$1:$A$2", BOTH, num=2), "lacks a part of constraint 2"),
        (LINES, stored("$A$1:$A$2", ("$B$1:$B$2", "=", "$C$1:$C$3")), "do not fit"),
        (LINES, stored("$A:$A", BOTH), "limit"),
        (LINES, stored("$A$1:$A$2"), "but no equation"),
    ],
)
def test_a_damaged_model_is_refused(cells, names, words):
    with pytest.raises(BadInput, match=words):
        solve(cells, names)


def test_the_models_of_several_sheets_are_solved_together():
    names = stored("$A$1:$A$2", BOTH) | stored("$A$1", opt="$B$1", typ=3, val=4, sheet="T")
    host = MemoryHost(snapshot({"S": LINES, "T": SQUARE}, names))
    assert values(pysolver.solve(host)) == [2, 1, -2]
    names["T!solver_adj"] = "S!$A$1"
    with pytest.raises(BadInput, match="These sheets have one: S and T"):
        pysolver.solve(MemoryHost(snapshot({"S": LINES, "T": SQUARE}, names)))


def test_our_names_come_before_solvers():
    names = stored("$A$1", ("#REF!", "=", "1")) | {"Variables": "S!$A$1", "Residuals": "S!$B$1"}
    assert values(solve({"A1": 0, "B1": "=A1-6"}, names)) == [6]
