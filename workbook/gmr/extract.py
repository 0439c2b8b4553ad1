"""Write hungary.csv from the public tables: `python -m workbook.gmr.extract FOLDER`.

FOLDER holds Eurostat's regional accounts, population and dwellings, the county seats from GeoNames,
and Hungary's input-output table of 2020, under the file names below.
"""

from __future__ import annotations

import argparse
import csv
from collections import Counter
from pathlib import Path

from pysolver.tables import read_matrix, read_records
from workbook.gmr.hungary import CENTRE, FIGURES, POLES

_SECTORS = {
    "industry": "ind",
    "agriculture": "agr",
    "market_services": "ser",
    "public_services": "pub",
}
_TRANSPORT = ("CPA_H49", "CPA_H50", "CPA_H51", "CPA_H52")
_HEADER = ["Region", "Sector", "Value added", "Employment", "Population", "Dwellings"]
_HEADER += ["Latitude", "Longitude", "Role", "Labour share", "Transport share"]


def figures(folder: Path) -> list[list[object]]:
    wages, value_added, transport_share = _national_accounts(folder)
    accounts = read_records(folder / "hu_2020_nuts3_4sectors.csv", ["nuts3", "sector"])
    cells = {(each.text("nuts3"), each.text("sector")): each for each in accounts}
    # The model's productivity levels need forints, and the two tables imply the exchange rate.
    forints = value_added.total() / sum(each.number("gva_meur") for each in accounts)
    lines: list[list[object]] = []
    for place, region in enumerate(read_records(folder / "hu_nuts3_regions.csv", ["nuts3"])):
        name = region.text("name")
        regional: list[object] = [
            *(round(region.number(c)) for c in ("population_2019", "dwellings_census2021")),
            *(round(region.number(c), 3) for c in ("latitude", "longitude")),
            "pole" if name in POLES else "centre" if name in CENTRE else "",
        ]
        for number, (sector, code) in enumerate(_SECTORS.items()):
            cell = cells[region.text("nuts3"), sector]
            lines.append(
                [
                    name,
                    code,
                    round(cell.number("gva_meur") * forints),
                    round(cell.number("employment_thousand") * 1000),
                    *(regional if number == 0 else [""] * len(regional)),
                    round(wages[sector] / value_added[sector], 4) if place == 0 else "",
                    round(transport_share, 4) if not lines else "",
                ]
            )
    return lines


def _national_accounts(folder: Path) -> tuple[Counter[str], Counter[str], float]:
    """Wages and value added by sector, and transport's share of value added."""
    table = read_matrix(folder / "hu_2020_siot_domestic.csv")
    wages: Counter[str] = Counter()
    value_added: Counter[str] = Counter()
    for product in read_records(folder / "siot64_labels.csv", ["code", "sector4"]):
        if sector := product.text("sector4"):
            column = table.select(["D1", "B1G"], [product.text("code")]).values[:, 0]
            wages[sector] += column[0]
            value_added[sector] += column[1]
    transport = float(table.select(["B1G"], _TRANSPORT).values.sum())
    return wages, value_added, transport / value_added.total()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m workbook.gmr.extract", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    lines = figures(parser.parse_args().folder)
    with FIGURES.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([_HEADER, *lines])
    print(f"Wrote {FIGURES}")


if __name__ == "__main__":
    main()
