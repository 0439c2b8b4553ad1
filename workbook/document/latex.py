"""The verb `latex`. It is imported with the package, so it loads the rest on first use."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from pysolver.common.atomic import write_atomically
from pysolver.errors import BadInput

if TYPE_CHECKING:
    from pysolver.book.host import Book
    from pysolver.common.paths import FilePath


def latex(book: Book, output: FilePath | None = None) -> str:
    """The model's sets, symbols and equations as a LaTeX document; also saved in `output`."""
    from pysolver.api.explain import inspected
    from workbook.document.paper import as_latex
    from workbook.document.sources import contents_of

    if output is not None and Path(output).suffix.lower() != ".tex":
        raise BadInput(f"{output} would hold LaTeX. Give a name that ends in .tex.")
    text = as_latex(contents_of(inspected(book)))
    if output is not None:
        write_atomically(output, text.encode())
    return text
