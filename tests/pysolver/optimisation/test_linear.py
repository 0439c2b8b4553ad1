"""Expected values are worked by hand, or come from scipy and from trying every case."""

import itertools
import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import pysolver
from pysolver import BadInput, Stop
from pysolver.optimisation import linear
from tests.support.books import MemoryHost, snapshot
from tests.support.solver import column, optimum, point, posed, solve

PLAN = "max", "5*A1+4*A2", [None, None], "6*A1+4*A2 <= 24", "A1+2*A2 <= 6"


def test_a_plan_has_its_objective_and_shadow_prices():
    solution = optimum(*PLAN, "A2 <= 9", neg=1)
    assert point(solution) == [3, 1.5]
    found = solution.to_json()
    assert (found["objective"], found["optimum"]) == (21, "global")
    assert found["shadow_prices"] == approx({"S!Y1": 0.75, "S!Y2": 0.5})
    assert "S!Y1 <= 24, shadow price 0.75" in solution.summary()


def combination(weights):
    return "+".join(f"({float(w)!r})*A{row}" for row, w in enumerate(weights, 1))


@pytest.mark.parametrize("seed", range(8))
def test_random_programmes_in_any_units_agree_with_scipy(seed):
    random = np.random.default_rng(seed)
    costs, matrix = random.normal(size=6), random.normal(size=(5, 6))
    limits = matrix @ random.uniform(0, 2, 6) + [0, 1, 1, -1, -1]
    signs = np.array([1, 1, -1, -1])
    peer = linprog(
        costs, matrix[1:] * signs[:, None], limits[1:] * signs, matrix[:1], limits[:1], (0, 2)
    )
    money, units = 10.0 ** random.integers(-9, 9), 10.0 ** random.integers(-9, 9, 5)
    rules = [
        f"{combination(row * unit)} {relation} {float(limit * unit)!r}"
        for row, unit, limit, relation in zip(
            matrix, units, limits, ["=", "<=", "<=", ">=", ">="], strict=True
        )
    ]
    aim, money = ("max", -money) if seed % 2 else ("min", money)
    solution = optimum(aim, combination(costs * money), [1] * 6, *rules, "$A$1:$A$6 <= 2", neg=1)
    assert point(solution) == approx(peer.x, abs=1e-8)
    prices = solution.optimum.shadow_prices
    rows = np.append(peer.eqlin.marginals, peer.ineqlin.marginals * signs)
    assert [prices.get(f"S!Y{k + 1}", 0) * units[k] / money for k in range(5)] == approx(rows)
    assert [prices.get(f"S!A{k + 1}", 0) / money for k in range(6)] == approx(peer.upper.marginals)
    reduced = [solution.optimum.reduced_costs.get(f"S!A{k + 1}", 0) / money for k in range(6)]
    assert reduced == approx(peer.lower.marginals)


@pytest.mark.parametrize(
    "objective",
    [
        "SUMPRODUCT(A1:A2,C1:C2)",
        "IF(C1>0,5*A1,A1^2)+A2/0.25",
        "10*AVERAGE(A1:A2)-A2+C3*A1*A2",
        'SUMIF(D1:D2,"a",A1:A2)*5+INDEX(A1:A2,2)*4',
        "IFERROR(NPV(0,A1,A2)*4,0)+A1^1",
        "SUM(MMULT(E1:F1,A1:A2))",
        "VLOOKUP(1,G1:H2,2,FALSE)*5+PRODUCT(A2,C2)",
    ],
)
def test_linear_formulas_are_known_for_what_they_are(objective):
    cells = column("C", [5, 4, 0]) | column("D", "ab") | {"E1": 5, "F1": 4}
    cells |= column("G", [1, 2]) | column("H", ["=A1", "=A2^2"])
    solution = optimum("max", objective, *PLAN[2:], "$A$1:$A$2 int", cells=cells, neg=1)
    assert (point(solution), solution.objective) == ([4, 0], 20)


@pytest.mark.parametrize(
    "objective", ["A1*A2", "IF(A1>1,5,A2)", "ROUND(A1/3,0)", "INDEX(C1:C2,A1+1)", "MAX(A1,A2)"]
)
def test_a_nonlinear_integer_problem_is_refused_as_such(objective):
    with pytest.raises(BadInput, match=r"nonlinear integer problem.*formula in S!Z1"):
        optimum("max", objective, *PLAN[2:], "$A$1:$A$2 int", cells=column("C", [1, 2]), neg=1)


@pytest.mark.parametrize(
    "weight", ["SUMPRODUCT(A1:A8,C1:C8)", "SUMIF(A1:A8,1,C1:C8)", "SUM(E1:E8)"]
)
def test_a_knapsack_is_the_best_of_all_choices(weight):
    weights, worths = np.random.default_rng(1).integers(5, 40, (2, 8)).tolist()
    choices = np.array(list(itertools.product((0, 1), repeat=8)))
    best = (choices @ worths)[choices @ weights <= 70].max()
    cells = column("C", weights) | column("D", worths)
    cells |= column("E", [f"=IF(A{row}=1,C{row},0)" for row in range(1, 9)])
    rules = f"{weight} <= 70", "$A$1:$A$8 bin"
    assert optimum("max", "SUMPRODUCT(A1:A8,D1:D8)", [7] * 8, *rules, cells=cells).objective == best


def test_all_different_numbers_are_put_in_their_best_order():
    solution = optimum("max", "3*A1+9*A2+A3+5*A4", [1] * 4, "$A$1:$A$4 dif", "A2 <= 3")
    assert point(solution) == [2, 3, 1, 4]


def test_a_large_constant_lets_no_flow_through_a_closed_gate():
    rules = "A1-1000000000*A2 <= 0", "A1+A3 >= 10", "$A$2 bin"
    assert optimum("min", "A1+500*A2+20*A3", [0, 0, 0], *rules, neg=1).objective == 200


def test_absolute_values_and_maxima_are_solved_exactly():
    cells = column("C", [f"=ABS($A$1-{value})" for value in (1, 2, 7, 9, 30)])
    for objective, best in (("SUM(C1:C5)", 7), ("MAX(C1:C5)", 15.5), ("-MIN(A1,8-A1)", 4)):
        solution = optimum("min", objective, [0], cells=cells)
        assert (point(solution), solution.optimum.proof) == ([best], "global")


def test_a_kink_that_bends_the_wrong_way_is_not_taken_for_linear():
    solution = optimum("max", "ABS(A1-1)", [0.5], "$A$1 <= 5", neg=1)
    assert (solution.objective, solution.optimum.proof) == (4, "local")


def test_a_long_chain_of_stocks():
    """Making is dearer each period than storing, so all is made in the first."""
    count = 1500
    stocks = ["=A1-1"] + [f"=C{row - 1}+A{row}-1" for row in range(2, count + 1)]
    cells = column("C", stocks) | column("D", range(1, count + 1))
    objective = f"SUMPRODUCT(A1:A{count},D1:D{count})+0.5*SUM(C1:C{count})"
    solution = optimum("min", objective, [0] * count, f"$C$1:$C${count} >= 0", cells=cells, neg=1)
    assert solution.objective == count + 0.5 * count * (count - 1) / 2


def test_of_equally_good_answers_the_present_one_stays():
    assert point(optimum("max", "A1+A2", [0.25, 0.75, 6], "A1+A2 <= 1", neg=1)) == [0.25, 0.75, 6]


def failure(*problem, **settings):
    cells, names = posed(*problem, **settings)
    host = MemoryHost(snapshot({"S": cells}, names))
    solution = pysolver.solve(host)
    assert not solution.converged
    assert not host.applied
    assert "objective" not in solution.to_json()
    return solution.stop, solution.message


def test_only_the_constraints_that_conflict_are_named():
    rules = "A3 <= 9", "A1+A2 >= 10", "A3+A1 >= 1", "$A$1 <= 4", "A2+A3 <= 5"
    stop, message = failure("min", "A1", [0] * 3, *rules, neg=1)
    assert stop is Stop.INFEASIBLE
    assert {line.strip().split(",")[0] for line in message.splitlines()[1:]} == {
        "S!Y2 >= 10",
        "S!Y5 <= 5",
        "S!A1 <= 4",
        "S!A3 >= 0",
    }
    assert "Non-Negative" in message


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (["2*A1+4*A2 = 7", "A1 <= 9", "$A$1:$A$2 int"], "in whole numbers:\n  S!Y1 = 7$"),
        (["$A$1 >= 3", "$A$1 <= 2"], "S!A1 >= 3\n  S!A1 <= 2"),
        (["$A$1 >= 3", "$A$1 bin"], "S!A1 <= 1, as it is binary"),
        (["A1+A2 <= 4", "2+3 <= 4"], "S!Y2 <= 4 does not hold, and no variable affects it"),
    ],
)
def test_other_kinds_of_conflict(rules, words):
    stop, message = failure("min", "A1+A2", [0, 0], *rules)
    assert stop is Stop.INFEASIBLE
    assert re.search(words, message), message


@pytest.mark.parametrize("whole", [[], ["$A$1:$A$3 int"]])
def test_the_direction_of_an_unbounded_model_is_named(whole):
    rules = "A1+A2 <= 1", "$A$3 <= 1", "$A$3 >= 0", *whole
    stop, message = failure("max", "A1+A3", [0] * 3, *rules)
    assert stop is Stop.UNBOUNDED
    assert "S!Z1 rises without limit as S!A1 rises and S!A2 falls" in message


def test_a_search_that_is_cut_short_claims_no_optimum(monkeypatch):
    monkeypatch.setattr(linear, "SECONDS_TO_IMPROVE", -1)
    weights = np.random.default_rng(0).integers(10**5, 10**6, (3, 40)).tolist()
    cells = column("C", weights[0]) | column("D", weights[1]) | column("E", weights[2])
    rules = [f"SUMPRODUCT(A1:A40,{c}1:{c}40) <= 9000000" for c in "CD"]
    problem = "max", "SUMPRODUCT(A1:A40,E1:E40)", [1] * 5 + [0] * 35, *rules, "$A$1:$A$40 bin"
    solution = solve(*posed(*problem, cells=cells))
    assert solution.objective >= sum(weights[2][:5])
    assert solution.optimum.proof == "unproven"
    assert "not proved the best" in solution.warnings[0]


@pytest.mark.parametrize(
    ("aim", "limit", "rules"),
    [
        ("max", "=0.3/0.1", ["$A$1 <= $B$1", "$A$1 int"]),
        ("min", "=(0.1+0.2)*10", ["$A$1 >= $B$1", "$A$1 int"]),
        ("min", "=(0.1+0.2)*10", ["$A$1 >= $B$1", "$A$1 <= 3"]),
    ],
)
def test_a_bound_that_is_off_by_rounding_alone(aim, limit, rules):
    assert optimum(aim, "A1", [0], *rules, cells={"B1": limit}).objective == 3


def test_a_switch_that_changes_what_an_average_counts_is_not_linear():
    def problem(objective, off):
        cells = {"B1": f"=IF(A1=1,9,{off})", "B2": f"=IF(A2=1,3,{off})", "B3": 6}
        return posed("max", objective, [0, 0], "$A$1:$A$2 bin", cells=cells)

    with pytest.raises(BadInput, match="nonlinear integer"):
        solve(*problem("AVERAGE(B1:B3)", '""'))
    assert solve(*problem("AVERAGE(B1:B3)", 0)).objective == approx(6)
    assert solve(*problem("SUM(B1:B3)", '""')).objective == 18


def test_a_conflict_among_numbers_of_very_different_sizes_is_found():
    rules = (
        "64.1*A1+855*A2-29700*A3-1250*A4 <= 8280",
        "0.00654*A1+0.0833*A2-0.21*A3+0.03*A4 >= 2.927",
        "7.45*A1+21.3*A2+400*A3+620*A4 = 906",
    )
    problem = posed("max", "0.0282*A1+0.877*A2+85.4*A3+5.7*A4", [0] * 4, *rules, neg=1)
    assert solve(*problem).stop is Stop.INFEASIBLE
