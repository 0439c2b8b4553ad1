"""The verb `optimise`."""

from __future__ import annotations

import argparse

import pysolver
from xladdin.cli.solve import add_book, add_changes, add_output, add_solving, run_solve
from xladdin.cli.terminal import Commands


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "optimise",
        help="find the inputs that make a result best, with the equilibrium holding",
        description="Optimal policy: choose inputs within their ranges so as to make one result "
        "largest or least, with the workbook's equations holding. For a model that Solver saved, "
        "use solve.",
    )
    add_book(parser)
    aim = parser.add_mutually_exclusive_group(required=True)
    aim.add_argument("--maximise", "--maximize", metavar="KEY", help="the result to make largest")
    aim.add_argument("--minimise", "--minimize", metavar="KEY", help="the result to make least")
    parser.add_argument(
        "--over",
        metavar="KEY=LOW:HIGH",
        nargs="+",
        action="extend",
        required=True,
        help="an input to choose, and its range; each element of a symbol is chosen by itself",
    )
    parser.add_argument(
        "--subject-to",
        metavar="CONDITION",
        nargs="+",
        action="extend",
        default=[],
        help='such as "CO2<=100", "CO2<=0.9*BASE" or "X[A]>=X[B]", in quotes; may repeat',
    )
    add_output(parser)
    add_changes(parser)
    add_solving(parser)
    parser.set_defaults(handler=_optimise)


def _optimise(arguments: argparse.Namespace) -> int:
    names = ("maximise", "minimise", "over", "subject_to", "swaps")
    return run_solve(pysolver.optimise, arguments, **{n: getattr(arguments, n) for n in names})
