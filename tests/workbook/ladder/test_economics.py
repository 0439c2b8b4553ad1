"""What must hold on every rung whatever its figures, and what a student may try."""

import shutil
from math import prod
from random import Random

import numpy as np
import openpyxl
import pytest
from scipy.optimize import brentq

import pysolver
from harness import libreoffice
from tests.support.ladder import RUNGS, SECTORS, attempt, book_of, solved

every_rung = pytest.mark.parametrize("name", RUNGS)
NOMINAL = {"w", "p", "q", "pi", "eta", "I", "IC", "SH", "TS", "TH", "TR", "G"}
FIXED = ["LS", "KS", "beta[agr]", "d_L[ser]", "d_K[ind]"]
FLEXIBLE = ["LS", "KS", "beta[agr]", "alpha[ser]", "TFP[ind]"]
INPUTS = {
    "walras-cassel": FIXED,
    "walras-cassel-io": [*FIXED, "A[ind,ser]"],
    "cobb-douglas": FLEXIBLE,
    "cobb-douglas-io": [*FLEXIBLE, "A[agr,ind]"],
    "ces-johansen": ["LS", "KS", "beta[ind]", "gamma_L[ser]", "gamma_K[agr]", "A[ser,agr]"],
    "government": [*FLEXIBLE, "A[ind,agr]", "t[ind]", "t_h", "s_h", "DEF", "g[agr]", "b[ser]"],
    "two-region": ["LS[r1]", "KS[r2]", "beta[ser]", "gamma[r1,ind]", "TFP[r2,agr]", "tau[r1,r2]"],
}
BASE_YEAR = ["IO0[agr,ind]", "L0[ser]", "K0[agr]", "TS0[ind]", "XI0[ind]", "XG0[ser]", "TH0", "TR0"]


def shocks(name, keys=None, seed=0):
    """Fixed proportions leave room for small changes only."""
    size, random = 0.003 if name.startswith("walras") else 0.15, Random(seed)
    return [f"{key}*={1 + random.uniform(-size, size)}" for key in keys or INPUTS[name]]


def total(values, symbol):
    return sum(v for key, v in values.items() if key.partition("[")[0] == symbol)


def by_sector(values, symbol):
    return np.array([values[f"{symbol}[{sector}]"] for sector in SECTORS])


def of_the_run(values):
    """Without the benchmark's own unknowns, such as w0."""
    return {key: value for key, value in values.items() if not key.split("[")[0].endswith("0")}


def sams_of(name):
    return ["SAM_r1", "SAM_r2"] if name == "two-region" else ["SAM"]


def gaps(values, sam):
    """Each account's receipts less its payments, from the SAM's cells and not from its totals."""
    balance = {}
    for key, value in values.items():
        symbol, _, indices = key.rstrip("]").partition("[")
        receiver, _, payer = indices.partition(",")
        if symbol == sam and "Total" not in indices:
            receiver = "exp" if receiver.startswith("imp_") else receiver
            balance[receiver] = balance.get(receiver, 0) + value
            balance[payer] = balance.get(payer, 0) - value
    return balance


@every_rung
@pytest.mark.parametrize("seed", range(3))
def test_after_shocks_the_dropped_market_clears_and_the_sam_balances(name, seed):
    values = solved(name, *shocks(name, seed=seed), show=["KS", *sams_of(name)])
    assert total(values, "K") == pytest.approx(total(values, "KS"), rel=1e-9)
    for sam in sams_of(name):
        balance = gaps(values, sam)
        assert len(balance) >= 6
        assert balance == pytest.approx(dict.fromkeys(balance, 0), abs=1e-8)


@every_rung
def test_doubling_the_numeraire_doubles_prices_and_moves_no_quantity(name):
    before, after = (solved(name, *shocks(name), f"r={r}") for r in (1, 2))
    factor = {key: 2 if key.partition("[")[0] in NOMINAL else 1 for key in before}
    assert after == pytest.approx({key: factor[key] * before[key] for key in before}, rel=1e-9)


@every_rung
def test_an_edit_on_data_gives_a_new_benchmark_that_replicates(name):
    edits = shocks(name, BASE_YEAR if name == "government" else None)
    solution = attempt(name, *(f"Data!{edit}" for edit in edits))
    assert solution.converged
    assert solution.warnings == []
    ours = {each.key: each.value for each in solution.headlines}
    assert ours == pytest.approx({each.key: each.benchmark for each in solution.headlines})
    assert solution.values != pytest.approx(solved(name))
    if name == "government":
        assert by_sector(solution.values, "p") == pytest.approx(1)
    else:
        assert of_the_run(solution.values) == pytest.approx(of_the_run(solved(name, *edits)))


@every_rung
def test_every_scenario_solves_passes_the_checks_and_changes_something(name):
    comparison = pysolver.run(book_of(name), dry_run=True)
    assert len(comparison.scenarios) >= 4
    for scenario, result in comparison.scenarios.items():
        assert (result.converged, result.warnings) == (True, [])
        assert np.abs(comparison.changes(scenario)).max() > 0.1


def test_libreoffice_shows_a_balanced_sam_once_a_shock_is_solved_and_not_before(tmp_path):
    paths = {}
    for name in ("walras-cassel-io", "government", "two-region"):
        done, stale = tmp_path / f"{name}.xlsx", tmp_path / f"{name}-stale.xlsx"
        assert pysolver.solve(book_of(name), changes=shocks(name), output=done).converged
        book = openpyxl.load_workbook(shutil.copy(book_of(name), stale))
        next(row for row in book["ParSimu"].rows if row[0].value == "LS")[3].value = 250
        book.save(stale)
        paths |= {done: True, stale: False}
    copies = libreoffice.recalculate(paths, tmp_path / "out")
    for copy, is_solved in zip(copies, paths.values(), strict=True):
        book = openpyxl.load_workbook(copy, data_only=True)
        assert next(r[2] for r in book["Start"].values if "The SAM" in str(r[0])) is is_solved
        assert ("All pass" in (row[1] for row in book["Start"].values)) is is_solved


@pytest.mark.parametrize("name", ["cobb-douglas", "cobb-douglas-io", "government"])
def test_cobb_douglas_inputs_make_the_output(name):
    values = solved(name, *shocks(name), show=["TFP", "alpha"])
    made, labour, capital, tfp, alpha = (
        by_sector(values, symbol) for symbol in ("Y", "L", "K", "TFP", "alpha")
    )
    assert tfp * labour**alpha * capital ** (1 - alpha) == pytest.approx(made)


def test_ces_inputs_make_the_output():
    symbols = ["gamma_L", "gamma_K", "sigma"]
    values = solved("ces-johansen", *shocks("ces-johansen"), "sigma[ser]=2", show=symbols)
    made, labour, capital, a, b, sigma = (by_sector(values, s) for s in ("Y", "L", "K", *symbols))
    rho = 1 / sigma - 1
    assert (a * labour**-rho + b * capital**-rho) ** (-1 / rho) == pytest.approx(made)


def test_ces_at_an_elasticity_of_1_is_the_cobb_douglas_rung():
    weights = ["Data!gamma_L=0.6", "Data!gamma_K=0.4", "LS=230"]
    limit = solved("ces-johansen", *weights, "sigma=1")
    rung_4 = solved("cobb-douglas-io", "alpha=0.6", "TFP=1", "LS=230")
    assert of_the_run(limit) == pytest.approx(of_the_run(rung_4))
    for near in (0.9999, 1.0001):
        assert solved("ces-johansen", *weights, f"sigma={near}") == pytest.approx(limit, rel=1e-3)


def test_ces_has_no_limit_unless_the_weights_add_up_and_a_check_says_so(tmp_path):
    with pytest.raises(pysolver.BadInput, match=r"eta\[ind\]"):
        attempt("ces-johansen", "sigma[ind]=1")
    book = openpyxl.load_workbook(book_of("ces-johansen"))
    next(row for row in book["Data"].rows if row[0].value == "sigma")[6].value = 1
    book.save(tmp_path / "edited.xlsx")
    (copy,) = libreoffice.recalculate([tmp_path / "edited.xlsx"], tmp_path / "out")
    start = openpyxl.load_workbook(copy, data_only=True)["Start"].values
    assert [row[2] for row in start if str(row[0]).startswith("Where sigma is 1")] == [False]


def test_trade_at_an_elasticity_of_1_has_fixed_value_shares():
    values = solved("two-region", "mu=1", "tau[r1,r2]=0.5", "gamma[r1,agr]=0.9")
    weights = {"r1": 0.6, "r2": 0.4}
    prices = {origin: values[f"p[{origin},r2,agr]"] for origin in weights}
    assert values["pi[r2,agr]"] == pytest.approx(prod(prices[i] ** weights[i] for i in weights))
    share = prices["r1"] * values["s[r1,r2,agr]"] / values["pi[r2,agr]"]
    assert share == pytest.approx(weights["r1"])
    near = solved("two-region", "mu=1.0001", "tau[r1,r2]=0.5", "gamma[r1,agr]=0.9")
    assert near == pytest.approx(values, rel=1e-3)


def test_a_sector_may_use_one_factor_only():
    values = solved("cobb-douglas", "alpha[ser]=1", "alpha[agr]=0")
    labour_share = 0.315 * 0.4909 + 0.624
    assert values["w"] == pytest.approx(labour_share / (1 - labour_share) * 184 / 207)
    assert (values["K[ser]"], values["L[agr]"]) == pytest.approx((0, 0))


def test_labour_that_fixed_proportions_cannot_employ_is_free():
    values = solved("walras-cassel", "LS=230")
    assert values["w"] == pytest.approx(0, abs=1e-12)
    employed = 184 * (0.061 * 0.89 / 1.00 + 0.315 * 0.41 / 0.55 + 0.624 * 0.76 / 0.53)
    assert total(values, "L") == pytest.approx(employed)


@pytest.mark.parametrize("name", ["walras-cassel", "walras-cassel-io"])
def test_too_little_labour_never_passes_for_an_equilibrium(name):
    solution = attempt(name, "LS=190")
    assert not solution.converged or "labour enough" in "".join(solution.warnings)


@pytest.mark.parametrize("name", ["walras-cassel", "cobb-douglas"])
def test_goal_seek_sheet_finds_the_models_wage_and_obeys_walras_law_elsewhere(name):
    wage = solved(name, "LS=209")["w"]
    assert solved(name, "LS=209", f"w_try={wage!r}", show="EDL")["EDL"] == pytest.approx(
        0, abs=1e-9
    )
    values = solved(name, "w_try=3", show=["EDL", "EDK", "WALRAS"])
    assert values["EDL"] < 0 < values["EDK"]
    assert (3 * values["EDL"] + values["EDK"], values["WALRAS"]) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ("XG0[agr]=40", "other uses exceed its output"),
        ("DEF=100", "Saving covers the deficit"),
        ("g[ser]=0.8", "transfer is negative"),
    ],
)
def test_government_says_why_figures_make_no_sense(change, warning):
    assert warning in "".join(attempt("government", change).warnings)


def test_government_policy_agrees_with_a_solution_by_matrix_algebra():
    """Calibrated here from Table 2-7 again, and reduced to one equation in the wage."""
    use = np.array([[5.0, 19.7, 12.1], [8.5, 39.4, 38.9], [5.0, 40.2, 50.0]])
    wages, rents, taxes = np.array([[19.8, 64.9, 184.2], [17.2, 67.4, 99.4], [10.6, 57.9, 84.4]])
    eaten, invested, bought = np.array([[19.9, 102.8, 203.6], [3.2, 33.9, 20.9], [6.2, 66, 149.3]])
    output, added = np.array([66.1, 289.5, 469.0]), wages + rents
    alpha, inverse = wages / added, np.linalg.inv(np.eye(3) - use / output)
    rate, income_tax, deficit, saving = taxes / added * [1, 0.5, 1], 0.2, 5, 76 / 402.3

    def economy(w):
        eta, income = added / output * w**alpha, w * 280 + 184
        p = ((1 + rate) * eta) @ inverse

        def produced(outlay):
            disposable = (1 - income_tax) * income + outlay * 21.9 / 243.4
            spent = eaten / 326.3 * (1 - saving) * disposable + bought / 243.4 * outlay
            return inverse @ ((spent + invested / 58 * (saving * disposable - deficit)) / p)

        revenue = income_tax * income + deficit
        made = produced(brentq(lambda g: rate * eta @ produced(g) + revenue - g, 0, 2000))
        return alpha * eta @ made / w - 280, p, made

    wage = brentq(lambda w: economy(w)[0], 0.5, 2)
    values = solved("government", "t[ind]*=0.5", "t_h=0.2", "DEF=5", "LS=280")
    ours = [values["w"], *by_sector(values, "p"), *by_sector(values, "Y")]
    assert ours == pytest.approx([wage, *economy(wage)[1], *economy(wage)[2]], rel=1e-9)
