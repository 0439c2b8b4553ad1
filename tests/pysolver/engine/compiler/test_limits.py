"""Long, deep and huge formulas work, or are refused by a stated limit."""

import os
import subprocess
import sys
from itertools import accumulate
from pathlib import Path

import pytest

from pysolver.book.address import a1
from pysolver.engine.calculator import Calculator
from pysolver.engine.compiler import graph_builder
from pysolver.formula.parser import MAX_NESTING
from tests.support.books import rows, snapshot
from tests.support.evaluation import evaluate, node, value, values


def reason(cells, address, names=None):
    calculator = Calculator(snapshot({"S": cells}, names))
    assert value(calculator, address) is None
    return str(calculator.program.foreign[node(calculator, address)].reason)


@pytest.mark.parametrize(
    ("piece", "expected"), [("+A1", 2701), ("*A1", 1), ("^A1", 1), ("&A2", "1"), ("+A1*2-1", 2701)]
)
def test_a_formula_of_8000_characters(piece, expected):
    assert evaluate("=A1" + piece * 2700, {"A1": 1}) == expected


@pytest.mark.parametrize(
    "opening", ["(", "-(-", "ABS(", "SUM(0,", "IF(A1<0,0,", "1*(0+", "INDEX(A1:A2,", "AVERAGE("]
)
def test_nesting_up_to_the_limit(opening):
    def nested(depth):
        return "=" + opening * depth + "A1" + ")" * depth

    assert evaluate(nested(MAX_NESTING), {"A1": 1}) == 1
    assert f"more than {MAX_NESTING} levels" in reason({"B1": nested(MAX_NESTING + 1)}, "B1")


def test_names_that_each_use_the_last_twice():
    names = {f"step_{k}": f"step_{k - 1}+step_{k - 1}" for k in range(1, 61)} | {"step_0": "1"}
    assert evaluate("=step_60", names=names) == 2.0**60


def test_names_nested_without_end():
    names = {f"step_{k}": f"step_{k + 1}+1" for k in range(2000)}
    assert "nested too deeply" in reason({"A1": "=step_0"}, "A1", names)


@pytest.mark.parametrize("formula", ["=1+", "=SUM(1", "=1 2 +", '="a', "={1,2;3}", "=A1!", "=)"])
def test_a_formula_that_cannot_be_read(formula):
    assert "cannot be read" in reason({"B1": formula}, "B1")


@pytest.mark.parametrize("more", ["", ",0"])
def test_running_totals_stay_small(more):
    count = 20_000
    cells = rows(*([row % 7, f"=SUM(A$1:A{row}{more})"] for row in range(1, count + 1)))
    calculator = Calculator(snapshot({"S": cells}))
    assert values(calculator, "B:B") == list(accumulate(row % 7 for row in range(1, count + 1)))
    assert len(calculator.graph.arguments.targets) < 40 * count


def test_running_totals_across_that_feed_their_own_range():
    cells = {"A1": 1, "A2": "x"}
    for column in range(2, 51):
        cells[a1(1, column)] = f"=SUM($A1:{a1(2, column - 1)})"
        cells[a1(3, column)] = f"=COUNT({a1(1, column)}:$AZ1)"
    calculator = Calculator(snapshot({"S": cells}))
    assert values(calculator, "B1:AX1") == [2.0**power for power in range(49)]
    assert values(calculator, "3:3") == list(range(49, 0, -1))


def test_a_shape_past_the_limit_leaves_room_for_the_rest(monkeypatch):
    monkeypatch.setattr(graph_builder, "MAX_LINKS", 1000)
    cells = rows(*([1, f"=SUMPRODUCT(A$1:A{row})", "=SUM(A:A)"] for row in range(1, 101)))
    assert "limit of 1,000 reads" in reason(cells, "B1")
    assert value(Calculator(snapshot({"S": cells})), "C100") == 100


HUGE = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
import pysolver
from pysolver.errors import BadInput
from tests.support.books import MemoryHost, snapshot

for formula, more in [
    ("SUM(T!A:XFD)", {}),
    ("SUMPRODUCT(T!A:A*T!1:1)", {}),
    ("SUM(MMULT(T!A1:ZZ900,T!A1:ZZ702))", {}),
    ("SUM(MUNIT(1E6))", {}),
    ("SUMPRODUCT(ROW(1:60000)*COLUMN(A:XAA))", {}),
    ("COUNTIF(T!A:XFD,1)+MYMACRO(T!A:XFD)", {}),
    ("C1", {"C1:XFD1048576": "{=1}"}),
    ("C9", {f"C{row}": f"=MAX(T!A$1:A{row})" for row in range(1, 20_001)}),
]:
    sheets = {"S": {"A1": 1, "B1": "=A1-" + formula} | more, "T": {"XFD1048576": 1}}
    try:
        pysolver.solve(MemoryHost(snapshot(sheets, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})))
    except BadInput as refusal:
        print(refusal)
"""


def test_huge_ranges_are_refused_under_a_memory_cap():
    done = subprocess.run(
        [sys.executable, "-c", HUGE],
        cwd=Path(__file__).parents[4],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    refusals = done.stdout.splitlines()
    assert len(refusals) == 8, done.stderr
    assert all("limit of" in refusal and "S!" in refusal for refusal in refusals), refusals
