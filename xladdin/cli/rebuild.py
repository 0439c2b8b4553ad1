"""The verb `rebuild`."""

from __future__ import annotations

import argparse

from pysolver.common.paths import quoted
from xladdin.cli.solve import add_book, add_output
from xladdin.cli.terminal import Commands, print_json, progress_line, report


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "rebuild",
        help="lay the sheets out again from the sheet Algebra",
        description="Lay a model's sheets out from its sheet Algebra. The data, your changes, "
        "the scenarios and your own sheets are kept.",
    )
    add_book(parser)
    add_output(parser)
    parser.add_argument(
        "--force",
        action="store_true",
        help="go on though edits by hand, or values that have no place left, would be dropped",
    )
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")
    parser.set_defaults(handler=_rebuild)


def _rebuild(arguments: argparse.Namespace) -> int:
    from workbook import rebuild_book

    with progress_line() as progress:
        outcome = rebuild_book(arguments.book, arguments.output, arguments.force, progress)
    written = quoted(arguments.output or arguments.book)
    report(
        f"{outcome.summary()}\nWrote {written}. To solve it: cgesheet solve {written}", arguments
    )
    if arguments.json:
        print_json(outcome.to_json())
    return 0
