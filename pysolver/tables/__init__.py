"""Read a user's table, however it was saved: a workbook, CSV, or cells of an open workbook.

`read_matrix` gives numbers under row and column labels; `read_records` gives lines with named
columns; `read_square` gives a social accounting matrix. All take a path or a `Grid`, and
remember where each value stood.
"""

from pysolver.tables.grid import Grid, ReadOptions
from pysolver.tables.labels import Labels, fold, is_total
from pysolver.tables.layout import read_matrix
from pysolver.tables.matrix import Matrix
from pysolver.tables.records import Record, Records, read_records
from pysolver.tables.sources import Source, grid_of, read_grids
from pysolver.tables.square import read_square

__all__ = [
    "Grid",
    "Labels",
    "Matrix",
    "ReadOptions",
    "Record",
    "Records",
    "Source",
    "fold",
    "grid_of",
    "is_total",
    "read_grids",
    "read_matrix",
    "read_records",
    "read_square",
]
