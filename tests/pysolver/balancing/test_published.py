"""Figures from Révész (2017), and three claims about additive RAS that are not true."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pysolver.balancing import balance
from pysolver.errors import BadInput, NoSolution

EXAMPLES = Path(__file__).parents[3] / "examples" / "balancing"


def example(name, **options):
    return balance(EXAMPLES / f"{name}.csv", dry_run=True, **options)


def gap_to_print(name, method):
    printed = pd.read_csv(Path(__file__).parent / "printed" / f"{name}.csv", index_col=0)
    return np.abs(example(name, method=method).values - printed.to_numpy()).max()


@pytest.mark.parametrize(
    ("name", "method", "gap"),
    [
        ("positions", "additive-ras", 0.005),
        ("positions", "insd", 0.005),
        ("positions", None, 0.005),
        ("households", "additive-ras", 0.81),
        ("households", "insd", 0.81),
        ("households", "additive-ras-1994", 0.81),
        ("households", None, 0.81),
        ("consumption", "ras", 1.34),
        ("consumption", "entropy", 1.34),
        ("consumption", None, 1.34),
    ],
)
def test_the_printed_tables(name, method, gap):
    assert gap_to_print(name, method) < gap


@pytest.mark.parametrize(("method", "gap"), [("modified-additive-ras", 2147), ("gras", 2135)])
def test_other_methods_give_other_household_budgets(method, gap):
    assert gap_to_print("households", method) == pytest.approx(gap, abs=0.5)


def test_four_positions_change_sign_and_gras_cannot_do_that():
    flips = {(change.row[-1], change.column[-1]) for change in example("positions").sign_changes}
    assert flips == {("1", "2"), ("2", "2"), ("2", "4"), ("3", "4")}
    with pytest.raises(NoSolution, match=r"country_2 has no negative cell.*additive-ras"):
        example("positions", method="gras")


def test_saving_is_shared_out_where_ras_would_double_income():
    start = [[5200], [-4800]]
    result = balance(start, None, [800], method="additive-ras")
    assert result.values.ravel() == pytest.approx([5408, -4608], rel=1e-14)
    with pytest.raises(BadInput, match=r"\[1, 0\] is -4800.*gras.*additive-ras"):
        balance(start, None, [800], method="ras")


def test_additive_ras_is_not_ras_on_positive_data_but_the_modified_form_is():
    def first_cell(method):
        return balance([[1, 2], [3, 4]], [6, 4], [5, 5], method=method).values[0, 0]

    assert first_cell("additive-ras") == pytest.approx(2.36)
    assert first_cell("ras") == pytest.approx(2.7577, abs=5e-5)
    assert first_cell("modified-additive-ras") == pytest.approx(2.7577, abs=5e-5)


def test_positive_totals_do_not_prevent_a_sign_change():
    (flip,) = balance([[1, 2], [3, 4]], [2, 8], [1, 9], method="additive-ras").sign_changes
    assert (flip.row, flip.column, flip.after) == ("0", "0", pytest.approx(-0.2))


def test_the_modified_form_fails_rows_first_and_is_no_closer_columns_first():
    with pytest.raises(NoSolution, match=r'row asset_2 collapses.*method="additive-ras"'):
        example("positions", method="modified-additive-ras")
    for method in ("modified-additive-ras", "additive-ras"):
        result = example("positions", method=method, columns_first=True)
        assert np.abs(result.values - result.start).mean() == pytest.approx(3.417, abs=5e-4)


def test_the_information_loss_of_additive_ras():
    start = example("positions").start
    cells = balance(start, [15, 25, -1], [9, 15, 17, -2], method="additive-ras").values[start != 0]
    assert np.abs(cells * np.log(cells / start[start != 0])).sum() == pytest.approx(
        11.284, abs=5e-4
    )
