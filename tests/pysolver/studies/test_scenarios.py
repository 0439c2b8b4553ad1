"""Scenarios as users type them, against the closed form of their economy."""

from dataclasses import replace

import numpy as np
import pytest

import pysolver
from tests.support import two_sectors
from tests.support.books import MemoryHost, rows, snapshot
from tests.support.two_sectors import equilibrium, host


def values(comparison, name):
    return comparison.scenarios[name].solves[0].values


def test_each_scenario_starts_from_the_benchmark():
    book = host(
        Scenarios=[
            ["Key", "Meaning", "more labour", "both", "nothing", "technology"],
            ["LS", "Labour", "*1.1", 120],
            ["KS", "Capital", None, "=Model!B5/2"],
            ["alpha[food]", None, None, None, None, 0.5],
        ]
    )
    model = book.book.sheets["Model"]
    result = pysolver.run(book)
    assert {name: values(result, name) for name in result.scenarios} == {
        "more labour": pytest.approx(equilibrium(99), rel=1e-12),
        "both": pytest.approx(equilibrium(120, 55), rel=1e-12),
        "nothing": pytest.approx(equilibrium(), rel=1e-12),
        "technology": pytest.approx(equilibrium(alpha={"food": 0.5, "cloth": 0.3}), rel=1e-12),
    }
    assert book.book.sheets["Model"] == model


def test_changes_are_measured_from_the_solved_book_and_not_from_its_guesses():
    result = pysolver.run(host(Scenarios=[["Key", "more", "nothing"], ["LS", "*1.25"]]))
    assert result.change_table().loc["w"].to_dict() == pytest.approx({"more": -20, "nothing": 0})
    assert result.table().loc["w", "more"] == pytest.approx(0.8)


def test_a_book_that_needs_its_scenarios_to_solve_has_nothing_to_compare_with():
    sheets = two_sectors.sheets(Scenarios=[["Key", "a"], ["LS", 90]])
    sheets["Model"] = sheets["Model"] | {"B4": -90}
    result = pysolver.run(MemoryHost(snapshot(sheets, two_sectors.NAMES)))
    assert values(result, "a") == pytest.approx(equilibrium())
    assert np.isnan(result.changes("a")).all() and "nothing to compare with" in result.summary()


def test_a_benchmark_that_is_no_equilibrium_draws_a_warning():
    def summary(wage):
        base = [[None, "food", "cloth"], ["p", 1, 1], ["Y", 100, 100], ["w", wage]]
        return pysolver.run(host(VarBase=base, Scenarios=[["Key", "a"], ["LS", 99]])).summary()

    assert "Warning" not in summary(1)
    assert "VarBase does not satisfy" in summary(1.2)


@pytest.mark.parametrize(
    "table",
    [
        [[None, "a"], ["LS", 99]],
        [["My runs"], [], [None, "a"], ["LS", 99]],
        [["Scenarios"], ["Scenario", "a"], ["LS", 99]],
        [["Variable", "Description", "a", "Notes"], ["LS", "Labour", 99, "from the census"]],
        [[], [None, "KEY:", "Unit", " a "], [], [None, "Factors"], [None, " ls\xa0", "men", "99"]],
        [["Key", "a"], ["LS", "* 1,1"], ["KS", "-"], ["Key", "a"], ["r", '=""']],
        [["Key", "a"], ["Model!B4", "×1.1"]],
        [["Key", "a"], ["LS", "*110%"]],
        [["Key", "a"], ["LS", "x1.1"]],
        [["Key", "a"], ["LS", '="*"&11/10']],
    ],
)
def test_ways_to_type_the_same_scenario(table):
    result = pysolver.run(host(scenarios=table), dry_run=True)
    assert list(result.scenarios) == ["a"]
    assert values(result, "a") == pytest.approx(equilibrium(99))


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (["LSS", 99], "Scenarios!A3: No cell has the key LSS. Did you mean LS"),
        (["w", 2], "Scenarios!A3: w (Model!B10) is an unknown"),
        (["income", 2], "is a result"),
        (["KS", "lots"], "Scenarios!B3: KS (Model!B5) takes a number"),
        (["KS", "*more"], "is not a factor"),
        (["KS", "+10%"], "Type 0.1 for the value, or *1.1 for the change"),
        (["KS", "=1/0"], "Scenarios!B3: It gives #DIV/0!"),
        (["KS", -110], "No solution"),
        ([None, 3], "Scenarios!A3: This row has values but no key"),
        (["Swap", "w"], 'Scenarios!B3: "w" is not a swap'),
        (["Swap", "w=idle"], "not admissible"),
        (["Start year", 2020], "has no periods"),
    ],
)
def test_a_failing_scenario_is_marked_and_the_next_goes_on(row, reason):
    book = host(Scenarios=[["Key", "bad", "good"], ["LS", None, 99], row])
    result = pysolver.run(book)
    assert not result.converged and reason in result.scenarios["bad"].failure
    assert values(result, "good") == pytest.approx(equilibrium(99))
    assert result.table()["bad"].isna().all()
    shown = list(book.book.sheets["CompaRes"].values.values())
    assert shown.count("FAILED") == shown.count("Solved") == 1
    assert any(str(text).startswith("Failed: bad. ") for text in shown)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "has no scenario"),
        ({"Scenarios ": [["Key", "a"]]}, "stray character"),
        ({"Scenarios": [["LS", 99], ["KS", 99]]}, "no header row"),
        ({"Scenarios": [["Key", "a", "A"], ["LS", 1, 2]]}, "B1 and Scenarios!C1 both name"),
        ({"Scenarios": [["Key", "a"], ["LS", 1, 2]]}, "Type a name in Scenarios!C1"),
        ({"Scenarios": [["Key", "a"], ["KSS", 1]]}, "Did you mean KS"),
        ({"Scenarios": [["Key", "a"]], "CompaRes": [["mine", 1]]}, "work of your own"),
    ],
)
def test_a_faulty_sheet_is_refused_and_nothing_is_written(typed, message):
    book = host(**typed)
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.run(book)
    assert not book.applied


def test_scenarios_are_chosen_by_name():
    book = host(Scenarios=[["Key", "first", "second"], ["LS", 1, 99]])
    assert list(pysolver.run(book, scenarios="SECOND").scenarios) == ["second"]
    with pytest.raises(pysolver.BadInput, match="Did you mean second"):
        pysolver.run(book, scenarios="secnd")


def test_a_target_in_a_scenario_is_met_by_run_and_by_solve_alike():
    book = host(Scenarios=[["Key", "target"], ["w", "*1.25"], ["Swap", "w=LS"]])
    expected = pytest.approx(equilibrium(72) | {"LS": 72})
    assert values(pysolver.run(book), "target") == expected
    assert pysolver.solve(book, scenario="target").values == expected
    assert book.value("Model!B4") == pytest.approx(72)


def test_loading_warns_of_inputs_that_cannot_be_reset():
    solution = pysolver.solve(host(Scenarios=[["Key", "a"], ["LS", "*1.1"]]), scenario="a")
    assert "LS (Model!B4) cannot be reset" in solution.summary()


def test_an_added_formula_is_an_indicator():
    indicators = [["WREAL", "Real wage", "=Model!B10/SQRT(Model!B8*Model!C8)"]]
    result = pysolver.run(host(Indicators=indicators, Scenarios=[["Key", "a"], ["LS", 45]]))
    assert result.table()["a"].to_dict() == pytest.approx({"WREAL": 2**0.55})


def test_a_scenario_may_move_across_a_complementarity_condition():
    model = rows(["cap", 10], ["price", 0], ["slack", "=MIN(B2,B1-(8-B2))"])
    scenarios = rows(["Key", "binds", "slack", "binds again"], ["cap", 5, 9, 2])
    names = {"Variables": "M!$B$2", "Residuals": "M!$B$3"}
    result = pysolver.run(MemoryHost(snapshot({"M": model, "Scenarios": scenarios}, names)))
    assert result.table().loc["price"].tolist() == pytest.approx([3, 0, 6])


def test_run_agrees_with_solve_where_scenarios_recalibrate_switch_and_swap(cgemini):
    typed = rows(
        ["Key", "data", "swap", "plain"],
        ["L0", "*1.02"],
        ["PWM", "*1.05", "*1.05", "*1.05"],
        ["OPTW", 1032],
        ["Swap", None, "SGOV=TG"],
    )
    sheets = cgemini.book.sheets | snapshot({"Scenarios": typed}).sheets
    book = MemoryHost(replace(cgemini.book, sheets=sheets))
    result = pysolver.run(book, dry_run=True)
    options = {"data": {"changes": ["L0*=1.02", "OPTW=1032"]}, "swap": {"swaps": "SGOV=TG"}}
    for name in result.scenarios:
        own = options.get(name, {})
        own["changes"] = ["PWM*=1.05", *own.get("changes", [])]
        solution = pysolver.solve(book, **own, dry_run=True)
        assert values(result, name) == pytest.approx(solution.values, rel=1e-9, abs=1e-9)
        benchmark = [each.benchmark for each in solution.headlines]
        assert result.scenarios[name].reference[0] == pytest.approx(benchmark, abs=1e-9)
    assert [each.recalibrates for each in result.scenarios.values()] == [True, False, False]
