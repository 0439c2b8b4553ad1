"""The shipped book against chapter 3 of Járosi's thesis, closed forms and a separate solution."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import pysolver
from tests.support.core_periphery import BOOK, break_point, short_run, solved, sustain_point

# Six-decimal solutions by a separate prototype; the thesis prints none of them.
THRESHOLDS = {
    (5, 0.4): (1.807313, 1.626577),
    (10, 0.7): (2.581989, 1.527729),
    (12, 0.7): (2.074378, 1.405505),
    (14, 0.7): (1.809136, 1.329068),
}
AT_SIXTY_PER_CENT = {
    1.5: {"w": (0.990218, 1.014673), "G": (1.093811, 1.188832), "omega": (0.955331, 0.946843)},
    1.7: {"w": (0.978497, 1.032254), "G": (1.094563, 1.234426), "omega": (0.943764, 0.948857)},
    2.1: {"w": (0.950184, 1.074725), "G": (1.074037, 1.311823), "omega": (0.923421, 0.964156)},
}


def thresholds(sigma, mu):
    values = solved(BOOK, f"sigma={sigma}", f"mu={mu}", show=["T_sustain", "T_break"])
    return values["T_sustain"], values["T_break"]


@pytest.mark.parametrize("cost", [1, 1.5, 2.1])
def test_a_full_core_has_the_values_that_the_thesis_prints(cost):
    values = solved(BOOK, "lambda[r1]=1", f"T={cost}")
    periphery = (0.7 * cost ** (1 - 5 - 2) + 0.3 * cost ** (5 - 1 - 2)) ** (1 / 5)  # 3-30; 1 at T=1
    printed = {"G[r1]": 1, "w[r1]": 1, "omega[r1]": 1, "G[r2]": cost, "Y[r1]": 0.7, "Y[r2]": 0.3}
    printed["omega[r2]"] = periphery
    assert {key: values[key] for key in printed} == pytest.approx(printed, abs=1e-9)


@pytest.mark.parametrize("cost", AT_SIXTY_PER_CENT)
@pytest.mark.parametrize("shares", [["lambda[r1]=0.6"], ["lambda[r1]=0.6", "lambda[r2]=0.4"]])
def test_short_run_equals_the_reference(cost, shares):
    values = solved(BOOK, f"T={cost}", *shares)
    for symbol, expected in AT_SIXTY_PER_CENT[cost].items():
        found = values[f"{symbol}[r1]"], values[f"{symbol}[r2]"]
        assert found == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(("sigma", "mu"), THRESHOLDS)
def test_thresholds_equal_the_reference(sigma, mu):
    assert thresholds(sigma, mu) == pytest.approx(THRESHOLDS[sigma, mu], abs=5e-7)


@pytest.mark.parametrize(
    ("sigma", "mu"), [*THRESHOLDS, (1.5, 0.2), (2, 0.3), (3, 0.6), (8, 0.05), (30, 0.5)]
)
def test_thresholds_agree_with_the_closed_forms(sigma, mu):
    expected = sustain_point(sigma, mu), break_point(sigma, mu)
    assert thresholds(sigma, mu) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("sigma", "mu"), [(1.1, 0.9), (2, 0.5)])
def test_a_black_hole_solves_and_has_no_thresholds(sigma, mu):
    assert thresholds(sigma, mu) == ("none", "none")


def test_the_models_own_equations_turn_at_the_thresholds():
    sustain, breaking = thresholds(5, 0.4)
    for cost, share in ((sustain, 1), (breaking, 0.5001)):
        costs = f"T={cost - 1e-4},{cost + 1e-4}"
        result = pysolver.sweep(
            BOOK, over=costs, changes=f"lambda[r1]={share}", of="gap", dry_run=True
        )
        assert np.sign(result.values("gap")).tolist() == [1, -1]


def test_the_thesis_figure_3_1_can_be_swept():
    result = pysolver.sweep(
        BOOK,
        over=["T=1:3:5", "sigma=10,12,14"],
        changes=["mu=0.7", "lambda[r1]=1"],
        of="omega[r2]",
        dry_run=True,
    )
    cost, sigma = np.linspace(1, 3, 5)[:, None], np.array([10, 12, 14])
    expected = 0.85 * cost ** (1 - 1.7 * sigma) + 0.15 * cost ** (0.3 * sigma - 1)
    assert result.values("omega[r2]") == pytest.approx(expected ** (1 / sigma), rel=1e-9)


def test_migration_ends_where_theory_says():
    ends = {
        "Baseline": 0.5,
        "T 1.5 from 0.6": 1,
        "T 1.5 from 0.95": 1,
        "T 1.7 from 0.6": 0.5,
        "T 1.7 from 0.95": 1,
        "T 2.1 from 0.6": 0.5,
        "T 2.1 from 0.95": 0.5,
    }
    comparison = pysolver.run(BOOK, dry_run=True)
    first = comparison.keys.index("first")
    paths = {name: result.levels[:, first] for name, result in comparison.scenarios.items()}
    assert {name: path[-1] for name, path in paths.items()} == pytest.approx(ends, abs=5e-4)
    assert not any(result.warnings for result in comparison.scenarios.values())
    gap = 0.955331 - 0.946843
    assert paths["T 1.5 from 0.6"][:2] == pytest.approx([0.6, 0.6 + 2 * 0.24 * gap], abs=1e-6)


def test_the_watershed_parts_the_two_ends(tmp_path):
    pysolver.solve(BOOK, output=tmp_path / "near.xlsx", changes="lambda[r1]=0.9")
    values = solved(tmp_path / "near.xlsx", "pull=0", swaps=["pull=lambda[r1]"])
    assert values["lambda[r1]"] == pytest.approx(0.8349, abs=5e-5)
    result = pysolver.sweep(
        BOOK, over="lambda[r1]=0.834,0.836", period="20", of="first", dry_run=True
    )
    below, above = result.values("first")
    assert below < 0.834 < 0.836 < above


@pytest.mark.parametrize(("sigma", "mu"), [(10, 0.7), (2, 0.3), (1.5, 0.2), (20, 0.1), (5, 0.75)])
def test_the_search_for_T_finds_the_unstable_branch_and_no_false_root(sigma, mu):
    result = pysolver.sweep(
        BOOK,
        over="lambda[r1]=1:0.51:50",
        swaps="pull=T",
        changes=[f"sigma={sigma}", f"mu={mu}", "pull=0"],
        of="T",
        dry_run=True,
    )
    costs = result.values("T")

    def gap(log_cost):
        real = short_run([0.75, 0.25], [0.5, 0.5], np.exp(log_cost * (1 - np.eye(2))), sigma, mu)
        return real["omega"][0] - real["omega"][1]

    low, high = break_point(sigma, mu), sustain_point(sigma, mu)
    assert costs[0] == pytest.approx(high, rel=1e-8)
    assert costs[25] == pytest.approx(math.exp(brentq(gap, *np.log([low, high]))), rel=1e-7)
    assert (np.diff([*costs, low]) < 0).all()


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (["lambda[r2]=0.3"], "lambda add up to 1"),
        (["phi[r1]=0.7"], "phi add up to 1"),
        (["lambda[r1]=0.8", "T=2.1", "gamma=100"], "lower gamma"),
        (["distance[r1,r1]=0.1"], "from itself"),
    ],
)
def test_inputs_that_make_no_sense_are_warned_of(changes, warning):
    solution = pysolver.solve(BOOK, changes=changes, dry_run=True)
    assert any(warning in each for each in solution.warnings)
