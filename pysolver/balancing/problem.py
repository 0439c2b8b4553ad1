"""What is to be balanced, and how."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pysolver.common.doors import option
from pysolver.errors import BadInput
from pysolver.tables.labels import Labels

Array = NDArray[np.float64]
Label = str | int
"""A row's or column's label. A bare array's labels are its positions, from 0."""
EVERY = "*"
"""In a label's place: every row, or every column."""
ROWS, COLUMNS = 0, 1
LINE_KINDS = ("row", "column")


def figure(number: float) -> str:
    """A number for a message."""
    return f"{number + 0.0:.10g}"


@dataclass(frozen=True)
class Constraint:
    """`lower <= sum of weight * cell <= upper`. Give both the same value for an equation."""

    name: str
    weights: Mapping[tuple[Label, Label], float]
    """By row and column; "*" stands for all."""
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class Settings:
    method: str | None = None
    keep_signs: bool = False
    penalty: float | None = None
    columns_first: bool = False
    negatives: Literal["zero", "freeze"] | None = None
    fill_zeros: float | None = None
    rescale: Literal["rows", "columns"] | None = None
    partial_targets: bool = False
    tolerance: float = 1e-9
    max_iterations: int | None = None

    def __post_init__(self) -> None:
        for name, value in (
            (option("--penalty"), self.penalty),
            (option("--fill-zeros"), self.fill_zeros),
            (option("--tolerance"), self.tolerance),
            (option("--max-iterations"), self.max_iterations),
        ):
            if value is not None and not 0 < value < math.inf:
                raise BadInput(f"{name} must be above 0, not {value}.")
        if not 1e-14 <= self.tolerance <= 0.01:
            raise BadInput(
                f"{option('--tolerance')} is a share of a line's size, from 1e-14 to 0.01."
            )
        if self.negatives not in (None, "zero", "freeze"):
            raise BadInput(f"{option('--negatives')} is zero or freeze, not {self.negatives!r}.")
        if self.rescale not in (None, "rows", "columns"):
            raise BadInput(f"{option('--rescale')} is rows or columns, not {self.rescale!r}.")


@dataclass(frozen=True, eq=False)
class Frame:
    """Numbers with their labels."""

    values: Array
    labels: tuple[tuple[str, ...], tuple[str, ...]]
    """Of the rows and of the columns."""
    name: str = "The table"
    corner: str = ""
    locate: Callable[[int, int], str] | None = None
    """The line or cell that a value was read from."""
    notes: tuple[str, ...] = ()
    stated_totals: tuple[Array, Array] | None = None
    """What the table itself gave as the sums of its rows and of its columns; NaN for none."""

    @cached_property
    def finders(self) -> tuple[Labels, Labels]:
        return Labels(self.labels[ROWS]), Labels(self.labels[COLUMNS])

    def line(self, axis: int, index: int) -> str:
        return f"{LINE_KINDS[axis]} {self.labels[axis][index]}"

    def cell(self, row: int, column: int) -> str:
        key = f"[{self.labels[ROWS][row]}, {self.labels[COLUMNS][column]}]"
        return f"{key} ({self.locate(row, column)})" if self.locate else key

    def cells(self, row: Label, column: Label, where: str) -> tuple[NDArray[np.intp], ...]:
        """An index into `values` for these labels, either of which may be "*"."""
        lines = (
            range(len(self.labels[axis]))
            if label == EVERY and EVERY not in self.labels[axis]
            else [self.finders[axis].index(str(label), LINE_KINDS[axis], where)]
            for axis, label in enumerate((row, column))
        )
        return np.ix_(*lines)


@dataclass(frozen=True, eq=False)
class Problem:
    start: Frame
    targets: tuple[Array, Array]
    """Of the rows and of the columns; NaN where a line has none."""
    sam: bool = False
    fixed: Mapping[tuple[Label, Label], float | None] = field(default_factory=dict)
    """Known cells; None holds a cell at its start value."""
    constraints: tuple[Constraint, ...] = ()
