"""The sheet that says how the table was read, what was changed and what was assumed."""

from __future__ import annotations

from collections.abc import Iterator

from workbook.accounts.io_table import EXPORTS, GOVERNMENT, INVESTMENT, STOCKS, Accounts, Log
from workbook.builder import Formula, Model
from workbook.builder.algebra.declarations import Entry
from workbook.builder.layout.free_sheet import ExtraSheet

SHEET = "DataNotes"


def declare_notes(m: Model, table: Accounts, final: Accounts, log: Log) -> None:
    """`table` is the accounts before their repair, and `final` after."""
    purpose = "How the table was read, what was changed and what was assumed"
    sheet = m.sheet(SHEET, "From the table to the model", purpose)
    largest = float(table.output.sum())
    amounts = "#,##0" if largest >= 1e5 else "#,##0.00" if largest >= 100 else "0.0000"
    for note in log.reading:
        sheet.text(note)
        sheet.page.row -= 1
    sheet.page.row += 1
    _totals(sheet, table, amounts)
    sheet.table("Assumed: change these on Data", ["Subject", "Assumption"], log.assumptions)
    if not log.changes:
        sheet.table("Changed", ["Product", "Figure"], [["None", "The table is used as it is."]])
    for (kind, explanation), changes in log.changes.items():
        small = min(abs(each.after - each.before) for each in changes) < 0.5 and largest >= 1e5
        sheet.table(
            f"Changed: {kind[0].lower()}{kind[1:]}",
            ["Product", "Figure", "Before", "After", "Difference"],
            [[*each, each.after - each.before] for each in changes],
            number_format="#,##0.00" if small else amounts,
        )
        sheet.page.row -= 1
        sheet.text(explanation)
    header = ["Sector", "What it holds", "Output", "Exports", "Imports"]
    sheet.table("Sectors", header, _sectors(final), number_format=amounts)


def _totals(sheet: ExtraSheet, a: Accounts, number_format: str) -> None:
    spent, taxes = a.uses.sum(axis=0), a.product_taxes
    consumption = (spent + taxes)[a.size : GOVERNMENT].sum()
    lines = [
        ("Consumption", "Households and tourists, with tax", consumption, "CONS + TOURISM"),
        ("Government", "Without tax", spent[GOVERNMENT], "CGOV"),
        ("Investment", "Without tax", spent[INVESTMENT], "GINV"),
        ("Change in stocks", "Without tax; the model's takes up gaps", spent[STOCKS], "STOCKS"),
        ("Exports", "With tax; the model's lack re-exports", (spent + taxes)[EXPORTS], "EXPORTS"),
        ("Less imports", "The model's lack re-exports", -a.imports.sum(), "0 - IMPORTS"),
        (
            "Other taxes",
            "On government, investment and stocks",
            taxes[GOVERNMENT:EXPORTS].sum(),
            "",
        ),
    ]
    lines.append(("GDP at market prices", "The sum of the above", sum(x[2] for x in lines), "GDP"))
    lines.append(("Total output", "At basic prices", a.output.sum(), "SUM(J, X0[J])"))
    rows: list[list[Entry]] = [
        [name, remark, float(value), Formula(f"BASE({formula})") if formula else 0]
        for name, remark, value, formula in lines
    ]
    header = ["Total", "Remark", "Table", "Model"]
    sheet.table("The table and the model's benchmark", header, rows, number_format=number_format)


def _sectors(a: Accounts) -> Iterator[list[Entry]]:
    for i, product in enumerate(a.products):
        output, exports, imports = a.output[i], a.uses[i, EXPORTS], a.imports[i]
        traits = {
            "Energy good": product in a.energy,
            "Not made at home": not output,
            "Not traded": not exports and not imports,
            "Not exported": not exports and imports and output,
            "Not imported": exports and not imports,
            "Wholly exported": output and exports >= output - a.noise,
            "Pays no wages": output and not a.wages[:, i].any(),
            "Stocks fall": a.uses[i, STOCKS] < -a.noise,
        }
        texts = [a.descriptions[i], *(trait for trait, holds in traits.items() if holds)]
        yield [
            product,
            ". ".join(filter(None, texts)),
            float(output),
            float(exports),
            float(imports),
        ]
