"""What a part of a formula stands for, in all the cells of a shape at once.

The first axis of every array runs over those cells. It has length 1 where all of them mean the
same, so that such a part is computed once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Indices
from pysolver.engine.runtime.cell_index import SheetCells


@dataclass(frozen=True, slots=True)
class Grid:
    nodes: Indices
    """Cells of the shape, by rows, by columns."""
    from_cells: bool = False
    """The values are cells' own, as INDEX gives them, so SUM passes over text among them."""
    locate: Callable[[], Operand] | None = None
    """Gives the cells that the values come from, for a place that needs a reference."""

    @property
    def height(self) -> int:
        return self.nodes.shape[1]

    @property
    def width(self) -> int:
        return self.nodes.shape[2]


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


@dataclass(frozen=True, slots=True)
class Choice:
    """One of several operands, as IF gives it. It stays open because they may be references."""

    choose: Callable[..., Indices]
    """From the nodes of each option, those of the result."""
    options: list[Operand]


Rectangle = Grid | Block
Operand = Grid | Block | Blocks | Choice


class Uneven(Exception):
    """The cells of a shape differ in something structural: lower them in groups, by label."""

    def __init__(self, labels: np.ndarray) -> None:
        self.labels: Indices = np.unique(labels, return_inverse=True)[1]


class WrongOperand(Exception):
    """A function was given what it cannot use, so that its result is an error value."""

    def __init__(self, error: ErrorValue = ErrorValue.VALUE) -> None:
        self.error = error


class NoReference(Exception):
    """A reference cannot be made. The result is the error of these nodes, or else #VALUE!."""

    def __init__(self, cause: Indices) -> None:
        self.cause = cause


def uniform(values: np.ndarray) -> float:
    """The value that all cells of the shape have. If they differ, the shape is split."""
    if len(values) > 1 and not np.array_equal(values[1:], values[:-1], equal_nan=True):
        raise Uneven(values)
    return float(values[0])


def condensed(values: np.ndarray) -> np.ndarray:
    """Just the first value if all are the same."""
    return values[:1] if len(values) > 1 and (values == values[0]).all() else values
