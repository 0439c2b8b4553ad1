"""The views Explain and Equations, which set formulas as mathematics."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pysolver.explaining.describe import describe
from pysolver.explaining.parts import Part
from pysolver.explaining.writing import written
from workbook.document.boxes import Box, fitted
from workbook.document.contents import Statement
from workbook.document.setting import Setter
from xladdin.resident.panel.fields import Options
from xladdin.resident.panel.report import Download
from xladdin.resident.workplace import Bench

_USUAL_WIDTH = 50
_MOST_OFFERED = 3000


def explain(bench: Bench, options: Options) -> dict[str, Any]:
    from workbook.document.sources import stated_for

    bench.progress("Reading the formulas")
    book = bench.inspection(options["key"])
    found = describe(book, options["key"], options.get("all_terms", False))
    stated = stated_for(book, found)
    setter = Setter(stated.parts(), stated.openers)
    statements = [each for own in stated.chapters.values() for each in own]
    return found.explanation.to_json() | {
        "maths": _set(Setter(found.trees), found.trees, options),
        "algebra": [_statement(setter, each, options) for each in statements],
        "warnings": stated.warnings,
        "legend": stated.legend(),
    }


def equations(bench: Bench, options: Options) -> dict[str, Any]:
    from workbook.document.sources import contents_of

    bench.progress("Reading the equations")
    contents = contents_of(bench.inspection())
    setter = Setter(contents.parts(), contents.openers)
    return {
        "warnings": contents.warnings,
        "from_algebra": contents.from_algebra,
        "legend": [*contents.restrictions, *contents.legend()],
        "sets": contents.sets,
        "chapters": [
            {"title": title, "statements": [_statement(setter, each, options) for each in own]}
            for title, own in contents.chapters.items()
            if own
        ],
    }


def latex_file(bench: Bench, _options: Options) -> Download:
    from workbook.document.paper import as_latex
    from workbook.document.sources import contents_of

    return Download.of("model.tex", as_latex(contents_of(bench.inspection())).encode())


def symbols(bench: Bench, _options: Options) -> dict[str, str]:
    """With their meanings, for the box in which a key is typed."""
    book = bench.inspection()
    found: dict[str, str] = {}
    for sheet in book.keys.question("any").sheets:
        for run in book.keys.labels(sheet).all_runs():
            if run.symbol not in found and len(found) < _MOST_OFFERED:
                found[run.symbol] = book.names.meaning(run.nodes[0])
    return found


def _statement(setter: Setter, own: Statement, options: Options) -> dict[str, Any]:
    return vars(own) | {
        "head": written(own.head),
        "key": own.head.address or own.head.text,
        **{
            name: _set(setter, getattr(own, name), options)
            for name in ("formulas", "opened", "scope")
        },
    }


def _set(setter: Setter, parts: Sequence[Part], options: Options) -> list[Box]:
    return [fitted(setter.set(part), options.get("width", _USUAL_WIDTH)) for part in parts]
