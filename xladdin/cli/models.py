"""`cgesheet models` and `cgesheet new`."""

from __future__ import annotations

import argparse
import shlex

from xladdin.cli.terminal import Commands, format_table


def add_commands(commands: Commands) -> None:
    summary = "list the models that `new` can write"
    listing = commands.add_parser("models", help=summary, description=summary.capitalize() + ".")
    listing.set_defaults(handler=_list_models)

    new = commands.add_parser(
        "new",
        help="write a model's workbook",
        description="Write a model's workbook, as shipped or built on your own data.",
        epilog="Example: cgesheet new cgemini study.xlsx",
    )
    new.add_argument("model", metavar="MODEL", help="a name from `cgesheet models`")
    new.add_argument("file", metavar="FILE", help="the .xlsx workbook to write")
    new.add_argument("--data", metavar="DATA", help="your own table, as .xlsx or CSV")
    new.add_argument("--mapping", metavar="TABLE", help="a table that groups the data's sectors")
    new.add_argument("--force", action="store_true", help="replace FILE if it exists")
    new.set_defaults(handler=_new)


def _list_models(_arguments: argparse.Namespace) -> int:
    import workbook

    rows = [(info.name, info.description) for info in workbook.models()]
    print(format_table(rows, text_columns=(0, 1)))
    return 0


def _new(arguments: argparse.Namespace) -> int:
    import workbook

    path = workbook.new(
        arguments.model,
        arguments.file,
        data=arguments.data,
        mapping=arguments.mapping,
        overwrite=arguments.force,
    )
    print(
        f"Wrote {path}. Open it at the Start sheet, or try: cgesheet solve {shlex.quote(str(path))}"
    )
    return 0
