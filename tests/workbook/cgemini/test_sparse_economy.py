"""CGEMini on invented data with the gaps that real tables have."""

import numpy as np
import pytest

import pysolver
from harness import libreoffice
from pysolver.book.address import Cell
from pysolver.formats.xlsx.host import FileHost
from workbook.builder import build
from workbook.cgemini.closure import CLOSURES
from workbook.cgemini.economy import Economy
from workbook.cgemini.model import model_of

UNTRADED, NO_ENERGY, NO_CAPITAL, NO_LABOUR, NO_INVESTMENT, ALL_EXPORTED, NOT_MADE = range(2, 9)


def sparse_economy(n, energy, groups=2):
    random = np.random.default_rng(n)
    flows = random.uniform(0, 70 / n, (n, n)) * (random.random((n, n)) > 0.3)
    investment = random.uniform(0, 50 / n, (n, n)) * (np.arange(n) % 2)[:, None]
    consumption = random.uniform(30, 60, (groups, n)) / groups
    exports, government = random.uniform(10, 30, n), random.uniform(0, 15, n)
    flows[energy, NO_ENERGY] = flows[energy, NO_LABOUR] = flows[:, NOT_MADE] = 0
    investment[:, [NO_INVESTMENT, NOT_MADE]] = exports[[UNTRADED, NOT_MADE]] = 0
    flows[ALL_EXPORTED] = investment[ALL_EXPORTED] = consumption[:, ALL_EXPORTED] = 0
    government[ALL_EXPORTED], exports[ALL_EXPORTED] = 0, 80
    uses = np.column_stack([consumption.sum(0), investment.sum(1), flows.sum(1) + government])
    imports = uses * random.uniform(0.05, 0.3, (n, 3))
    imports[UNTRADED], imports[NOT_MADE], imports[1, 1] = 0, uses[NOT_MADE], uses[1, 1]
    output = (uses - imports).sum(1) + exports
    added = output - flows.sum(0)
    wages, profits = 0.55 * added, 0.4 * added
    profits[NO_CAPITAL] = wages[NO_LABOUR] = 0
    cost = flows.sum(0) + 0.1 * flows[energy].sum(0) + wages + profits
    figures = dict.fromkeys(["AAROW", "DK", "PROFC", "INCTX0", "OTRANS", "HINVES", "ELS"], 0)
    figures |= dict.fromkeys(["GCONTR", "TURIST"], 0) | dict.fromkeys(["ZXEL", "DELTA", "TXZ"], 1)
    figures |= dict.fromkeys(["REL", "ENEL", "CFSH", "CEL"], 0.5) | {"MEL": 1.5, "EFUEL": 1}
    figures |= dict.fromkeys(["FTX0", "HPIT", "HSSC"], 0.1) | {"ZELS": -1, "ZELD": -4}
    figures |= {"INVENT": 1 / n, "HOUINV": 1 / n, "HOTRAN": 1 / groups, "HCONTR": 1 / groups}
    figures |= {"XHM0": flows, "INV0": investment, "C0": consumption, "CG0": government}
    figures |= {"Z0": exports, "M0": imports, "L0": wages / 1.25, "K0": profits / 0.1}
    figures |= {"W0": 1 / groups, "WG0": 0.25, "AMR": 0.04, "RS0": 0.06, "TXC": 1.1, "TXM": 1.05}
    figures |= {"GOTRAN": 0.6 * consumption.sum(), "PTX0": (output - cost) / np.maximum(output, 1)}
    sectors = tuple(f"S{k}" for k in range(n))
    names = tuple(f"H{k}" for k in range(groups))
    return Economy(sectors, tuple(sectors[k] for k in energy), names, figures)


@pytest.fixture(scope="module", params=[(12, [0, 9, 10], 2), (10, [], 1)], ids=["fuels", "no fuel"])
def book(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("sparse") / "sparse.xlsx"
    build(model_of(sparse_economy(*request.param)), path, finish=False)
    return path


def test_benchmark_replicates(book):
    report = pysolver.check(book)
    assert (report.holds, report.warnings, report.findings) == (True, [], [])


@pytest.mark.parametrize(
    "switches",
    [*CLOSURES.values(), {"OPTR": 22312}, {"OPTIN": 2}, {"OPTIN": 3, "OPTW": 1032}],
    ids=str,
)
def test_shock_solves_and_zero_flows_stay_zero(book, switches):
    changes = [f"{switch}={code}" for switch, code in switches.items()]
    solution = pysolver.solve(book, changes=[*changes, "PWM*=1.002"], dry_run=True)
    assert (solution.converged, solution.warnings) == (True, []), solution.message
    assert solution.iterations > 0
    zeros = [f"Z[S{UNTRADED}]", f"MT[S{UNTRADED}]", f"E[S{NO_ENERGY}]", f"K[S{NO_CAPITAL}]"]
    zeros += [f"L[S{NO_LABOUR}]", f"XDT[S{ALL_EXPORTED}]", f"X[S{NOT_MADE}]", "XD[S1,I]"]
    assert [solution.values[key] for key in zeros] == pytest.approx([0] * 8, abs=1e-9)


def test_numeraire_moves_no_quantity(book):
    before, after = (
        pysolver.solve(book, changes=["PWM*=1.02", f"S_PC={level}"], dry_run=True).values
        for level in (1, 2)
    )
    outputs = {key: value for key, value in before.items() if key.startswith("X[")}
    assert {key: after[key] for key in outputs} == pytest.approx(outputs, abs=1e-8)
    assert after["W"] == pytest.approx(2 * before["W"])


def test_libreoffice_finds_the_wide_book_solved(book, tmp_path):
    assert pysolver.solve(book, output=tmp_path / "solved.xlsx", changes=["PWM*=1.02"]).converged
    (copy,) = libreoffice.recalculate([tmp_path / "solved.xlsx"], tmp_path / "out")
    assert FileHost(copy).snapshot().value(Cell("Acta", 1, 1)) < 1e-12
