import re

import numpy as np
import pytest

import pysolver
import workbook
from pysolver import BadInput, Stop
from pysolver.formats.opening import open_host
from pysolver.model.model import Model
from pysolver.numerics.homotopy import follow_homotopy
from pysolver.solving import solve as solving
from pysolver.solving.verdict import has_collapsed
from tests.support.books import MemoryHost, snapshot
from tests.support.systems import CGEMINI, combination, numbered, solved, system_book

FREUDENSTEIN_ROTH = ["=-13+x+((5-y)*y-2)*y", "=-29+x+((y+1)*y-14)*y"]


@pytest.mark.parametrize(
    ("start", "equations", "root"),
    [
        ({"x": 0}, ["=x^3-2*x+2"], [-1.7692923542386314]),
        ({"x": 0}, ["=x^3-8"], [2]),
        ({"x": 700}, ["=EXP(x)-1"], [0]),
        ({"x": -800}, ["=EXP(x)-1"], [0]),
        ({"x": 2}, ["=x*EXP(-x)"], [0]),
        ({"x": 0.5, "y": -2}, FREUDENSTEIN_ROTH, [5, 4]),
        ({"x": -1.2, "y": 1}, ["=10*(y-x^2)", "=1-x"], [1, 1]),
        ({"x": 0, "y": 1}, ["=10000*x*y-1", "=EXP(-x)+EXP(-y)-1.0001"], [1.098159e-5, 9.106146]),
        ({"x": 0, "y": 0}, ["=LN(x-y)", "=x/y-2"], [2, 1]),
        ({"x": 0}, ["=LN(x-500)"], [501]),
        ({"x": 1}, ["=x/1E+15-3"], [3e15]),
        ({"x": 100}, ["=1E-14*(x^2-4)"], [2]),
        ({"x": 1}, ["=LN(x)-40"], [np.exp(40)]),
        ({"x": 1, "y": 2}, ["=x+y", "=x-y"], [0, 0]),
    ],
)
def test_hard_starts_and_scales(start, equations, root):
    solution = solved(start, equations)
    assert solution.converged, solution.message
    assert list(solution.values.values()) == pytest.approx(root, rel=1e-6, abs=1e-12)


def test_the_homotopy_passes_the_turning_points_at_which_newton_stalls():
    problem = Model(system_book({"x": 15, "y": -2}, numbered(FREUDENSTEIN_ROTH))).system().problem
    path = follow_homotopy(problem, problem.begin(), 200, backwards=False)
    assert path.arrived
    assert np.diff(path.positions).min() < 0
    assert path.points[-1] == pytest.approx([5, 4], abs=0.1)


@pytest.mark.parametrize("start", [1, 3])
def test_a_double_root_is_a_solution(start):
    assert solved({"x": start}, ["=x*x-2*x+1"]).values["x"] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("start", [1, 40])
@pytest.mark.parametrize("formula", ["=1/x", "=EXP(-x)", "=x/(1+x)-1", "=SQRT(x*x+1)-x", "=2^-x"])
def test_errors_that_vanish_only_at_infinity_are_no_solution(formula, start):
    solution = solved({"x": start}, [formula])
    assert not solution.converged
    assert "x (Model!B1)" in solution.message


@pytest.mark.parametrize("formula", ["=1/x", "=2^-x"])
def test_a_runaway_is_called_one_also_where_the_errors_underflow(formula):
    assert solved({"x": 1}, [formula]).stop is Stop.RUNAWAY


@pytest.mark.parametrize("labour", [150, 190, 198.5])
def test_prices_that_run_away_are_not_excused_as_degenerate(tmp_path, labour):
    workbook.new("walras-cassel", tmp_path / "book.xlsx")
    solution = pysolver.solve(tmp_path / "book.xlsx", changes=f"LS={labour}")
    assert solution.stop is Stop.RUNAWAY
    assert "w (VarSimu!" in solution.message


def test_rounding_dust_that_vanishes_is_no_collapse():
    assert not has_collapsed(np.array([-4e-27, 1e-20, 1]), np.array([0, 0, 1]))
    assert has_collapsed(np.array([1e-3, 1, 1]), np.array([0, 0, 1]))


def test_no_root_names_the_equation_and_how_far_the_path_got():
    solution = solved({"x": 3}, {"gap": "=x*x+1"})
    assert "gap (Model!B2), off by 1" in solution.message
    assert "got 90% of the way" in solution.message
    assert "x (Model!B1) from 3 to" in solution.message


@pytest.mark.parametrize("seed", range(8))
def test_bad_scaling_raises_no_false_alarm(seed):
    random, names = np.random.default_rng(seed), [f"x_{i}" for i in range(12)]
    matrix = random.normal(size=(12, 12)) * (random.random((12, 12)) < 0.3) + 4 * np.eye(12)
    rows, units = 10 ** random.uniform(-8, 8, (2, 12))
    root = units * random.uniform(1, 2, 12) * (random.random(12) < 0.8)
    scaled = rows[:, None] * matrix / units
    equations = [f"={combination(row, names)}-({row @ root:.17g})" for row in scaled]
    solution = solved(dict.fromkeys(names, seed % 2), equations)
    assert solution.converged, solution.message
    assert np.abs((list(solution.values.values()) - root) / units).max() < 1e-9


def test_a_path_from_the_workbooks_own_values_says_where_it_ends():
    solution = solved({"x": 1}, ["=x*x-(2-tax)"], {"tax": 1}, changes="tax=3")
    assert solution.stop is Stop.PATH_ENDED
    assert (
        "50% of the way: it got as far as tax (Model!B2) at 2, on its way from 1 to 3"
        in solution.message
    )
    reached = re.search(r"Running away there: x \(Model!B1\) from 1 to (.*)\.\n", solution.message)
    assert abs(float(reached[1])) < 0.02


def test_a_change_that_leaves_a_narrow_domain_is_followed():
    equation = ["=LN(x-c)-LN(c+0.5-x)"]
    assert solved({"x": 7.25}, equation, {"c": 7}, changes="c=77").values["x"] == pytest.approx(
        77.25
    )


def test_a_start_that_nothing_mends_is_bad_input():
    with pytest.raises(BadInput, match=r"#NUM! starts in eq_1 \(Model!B2\)"):
        solved({"x": 1}, ["=LN(-1-x*x)"])


@pytest.fixture(scope="module")
def cgemini():
    return open_host(CGEMINI).snapshot()


@pytest.mark.parametrize("factor", [1.5, 2])
def test_large_import_price_shocks_solve_and_flag_negative_investment(cgemini, factor):
    solution = pysolver.solve(MemoryHost(cgemini), changes=["OPTV=1040", f"PWM*={factor}"])
    assert solution.max_residual < 1e-12
    assert solution.values["GINV"] < 0
    assert any("investment" in warning for warning in solution.warnings)


def test_a_path_that_ends_names_the_price_that_collapses(cgemini):
    solution = pysolver.solve(MemoryHost(cgemini), changes=["OPTV=1040", "PWM*=5"])
    assert solution.stop is Stop.PATH_ENDED
    assert "times its benchmark, where 5 is asked" in solution.message
    assert "Running away there: P[MANUFA]" in solution.message


def test_a_closure_with_no_solution_says_how_far_it_got(cgemini):
    changes = ["OPTV=2232", "OPTR=1040", "PWM*=1.02"]
    solution = pysolver.solve(MemoryHost(cgemini), changes=changes)
    assert solution.stop is Stop.PATH_ENDED
    assert "got as far as PWM[" in solution.message
    assert "times its benchmark, where 1.02 is asked" in solution.message
    assert "Running away" in solution.message


def test_a_calibration_is_solved_again_only_when_its_data_change(monkeypatch):
    cells = {"A1": 1, "B1": "=A1*A1-C1", "C1": 4, "A2": 0, "B2": "=A2-A1*C2", "C2": 1}
    names = {"Calibration_Variables": "S!$A$1", "Calibration_Residuals": "S!$B$1"}
    model = Model(snapshot({"S": cells}, names | {"Variables": "S!$A$2", "Residuals": "S!$B$2"}))
    solving.solve_model(model)
    calls, newton = [], solving.newton
    monkeypatch.setattr(solving, "newton", lambda *given: calls.append(1) or newton(*given))
    for key, value, result, count in (("S!C2", 3.0, 6, 1), ("S!C1", 9.0, 9, 3)):
        model.change(model.find_inputs(key), value)
        solving.solve_model(model)
        assert model.numbers(model.unknowns) == pytest.approx([result])
        assert len(calls) == count
