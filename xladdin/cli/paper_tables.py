"""`cgesheet paper-tables`."""

from __future__ import annotations

import argparse
from dataclasses import asdict

from xladdin.cli.solve import add_book, add_json, add_output
from xladdin.cli.terminal import Commands, format_table, print_json, progress_line, report


def add_commands(commands: Commands) -> None:
    tables = commands.add_parser(
        "paper-tables",
        help="work out the 1994 paper's tables again in a hungary1994 workbook",
        description="Solve the runs behind the 1994 paper's Tables 3 to 6, 8 and 10 with the "
        "workbook's present data and formulas, and write them on the sheet Tables.",
    )
    add_book(tables)
    add_output(tables)
    add_json(tables)
    tables.set_defaults(handler=_tables)


def _tables(arguments: argparse.Namespace) -> int:
    from workbook.hungary1994.tables import update_tables

    with progress_line() as progress:
        result = update_tables(arguments.book, output=arguments.output, progress=progress)
    rows = [
        (e.label, *map(str, (e.cells, e.close, e.near)), f"{e.same_sign} of {e.signed}")
        for e in result.agreement
    ]
    header = "Against the printed", "Cells", "Close", "Near", "Same sign"
    report(format_table([header, *rows]), arguments)
    report(f"\nWrote the sheet Tables in {arguments.output or arguments.book}.", arguments)
    if arguments.json:
        tables: dict[str, dict[str, dict[str, float]]] = {}
        for number, cells in result.ours.items():
            for (row, column), value in cells.items():
                tables.setdefault(number, {}).setdefault(row, {})[column] = value
        print_json({"tables": tables, "agreement": [asdict(each) for each in result.agreement]})
    return 0
