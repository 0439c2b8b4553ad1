"""`cgesheet models` and `cgesheet new`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any

from pysolver.common.paths import quoted
from pysolver.errors import BadInput
from xladdin.cli.terminal import (
    DECIMAL_MARKS,
    Commands,
    add_reading_options,
    format_table,
    progress_line,
)

_INPUTS = ("data", "mapping", "imports", "accounts", "parameters", "emissions", "periods")
_READ_OPTIONS = ("sheet", "encoding", "decimal", "select", "wage_share")
_TEMPLATE_OPTIONS = ("sectors", "energy", "groups")


def add_commands(commands: Commands) -> None:
    summary = "list the models that `new` can write"
    listing = commands.add_parser("models", help=summary, description=summary.capitalize() + ".")
    listing.set_defaults(handler=_list_models)

    new = commands.add_parser(
        "new",
        help="write a model's workbook",
        description="Write a model's workbook, as shipped or built on your own data.",
        epilog="Example: cgesheet new standard study.xlsx --data sam.xlsx --mapping sectors.csv",
    )
    new.add_argument("model", metavar="MODEL", help="a name from `cgesheet models`")
    new.add_argument("file", metavar="FILE", help="the .xlsx workbook to write")
    new.add_argument("--force", action="store_true", help="replace FILE if it exists")
    own_data = new.add_argument_group("your own data")
    add = own_data.add_argument
    add("--data", metavar="DATA", help="your own table, as .xlsx or CSV")
    add("--mapping", metavar="TABLE", help="a table that groups the data's sectors")
    add("--imports", metavar="TABLE", help="the table of imports that goes with a domestic table")
    add("--wage-share", type=float, metavar="SHARE", help="of value added, if DATA has no wages")
    add_reading_options(own_data)
    add = new.add_argument_group("for the standard model").add_argument
    add("--accounts", metavar="TABLE", help="the kind of each account, in columns account and kind")
    add("--parameters", metavar="TABLE", help="elasticities and the like, in columns key and value")
    add("--emissions", metavar="TABLE", help="emissions, with commodities down and users across")
    add("--periods", type=int, metavar="N", help="make it dynamic, over N periods after the base")
    add = new.add_argument_group("a table to fill in").add_argument
    add("--template", action="store_true", help="write FILE (.xlsx or .csv) as a table for --data")
    add("--sectors", type=int, metavar="N", help="its number of sectors (5)")
    add("--energy", type=int, metavar="N", help="how many of them are energy goods (1)")
    add("--groups", type=int, metavar="N", help="its number of household groups (1)")
    new.set_defaults(handler=_new)


def _list_models(_arguments: argparse.Namespace) -> int:
    import workbook

    rows = [(info.name, info.description) for info in workbook.models()]
    print(format_table(rows, text_columns=(0, 1)))
    return 0


def _new(arguments: argparse.Namespace) -> int:
    import workbook

    if arguments.template:
        return _template(arguments)
    if name := next(iter(_given(arguments, _TEMPLATE_OPTIONS)), None):
        raise BadInput(f"--{name} sets the size of a template. Add --template, or leave it out.")
    options = None
    if _given(arguments, _READ_OPTIONS):
        from pysolver.tables import ReadOptions

        decimal: dict[str, Any] = {"decimal": DECIMAL_MARKS.get(arguments.decimal)}
        options = ReadOptions(**_given(arguments, _READ_OPTIONS) | decimal)
    findings: list[str] = []
    with progress_line() as progress:
        path = workbook.new(
            arguments.model,
            arguments.file,
            **_given(arguments, _INPUTS),
            options=options,
            overwrite=arguments.force,
            progress=progress,
            report=findings.append,
        )
    solve = f"cgesheet solve {quoted(path)}"
    print(*findings, f"Wrote {path}. Open it at the Start sheet, or try: {solve}", sep="\n")
    return 0


def _template(arguments: argparse.Namespace) -> int:
    import workbook

    if name := next(iter(_given(arguments, (*_INPUTS, *_READ_OPTIONS))), None):
        raise BadInput(f"--template writes a table and reads none. Leave out --{name}.")
    sizes = _given(arguments, _TEMPLATE_OPTIONS)
    path = workbook.template(arguments.model, arguments.file, overwrite=arguments.force, **sizes)
    print(
        f"Wrote {path}. Type your figures over the invented ones, then run: "
        f"cgesheet new {arguments.model} study.xlsx --data {quoted(path)}"
    )
    return 0


def _given(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
