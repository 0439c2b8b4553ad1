"""Solved means a root, in any unit, and the one on the start's side of a pole."""

import math

import pytest
from scipy.optimize import brentq

import pysolver
from tests.support import minpack
from tests.support.books import MemoryHost
from tests.support.systems import checked, numbered, solved, system_book


@pytest.mark.parametrize("case", minpack.CASES)
def test_the_cases_of_more_garbow_and_hillstrom(case):
    assert len(minpack.CASES) == 55
    function, start = minpack.CASES[case]
    names = [f"x_{j}" for j in range(len(start))]
    formulas = [f"={each}" for each in function(list(map(minpack.Text, names)))]
    solution = solved(dict(zip(names, start, strict=True)), formulas)
    assert solution.converged == (case != minpack.WITHOUT_ROOT), solution.message
    if solution.converged:
        assert max(map(abs, function([solution.values[name] for name in names]))) < 1e-9


@pytest.mark.parametrize("start", [0, 1e-5, 3])
@pytest.mark.parametrize(
    "equation",
    [
        "=x^2+1E-10",
        "=x^2+1E-30",
        "=1E-10*(x^2+4)",
        "=1E12+x^2-(1E12-500)",
        "=x^2-2*x+1+1E-10",
        "=1E-12*(2+SIN(x))",
        "=EXP(x)*1E-12",
        "=ABS(x)+1E-11",
    ],
)
def test_a_small_error_is_no_root(equation, start):
    assert not solved({"x": start}, [equation]).converged


def test_no_root_among_equations_that_have_one():
    assert not solved({"x": 1, "y": 1}, ["=y-30", "=1E-12*(x^2+y)"]).converged
    assert not solved({"x": 1}, ["=x^2+1E-10", "=2*x^2+2E-10"]).converged


@pytest.mark.parametrize("unit", [1e-20, 1e-12, 1e-6, 1e9])
@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
def test_a_root_is_found_in_any_unit_of_unknown_and_equation(unit, scale):
    inputs = {"u": unit, "s": scale}
    solution = solved({"x": unit, "y": 0}, ["=s*(x^2-2*u^2)", "=s*(y-3*x)"], inputs)
    expected = {"x": 2**0.5 * unit, "y": 3 * 2**0.5 * unit}
    assert solution.converged and solution.values == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_tiny_root_from_a_start_of_zero():
    solution = solved({"x": 0}, ["=4*x^3+0.4*x^2-2.5E-13"])
    root = brentq(lambda x: 4 * x**3 + 0.4 * x**2 - 2.5e-13, 0, 1, xtol=1e-30)
    assert solution.values["x"] == pytest.approx(root, rel=1e-9, abs=0)
    assert not checked({"x": 0}, ["=x-1E-12"]).holds
    assert checked({"x": 1e-12}, ["=x-1E-12"]).holds


def test_a_tiny_level_in_a_complementarity_condition_is_not_taken_for_dust():
    solution = solved({"x": 1}, ["=MIN(x,x-1E-15)"])
    assert solution.values["x"] == pytest.approx(1e-15, rel=1e-9, abs=0)


@pytest.mark.parametrize(("equation", "root"), [("=x^3", 0), ("=SIN(x)", 0), ("=(x-2)^3", 2)])
def test_roots_at_zero_and_multiple_roots_are_still_roots(equation, root):
    solution = solved({"x": 0.5}, [equation])
    assert solution.converged and solution.values["x"] == pytest.approx(root, abs=1e-9)


def test_a_study_accepts_no_false_root():
    host = MemoryHost(system_book({"x": 1e-5}, numbered(["=x^2-a"]), {"a": 1e-10}))
    sweep = pysolver.sweep(host, over="a=4e-14,1e-14,-1e-14", of="x", dry_run=True)
    assert abs(sweep.values("x")[:2]) == pytest.approx([2e-7, 1e-7], rel=1e-9, abs=0)
    assert list(sweep.failures) == [(2,)]


@pytest.mark.parametrize("equation", ["=10/x-5-x", "=10*x^-1-5-x"])
@pytest.mark.parametrize("side", [1, -1])
def test_the_root_on_the_starts_side_of_a_pole(equation, side):
    solution = solved({"x": 10 * side}, [equation])
    assert solution.values["x"] == pytest.approx((side * 65**0.5 - 5) / 2)
    assert not solution.warnings and not solution.notes


def test_a_pole_is_crossed_with_a_note_if_the_starts_side_has_no_root():
    solution = solved({"x": 10}, ["=10/x+5"])
    assert solution.values["x"] == pytest.approx(-2)
    assert "opposite sign" in solution.notes[0] and "eq_1" in solution.notes[0]


def test_a_pole_in_a_branch_that_is_not_taken_is_none():
    solution = solved({"x": 10}, ["=IF(a=0,x+5,1/x)"], {"a": 0})
    assert solution.values["x"] == pytest.approx(-5) and not solution.notes


def test_a_sweep_keeps_to_its_side_of_a_pole():
    host = MemoryHost(system_book({"x": 10}, numbered(["=10/x-a-x"]), {"a": -9}))
    sweep = pysolver.sweep(host, over="a=-9,5,50", of="x", dry_run=True)
    assert sweep.values("x") == pytest.approx([((a * a + 40) ** 0.5 - a) / 2 for a in (-9, 5, 50)])


@pytest.mark.parametrize(
    ("equation", "start", "root"),
    [
        ("=IFERROR(6/SQRT(x),0)-x-5", 400, 1),
        ("=IF(ISERROR(SQRT(x)),0,6/SQRT(x))-x-5", 400, 1),
        ("=IFERROR(LN(x)+3,0)", 50, math.exp(-3)),
    ],
)
def test_a_root_without_a_hidden_error_is_preferred(equation, start, root):
    solution = solved({"x": start}, [equation])
    assert solution.values["x"] == pytest.approx(root) and not solution.warnings


@pytest.mark.parametrize(
    ("equation", "error"),
    [("=IFERROR(SQRT(x),0)+x+5", "#NUM!"), ("=x-IFERROR(nosuch,1)", "#NAME?")],
)
def test_a_solution_that_rests_on_a_hidden_error_is_not_silent(equation, error):
    (warning,) = solved({"x": 4}, [equation]).warnings
    assert "IFERROR" in warning and error in warning and "eq_1" in warning


@pytest.mark.parametrize("equation", ["=x-2-IFERROR(x/a,0)", "=IF(a=0,x-2,IFERROR(LN(0-x),0))"])
def test_iferror_for_an_empty_sector_is_no_slip(equation):
    solution = solved({"x": 4}, [equation], {"a": 0})
    assert solution.values["x"] == pytest.approx(2) and not solution.warnings
