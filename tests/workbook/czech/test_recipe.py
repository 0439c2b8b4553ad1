"""The shipped SAM against the Czech Statistical Office's input-output table for 2015.

table2015.csv has its 184 products added up in nine groups, in million CZK, with re-exports.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from pysolver.book.address import parse_area
from pysolver.formats.xlsx.host import FileHost
from tests.support.czech import BOOK, GOODS, MAKERS, REGIONS, shipped_frame
from workbook.czech import assumptions, recipe
from workbook.czech.accounts import ACCOUNTS, PAYS
from workbook.czech.shipped import shipped_sam

TABLE = pd.read_csv(Path(__file__).with_name("table2015.csv"), index_col=0)
GROUPS = list(TABLE.columns[:9])
SAM = shipped_frame()


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    TABLE.drop(columns="reexports").to_csv(folder / "cz_2015_siot184_total.csv")
    TABLE.loc[GROUPS, "reexports"].rename("P6").to_csv(folder / "cz_2015_siot184_imports.csv")
    pd.Series(GROUPS, GROUPS, name="group").to_csv(folder / "cz_2015_products184.csv")
    return recipe.aggregated_table(folder)


def test_the_sam_balances_and_its_gdp_is_the_tables():
    assert SAM.sum(axis=1).to_numpy() == pytest.approx(SAM.sum().to_numpy(), abs=1e-6)
    final = SAM.loc[GOODS].drop(columns=MAKERS).sum().sum() - SAM.loc[REGIONS, GOODS].sum().sum()
    assert final == pytest.approx(4_595_783, abs=1e-5)
    assert TABLE.loc["B1G", GROUPS].sum() + TABLE.loc["D21X31"].sum() == 4_595_783


def test_the_recipe_gives_the_shipped_sam_and_its_marks(table):
    sam = recipe.build_sam(table)
    assert sam.to_numpy() == pytest.approx(SAM.to_numpy(), rel=1e-10)
    assert (recipe.origins_of(sam).to_numpy() == shipped_sam().origins).all()
    assert all(row in PAYS[column] for row, column in sam.where(sam != 0).stack().dropna().index)


def test_the_farm_sectors_add_up_to_the_tables():
    for group, sectors, support, profits in (
        ("crops", MAKERS[:5], 15_352, 21_659),
        ("animal", MAKERS[5:7], 12_645, 28_042),
    ):
        costs = SAM[sectors].sum(axis=1)
        coupled = -costs["area_payments"] - costs["output_payments"]
        assert coupled == pytest.approx(0.8 * support)
        assert costs["capital"] + costs["land"] + 0.2 * support == pytest.approx(profits)
        assert costs["labour"] == pytest.approx(TABLE.loc["D11", group])
    assert SAM.loc["direct_payments"].sum() == pytest.approx(15_352 + 12_645)


def test_published_figures_are_the_tables():
    parts = {"forestry": ["forestry"], "industry": ["industry", "food"], "stocks": ["P52"]}
    parts |= {"construction": ["construction"], "trade": ["trade_transport"]}
    parts |= {"services": ["services"], "labour": ["D11"], "tax_labour": ["D12"]}
    parts |= {"depreciation": ["P51C"]}
    totals = {
        ("gov", "tax_labour"): TABLE.loc["D12"].sum(),
        ("gov", "tax_consumption"): TABLE.loc["D21X31", ["P3_S14", "P3_S15"]].sum(),
        ("investment", "depreciation"): TABLE.loc["P51C"].sum(),
        ("stocks", "investment"): TABLE["P52"].sum(),
    }
    published = np.argwhere(shipped_sam().origins == "published")
    assert len(published) > 40
    for cell in ((ACCOUNTS[i], ACCOUNTS[j]) for i, j in published):
        if cell not in totals:
            rows, columns = (parts[re.sub("^[ac]_", "", account)] for account in cell)
            totals[cell] = TABLE.loc[rows, columns].sum().sum()
        assert SAM.loc[cell] == pytest.approx(totals[cell], rel=1e-12), cell


def test_no_assumption_moves_a_figure_that_is_marked_published_or_derived(table, monkeypatch):
    random = np.random.default_rng(2015)
    for name, line in list(vars(assumptions).items()):
        if isinstance(line, assumptions.Line):
            values = line.values * random.uniform(0.97, 1, len(line.values))
            if name in ("OUTPUT", "IMPORTS", "EXPORTS"):
                values = np.append(values[:5] / values[:5].sum(), values[5:] / values[5:].sum())
            monkeypatch.setattr(assumptions, name, assumptions.Line("", tuple(values)))
    for shares in (recipe._SHARE, assumptions.TRANSFERS):
        for key, share in list(shares.items()):
            monkeypatch.setitem(shares, key, share * random.uniform(0.9, 1))
    other = recipe.build_sam(table)
    moved = ~np.isclose(other, SAM, rtol=1e-10)
    assert moved.sum() > 300
    assert set(shipped_sam().origins[moved]) == {"assumed"}
    assert other.sum(axis=1).to_numpy() == pytest.approx(other.sum().to_numpy(), abs=1e-6)


def test_data_marks_every_figure_and_start_calls_the_results_illustrations():
    book = FileHost(BOOK).snapshot()
    area = parse_area(book.name("SAM").formula)
    sheet = load_workbook(BOOK, read_only=True)["Data"]
    rows = sheet.iter_rows(area.top + 1, area.bottom, area.left + 1, area.right)
    cells = [cell for row in rows for cell in row]
    assert [cell.value or 0 for cell in cells] == pytest.approx(SAM.to_numpy().ravel())
    for cell, origin in zip(cells, shipped_sam().origins.ravel(), strict=True):
        if cell.value:
            assert origin in ("published", "derived", "assumed")
            assert f'" {origin[0]}"' in cell.number_format
    start = " ".join(map(str, book.sheets["Start"].values.values()))
    assert "Results are illustrations" in start
