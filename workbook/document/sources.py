"""Read a model from the sheet Algebra if the workbook has it, and else from the cells."""

from __future__ import annotations

from pysolver.explaining.inspection import Inspection
from workbook.document.contents import Contents
from workbook.document.from_cells import contents_of_cells


def contents_of(book: Inspection) -> Contents:
    return contents_of_cells(book)
