"""The SAM sheet: who pays whom at the present solution, and the quantities and prices behind it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pysolver.book.address import Area, Cell, a1
from pysolver.book.results import Style
from workbook.builder import Formula, Model
from workbook.builder.declarations import Entry
from workbook.builder.extras import ExtraSheet
from workbook.ladder.rung import SECTORS

EXPORTS, IMPORTS = "exp", "imp_"
"""The other region is one account: it pays in this column, and receives in rows named so."""
_MEANINGS = {
    "agr": "agriculture",
    "ind": "industry",
    "ser": "services",
    "lab": "labour",
    "cap": "capital",
    "hh": "households",
    "inv": "saving and investment",
    "gov": "government",
    "trn": "transport",
    EXPORTS: f"the other region, which pays for exports and receives the {IMPORTS} rows",
}
_DECIMALS = "#,##0.00"
_Cells = dict[tuple[str, str], Formula]


@dataclass
class Flows:
    """One SAM. The cells are keyed by receiver and payer."""

    rows: list[str]
    columns: list[str]
    region: str = ""
    values: _Cells = field(default_factory=dict)
    quantities: _Cells = field(default_factory=dict)
    prices: dict[str, Formula] = field(default_factory=dict)

    def buy(self, seller: str, buyer: str, quantity: str, price: str, **at: str) -> None:
        self.values[seller, buyer] = Formula(f"{price} * {quantity}", at)
        self.quantities[seller, buyer] = Formula(quantity, at)
        self.prices[seller] = Formula(price, at, "0.0000")


def one_region_flows(*, inputs: bool) -> Flows:
    accounts = [*SECTORS, "lab", "cap", "hh"]
    flows = Flows(accounts, list(accounts))
    for sector in SECTORS:
        for user in SECTORS if inputs else ():
            flows.buy(sector, user, "IO[m,n]", "p[m]", m=sector, n=user)
        flows.buy(sector, "hh", "X[m]", "p[m]", m=sector)
        flows.buy("lab", sector, "L[m]", "w", m=sector)
        flows.buy("cap", sector, "K[m]", "r", m=sector)
    flows.values["hh", "lab"] = Formula("w * LS")
    flows.values["hh", "cap"] = Formula("r * KS")
    return flows


def declare_sam(m: Model, *economies: Flows) -> None:
    sheet = m.sheet("SAM", "Social accounting matrix", "Who pays whom in this run")
    legend = "; ".join(f"{name}: {_MEANINGS[name]}" for name in economies[0].columns)
    sheet.text(
        "Each column pays and each row receives. In equilibrium every account spends what it "
        f"gets, so its two totals agree.\n{legend}."
    )
    sheet.page.widths[1] = 18
    for flows in economies:
        place = f" of {flows.region}" * bool(flows.region)
        balanced = _write_values(sheet, flows, place)
        m.check(f"The SAM{place} balances: every account spends what it receives", balanced)
        _write_quantities(sheet, flows, place)


def _write_values(sheet: ExtraSheet, flows: Flows, place: str) -> Cell:
    """Returns the cell that says whether it balances."""
    rows = _grid(flows.rows, flows.columns, flows.values)
    header = [_key("SAM", flows), *flows.columns]
    body = sheet.table(f"Values{place}", header, rows, number_format=_DECIMALS, totals=True).body
    page, totals = sheet.page, body.bottom + 1
    page.put(totals + 1, 1, "Row less column", Style.NOTE)
    for column, account in enumerate(flows.columns, 2):
        gap = f"{_receipts(flows, body, account)}-{a1(totals, column)}"
        page.compute(totals + 1, column, f"ROUND({gap},9)", _DECIMALS, Style.NOTE)
    gaps = page.area(totals + 1, 2, totals + 1, body.right).local()
    balanced = f"SUMPRODUCT(ABS({gaps}))<1E-7*{a1(totals, body.right + 1)}"
    page.put(totals + 2, 1, "It balances", Style.NOTE)
    page.compute(totals + 2, 2, balanced, "General")
    page.mark_truth(page.area(totals + 2, 2))
    page.row = totals + 4
    return Cell(page.name, totals + 2, 2)


def _receipts(flows: Flows, body: Area, account: str) -> str:
    name = IMPORTS if account == EXPORTS else account
    rows = (row for row, label in enumerate(flows.rows, body.top) if label.startswith(name))
    return "+".join(a1(row, body.right + 1) for row in rows)


def _write_quantities(sheet: ExtraSheet, flows: Flows, place: str) -> None:
    """Rows have different units, so only they are added up."""
    sellers = [name for name in flows.rows if name in flows.prices]
    grid = _grid(sellers, flows.columns, flows.quantities)
    body = sheet.table(
        f"Quantities and prices{place}: a quantity times its row's price is the value above",
        [_key("QUANTITY", flows), *flows.columns, "Total", "Price"],
        [[*row, None, flows.prices[name]] for name, row in zip(sellers, grid, strict=True)],
        number_format=_DECIMALS,
    ).body
    for row in range(body.top, body.bottom + 1):
        total = f"SUM({sheet.page.area(row, 2, row, body.right - 2).local()})"
        sheet.page.compute(row, body.right - 1, total, _DECIMALS, Style.LABEL)


def _grid(
    rows: Sequence[str], columns: Sequence[str], cells: Mapping[tuple[str, str], Formula]
) -> list[list[Entry]]:
    return [[row, *(cells.get((row, column)) for column in columns)] for row in rows]


def _key(symbol: str, flows: Flows) -> str:
    return f"{symbol}_{flows.region}" if flows.region else symbol
