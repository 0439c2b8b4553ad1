"""Workbooks that others lay out in their own way, judged by closed forms."""

import pytest

import pysolver
from pysolver.errors import BadInput
from tests.support.books import MemoryHost, rows, snapshot

_ = None


def book(residual, sheets=None, names=None):
    """The unknown is x, in X!B1."""
    model = {"X": {"A1": "x", "B1": 1, "D5": residual}}
    contract = {"Variables": "X!$B$1", "Residuals": "X!$D$5:$D$6"}
    return MemoryHost(snapshot((sheets or {}) | model, contract | (names or {})))


@pytest.mark.parametrize(
    ("table", "key", "address"),
    [
        ([[_, 2020, 2021], ["g", 1, 2]], "g[2021]", "C2"),
        ([["Period", 0, 1], ["g", 1, 2]], "g[0]", "B2"),
        ([["Year", "K", "s"], [1, 1, 2], [2, 3, 4]], "s[2]", "C3"),
        ([["t", "K"], [1, 2]], "t", "A2"),
        ([["Sector", "P", "tax"], ["agr", 1, 2], ["ind", 3, 4]], "tax[ind]", "C3"),
        ([["Wage rate", "w", 1], ["Elasticity", "sigma", 2]], "sigma", "C2"),
        ([["Name", "Symbol", "Value"], ["Rental", "r", 2]], "r", "C2"),
        ([["Parameter", "Lower", "Value", "Upper"], ["p", 0, 1, 9]], "p", "C2"),
        ([["a", 1, "=B1*2", _, 5]], "a", "B1"),
    ],
)
def test_a_key_sets_its_own_cell_and_no_other(table, key, address):
    host = book(f"=B1-S!{address}", {"S": rows(*table)})
    assert pysolver.solve(host, changes=f"{key}=77").values["x"] == pytest.approx(77)
    assert [cell.sheet for cell in host.applied[0].values].count("S") == 1


@pytest.mark.parametrize(
    ("heading", "last", "change", "expected"),
    [
        ("c", "=C2*2", "t*=3", 12),
        ("c", "=C2+10", "t*=3", 36),
        ("c", "=C2-4", "t*=2", -4),
        ("Total", "=B2+C2", "t*=3", 9),
        ("Total", "=B2+C2", "t=5", 10),
    ],
)
def test_elements_that_read_each_other_change_once(heading, last, change, expected):
    host = book("=B1-S!D2", {"S": rows([_, "a", "b", heading], ["t", 1, "=B2*2", last])})
    assert pysolver.solve(host, changes=change).values["x"] == pytest.approx(expected)
    assert pysolver.check(host).holds


def test_a_change_goes_to_the_input_and_not_to_a_report_of_it():
    host = book("=B1-In!B1", {"Report": rows(["t", "=In!B1"]), "In": rows(["t", 2])})
    assert pysolver.solve(host, changes="t=10").values["x"] == pytest.approx(10)


def test_two_inputs_with_one_key_need_their_sheet():
    host = book("=B1-A!B1-B!B1", {"A": rows(["t", 1]), "B": rows(["t", 2])})
    with pytest.raises(BadInput, match="Both A!B1 and B!B1"):
        pysolver.solve(host, changes="t=10")
    assert pysolver.solve(host, changes="B!t=10").values["x"] == pytest.approx(11)


@pytest.mark.parametrize(("held", "expected"), [("x", 50), ("GDP", 5)])
def test_a_held_symbol_takes_its_target_though_it_stands_on_data_too(held, expected):
    sheets = {"Data": rows(["GDP", 10], ["x", 1]), "S": rows(["A", 2], ["GDP", "=X!B1*10"])}
    solution = pysolver.solve(book("=B1-S!B1", sheets), swaps=f"{held}=A", changes=f"{held}=50")
    assert solution.values == pytest.approx({"x": expected, "A": expected})


@pytest.mark.parametrize(("residual", "swaps"), [("=B1-B2*X!B1", ()), ("=B1-B2", "x=d")])
def test_a_calibration_that_the_solve_would_undo_is_refused(residual, swaps):
    names = {"Calibration_Variables": "S!$B$1", "Calibration_Residuals": "S!$B$3"}
    host = book("=B1-S!B1-S!B2", {"S": rows(["c", 1], ["d", 4], [_, residual])}, names)
    with pytest.raises(BadInput, match="The calibration reads"):
        pysolver.solve(host, swaps=swaps)


@pytest.mark.parametrize(
    ("check", "warning"),
    [
        ('=IF(X!B1>5,"OK","Error")', 'It gives "Error"'),
        ('=IF(X!B1>1.5,"OK","Error")', None),
        ('="Check of "&X!A1', None),
        (False, "fails in S!A1"),
        ("=NOSUCH(X!B1)", "cannot be computed"),
    ],
)
def test_checks_in_words(check, warning):
    found = pysolver.solve(book("=B1-2", {"S": {"A1": check}}, {"Checks": "S!$A$1"})).warnings
    assert [warning in each for each in found] == ([True] if warning else [])


def test_a_residual_that_hides_its_error_is_not_dropped():
    names = {"Residuals_more": "S!$A$1"}
    hidden = book("=B1-9", {"S": {"A1": '=IFERROR(LN(X!B1-5),"")'}}, names)
    with pytest.raises(BadInput, match="S!A1 gives the text"):
        pysolver.solve(hidden)
    status = book("=B1-9", {"S": {"A1": '=IF(X!B1>5,"high","low")'}}, names)
    assert pysolver.solve(status).values["x"] == pytest.approx(9)


def test_an_unknown_function_that_gives_an_array_is_refused_by_name():
    host = book("=B1*SUMPRODUCT(MODE.MULT(S!A1:A3))-5", {"S": rows([1], [2], [3])})
    with pytest.raises(BadInput, match=r"MODE\.MULT"):
        pysolver.solve(host)


def test_a_sum_of_squares_does_not_drop_a_term_that_hides_its_error():
    terms = {"A1": "=X!B1-9", "A2": '=IFERROR(LN(X!B1-5),"")'}
    with pytest.raises(BadInput, match="S!A2 gives the text"):
        pysolver.solve(book("=SUMSQ(S!A1:A2)", {"S": terms}))


@pytest.mark.parametrize("formula", ["=B1", "=B1^2", "=B1+B1"])
def test_a_changed_formula_in_a_sum_of_squares_counts_with_its_new_value(formula):
    def fresh():
        scenarios = rows(["Key", "lower"], ["z", -9])
        return book("=(B1-2)^2+S!B2", {"S": rows(["y", 0], ["z", formula]), "Scenarios": scenarios})

    for options in ({"changes": "z=-9"}, {"scenario": "lower"}):
        assert abs(pysolver.solve(fresh(), **options).values["x"] - 2) == pytest.approx(3)


def test_a_scenario_can_switch_on_a_pair_that_was_text():
    sides = rows(["on", 0], [_, "=X!B1", 2], [_, '=IF(B1=1,X!B1,"")', '=IF(B1=1,3,"")'])
    sheets = {"S": sides, "Scenarios": rows(["Key", "both"], ["on", 1])}
    assert not pysolver.solve(book("=SUMXMY2(S!B2:B3,S!C2:C3)", sheets), scenario="both").converged
