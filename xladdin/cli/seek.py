"""The verb `seek`."""

from __future__ import annotations

import argparse

import pysolver
from xladdin.cli.solve import add_book, add_output, add_repeated, add_solving, run_solve
from xladdin.cli.terminal import Commands


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "seek",
        help="goal seek: bring cells to targets by changing others, in any workbook",
        description="Bring cells to their targets by changing as many others. The workbook needs "
        "no names. If it has a model, its equations go on holding.",
    )
    add_book(parser)
    for flag, name, metavar, meaning in (
        ("--target", "targets", "KEY=VALUE", "a result and its value; KEY*=1.1 is 10%% above now"),
        ("--by", "by", "KEY", "a cell to change, one for each target"),
    ):
        parser.add_argument(
            flag,
            dest=name,
            metavar=metavar,
            nargs="+",
            action="extend",
            required=True,
            help=meaning,
        )
    add_output(parser)
    add_repeated(parser, "--set", "changes", "CHANGE", "change another input first")
    add_solving(parser)
    parser.set_defaults(handler=_seek)


def _seek(arguments: argparse.Namespace) -> int:
    return run_solve(pysolver.seek, arguments, targets=arguments.targets, by=arguments.by)
