"""Circular references, alone and inside a model. Expected values are closed forms."""

import numpy as np
import openpyxl
import pytest

import pysolver
from harness import libreoffice
from pysolver.book.snapshot import Settings
from pysolver.engine.calculator import Calculator, recalculate
from pysolver.engine.derivatives.linearise import Lineariser
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.evaluation import node
from tests.support.solver import optimum

INTEREST = {"A1": 2000, "A2": 0.08, "A3": 300, "B1": "=A2*AVERAGE(A1,B2)", "B2": "=A1+B1-A3"}
DEBT = (2000 * 1.04 - 300) / 0.96
MULTIPLIER = {"A1": 100, "A2": 0.8, "B1": "=B2+A1", "B2": "=50+A2*B1", "C1": "=B1-1000"}
NAMES = {"Variables": "S!$A$1", "Residuals": "S!$C$1"}


def host_of(cells, names=None, iterates=True, **sheets):
    book = snapshot({"S": cells, **sheets}, names)
    book.settings = Settings(iterates=iterates)
    return MemoryHost(book)


def test_the_saved_values_are_the_solution_and_the_formulas_stay(tmp_path):
    path = write_book(tmp_path / "b.xlsx", {"S": INTEREST | {"C1": "=2*B2"}})
    assert not pysolver.check(path).holds
    solution = pysolver.solve(path)
    assert solution.values["S!B2"] == pytest.approx(DEBT, rel=1e-14)
    assert "Excel needs iterative calculation switched on" in solution.warnings[0]
    assert pysolver.check(path).holds
    assert openpyxl.load_workbook(path, data_only=True)["S"]["C1"].value == pytest.approx(2 * DEBT)
    book = openpyxl.load_workbook(path)
    assert book["S"]["B2"].value == INTEREST["B2"]
    book.calculation.iterate, book.calculation.iterateDelta = True, 1e-9
    book.save(path)
    assert pysolver.solve(path).warnings == []
    (judged,) = libreoffice.recalculate([path], tmp_path / "judged")
    theirs = openpyxl.load_workbook(judged, data_only=True)["S"]["B2"].value
    assert theirs == pytest.approx(DEBT, rel=1e-6)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"B1": "=COS(B1)"}, 0.7390851332151607),
        ({"B1": "=(B1+2/B1)/2"}, 2**0.5),
        ({"B1": "=1E-12+B2/2", "B2": "=B1"}, 2e-12),
        ({"B1": "=1E15+0.9*B1"}, 1e16),
        ({"B1": "=B2/2", "B2": "=B1+A9"}, 0),
        ({"B1": "=MAX(0,100-B2)", "B2": "=MIN(30,0.1*B1)+40"}, 60 / 1.1),
        ({"B1": "=100+ROUND(0.1*B1,0)"}, 111),
        ({"B1": "=100+EVEN(0.1*B1)"}, 112),
        ({"B1": "=IF(ISERROR(B2),0,B2)+9", "B2": "=0.1*B1"}, 10),
        ({"B1": '=IF(B2="high",3,20)+B1/2', "B2": '=IF(B1>5,"high","low")'}, 6),
        ({"B1": "=IF(B2=TRUE,3,20)+B3", "B2": "=B1>2", "B3": "=B2*1"}, 4),
        ({"B1": "=SUM(C1:C3)", "C1": 5, "C2": "=B1/4", "C3": '=SUMIF(C1:C2,">0")/5'}, 6 / 0.7),
        ({"B1": "=VLOOKUP(2,C1:D2,2,0)", "C1": 1, "C2": 2, "D1": 0, "D2": "=1+B1/2"}, 2),
        ({"B1:B2": "{=MMULT({0.2,0.3;0.4,0.1},B1:B2)+{10;20}}"}, 25),
        # From 0, Newton's method finds 0.1, which iteration leaves for -0.4.
        ({"B1": "=B1+(B1-0.1)*(B1+0.4)"}, -0.4),
    ],
)
def test_loops_of_all_kinds(cells, expected):
    host = host_of(cells)
    assert pysolver.solve(host).converged
    assert host.value("S!B1") == pytest.approx(expected, rel=1e-12, abs=1e-25)


def test_an_input_output_table_that_reads_itself():
    shares = np.random.default_rng(0).uniform(0, 1 / 30, (25, 24))[:24]
    table = [
        [f"=SUMPRODUCT(C{row}:Z{row},$C$30:$Z$30)+B{row}", row, *line.tolist()]
        for row, line in enumerate(shares, 1)
    ]
    host = host_of(rows(*table) | rows([None, None, *(f"=A{r}" for r in range(1, 25))], top=30))
    assert pysolver.solve(host).warnings == []
    outputs = np.linalg.solve(np.eye(24) - shares, np.arange(1, 25))
    assert [host.value(f"S!A{row}") for row in range(1, 25)] == pytest.approx(outputs, rel=1e-13)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"B1": "=B1+1"}, "no solution"),
        ({"B1": "=SUM(B1:B3)", "B2": 4}, "no solution"),
        ({"B1": "=0.1*B1+0.7*B1+0.2*B1+5"}, "no solution"),
        ({"B1": "=B1^2+1"}, "no solution"),
        ({"B1": "=IF(B1>0,0,1)"}, "no solution"),
        ({"B1": "=B1+EXP(-B1)"}, "circular reference"),
        ({"B1": "=B1+1/B1"}, "circular reference"),
        ({"B1": "=MAX(5,B1)"}, "does not determine"),
        ({"B1": "=IF(B1>5,B1,5)"}, "does not determine"),
        ({"B1": "=B2", "B2": "=B1"}, "does not determine"),
        ({"B1": "=10-B2", "B2": "=10-B1"}, "does not determine"),
    ],
)
@pytest.mark.parametrize("names", [None, NAMES])
def test_a_loop_with_no_solution_or_many_is_no_success(cells, words, names):
    host = host_of(cells | {"A1": 1, "C1": "=A1-IFERROR(B1,0)"}, names)
    solution = pysolver.solve(host)
    assert not solution.converged and not host.applied
    assert words in solution.message and "S!B1" in solution.message


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"A1": "=1/0", "B1": "=A1+B1/2"}, "#DIV/0! starts in S!A1"),
        ({"A1": "many", "B1": "=A1+B1/2"}, 'S!A1 holds the text "many"'),
        ({"B1": "=B2/2", "B2": "=MYMACRO(B1)"}, "S!B2 uses the function MYMACRO"),
        ({"B1": "=SQRT(-1-B1^2)"}, "starts in S!B1"),
    ],
)
def test_an_error_in_a_loop_is_traced(cells, words):
    with pytest.raises(pysolver.BadInput, match=words):
        pysolver.solve(host_of(cells))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (
            {"B1": "=2*B1-5"},
            "run away from the solution for S!B1: each pass multiplies an error by 2",
        ),
        ({"B1": "=10-3*B2", "B2": "=B1/2"}, "multiplies an error by 1.5"),
        ({"B1": "=10-B1"}, "circle round"),
        ({"B1": "=1+0.99*B1"}, "settles slowly"),
    ],
)
def test_where_excels_iteration_would_not_settle_a_warning_says_so(cells, words):
    (warning,) = pysolver.solve(host_of(cells)).warnings
    assert words in warning


@pytest.mark.parametrize("choice", ["IF(A2=1,B3,100)", "CHOOSE(A2+1,100,B3)"])
def test_a_loop_in_a_branch_that_is_not_taken_is_none(choice):
    cells = {"A1": 1, "A2": 0, "B2": f"={choice}*0.1", "B3": "=100+B2+A1", "C1": "=B3-150"}
    session = pysolver.Session(host_of(cells, NAMES, iterates=False))
    solution = session.solve()
    assert (solution.values, solution.warnings) == ({"S!A1": pytest.approx(40)}, [])
    solution = session.solve(changes="S!A2=1")
    assert solution.values["S!A1"] == pytest.approx(35)
    assert "Iteration is off" in solution.warnings[0]


def test_a_failing_loop_that_no_equation_needs_keeps_its_value_and_stops_nothing():
    host = host_of(MULTIPLIER | {"E1": "=E1+1"}, NAMES)
    host.book.sheets["S"].values[1, 5] = 7.0
    solution = pysolver.solve(host)
    assert solution.values["S!A1"] == pytest.approx(150) and host.value("S!E1") == 7
    assert "S!E1 has no solution" in solution.warnings[0]


def test_inside_solvers_model():
    names = {"solver_adj": "S!$A$1", "solver_opt": "S!$B$1", "solver_typ": "3", "solver_val": "900"}
    host = host_of(MULTIPLIER, {f"S!{name}": text for name, text in names.items()})
    assert pysolver.solve(host).values["S!A1"] == pytest.approx(130)


@pytest.mark.parametrize("rate", ["0.1", "TRIMMEAN({0,0.1,9},0.7)", "MEDIAN(0,0.1,9)"])
def test_an_integer_programme_stays_linear_through_a_loop(rate):
    """The bill includes a fee of 10% of itself, so the budget buys 90 before the fee."""
    bill = {"B1": f"=7*A1+11*A2+{rate}*B1"}
    rules = "$B$1 <= 100", "$A$1:$A$2 int", "$A$1:$A$2 >= 0"
    best = max(5 * a + 8 * ((90 - 7 * a) // 11) for a in range(13))
    assert optimum("max", "5*A1+8*A2", [0, 0], *rules, cells=bill).objective == best


def test_derivatives_pass_through_a_chain_of_loops():
    years = [
        [f"=C{r - 1}", f"=$A$1*AVERAGE(A{r},C{r})^1.01", f"=A{r}+B{r}-$B$1"] for r in (2, 3, 4)
    ]
    calculator = Calculator(snapshot({"S": rows([0.08, 300, 2000], *years)}), solves_loops=True)
    nodes = (np.array([node(calculator, a) for a in own]) for own in (("A1", "B1"), ("C4", "B3")))
    problem = Lineariser(calculator, *nodes)
    point = problem.begin()
    exact = problem.jacobian().dot(np.eye(2))
    moves = 1e-6 * np.eye(2)
    numeric = [(problem.values(point + m) - problem.values(point - m)) / 2e-6 for m in moves]
    np.testing.assert_allclose(exact, np.column_stack(numeric), rtol=1e-5)


@pytest.mark.parametrize(("names", "result"), [(None, "S!B1"), (NAMES, "S!A1")])
def test_studies_pass_through_a_loop(names, result):
    def expected(share):
        return 1000 * (1 - share) - 50 if names else 150 / (1 - share)

    plan = rows(["Key", "Thrift"], ["S!A2", 0.5])
    session = pysolver.Session(host_of(MULTIPLIER, names, Scenarios=plan))
    found = session.elasticities(of=result, to="S!A2", derivatives=True, dry_run=True).to_json()
    slope = (expected(0.800001) - expected(0.799999)) / 2e-6
    assert found["derivatives"][result]["S!A2"] == pytest.approx(slope)
    thrift = session.run(show=result).to_json()["scenarios"]["Thrift"]
    assert thrift["values"][result] == pytest.approx(expected(0.5))
    sweep = session.sweep(over="S!A2=0.5;0.6", of=result, dry_run=True)
    assert sweep.table()[result].tolist() == pytest.approx([expected(0.5), expected(0.6)])
    session.sensitivity(vary="S!A2=0.5:0.6", of=result, draws=8, workers=1, dry_run=True)


def test_a_session_follows_a_formula_that_closes_a_loop_and_opens_it_again():
    host = host_of(MULTIPLIER, NAMES)
    session = pysolver.Session(host)
    for formula, spending in [("50+A2*B1", 150), ("50+A2*500", 550), ("A2*B1", 200)]:
        sheet = host.book.sheets["S"]
        host.book = snapshot({"S": MULTIPLIER | {"B2": "=" + formula}}, NAMES)
        host.book.sheets["S"].values = dict(sheet.values)
        assert session.solve().values["S!A1"] == pytest.approx(spending)
    assert len(session.compilations) == 1


def test_a_cell_of_a_loop_is_no_input():
    with pytest.raises(pysolver.BadInput, match="S!B1 is part of a circular reference"):
        pysolver.solve(host_of(INTEREST), changes="S!B1=5")


def test_plain_recalculation_gives_a_loop_no_number():
    assert not any(recalculate(snapshot({"S": INTEREST})).get("S", {}).values())


@pytest.mark.parametrize(
    ("formula", "roots"),
    [("=INT(B1/2)+5", (9, 10)), ("=IF(B1<8,8,9)", (9,)), ("=IF(B1<8,8,3)", ())],
)
def test_the_edge_of_a_jump_is_not_taken_for_a_solution(formula, roots):
    solution = pysolver.solve(host_of({"B1": formula}))
    assert solution.converged == bool(roots)
    assert not roots or solution.values["S!B1"] in roots
