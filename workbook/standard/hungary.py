"""The shipped example: a SAM made from Hungary's input-output table of 2010."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from workbook.accounts.sam import PreparedSam, prepare_sam

PLACE = "Hungary in 2010"
CREDIT = (
    "Data: Eurostat (naio_cp17_r2), compiled by the Hungarian Central Statistical Office (KSH): "
    "symmetric input-output table for 2010, in billions of forints. Taken from the copy in the R "
    "package iotables (rOpenGov) and aggregated to 13 sectors. The table has no incomes or "
    "transfers: DataNotes says what was assumed to make a SAM of it."
)
_TABLE = Path(__file__).parents[1] / "cgemini" / "own_data" / "hungary2010.csv"
_NAMES = {
    "AGRI": "Farming and forestry",
    "MINING": "Mining",
    "FOOD": "Food and drink",
    "LIGHT": "Light industry",
    "FUELS": "Refined fuels",
    "MATERIALS": "Chemicals and metals",
    "MACHINERY": "Machinery and vehicles",
    "POWER": "Electricity and gas",
    "BUILDING": "Construction",
    "TRADE": "Trade and catering",
    "TRANSPORT": "Transport",
    "SERVICES": "Business services",
    "PUBLIC": "Public services",
}


def prepared() -> PreparedSam:
    sam = prepare_sam(_TABLE)
    accounts = tuple(
        replace(each, name=_NAMES[each.sources[0]]) if each.sources else each
        for each in sam.accounts
    )
    return replace(sam, accounts=accounts, remarks=[], unit="billion HUF")
