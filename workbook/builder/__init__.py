"""Write a model once, in its paper's notation, and get a workbook of live formulas.

The guide is `docs/writing-a-model.md`.
"""

from pysolver.book.results import Bounds
from workbook.builder.algebra.declarations import (
    NEGATIVE,
    NOT_NEGATIVE,
    ON_OFF,
    POSITIVE,
    SHARE,
    Cases,
    Formula,
)
from workbook.builder.algebra.notation import NotationError, quoted
from workbook.builder.assemble import build
from workbook.builder.model import Model

__all__ = [
    "NEGATIVE",
    "NOT_NEGATIVE",
    "ON_OFF",
    "POSITIVE",
    "SHARE",
    "Bounds",
    "Cases",
    "Formula",
    "Model",
    "NotationError",
    "build",
    "quoted",
]
