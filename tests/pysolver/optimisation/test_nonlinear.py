"""Expected values are closed forms, scipy's, or those of Hock and Schittkowski's test problems."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

from pysolver import BadInput, Stop
from tests.support.solver import column, optimum, point, posed, solve, stored

pytestmark = pytest.mark.usefixtures("few_other_starts")

HOCK_SCHITTKOWSKI = {
    1: (0, "100*(A2-A1^2)^2+(1-A1)^2+0*A1", [-2, 1], "$A$2 >= -1.5"),
    7: (-math.sqrt(3), "LN(1+A1^2)-A2", [2, 2], "(1+A1^2)^2+A2^2 = 4"),
    10: (-1, "A1-A2", [-10, 10], "-3*A1^2+2*A1*A2-(A2^2) >= -1"),
    39: (-1, "-A1", [2] * 4, "A2-A1^3-A3^2 = 0", "A1^2-A2-A4^2 = 0"),
    71: (
        17.0140173, "A1*A4*(A1+A2+A3)+A3", [1, 5, 5, 1], "PRODUCT(A1:A4) >= 25",
        "SUMSQ(A1:A4) = 40", "$A$1:$A$4 >= 1", "$A$1:$A$4 <= 5",
    ),
    106: (
        7049.248, "A1+A2+A3", [5000, 5000, 5000, 200, 350, 150, 225, 425],
        "0.0025*(A4+A6) <= 1", "0.0025*(A5+A7-A4) <= 1", "0.01*(A8-A5) <= 1",
        "A1*A6-833.33252*A4-100*A1 >= -83333.333", "A2*A7-1250*A5-A2*A4+1250*A4 >= 0",
        "A3*A8-A3*A5+2500*A5 >= 1250000", "$A$1 >= 100", "$A$2:$A$3 >= 1000",
        "$A$1:$A$3 <= 10000", "$A$4:$A$8 >= 10", "$A$4:$A$8 <= 1000",
    ),
}  # fmt: skip


@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_standard_problems(number):
    least, *problem = HOCK_SCHITTKOWSKI[number]
    solution = optimum("min", *problem)
    assert solution.objective == approx(least, rel=1e-6, abs=1e-12)
    assert "local optimum" in solution.message


@pytest.mark.parametrize("start", [[1, 1], [None, None], [-3, 1e6]])
@pytest.mark.parametrize(("income", "sign"), [(100, 1), (1e9, 2), (1e-6, 1)])
def test_a_consumer_in_any_units_and_from_any_start(start, income, sign):
    solution = optimum("max", "0.3*LN(A1)+0.7*LN(A2)", start, f"2*A1+5*A2 <= {income}", neg=sign)
    assert point(solution) == approx([0.15 * income, 0.14 * income], rel=1e-6)
    assert solution.optimum.shadow_prices == approx({"S!Y1": 1 / income}, rel=1e-5)


@pytest.mark.parametrize(
    ("aim", "objective", "rules", "best"),
    [
        ("max", "A1*A2", ["A1+A2 <= 4", "$A$1:$A$2 >= 0"], 4),
        ("max", "A1^0.5*A2^0.5", ["A1+A2 <= 4"], 2),
        ("min", "A1^2-A2^2+A2^4", [], -0.25),
        ("min", "A1^3+A2^2", ["$A$1 >= -2"], -8),
        ("max", "A1^2+A2^2", ["A1^2+4*A2^2 <= 4"], 4),
    ],
)
def test_a_level_start_is_not_taken_for_the_optimum(aim, objective, rules, best):
    assert optimum(aim, objective, [0, 0], *rules).objective == approx(best)


def test_an_optimum_at_the_edge_of_a_formulas_domain():
    solution = optimum("min", "A1^1.5+A1+(A2-2)^2", [3, 3])
    assert point(solution) == approx([0, 2], abs=1e-7)
    assert solution.optimum.proof == "local"


@pytest.mark.parametrize("start", [0.01, 3000, 1e6])
def test_an_order_quantity_is_found_on_its_own_side_of_the_pole(start):
    assert point(optimum("min", "1200*50/A1+A1*3/2", [start])) == approx([200], rel=1e-6)


def test_a_better_optimum_elsewhere_is_taken_and_the_nearer_one_is_named():
    solution = optimum("min", "(A1^2-1)^2-0.3*A1", [-1], "$A$1 >= -2", "$A$1 <= 2")
    assert point(solution) == approx([max(np.roots([4, 0, -4, -0.3]))])
    assert "lead to a worse point" in solution.notes[0]


def test_a_narrow_optimum_at_the_start_is_never_given_up():
    assert optimum("max", "5*EXP(-1000000*(A1-3)^2)-(A1-9)^2/100", [3]).objective >= 4.64


@pytest.mark.parametrize(
    ("objective", "start", "best"),
    [
        ("(MIN(A1,10)-8)^2+(A2-1)^2+1", [50, 0], 1),
        ("MAX(A1^2+A2^2,(A1-2)^2+A2^2)+1", [5, 3], 2),
        ("IF(A1>=6,2,5)*A1+40/(A1+1)+A2^2", [1, 1], 12 + 40 / 7),
        ("(VLOOKUP(A1,C1:D3,2)-7)^2+ABS(A2-1)+1", [0.5, 0], 1),
        ("(ROUND(A1,0)-6)^2+(INT(A2)-3)^2+1", [1, 1], 1),
    ],
)
def test_kinks_jumps_and_plateaus(objective, start, best):
    table = column("C", [0, 2, 4]) | column("D", [1, 7, 3])
    solution = optimum("min", objective, start, cells=table, neg=1)
    assert solution.objective == approx(best, rel=1e-6)


def test_a_point_on_a_step_is_not_called_an_optimum():
    solution = optimum("min", "(ROUND(A1,0)-6.2)^2", [1])
    assert solution.optimum.proof == "unproven"
    assert "optimum" not in solution.message
    assert "S!Z1 has kinks or jumps" in solution.warnings[0]


def test_equalities_that_repeat_each_other():
    rules = "A1+A2 = 3", "A3+A4 = 5", "A1+A3 = 4", "A2+A4 = 4"
    solution = optimum("min", "SUMSQ(A1:A4)+1", [0] * 4, *rules)
    assert point(solution) == approx([1.5, 1.5, 2.5, 2.5])


def test_far_more_variables_than_solver_takes():
    count = 600
    shares = np.linspace(1, 3, count)
    cells = column("C", [f"={a}*LN(A{row})" for row, a in enumerate(shares, 1)])
    problem = "max", f"SUM(C1:C{count})", [None] * count, f"SUM(A1:A{count}) <= 100"
    solution = optimum(*problem, cells=cells, neg=1)
    assert point(solution) == approx(100 * shares / shares.sum(), rel=1e-5)


def test_a_circular_reference_inside_the_model():
    """Income is 5 times spending and the rest, which the loop finds."""
    cells = {"C1": "=C2+A1", "C2": "=50+0.8*C1"}
    assert point(optimum("max", "C1-A1^2", [0], cells=cells)) == approx([2.5, 262.5, 260])
    linear = optimum("max", "A1", [0], "$C$1 <= 1000", cells=cells)
    assert (linear.objective, linear.optimum.proof) == (approx(150), "global")
    curved = optimum("max", "A1", [0], "$C$1 <= 100", cells=cells | {"C2": "=SQRT(C1+21)"})
    assert (curved.objective, curved.optimum.proof) == (approx(89), "local")


TIMES = np.array([1e3, 2e3, 4e3, 7e3, 1.1e4, 1.6e4, 2.4e4])
SEEN = np.array([2.1e6, 3.6e6, 6.5e6, 8.7e6, 1.1e7, 1.19e7, 1.31e7])
CURVE = column("C", TIMES.tolist()) | column("D", SEEN.tolist())
CURVE |= column("E", [f"=$A$1*(1-EXP(-$A$2*C{row}))" for row in range(1, 8)])
CURVE |= column("F", [f"=(D{row}-E{row})^2" for row in range(1, 8)])


@pytest.mark.parametrize(
    ("objective", "weights", "start"),
    [
        ("SUMXMY2(D1:D7,E1:E7)", 1, [1, 0.001]),
        ("SQRT(AVERAGE(F1:F7))", 1, [None, None]),
        ("SUMPRODUCT(F1:F7,C1:C7)", TIMES**0.5, [1e7, 1e-4]),
    ],
)
def test_a_badly_scaled_fit_agrees_with_scipy(objective, weights, start):
    def errors(p):
        return (p[0] * 1e7 * (1 - np.exp(-p[1] * 1e-4 * TIMES)) - SEEN) * weights

    peer = least_squares(errors, [1, 1], xtol=1e-15, ftol=1e-15).x * [1e7, 1e-4]
    solution = optimum("min", objective, start, cells=CURVE, neg=1)
    assert point(solution) == approx(peer, rel=1e-6)
    assert "local optimum of a fit" in solution.message


def test_a_fit_says_which_parameters_it_leaves_open():
    seen = [2.1, 3.9, 6.4, 7.7, 10.3]
    cells = column("C", seen) | column("D", [f"=$A$1+$A$2+$A$3*{x}" for x in range(1, 6)])
    solution = optimum("min", "SUMXMY2(C1:C5,D1:D5)", [1, 1, 1], cells=cells)
    assert solution.objective == approx(np.polyfit(range(1, 6), seen, 1, full=True)[1][0])
    assert "does not determine S!A1 and S!A2" in solution.warnings[0]


def test_squares_that_look_like_equations_get_a_warning_if_they_do_not_vanish():
    solution = optimum("min", "(A1^2+1)^2", [2])
    assert solution.objective == approx(1)
    assert any("meant as equations" in line for line in solution.warnings)


@pytest.mark.parametrize("formula", ["3*A1+4*A2", "A1*A2^2", "ROUND(A1*1.25+A2,2)"])
def test_a_target_with_variables_to_spare(formula):
    names = stored("$A$1:$A$2", opt="$B$1", typ=3, val=50)
    solution = solve({"B1": f"={formula}"}, names, show="S!B1")
    assert solution.values["S!B1"] == approx(50, rel=1e-9)


@pytest.mark.parametrize("formula", ["A1^2+A2^2+1E-10", "1/(1+A1^2+A2^2)"])
def test_a_target_that_is_only_approached_is_not_met(formula):
    names = stored("$A$1:$A$2", opt="$B$1", typ=3, val=0)
    assert not solve({"A1": 1, "A2": 1, "B1": f"={formula}"}, names).converged


def test_a_conflict_is_named():
    solution = solve(*posed("max", "A1*A2", [1, 1], "A1^2+A2^2 <= 1", "A1 <= 9", "$A$2 >= 2"))
    assert solution.stop is Stop.INFEASIBLE
    named = [line.split()[0] for line in solution.message.splitlines()[1:]]
    assert named == ["S!Y1", "S!A2"]


@pytest.mark.parametrize("objective", ["A1^2-A2^2", "LN(A1)-A2^2", "-1/A1-A2^2", "EXP(A1)-A2^2"])
def test_an_objective_with_no_greatest_value_gets_no_optimum(objective):
    solution = solve(*posed("max", objective, [1, 1], "$A$1 >= 1"))
    assert solution.stop is Stop.UNBOUNDED
    assert "S!Z1 rises on and on as S!A1" in solution.message


def test_a_pole_is_no_optimum():
    assert solve(*posed("max", "1/(A1-1)^2", [3])).stop is Stop.UNBOUNDED


def test_an_objective_that_no_variable_moves_gets_a_warning():
    assert "does not depend on the variables" in optimum("max", "5", [3]).warnings[0]


@pytest.mark.parametrize(
    ("objective", "rule", "words"),
    [
        ("A1/C1", "A1 <= 1", "#DIV/0! starts in S!Z1"),
        ("A1^2", "$A$1 <= $C$2", 'S!C2 holds the text "n/a"'),
        ("SUM(OFFSET(C1,A1,0))", "A1 <= 1", "OFFSET"),
    ],
)
def test_a_formula_that_gives_no_number_is_named(objective, rule, words):
    with pytest.raises(BadInput, match=words):
        optimum("max", objective, [0], rule, cells={"C1": 0, "C2": "n/a"})


@pytest.mark.parametrize("objective", ["LN(A1)+0*A2", "LN(A1)+(A2-2)^2"])
def test_a_logarithm_that_falls_without_limit_near_0_has_no_optimum(objective):
    solution = solve(*posed("min", objective, [1, 1], "$A$1 <= 5", neg=1))
    assert not solution.converged
    assert "seems unbounded" in solution.message


def test_the_far_tail_of_a_bell_curve_is_not_called_an_optimum():
    solution = optimum("max", "EXP(-((A1-1E6)^2))", [0], neg=1)
    assert solution.optimum.proof == "unproven"


@pytest.mark.parametrize(
    ("start", "rules"),
    [([0], ["MAX(A1-9,0) = 0"]), ([1], ["MIN(A1-3,0) = 0"]), ([1, 1], ["A1*A2 = 0", "A2 = 0"])],
)
def test_as_many_equalities_as_variables_may_leave_the_objective_a_choice(start, rules):
    assert optimum("max", "A1", start, *rules, "A1 <= 9", neg=1).objective == approx(9)
