"""Swaps, elasticities, and tables turned from one closure into another."""

import numpy as np
import pandas as pd
import pytest

import pysolver
from tests.support.books import MemoryHost, rows, snapshot
from tests.support.two_sectors import host

RESULTS = ["GDP", "SGOV", "X", "W"]


@pytest.mark.parametrize(
    ("variable", "freed", "value"),
    [("SGOV", "TG", 1.05), ("X[MANUFA]", "PWM[MANUFA,O]", 1.1), ("W", "TL", 4200)],
)
def test_a_swap_at_the_solved_value_gives_back_the_input(cgemini, variable, freed, value):
    before = pysolver.solve(cgemini, show=freed, dry_run=True).values[freed]
    value = value if value > 100 else value * before
    forward = pysolver.solve(cgemini, changes=f"{freed}={value!r}", dry_run=True).values
    target = f"{variable}={forward[variable]!r}"
    back = pysolver.solve(cgemini, swaps=f"{variable}={freed}", changes=target, dry_run=True)
    assert back.values == pytest.approx(forward | {freed: value}, rel=1e-8, abs=1e-8)


def test_exchanging_roles_calibrates():
    book = host()
    swaps, targets = ["w=alpha[food]", "Y[cloth]=KS"], ["w=1.2", "Y[cloth]=100"]
    found = pysolver.solve(book, swaps=swaps, changes=targets).values
    income = 200 * 1.2**0.3
    assert found["KS"] == pytest.approx(income - 1.2 * 90)
    assert found["alpha[food]"] == pytest.approx(2 * 1.2 * 90 / income - 0.3)


def test_an_inadmissible_swap_says_why(cgemini):
    solution = pysolver.solve(cgemini, swaps="CGOV=PWM[MANUFA,O]")
    assert not solution.converged and not cgemini.applied
    assert "not admissible" in solution.message and "CGOV" in solution.message
    with pytest.raises(pysolver.NoSolution, match="No equation depends on idle"):
        pysolver.elasticities(host(), to="LS", swaps="w=idle")


def test_elasticities_are_the_closed_forms():
    table = pysolver.elasticities(host(), of=["w", "Y", "income"], to=["LS", "KS", "r"]).table()
    expected = [[-1, 1, 1], [0.6, 0.4, 0], [0.3, 0.7, 0], [0, 1, 1]]
    assert table.index.tolist() == ["w", "Y[food]", "Y[cloth]", "income"]
    assert table.to_numpy() == pytest.approx(np.array(expected), abs=1e-12)


def test_derivatives_steps_and_elements():
    def wage(**options):
        return pysolver.elasticities(host(), of="w", **options).table().loc["w"].to_dict()

    assert wage(to="LS", derivatives=True) == pytest.approx({"LS": -1 / 90})
    assert wage(to="LS", step=0.25) == pytest.approx({"LS": -0.8})
    assert wage(to="LS", step=10, derivatives=True) == pytest.approx({"LS": -0.01})
    # The wage is proportional to share / (1 - share), with a share of 0.3 + 0.15.
    apart = {"alpha[food]": 0.3 / 0.45 / 0.55, "alpha[cloth]": 0.15 / 0.45 / 0.55}
    assert wage(to="alpha", each=True) == pytest.approx(apart)
    assert wage(to="alpha") == pytest.approx({"alpha": 1 / 0.55})


def test_elasticities_agree_with_small_shocks_and_with_small_recalibrations(cgemini):
    def levels(*changes):
        solution = pysolver.solve(cgemini, changes=[*changes, *at], show=RESULTS, dry_run=True)
        return np.array([solution.values[key] for key in table.index])

    at, inputs = ["PWM*=1.05", "OPTW=1032"], ["PWM", "TXC[FOODEC]", "REL", "Data!TXM"]
    table = pysolver.elasticities(cgemini, of=RESULTS, to=inputs, changes=at, dry_run=True).table()
    for key in inputs:
        slopes = (levels(f"{key}*=1.0001") - levels(f"{key}*=0.9999")) / 2e-4 / levels()
        assert np.abs(slopes).max() > 1e-3
        assert table[key].to_numpy() == pytest.approx(slopes, rel=1e-5, abs=1e-7)


def test_the_calibration_system_answers_too():
    model = rows(["d", 8], ["c", 1], ["fit", "=B2^3-B1"], ["t", 3], ["x", 1], ["e", "=B5-B2*B4"])
    names = {"Variables": "M!$B$5", "Residuals": "M!$B$6"}
    names |= {"Calibration_Variables": "M!$B$2", "Calibration_Residuals": "M!$B$3"}
    table = pysolver.elasticities(MemoryHost(snapshot({"M": model}, names)), to=["d", "t"])
    assert table.to_json()["elasticities"] == {"x": pytest.approx({"d": 1 / 3, "t": 1})}


def test_an_exchanged_table_is_that_of_the_swapped_model(cgemini):
    options = {"of": RESULTS, "dry_run": True}
    table = pysolver.elasticities(cgemini, to=["TG", "TL", "PWM"], **options)
    swaps = ["SGOV=TG", "W=TL"]
    options["of"] = [*RESULTS, "TG", "TL"]
    direct = pysolver.elasticities(cgemini, to=["SGOV", "W", "PWM"], swaps=swaps, **options)
    pd.testing.assert_frame_equal(table.swapped(swaps).table(), direct.table(), atol=1e-9)
    back = pysolver.swap_table(direct.table(), ["TG=SGOV", "TL=W"]).loc[table.results]
    assert back.to_numpy() == pytest.approx(table.values, abs=1e-9)


def test_an_inadmissible_exchange_says_why():
    table = pysolver.elasticities(host(), of=["w", "p", "income"], to=["LS", "KS"])
    with pytest.raises(pysolver.NoSolution, match="income does not respond to LS"):
        table.swapped("income=LS")
    with pytest.raises(pysolver.NoSolution, match="do not respond independently"):
        table.swapped(["w=LS", "p[food]=KS"])


def test_a_result_at_zero_or_below_gets_a_note(cgemini):
    table = pysolver.elasticities(cgemini, of=["EV[Reteg1]", "SGOV"], to="TG", dry_run=True)
    assert np.isnan(table.values[0, 0]) and table.values[1, 0] > 0
    assert "derivatives to see EV[Reteg1]" in table.summary()
    assert "further below: see SGOV" in table.summary()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"to": "w"}, "is an unknown"),
        ({"to": "LSS"}, "Did you mean LS"),
        ({"to": "LS", "step": 0}, "other than 0"),
        ({"to": "LS", "sheet": "Model"}, "work of your own"),
        ({"to": "LS", "sheet": "a/b"}, "cannot name a sheet"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.elasticities(host(), **options)


@pytest.mark.parametrize("condition", ["=MIN(B3,B1-8+B3)", "=MIN(B1-8+B3,B3)", "=MAX(-B3,8-B1-B3)"])
def test_at_a_kink_the_note_says_on_which_side_the_figure_holds(condition):
    model = rows(["cap", 8], ["other", 1], ["price", 0], ["slack", condition])
    book = MemoryHost(snapshot({"M": model}, {"Variables": "M!$B$3", "Residuals": "M!$B$4"}))
    table = pysolver.elasticities(book, to=["cap", "other"], derivatives=True)
    (note,) = table.notes
    # The price is max(8 - cap, 0).
    assert f"for cap hold only for a {({0: 'rise', -1: 'fall'})[table.values[0, 0]]}" in note
