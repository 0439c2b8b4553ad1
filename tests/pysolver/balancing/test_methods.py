"""Each objective, written out here, is minimised again by scipy's SLSQP."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from pysolver.balancing import Constraint, balance
from pysolver.errors import BadInput, NoSolution

START = np.array([[1.0, 2, 3], [4, 0, 1], [2, 6, 5]])
MIXED = START * [[1, 1, -1], [1, 1, 1], [-1, 1, 1]]
ROWS, COLUMNS = [2.0, 9, 16], [5.0, 4, 18]

OBJECTIVES = {
    "gras": lambda x, a: abs(a) * (x / a * (np.log(x / a) - 1) + 1),
    "entropy": lambda x, a: x * np.log(x / a),
    "reverse-entropy": lambda x, a: a * np.log(a / x),
    "insd": lambda x, a: abs(a) * (x / a - 1) ** 2,
    "chi-square": lambda x, a: (x - a) ** 2 / a,
    "least-squares": lambda x, a: (x - a) ** 2,
    "relative-squares": lambda x, a: (x / a - 1) ** 2,
    "jackson-murray": lambda x, a: (x - a) ** 2 * abs(a),
}


def margins(x):
    return np.append(x.sum(axis=1) - ROWS, x.sum(axis=0) - COLUMNS)[:-1]


def by_slsqp(objective, start, *, signs, equal=margins, above=None):
    filled = start != 0

    def table(z):
        cells = np.zeros(start.shape)
        cells[filled] = z * start[filled]
        return cells

    conditions = [{"type": "eq", "fun": lambda z: equal(table(z))}]
    if above:
        conditions.append({"type": "ineq", "fun": lambda z: above(table(z))})
    found = minimize(
        lambda z: objective(z * start[filled], start[filled]).sum() / 100,
        np.ones(filled.sum()),
        method="SLSQP",
        jac="3-point",
        bounds=[(1e-9 if signs else None, None)] * filled.sum(),
        constraints=conditions,
        options={"ftol": 1e-13, "maxiter": 1000},
    )
    assert found.success
    return pytest.approx(table(found.x), abs=2e-4)


@pytest.mark.parametrize("method", OBJECTIVES)
def test_each_method_minimises_its_objective(method):
    start = START if method in ("entropy", "reverse-entropy", "chi-square") else MIXED
    signs = "entropy" in method or method in ("gras", "jackson-murray")
    expected = by_slsqp(OBJECTIVES[method], start, signs=signs)
    assert balance(start, ROWS, COLUMNS, method=method).values == expected


def test_a_penalty_discourages_sign_changes_and_kept_signs_forbid_them():
    def penalised(x, a):
        return OBJECTIVES["insd"](x, a) + 10 / 2 * abs(a) * np.minimum(0, x / a) ** 2

    free, fined, kept = (
        balance(MIXED, ROWS, COLUMNS, method="insd", **options)
        for options in ({}, {"penalty": 10}, {"keep_signs": True})
    )
    assert free.sign_changes
    assert "No sign penalty" in free.summary()
    assert fined.values == by_slsqp(penalised, MIXED, signs=False)
    assert kept.values == by_slsqp(OBJECTIVES["insd"], MIXED, signs=True)
    assert kept.zeroed_cells
    assert not kept.sign_changes


def test_cross_entropy_with_an_equation_a_bound_and_a_known_cell():
    constraints = [
        Constraint("pair", {(0, 0): 1, (2, 0): 2}, 2, 2),
        Constraint("cap", {(1, 2): 1}, upper=5.03),
        Constraint("idle", {("*", 1): 1}, lower=1),
    ]
    result = balance(START, ROWS, COLUMNS, constraints=constraints, fixed={(0, 1): 0.5})
    assert result.method == "entropy"
    assert result.values[0, 1] == 0.5
    assert result.values == by_slsqp(
        OBJECTIVES["entropy"],
        START,
        signs=True,
        equal=lambda x: [*margins(x), x[0, 0] + 2 * x[2, 0] - 2, x[0, 1] - 0.5],
        above=lambda x: 5.03 - x[1, 2],
    )
    assert "Constraints that bind: cap at 5.03." in result.notes


@pytest.mark.parametrize("method", ["gras", "insd"])
def test_a_sam_without_targets_and_with_columns_in_another_order(method):
    table = pd.DataFrame(MIXED, index=list("abc"), columns=list("ABC"))[list("CAB")]
    result = balance(table, sam=True, method=method).to_frame()
    assert list(result.columns) == list("CAB")
    assert result[list("ABC")].to_numpy() == by_slsqp(
        OBJECTIVES[method], MIXED, signs=method == "gras", equal=lambda x: (x - x.T).sum(axis=1)[1:]
    )


@pytest.mark.parametrize("targets", [{"0": 8, "1": 7, "2": 12}, {"1": 7}])
def test_a_sam_with_targets_for_all_or_some_accounts(targets):
    cells = balance(START, targets, sam=True, fixed=[(0, 1)]).values
    assert cells.sum(axis=0) == pytest.approx(cells.sum(axis=1))
    assert (cells[1].sum(), cells[0, 1]) == (pytest.approx(7), 2)


def test_an_account_that_only_receives_is_wiped_with_a_warning():
    result = balance([[0, 5, 0], [4, 0, 0], [1, 0, 0]], sam=True)
    assert result.wiped_lines == ("row 2",)
    assert "Account 2 only receives" in result.warnings[0]
    with pytest.raises(NoSolution, match="erased"):
        balance([[0, 5], [0, 0]], sam=True)


@pytest.mark.parametrize("method", ["gras", "additive-ras", "insd", "jackson-murray"])
def test_a_balanced_start_is_left_alone(method):
    result = balance(MIXED, MIXED.sum(axis=1), MIXED.sum(axis=0), method=method)
    assert result.values == pytest.approx(MIXED, abs=1e-10)


@pytest.mark.parametrize(
    ("start", "rows", "columns", "method", "why"),
    [
        (START, ROWS, COLUMNS, "ras", "no cell or target is negative"),
        (MIXED, ROWS, COLUMNS, "gras", "signs can be kept"),
        (START, [-2, 13, 16], COLUMNS, "additive-ras", "a target is negative"),
        ([[1, 2], [-1, -1]], [3, 1], [2, 2], "additive-ras", "no table that keeps them"),
    ],
)
def test_the_method_follows_the_signs(start, rows, columns, method, why):
    result = balance(start, rows, columns)
    assert result.method == method
    assert why in result.reason


def test_a_table_that_ras_only_creeps_towards_is_still_found():
    result = balance([[1, 1], [0, 1]], [1, 1], [1, 1], method="ras")
    assert result.values == pytest.approx(np.eye(2), abs=1e-9)
    with pytest.raises(NoSolution, match="did not converge in 50 rounds: row"):
        balance([[1, 1], [0, 1]], [1, 1], [1, 1], max_iterations=50)


@pytest.mark.parametrize("method", ["ras", "reverse-entropy", "insd", "jackson-murray"])
def test_cells_of_very_different_sizes(method):
    random = np.random.default_rng(3)
    start = random.lognormal(0, 2.5, (30, 40)) * (random.random((30, 40)) < 0.6)
    truth = start * random.lognormal(0, 0.5, start.shape)
    cells = balance(start, truth.sum(axis=1), truth.sum(axis=0), method=method).values
    assert cells.sum(axis=1) == pytest.approx(truth.sum(axis=1), rel=1e-9)
    assert cells.sum(axis=0) == pytest.approx(truth.sum(axis=0), rel=1e-9)
    assert not cells[start == 0].any()


def test_the_report_names_changes_wiped_lines_and_wild_growth():
    result = balance([[1, 3], [2, 2], [5, 5]], [8, 0, 10], [7, 11])
    assert result.wiped_lines == ("row 1",)
    assert str(result.largest_changes[0]) == "[0, 1] 3 to 6 (+100.0%)"
    assert "grew 100 times" in balance([[1, 0], [0, 900]], [100, 900], [100, 900]).warnings[0]


@pytest.mark.parametrize(
    ("options", "note", "cell"),
    [({"negatives": "freeze"}, "held as they are", -3), ({"negatives": "zero"}, "set to zero", 0)],
)
def test_setting_negatives_aside_is_disclosed(options, note, cell):
    result = balance(MIXED, ROWS, COLUMNS, method="ras", **options)
    assert result.values[0, 2] == cell
    assert note in result.summary()


def test_rescaling_and_filling_zeros_are_disclosed():
    result = balance([[1, 0], [1, 0]], [2, 2], [4, 4], rescale="rows", fill_zeros=0.1)
    assert result.values == pytest.approx(np.full((2, 2), 2))
    assert "multiplied by 2" in result.notes[0]
    assert "each of 2 zero cells" in result.notes[1]


def test_totals_that_differ_by_rounding_error_are_accepted():
    result = balance([[1, 2], [3, 4]], [6, 4 + 1e-9], [5, 5])
    assert result.worst_gap < 1e-9


def test_a_data_frame_keeps_its_axes_and_is_not_changed():
    table = pd.DataFrame([[1.0, 2], [3, 4]], index=[2010, 2011], columns=["a", "b"])
    result = balance(table, pd.Series({2011: 4, 2010: 6}), {"B": 5, "A": 5}).to_frame()
    assert result.loc[2010, "a"] == pytest.approx(2.7577, abs=5e-5)
    assert table.loc[2010, "a"] == 1


def test_a_data_frame_of_nullable_numbers_with_its_own_targets():
    labels = ["a", "b", "Target"]
    table = pd.DataFrame([[1, 2, 6], [3, 4, 4], [5, 5, None]], labels, labels).convert_dtypes()
    assert balance(table).to_frame().loc["a", "a"] == pytest.approx(2.7577, abs=5e-5)


def test_targets_lost_in_the_rounding_error_of_the_start_give_no_result():
    with pytest.raises(NoSolution):
        balance([[1, 2], [3, 4]], [6e-15, 4e-15], [5e-15, 5e-15], method="additive-ras")


TRIANGLE = [[1, 0, 0], [1, 1, 1], [1, 1, 1]]


@pytest.mark.parametrize(
    ("start", "rows", "columns", "options", "message"),
    [
        ([[0, 0], [1, 1]], [1, 1], [1, 1], {}, "Row 0 has only zero or fixed cells"),
        (
            np.eye(2),
            [1, 2],
            [2, 1],
            {"method": "insd"},
            r"row 0 \(total 1\) with column 0 \(total 2",
        ),
        (TRIANGLE, [5, 2, 2], [3, 3, 3], {}, "row 0 must add up to 5.*column 0.*only 3"),
        (np.transpose(TRIANGLE), [3, 3, 3], [5, 2, 2], {}, "column 0 must add up to 5.*row 0"),
        (TRIANGLE, [5, 2, 2], [3, 3, 3], {"method": "jackson-murray"}, "row 0 = 5, column 0 = 3"),
        ([[1, 1], [0, 1]], [0, 2], [1, 1], {}, "Column 0 has no cell left.*wipes out row 0"),
        (START, ROWS, COLUMNS, {"fixed": {(0, 0): 3}}, "-1 after fixed cells"),
        (
            START,
            ROWS,
            COLUMNS,
            {"constraints": [Constraint("floor", {(0, 2): 1}, lower=3)]},
            "row 0 = 2, floor >= 3",
        ),
    ],
)
def test_an_infeasible_problem_names_the_lines_at_fault(start, rows, columns, options, message):
    with pytest.raises(NoSolution, match=message):
        balance(start, rows, columns, **options)


@pytest.mark.parametrize(
    ("start", "rows", "options", "message"),
    [
        (START, [2, 9, 17], {}, "add up to 28 and the column targets to 27: a gap of 1"),
        (START, [2, 25], {}, "2 values, but 3"),
        (START, [2, np.nan, 16], {}, "no target for row 1"),
        (START, [2, "x", 16], {}, "for 1 is 'x'"),
        (START * [1, np.nan, 1], ROWS, {}, r"\[0, 1\] holds nan"),
        ([[1, 2, "x"]] * 3, ROWS, {}, r"\[0, 2\] holds 'x'"),
        ([[1, 2, 3], [1]], ROWS, {}, "different lengths"),
        ([1, 2, 3], ROWS, {}, "rows and columns"),
        (START, ROWS, {"method": "grass"}, "Did you mean gras"),
        (START, ROWS, {"method": "ras", "penalty": 5}, 'belongs to method="insd"'),
        (START, ROWS, {"fixed": [(7, 0)]}, "no row '7'"),
        (START, ROWS, {"sam": True}, r"differ for 0 \(2 and 5\)"),
        (START[:2], [2, 25], {"sam": True}, "no partner: column 2"),
        (START, [-2, 13, 16], {"method": "ras"}, "row 0 has -2"),
    ],
)
def test_bad_input_is_named(start, rows, options, message):
    with pytest.raises(BadInput, match=message):
        balance(start, rows, COLUMNS, **options)
