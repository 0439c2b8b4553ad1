"""Build the shipped SAM from the Czech Statistical Office's 184-product tables for 2015.

    python -m workbook.czech.recipe FOLDER

FOLDER holds cz_2015_siot184_total.csv, cz_2015_siot184_imports.csv and cz_2015_products184.csv.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import pysolver
from workbook.czech import assumptions as assume
from workbook.czech.accounts import (
    ACCOUNTS,
    AGRICULTURE,
    FARMS,
    HOUSEHOLDS,
    INSTITUTIONS,
    NON_FARMS,
    REGIONS,
    SECTORS,
    TAXES,
    activities,
    commodities,
)
from workbook.czech.shipped import ORIGINS_FILE, SAM_FILE

_GROUPS = {"food": "industry", "fishing": "otherfarm", "trade_transport": "trade"}
_COSTS = {"D21X31": "product_tax", "D11": "labour", "D12": "tax_labour", "P51C": "depreciation"}
_COSTS |= {"B2N": "capital", "B3N": "capital", "D29": "other_tax", "D39": "subsidy"}
_USES = {"P3_S14": "households", "P3_S15": "households", "P3_S13": "gov"}
_USES |= {"P51G_P53": "investment", "P52": "stocks", "P6": "exports"}
_SHARE = {name: share for name, (share, _) in assume.SHARES.items()}
_SECTORS, _ACTIVITIES, _COMMODITIES = list(SECTORS), activities(), commodities()


def aggregated_table(folder: Path) -> pd.DataFrame:
    """Eight products with their costs, imports and final uses, less re-exports."""
    total, imported, products = (
        pd.read_csv(folder / f"cz_2015_{name}.csv", index_col=0)
        for name in ("siot184_total", "siot184_imports", "products184")
    )
    groups = products["group"].replace(_GROUPS).to_dict()
    rows, columns = groups | _COSTS | {"P7": "imports"}, groups | _USES
    table = total.groupby(rows).sum().T.groupby(columns).sum().T.astype(float)
    reexports = imported["P6"].groupby(groups).sum()
    for product, amount in zip(map(str, reexports.index), reexports, strict=True):
        table.loc[product, "exports"] -= amount
        table.loc["imports", product] -= amount
    return table


def build_sam(table: pd.DataFrame) -> pd.DataFrame:
    for product in assume.SPLITS:
        table = _split_costs(table, product)
    for product in assume.SPLITS:
        table = _split_uses(table, product)
    sam = pd.DataFrame(0.0, index=ACCOUNTS, columns=ACCOUNTS)
    _add_production(sam, table)
    _add_final_uses(sam, table)
    _add_trade(sam, table)
    _add_farm_payments(sam, table)
    _add_institutions(sam)
    return sam


def _vector(line: assume.Line, sectors: tuple[str, ...] = SECTORS) -> pd.Series:
    return pd.Series({sector: line[sector] for sector in sectors}, dtype=float)


def _shared_out(totals: pd.Series, targets: pd.Series, tilts: dict[str, pd.Series]) -> pd.DataFrame:
    """Each total among the targets' sectors: pro rata, then tilted, then balanced by GRAS."""
    start = pd.DataFrame(np.outer(totals, targets / targets.sum()), totals.index, targets.index)
    for row, tilt in tilts.items():
        start.loc[row] *= tilt
    return pysolver.balance(start, totals, targets, method="gras", tolerance=1e-14).to_frame()


def _split_costs(table: pd.DataFrame, product: str) -> pd.DataFrame:
    parts = assume.SPLITS[product]
    costs, labour = table[product].drop("imports"), _vector(assume.LABOUR, parts)
    tilts = {"labour": labour, "tax_labour": labour, "subsidy": _vector(assume.SUPPORT, parts)}
    split = _shared_out(costs, costs.sum() * _vector(assume.OUTPUT, parts), tilts)
    split.loc["imports"] = table[product]["imports"] * _vector(assume.IMPORTS, parts)
    return table.drop(columns=product).join(split)


def _split_uses(table: pd.DataFrame, product: str) -> pd.DataFrame:
    parts, uses = assume.SPLITS[product], table.T[product]
    exports = uses["exports"] * _vector(assume.EXPORTS, parts)
    tilts = dict.fromkeys(assume.SPLITS["animal"], _vector(assume.AS_FEED, parts))
    tilts["households"] = _vector(assume.AS_FOOD, parts)
    split = _shared_out(uses.drop("exports"), table[list(parts)].sum() - exports, tilts)
    split.loc["exports"] = exports
    return pd.concat([table.drop(index=product), split.T])


def _row(table: pd.DataFrame, name: str) -> np.ndarray:
    return table.T[name][_SECTORS].to_numpy()


def _column(table: pd.DataFrame, name: str) -> np.ndarray:
    return table[name][_SECTORS].to_numpy()


def _add_production(sam: pd.DataFrame, table: pd.DataFrame) -> None:
    sam.loc[_COMMODITIES, _ACTIVITIES] = table.loc[_SECTORS, _SECTORS].to_numpy()
    for cost in ("labour", "tax_labour", "capital", "depreciation"):
        sam.loc[cost, _ACTIVITIES] = _row(table, cost)
    taxes = sum(_row(table, name) for name in ("product_tax", "other_tax", "subsidy"))
    sam.loc["tax_production", _ACTIVITIES] = taxes


def _with_product_tax(sam: pd.DataFrame, table: pd.DataFrame, user: str) -> np.ndarray:
    """The user's purchases with its product taxes, which join the sellers' production tax."""
    bought = _column(table, user)
    tax = bought * table[user]["product_tax"] / bought.sum()
    sam.loc["tax_production", _ACTIVITIES] += tax
    return bought + tax


def _add_final_uses(sam: pd.DataFrame, table: pd.DataFrame) -> None:
    for user in ("gov", "investment", "stocks"):
        sam.loc[_COMMODITIES, user] = _with_product_tax(sam, table, user)
    bought = _column(table, "households")
    weights = bought * _vector(assume.TAX_WEIGHT).to_numpy()
    tax = table["households"]["product_tax"] * weights / weights.sum()
    sam.loc["tax_consumption", _COMMODITIES] = tax
    sam.loc[_COMMODITIES, "farm"] = (bought + tax) * _SHARE["farm_consumption"]
    sam.loc[_COMMODITIES, "hous"] = (bought + tax) * (1 - _SHARE["farm_consumption"])


def _add_trade(sam: pd.DataFrame, table: pd.DataFrame) -> None:
    exports, imports = _with_product_tax(sam, table, "exports"), _row(table, "imports")
    to_eu, from_eu, rates = (
        _vector(line).to_numpy() for line in (assume.EU_EXPORTS, assume.EU_IMPORTS, assume.TARIFF)
    )
    sam.loc[_COMMODITIES, "EU"], sam.loc[_COMMODITIES, "ROW"] = (
        np.array([to_eu, 1 - to_eu]) * exports
    )
    sam.loc[list(REGIONS), _COMMODITIES] = np.array([from_eu, 1 - from_eu]) * imports
    # The table counts duties among product taxes, so they leave those and GDP stays as it is.
    tariffs = rates * (1 - from_eu) * imports
    sam.loc["tariff_ROW", _COMMODITIES] = tariffs
    sam.loc["tax_production", _ACTIVITIES] -= tariffs
    sam.loc[_ACTIVITIES, _COMMODITIES] = np.diag(sam[_ACTIVITIES].sum())


def _add_farm_payments(sam: pd.DataFrame, table: pd.DataFrame) -> None:
    """Each move stays within a sector's column, so that its output is unchanged."""
    supported = [sector for parts in assume.SPLITS.values() for sector in parts]
    payments = -_row(table, "subsidy") * np.isin(_SECTORS, supported)
    decoupled = payments * _SHARE["decoupled"]
    area = (payments - decoupled) * _vector(assume.AREA_SHARE).to_numpy()
    output = payments - decoupled - area
    rent = area / _vector(assume.RENT_COVERED).replace(0, 1).to_numpy()
    rent[SECTORS.index("otherfarm")] = table["otherfarm"]["capital"] * _SHARE["pond_rent"]
    land_tax = rent * _SHARE["land_tax"]
    moves = {"area_payments": -area, "output_payments": -output, "land": rent, "tax_land": land_tax}
    moves |= {"capital": -decoupled - rent, "tax_production": payments - land_tax}
    for account, amounts in moves.items():
        sam.loc[account, _ACTIVITIES] += amounts
    spent = [area.sum(), output.sum(), decoupled.sum()]
    sam.loc[["area_payments", "output_payments", "farm"], "direct_payments"] = spent
    sam.loc["direct_payments", "gov"] = payments.sum() * _SHARE["topup"]
    sam.loc["direct_payments", "EU"] = payments.sum() * (1 - _SHARE["topup"])


def _add_institutions(sam: pd.DataFrame) -> None:
    """Each saving closes its account. That of investment is left to balance by itself."""

    def received(account: str, payers: list[str] | None = None) -> float:
        return float(sam.T[account][payers or list(ACCOUNTS)].sum())

    def close(payer: str, receiver: str) -> None:
        sam.loc[receiver, payer] = received(payer) - sam[payer].sum()

    made = sam.loc[_ACTIVITIES].sum().sum() - sam.loc[_COMMODITIES, _ACTIVITIES].sum().sum()
    gdp = made + sum(map(received, ("tax_consumption", "tariff_ROW")))
    for (receiver, payer), per_cent in assume.TRANSFERS.items():
        sam.loc[receiver, payer] = gdp * per_cent / 100
    farming = activities(AGRICULTURE)
    sam.loc["farm", "labour"] = received("labour", farming)
    sam.loc["farm", "capital"] = received("capital", farming) * _SHARE["farm_capital"]
    sam.loc["farm", "land"] = received("land") * _SHARE["farm_land"]
    for factor in ("capital", "land"):
        for owner in ("firm", "gov"):
            sam.loc[owner, factor] = received(factor) * _SHARE[f"{owner}_{factor}"]
    for factor in ("labour", "capital", "land"):
        close(factor, "hous")
    for household in HOUSEHOLDS:
        sam.loc["tax_income", household] = received(household) * _SHARE["income_tax"]
    for tax in TAXES:
        close(tax, "gov")
    for account in (*INSTITUTIONS, *REGIONS, "depreciation"):
        close(account, "investment")
    sam.loc["stocks", "investment"] = sam["stocks"].sum()


def origins_of(sam: pd.DataFrame) -> pd.DataFrame:
    """Published: a sum of the table's cells. Derived: computed from those alone. Else assumed."""
    origins = pd.DataFrame("assumed", index=ACCOUNTS, columns=ACCOUNTS)
    goods, makers = commodities(NON_FARMS), activities(NON_FARMS)
    origins.loc[[*goods, "labour", "tax_labour", "depreciation"], makers] = "published"
    origins.loc[goods, "stocks"] = "published"
    origins.loc[goods, ["gov", "investment"]] = "derived"
    for sector in set(SECTORS) - set(FARMS):
        if not assume.TARIFF[sector]:
            origins.loc["tax_production", f"a_{sector}"] = "derived"
            origins.loc[f"a_{sector}", f"c_{sector}"] = "derived"
    origins.loc["gov", ["tax_labour", "tax_consumption"]] = "published"
    origins.loc["investment", "depreciation"] = origins.loc["stocks", "investment"] = "published"
    return origins.where(sam != 0, "")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the Czech model's SAM from the 2015 table.")
    parser.add_argument("folder", type=Path, help="the folder of the cz_2015_*184*.csv files")
    try:
        table = aggregated_table(parser.parse_args().folder)
    except OSError as error:
        parser.error(f"cannot read {error.filename}: {error.strerror}")
    sam = build_sam(table)
    shown = sam.where(sam != 0)
    shown.to_csv(SAM_FILE, index_label="account", float_format="%.14g", lineterminator="\n")
    origins_of(sam).to_csv(ORIGINS_FILE, index_label="account", lineterminator="\n")


if __name__ == "__main__":
    main()
