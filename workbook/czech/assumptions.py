"""What the 2015 table does not say and a SAM needs. Every figure here is our assumption."""

from __future__ import annotations

from dataclasses import dataclass

from workbook.czech.accounts import SECTORS

SPLITS = {"crops": SECTORS[:5], "animal": SECTORS[5:7]}
"""The table's two farm products, and the sectors that they become."""


@dataclass(frozen=True)
class Line:
    meaning: str
    values: tuple[float, ...]
    """For the first sectors, or for all."""

    def __getitem__(self, sector: str) -> float:
        return dict(zip(SECTORS, self.values, strict=False)).get(sector, 0.0)


# fmt: off
OUTPUT = Line("Share in the output of crops or of animal products",
    (0.48, 0.14, 0.26, 0.08, 0.04, 0.55, 0.45))
IMPORTS = Line("Share in their imports", (0.08, 0.67, 0.19, 0.02, 0.04, 0.60, 0.40))
EXPORTS = Line("Share in their exports", (0.47, 0.16, 0.33, 0.02, 0.02, 0.60, 0.40))
LABOUR = Line("Relative labour intensity, before balancing", (0.8, 2, 0.8, 0.9, 1.3, 0.9, 1.1))
SUPPORT = Line("Relative payments per unit of output, before balancing",
    (1, 0.4, 1, 1, 0.6, 0.9, 1.1))
AS_FOOD = Line("Relative use by households, before balancing", (0.1, 6, 0.1, 0.02, 5, 0.4, 1.6))
AS_FEED = Line("Relative use by livestock farms, before balancing", (1, 0.02, 0.2, 20, 0.2, 2, 0.2))
AREA_SHARE = Line("Share of coupled payments that is paid for land",
    (0.7, 0.5, 0.7, 0.7, 0.4, 0.4, 0.3))
RENT_COVERED = Line("Area payments over land rent", (0.65, 0.4, 0.65, 0.7, 0.5, 0.6, 0.6))
EU_IMPORTS = Line("EU's share in imports",
    (0.95, 0.75, 0.8, 0.95, 0.9, 0.95, 0.95, 0.6, 0.85, 0.7, 0.85, 0.7, 0.7))
EU_EXPORTS = Line("EU's share in exports",
    (0.95, 0.95, 0.92, 0.95, 0.95, 0.75, 0.92, 0.9, 0.95, 0.83, 0.8, 0.75, 0.7))
TARIFF = Line("Tariff on the rest of the world",
    (0.12, 0.08, 0.02, 0.02, 0.09, 0.15, 0.25, 0.08, 0, 0.02))
TAX_WEIGHT = Line("Relative rate of consumption tax", (*[0.6] * 8, 1, 2.4, 1, 0.7, 0.35))
BY_SECTOR = (OUTPUT, IMPORTS, EXPORTS, LABOUR, SUPPORT, AS_FOOD, AS_FEED, AREA_SHARE, RENT_COVERED,
    EU_IMPORTS, EU_EXPORTS, TARIFF, TAX_WEIGHT)
# fmt: on

SHARES = {
    "topup": (0.1, "Top-ups in all direct payments"),
    "decoupled": (0.2, "Decoupled part of direct payments"),
    "pond_rent": (0.2, "Rent in the capital income of other farming and fishing"),
    "land_tax": (0.04, "Land tax over rent"),
    "farm_consumption": (0.028, "Farm households in the consumption of each commodity"),
    "farm_capital": (0.7, "Farm households in the capital income of farming and forestry"),
    "firm_capital": (0.62, "Firms in all capital income"),
    "gov_capital": (0.01, "Government in all capital income"),
    "farm_land": (0.3, "Farm households in land rent"),
    "firm_land": (0.15, "Firms in land rent"),
    "gov_land": (0.1, "Government in land rent"),
    "income_tax": (0.14, "Income tax over household income"),
}

TRANSFERS = {
    ("labour", "EU"): 1.0,
    ("labour", "ROW"): 0.1,
    ("EU", "labour"): 0.4,
    ("ROW", "labour"): 0.2,
    ("hous", "gov"): 13.0,
    ("farm", "gov"): 0.2,
    ("hous", "firm"): 2.2,
    ("gov", "firm"): 3.5,
    ("hous", "EU"): 0.3,
    ("hous", "ROW"): 0.1,
    ("EU", "hous"): 0.3,
    ("ROW", "hous"): 0.2,
    ("firm", "EU"): 1.2,
    ("firm", "ROW"): 0.3,
    ("EU", "firm"): 7.0,
    ("ROW", "firm"): 1.2,
    ("gov", "EU"): 1.0,
    ("EU", "gov"): 0.9,
    ("ROW", "gov"): 0.1,
}
"""By receiver and payer, in per cent of GDP."""
