"""Sweeps of one input and of two."""

import numpy as np
import pytest

import pysolver
from tests.support import growth
from tests.support.books import MemoryHost, snapshot
from tests.support.two_sectors import equilibrium, host


def test_a_range_follows_the_closed_form_and_is_charted():
    book = host()
    table = pysolver.sweep(book, over="LS=30:180:6").table()
    assert table.to_dict("index") == {n: pytest.approx(equilibrium(n)) for n in range(30, 181, 30)}
    (sheet,) = book.applied[0].sheets
    (series,) = sheet.charts[0].series
    across, up = (
        [sheet.cells[cell.position].value for cell in area.cells()]
        for area in (series.categories, series.values)
    )
    assert up == pytest.approx([equilibrium(labour)[series.name] for labour in across])


def test_a_grid_of_factors_and_values():
    result = pysolver.sweep(host(), over=["LS*=0.5,1,2", "KS=55:110:2"], of="w")
    assert result.values("w") == pytest.approx(np.outer([2, 1, 0.5], [0.5, 1]))
    assert result.to_json()["points"][1]["inputs"] == {"LS": 0.5, "KS": 110}


def test_a_held_variable_can_be_swept():
    result = pysolver.sweep(host(), over="w=0.5,2", swaps="w=LS", of="LS")
    assert result.values("LS") == pytest.approx([180, 45])


def test_a_switch_can_be_swept(cgemini):
    result = pysolver.sweep(cgemini, over="OPTV=2232,1040", changes="PWM*=1.02", dry_run=True)
    # From expected_runs.csv.
    assert result.values("BTR") == pytest.approx([847.389866382, 1030.799507])


def test_a_point_without_a_solution_is_marked_and_the_others_go_on():
    book = MemoryHost(snapshot(growth.sheets(), growth.NAMES))
    result = pysolver.sweep(book, over="K=1,-1,2", of="Y")
    assert result.values("Y") == pytest.approx([1, np.nan, 2**growth.ALPHA], nan_ok=True)
    assert not result.converged and "Failed: K=-1." in result.summary()
    assert list(book.book.sheets["Sweep"].values.values()).count("FAILED") == 1


@pytest.mark.parametrize(
    ("over", "message"),
    [
        ("LS=1:2:0.1", "number of points, not the step"),
        ("LS=1:x", "not a range"),
        ("LS=low,high", "takes a number"),
        (["LS=1,2"] * 2, "share a cell"),
        (["LS=1,2", "KS=1,2", "r=1,2"], "one input or two"),
        (["LS=1:2:1000", "KS=1:2:1000"], "at most 100,000"),
    ],
)
def test_bad_ranges_are_refused(over, message):
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.sweep(host(), over=over)
