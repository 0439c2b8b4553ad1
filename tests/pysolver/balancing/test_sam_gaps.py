"""What is said about a social accounting matrix before it is balanced."""

import numpy as np
import pandas as pd
import pytest

import pysolver

ACCOUNTS = ["aagr", "aind", "cagr", "cind", "flab", "fcap", "hhd", "gov", "s-i", "row"]
FLOWS = {
    "aagr": {"cagr": 1200},
    "aind": {"cind": 3400},
    "cagr": {"aagr": 100, "aind": 400, "hhd": 650, "row": 150},
    "cind": {"aagr": 200, "aind": 1300, "hhd": 1500, "gov": 400, "s-i": 600, "row": 350},
    "flab": {"aagr": 600, "aind": 1000},
    "fcap": {"aagr": 300, "aind": 700},
    "hhd": {"flab": 1600, "fcap": 1000},
    "gov": {"cind": 150, "hhd": 300},
    "s-i": {"hhd": 150, "gov": 50, "row": 400},
    "row": {"cagr": 100, "cind": 800},
}


def sam(total=None):
    table = pd.DataFrame(FLOWS).T.reindex(index=ACCOUNTS, columns=ACCOUNTS).fillna(0)
    if total:
        table[total] = table.sum(axis=1)
        table.loc[total] = table.sum()
    return table


def balanced(table, folder):
    table.to_csv(folder / "sam.csv")
    return pysolver.balance(folder / "sam.csv", sam=True, dry_run=True)


@pytest.mark.parametrize("total", [None, "total", "OTH.TOT"])
@pytest.mark.parametrize("typed", [15000, 150, 1050])
def test_a_typing_error_is_named_with_its_gap(total, typed, tmp_path):
    table = sam(total)
    table.loc["cind", "hhd"] = typed
    result = balanced(table, tmp_path)
    (warning,) = result.warnings
    assert "typing error" in warning and "[cind, hhd]" in warning
    assert ("say 1500" in warning) == bool(total)
    assert result.to_json()["start_gap"]["gap"] == abs(typed - 1500)
    assert f"Gap before balancing: {abs(typed - 1500)} " in result.summary()


@pytest.mark.parametrize("seed", range(20))
def test_a_table_with_errors_everywhere_has_no_typo(seed, tmp_path):
    noisy = sam() * np.random.default_rng(seed).uniform(0.9, 1.1, (10, 10))
    result = balanced(noisy, tmp_path)
    assert result.start_gap.size > 10 and not result.warnings


@pytest.mark.parametrize("total", ["OTH.TOT", "Yhteensä", "Σ"])
def test_totals_under_any_label_are_left_out(total, tmp_path):
    result = balanced(sam(total), tmp_path)
    assert result.row_labels == tuple(ACCOUNTS) and not result.warnings
    assert any(total in note for note in result.notes)
    pd.testing.assert_frame_equal(pysolver.balance(sam(total), sam=True).to_frame(), sam())
