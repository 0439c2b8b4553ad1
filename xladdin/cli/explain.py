"""The verbs `explain` and `latex`."""

from __future__ import annotations

import argparse
import sys

import pysolver
from pysolver.common.paths import quoted
from xladdin.cli.solve import add_book, add_json
from xladdin.cli.terminal import Commands, print_json, report


def add_commands(commands: Commands) -> None:
    explain = commands.add_parser(
        "explain",
        help="show an equation or a formula in keys, with its branches and terms",
        description="Show an equation or a formula in keys instead of addresses, with the branch "
        "that is taken and each term's value. For any other cell, list the equations that hold "
        "it. Writes nothing.",
    )
    add_book(explain)
    explain.add_argument("key", metavar="KEY", help="such as EK[RAWMAT], X or Sheet1!B7")
    explain.add_argument("--all", action="store_true", help="cut no long sum or list short")
    add_json(explain)
    explain.set_defaults(handler=_explain)

    latex = commands.add_parser(
        "latex",
        help="write the model's sets, symbols and equations as a LaTeX document",
        description="Write the model as a LaTeX document, for a paper's appendix: from the sheet "
        "Algebra, or else from the formulas in the cells.",
    )
    add_book(latex)
    latex.add_argument(
        "-o", "--output", metavar="FILE.tex", help="save it here instead of printing it"
    )
    latex.add_argument("--sheet", metavar="NAME", help="the sheet whose Solver model is meant")
    latex.set_defaults(handler=_latex)


def _explain(arguments: argparse.Namespace) -> int:
    explanation = pysolver.explain(arguments.book, arguments.key, all_terms=arguments.all)
    report(explanation.summary(), arguments)
    if arguments.json:
        print_json(explanation.to_json())
    return 0


def _latex(arguments: argparse.Namespace) -> int:
    from workbook import latex

    text = latex(
        arguments.book,
        arguments.output,
        sheet=arguments.sheet,
        report=lambda line: print(line, file=sys.stderr),
    )
    if arguments.output is None:
        sys.stdout.write(text)
    else:
        print(f"Saved {arguments.output}. To set it: pdflatex {quoted(arguments.output)}")
    return 0
