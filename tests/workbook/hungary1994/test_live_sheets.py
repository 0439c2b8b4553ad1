"""Table 13 and Appendix 1 follow the solution, and LibreOffice agrees with a solved policy."""

import math
from itertools import product

import numpy as np
import openpyxl
import pytest
from scipy.optimize import minimize, root

import pysolver
from harness import libreoffice
from tests.support.hungary1994 import BOOK, CHANGES, EXPECTED, SECTORS, SO2_TAX, solved

POLICY = [
    *("CLOSURE=10.4", "recycle=lump", "CPI_TARGET=1.5", "SSLUMP[INDUS]=0.3", "MONIT=1"),
    *SO2_TAX,
    *("CAPON[CO]=1", "EMREDU[CO]=0.05", "CAPON[NO]=1", "EMREDU[NO]=0.01"),
    *("EMAX[PT,ENERG]=15", "AEH0[PT]=0.2", "GC[SO]=-1", "ENEL[INDUS]=1"),
]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """A solved policy, and a recycling that is not admitted, as LibreOffice computes them."""
    folder = tmp_path_factory.mktemp("policy")
    policy, refused = folder / "policy.xlsx", folder / "refused.xlsx"
    assert pysolver.solve(BOOK, output=policy, changes=POLICY).converged
    book = openpyxl.load_workbook(BOOK)
    for row in book["ParSimu"].iter_rows():
        row[3].value = {"CLOSURE": 10.6, "recycle": "iptx"}.get(row[0].value, row[3].value)
    book.save(refused)
    copies = libreoffice.recalculate([policy, refused], folder / "calc")
    return [openpyxl.load_workbook(copy, data_only=True) for copy in copies]


def named(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    cells = book[sheet][address]
    return [c.value for row in cells for c in row] if isinstance(cells, tuple) else cells.value


def texts(sheet):
    return " ".join(v for row in sheet.values for v in row if isinstance(v, str))


def table_13(book):
    """This run's and the printed one, each with its totals."""
    rows = list(book["Table13"].values)
    tops = [number + 1 for number, row in enumerate(rows) if row[0] == "Item"]
    return [np.array([[v or 0 for v in row[1:6]] for row in rows[top : top + 18]]) for top in tops]


def test_libreoffice_finds_zero_residuals_under_a_policy(books):
    assert named(books[0], "TotalResidual") < 1e-16
    assert set(named(books[0], "Checks")) == {True}
    assert "Solved: every equation holds" in texts(books[0]["Start"])


def test_the_sheets_flag_recycling_that_is_not_admitted(books):
    assert named(books[1], "Checks").count(False) == 1
    assert "Not solved" in texts(books[1]["Start"])
    assert "recycle = iptx needs CLOSURE" in texts(books[1]["VarSimu"])


def test_table_13_is_the_printed_one_at_the_benchmark():
    ours, printed = table_13(openpyxl.load_workbook(BOOK, data_only=True))
    assert printed[0, 0] == 8175.40
    assert ours == pytest.approx(printed, abs=0.07)


def test_table_13_balances_under_a_policy(books):
    ours, printed = table_13(books[0])
    assert ours[-1] == pytest.approx(0, abs=1e-7)
    assert ours[3:15, -1] == pytest.approx(0, abs=1e-7)
    assert ours[4, 3] < -1, "households pay for their emissions"
    assert ours[0, 0] > 1.45 * printed[0, 0]


def test_table_13_borrowing_is_the_reference_saving(tmp_path):
    pysolver.solve(BOOK, output=tmp_path / "run.xlsx", changes=CHANGES["co2_tax_lump"])
    ours, _ = table_13(openpyxl.load_workbook(tmp_path / "run.xlsx", data_only=True))
    expected = [-EXPECTED["co2_tax_lump"][name] for name in ("SSEC", "SGOV", "SROW", "SHOU")]
    assert ours[14, :4] == pytest.approx(expected, rel=1e-6)
    assert ours[-1] == pytest.approx(0, abs=1e-7)


def cheapest_inputs(prices, outer, inner, outside_share, first_share):
    """Spending on each input for one unit of a nested CES, by numerical search on the function."""

    def ces(elasticity, share, x, y):
        power = 1 - 1 / elasticity
        return (share * x**power + (1 - share) * y**power) ** (1 / power)

    weights = np.array([outside_share, first_share, 1 - first_share])
    weights[1:] *= 1 - outside_share

    def inputs(ratios):
        x = np.exp([0, *ratios])
        return weights * x / ces(outer, outside_share, x[0], ces(inner, first_share, *x[1:]))

    def slopes(ratios):
        return [(prices @ inputs(ratios + step)).imag * 1e20 for step in 1e-20j * np.eye(2)]

    # Costs are flat at their minimum, so only the slopes can place it to the last digits.
    near = minimize(lambda ratios: prices @ inputs(ratios), [0, 0], jac=slopes)
    return inputs(root(slopes, near.x, tol=1e-14).x)


def finite_differences(prices, *nest):
    step = 1e-3
    columns = [
        np.log(cheapest_inputs(prices * factor, *nest) / cheapest_inputs(prices / factor, *nest))
        for factor in np.exp(step * np.eye(3))
    ]
    spending = prices * cheapest_inputs(prices, *nest)
    return np.column_stack(columns) / (2 * step), spending / spending.sum()


def test_appendix_1_agrees_with_finite_differences_of_cost_minimisation():
    nests = ["PKI", "PLI", "PEI", "AK", "AL", "PCIND", "WRIND", "PQ"]
    changes = ["CLOSURE=10.4", "labour=curve", "TXENV0[CO]=0.003", "RL*=0.8", "REL[INDUS]=1.5"]
    v = solved(*changes, show=[*nests, "FELAST", "FALLEN", "WELAST", "WALLEN"]).values

    def compare(prefix, row, names, prices, *nest):
        elasticities, shares = finite_differences(np.array(prices), *nest)
        for symbol, expected in (("ELAST", elasticities), ("ALLEN", elasticities / shares)):
            ours = [v[f"{prefix}{symbol}[{row}{a},{b}]"] for a, b in product(names, repeat=2)]
            assert ours == pytest.approx(expected.ravel(), abs=1e-4)

    for j in SECTORS:
        prices = [v[f"P{x}I[{j}]"] for x in "KLE"]
        assert not math.isclose(prices[1], prices[2], rel_tol=0.05)
        nest = 1.5 if j == "INDUS" else 0.3, 0.2, v[f"AK[{j}]"], v[f"AL[{j}]"]
        compare("F", f"{j},", ["capital", "labour", "energy"], prices, *nest)
    prices = [v["PCIND"], v["WRIND"], v["PQ"]]
    compare("W", "", ["consumption", "leisure", "environment"], prices, 0.8, 0.4, 0.3, 0.8)


def test_a_permit_price_that_starts_at_zero_has_room_for_its_decimals():
    book = openpyxl.load_workbook(BOOK)
    for sheet in ("VarBase", "VarSimu", "Indicators"):
        rows = [row for row in book[sheet].iter_rows() if row[0].value == "GENVTX"]
        assert {row[3].number_format for row in rows} == {"0.000000"}
