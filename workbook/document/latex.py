"""The verb `latex`."""

from __future__ import annotations

from pathlib import Path

from pysolver.api.explain import inspected
from pysolver.book.host import Book
from pysolver.common.atomic import write_atomically
from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.errors import BadInput
from workbook.document.paper import as_latex
from workbook.document.sources import contents_of


def latex(
    book: Book,
    output: FilePath | None = None,
    *,
    sheet: str | None = None,
    report: Progress = quiet,
) -> str:
    """The model's sets, symbols and equations as a LaTeX document; also saved in `output`.

    `sheet` picks one of Solver's models. `report` hears each warning that the document has, as
    when the cells differ from Algebra.
    """
    if output is not None and Path(output).suffix.lower() != ".tex":
        raise BadInput(f"{output} would hold LaTeX. Give a name that ends in .tex.")
    contents = contents_of(inspected(book, sheet=sheet))
    for warning in contents.warnings:
        report(f"Warning: {warning}")
    text = as_latex(contents)
    if output is not None:
        write_atomically(output, text.encode())
    return text
