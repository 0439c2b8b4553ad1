"""What a part of a formula stands for, in all the cells of a shape at once.

The first axis of every array runs over those cells. It has length 1 where all of them mean the
same, so that such a part is computed once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.arrays import Indices
from pysolver.engine.cells import SheetCells


@dataclass(frozen=True, slots=True)
class Grid:
    nodes: Indices
    """Cells of the shape, by rows, by columns."""
    from_cells: bool = False
    """The values are cells' own, as INDEX gives them, so SUM passes over text among them."""


@dataclass(frozen=True, slots=True)
class Block:
    """A rectangle of cells: the same size, but not the same place, for each cell of the shape."""

    sheet: SheetCells
    top: Indices
    left: Indices
    height: int
    width: int


@dataclass(frozen=True, slots=True)
class Blocks:
    """A reference with several areas."""

    blocks: list[Block]


Operand = Grid | Block | Blocks


class Uneven(Exception):
    """The cells of a shape differ in something structural: lower them in groups, by label."""

    def __init__(self, labels: np.ndarray) -> None:
        self.labels: Indices = np.unique(labels, return_inverse=True)[1]


class WrongOperand(Exception):
    """A function was given what it cannot use, so that its result is #VALUE!."""


def uniform(values: np.ndarray) -> float:
    """The value that all cells of the shape have. If they differ, the shape is split."""
    if len(values) > 1 and not np.array_equal(values[1:], values[:-1], equal_nan=True):
        raise Uneven(values)
    return float(values[0])


def condensed(values: np.ndarray) -> np.ndarray:
    """Just the first value if all are the same."""
    return values[:1] if len(values) > 1 and (values == values[0]).all() else values
