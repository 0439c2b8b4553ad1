"""The verb `travel-times`."""

from __future__ import annotations

import argparse

from pysolver.common.paths import quoted
from xladdin.cli.solve import add_book, add_output
from xladdin.cli.terminal import Commands


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "travel-times",
        help="work out the travel times between regions with the new links",
        description="Add a workbook's list of road links to its table of travel times, find the "
        "shortest paths, and write the new times. The old times and the calibration stay.",
    )
    add_book(parser)
    add_output(parser)
    parser.set_defaults(handler=_update)


def _update(arguments: argparse.Namespace) -> int:
    from pysolver.network import travel_times

    print(travel_times(arguments.book, arguments.output).summary())
    written = quoted(arguments.output or arguments.book)
    print(f"To compare with the baseline: cgesheet run {written}")
    return 0
