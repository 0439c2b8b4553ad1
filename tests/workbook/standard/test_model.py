"""The standard model against a separate implementation, and against economics."""

import numpy as np
import pytest

import pysolver
from harness.sams import InventedSam
from tests.support.standard import PARAMETERS, SAM, as_changes, new_book, reference

QUANTITIES = "QA QVA QINTA QINT QF QFS QXAC QX QE QD QM QQ QT QH QHA QG QINV RGDP RCONS EMIS"
PRICES = "PA PVA PINTA PXAC PX PE PDS PDD PM PQ WF WFA EXR CPI DPI"
MONEY = "YF YIF YI TRII EH YG EG GSAV TABS GDP"
ADJUSTERS = "IADJ GADJ DMPS MPSADJ DTINS TINSADJ TQADJ DVAT DTRANS TCO2"
EVERYTHING = f"{QUANTITIES} {PRICES} {MONEY} {ADJUSTERS} FSAV EV CV TINS MPS INVSHR GOVSHR"
SHORT_RUN = {"FCLOS[fcap]": "specific", "FCLOS[flnd]": "specific"}
SHOCKS = {
    "base year": {},
    "tariffs": {"tm": "*0.5"},
    "equal points": {"tm": 0, "GOVCLOS": 2, "tins01[ent]": 0, "mps01[hhd1]": 0},
    "scaled rates": {"pwm": "*1.1", "GOVCLOS": 3, "SICLOS": 2, **SHORT_RUN},
    "sales tax": {"te": 0, "tva[a4]": 0.05, "GOVCLOS": 4, "SICLOS": 3, **SHORT_RUN},
    "vat": {"tq": "*0.5", "tvat[c5]": 0.04, "GOVCLOS": 5, "SICLOS": 4, **SHORT_RUN},
    "unemployment": {"pwe": "*1.05", "FCLOS[flab1]": "unemployed", "SICLOS": 5, **SHORT_RUN},
    "devaluation": {"exrbar": 1.05, "ROWCLOS": 2, "NUMERAIRE": "DPI", **SHORT_RUN},
    "supply": {"alphava[a1]": 1.1, "qfsbar[flab2]": "*1.1", "icm": "*0.8", "qbarg": "*1.1"},
    "carbon dividend": {"tco2bar": 0.005, "GOVCLOS": 6, "SICLOS": 3, **SHORT_RUN},
    "binding cap": {"co2cap": 950, "GOVCLOS": 2, **SHORT_RUN},
    "slack cap": {"co2cap": 1200, "ta[a2]": 0.03, "tf[fcap]": 0.1, **SHORT_RUN},
}


def shown(solution):
    assert solution.converged, solution.message
    return {key: solution.values[key] for key in solution.shown}


@pytest.mark.parametrize("name", SHOCKS)
def test_every_result_is_that_of_the_published_form(solve, name):
    solution = solve(SHOCKS[name], EVERYTHING)
    ours, theirs = shown(solution), reference().solve(SHOCKS[name])
    assert len(ours) > 250 and solution.warnings == []
    assert ours == pytest.approx({key: theirs(key) for key in ours}, rel=1e-8, abs=1e-8)


def new_sam(solution):
    """In the order of the SAM, with the two further taxes last."""
    accounts, values = [*SAM.kinds, "vat", "co2tax"], solution.values
    return np.array([[values.get(f"NEWSAM[{r},{c}]", 0) for c in accounts] for r in accounts])


@pytest.mark.parametrize("turn", range(30))
def test_the_base_year_solves_with_no_step_and_gives_back_the_sam(solve, turn):
    closure = {"GOVCLOS": turn % 6 + 1, "SICLOS": turn % 5 + 1, "ROWCLOS": turn // 15 + 1}
    closure["NUMERAIRE"] = ("CPI", "DPI")[turn // 4 % 2]
    closure["FCLOS[fcap]"] = "specific"
    closure["FCLOS[flab1]"] = ("mobile", "unemployed")[turn // 7 % 2]
    solution = solve(closure, "NEWSAM")
    assert (solution.converged, solution.iterations) == (True, 0)
    assert new_sam(solution)[:-2, :-2] == pytest.approx(reference().sam, abs=1e-9)


@pytest.mark.parametrize("name", SHOCKS)
def test_walras_law_holds_and_the_new_sam_balances(solve, name):
    solution = solve(SHOCKS[name], "NEWSAM")
    sam = new_sam(solution)
    assert solution.values["WALRAS"] == pytest.approx(0, abs=1e-8)
    assert sam.sum(axis=0) == pytest.approx(sam.sum(axis=1), abs=1e-8)


@pytest.mark.parametrize("name", ["unemployment", "devaluation", "carbon dividend", "binding cap"])
def test_twice_the_price_level_moves_no_quantity(solve, name):
    for symbols, factor in ((f"{QUANTITIES} EV", 1), (f"{PRICES} {MONEY}", 2)):
        once, twice = (shown(solve(SHOCKS[name] | {"level": n}, symbols)) for n in (1, 2))
        assert twice == pytest.approx({key: factor * value for key, value in once.items()}, 1e-8)


def test_another_unit_and_order_give_the_same_changes(solve, tmp_path):
    order = np.random.default_rng(2).permutation(len(SAM.kinds))
    kinds = dict(np.array([*SAM.kinds.items()])[order].tolist())
    book = new_book(tmp_path, InventedSam(kinds, 1e9 * SAM.flows[order][:, order]))
    changes, symbols = as_changes(SHOCKS["vat"]), ["QA", "QM", "EV", "GSAV"]
    large = shown(pysolver.solve(book, changes=changes, show=symbols, dry_run=True))
    usual = shown(solve(SHOCKS["vat"], " ".join(symbols)))
    assert large == pytest.approx({key: 1e9 * value for key, value in usual.items()}, 1e-7)
    assert pysolver.run(book, dry_run=True).converged


def test_an_elasticity_on_data_recalibrates(solve):
    elasticities = {"SIGMAQ[c4]": 5, "FRISCH[hhd3]": -1.5}
    ours = shown(solve(elasticities | {"tm": 0}, "QM QH EV"))
    theirs = reference(elasticities).solve({"tm": 0})
    assert ours == pytest.approx({key: theirs(key) for key in ours}, 1e-8)


def test_flows_that_are_zero_have_no_cell(solve):
    keys = shown(solve({}, "PQ PDS QM QE"))
    assert {"PQ[c6]", "QM[c6]", "QE[c3]"} <= keys.keys()
    assert {"PQ[c3]", "PDS[c3]", "PDS[c6]", "QM[c5]", "QE[c5]"}.isdisjoint(keys)


def test_an_activity_that_is_driven_to_zero_is_named_with_the_remedy(solve):
    failed = solve({"pwe[c3]": "*0.5"})
    assert not failed.converged
    assert "QA[a3]" in failed.message and "set FCLOS to specific for capital" in failed.message
    assert solve({"pwe[c3]": "*0.5", **SHORT_RUN}).converged


def test_scaling_a_tax_that_a_shock_has_ended_is_explained(solve):
    failed = solve({"tq": 0, "GOVCLOS": 4})
    assert not failed.converged and "GOVCLOS 3 or 4 scales is not 0" in failed.message


@pytest.mark.parametrize(
    "shock",
    [
        {"qfsbar[fcap]": "*1.1", **SHORT_RUN},
        {"qfbar[fcap,a1]": "*1.1"},
        {"wfbar": 2},
        {"exrbar": 2},
        {"invshrbar": "*1.1"},
        {"govshrbar": "*1.1"},
        {"wfdistbar[fcap,a1]": 1.2, **SHORT_RUN},
    ],
)
def test_a_shock_that_the_closure_does_not_read_is_warned_of(solve, shock):
    (warning,) = solve(shock).warnings
    assert next(iter(shock)).partition("[")[0] in warning


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"tinsbar[ent]": 1.1}, "0.2 is 20%"),
        ({"tf[flnd]": 1.5}, "0.2 is 20%"),
        ({"SIGMAT[c1]": -2}, "No elasticity"),
    ],
)
def test_a_rate_in_per_cent_or_a_negative_elasticity_is_warned_of(solve, slip, words):
    assert any(words in warning for warning in solve(slip).warnings)


def test_a_household_below_its_needs_is_warned_of(solve):
    solution = solve({"pop[hhd2]": 1.55, **SHORT_RUN})
    assert any("what it must have" in warning for warning in solution.warnings)


def test_growth_is_balanced_and_capital_follows_returns(tmp_path):
    rates = {"g": 0.02, "d": 0.06, "m": 1.5}
    book = new_book(tmp_path, parameters=PARAMETERS | rates, periods=3)
    symbols = ["QA", "QF", "QH", "PQ", "WFA", "EV", "CV", "RGDP", "IADJ"]
    runs = pysolver.run(book, scenarios="Tariffs halved", show=symbols, dry_run=True)
    paths = reference().paths({"tm": "*0.5", "GOVCLOS": 2}, 3, **rates)
    for run, path in zip(runs.scenarios.values(), paths, strict=True):
        assert run.warnings == []
        for ours, theirs in zip(run.solves, path, strict=True):
            found = {key: ours.values[key] for key in runs.shown}
            assert found == pytest.approx({key: theirs(key) for key in found}, rel=1e-8, abs=1e-8)
    for key in runs.shown:
        first, *_, last = runs.path("Baseline", key)
        grows = key.startswith(("Q", "RGDP"))
        assert last == pytest.approx(first * 1.02 ** (3 * grows), abs=1e-8)
