"""Compile all the formulas of a snapshot into one graph."""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pysolver.arrays import Floats, Indices, groups
from pysolver.book.address import Area
from pysolver.book.snapshot import DefinedName, Snapshot
from pysolver.engine.builder import GraphBuilder
from pysolver.engine.cells import CellIndex, SheetCells
from pysolver.engine.foreign import Foreign, lower_foreign
from pysolver.engine.graph import Graph
from pysolver.engine.lowering import Lowering
from pysolver.engine.operands import Block, Blocks, Uneven
from pysolver.engine.store import Store
from pysolver.formula.parser import MAX_NESTING, parse
from pysolver.formula.shapes import Shape, name_shape, sheet_shapes
from pysolver.formula.syntax import Expression, Unsupported

_FRAMES_A_LEVEL = 32


class Assumption(NamedTuple):
    """Values that the graph's structure was built on, such as the arguments of OFFSET."""

    place: tuple[object, ...]
    cells: Indices
    nodes: Indices
    values: Floats


@dataclass
class Program:
    graph: Graph
    assumptions: list[Assumption] = field(default_factory=list)
    foreign: dict[int, Foreign] = field(default_factory=dict)
    """By cell node, the formulas that could not be compiled."""


class Compiler:
    def __init__(self, snapshot: Snapshot, cells: CellIndex, store: Store) -> None:
        self.snapshot = snapshot
        self.cells = cells
        self.builder = GraphBuilder(cells.count, store)
        self._store = store
        self._trees: dict[str, Expression] = {}
        self._names = {(name.name.casefold(), name.sheet): name for name in snapshot.names}
        self._shapes = {name: sheet_shapes(sheet) for name, sheet in snapshot.sheets.items()}
        self._known: dict[tuple[object, ...], dict[int, float]] = {}
        self._assumptions: list[Assumption] = []
        self._foreign: dict[int, Foreign] = {}
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_A_LEVEL * MAX_NESTING))

    def compile(self) -> Program:
        self.builder = GraphBuilder(self.cells.count, self._store)
        self._assumptions, self._foreign = [], {}
        for name, shapes in self._shapes.items():
            sheet, arrays = self.cells.sheets[name], self.snapshot.sheets[name].arrays
            for shape in shapes:
                if not arrays:
                    self._lower(sheet, shape, None)
                    continue
                places = zip(shape.rows.tolist(), shape.columns.tolist(), strict=True)
                extents = [arrays.get(place) for place in places]
                sizes = np.array([a.height << 16 | a.width if a else 0 for a in extents])
                for part in groups(np.unique(sizes, return_inverse=True)[1]):
                    self._lower(sheet, shape.part(part), extents[part[0]])
        program = Program(self.builder.finish(), self._assumptions, self._foreign)
        self.builder = GraphBuilder(self.cells.count, self._store)
        return program

    def learn(self, program: Program) -> bool:
        """Take in the computed values of the assumptions. True if the graph must be rebuilt."""
        wrong = False
        for place, cells, nodes, assumed in program.assumptions:
            actual = self._store.numbers[nodes]
            if not np.array_equal(actual, assumed, equal_nan=True):
                wrong = True
                known = self._known.setdefault(place, {})
                known.update(zip(cells.tolist(), actual.tolist(), strict=True))
        return wrong

    def assume(self, place: tuple[object, ...], cells: Indices, nodes: Indices) -> Floats:
        known = self._known.get(place, {})
        values = np.array([known.get(cell, np.nan) for cell in cells.tolist()])
        self._assumptions.append(Assumption(place, cells, nodes, values))
        return values

    def text(self, code: int) -> str:
        return self._store.texts[code]

    def parse(self, text: str) -> Expression:
        if text not in self._trees:
            self._trees[text] = parse(text)
        return self._trees[text]

    def name(self, name: str, sheet: str | None) -> DefinedName | None:
        folded = name.casefold()
        return self._names.get((folded, sheet)) or self._names.get((folded, None))

    def areas(self, formula: str, sheet: str | None = None) -> list[Area] | None:
        """The cells that a name's formula refers to; None if it is not a reference."""
        home = self.cells.sheets[sheet] if sheet else next(iter(self.cells.sheets.values()))
        shape = name_shape(formula, np.ones(1, np.intp), np.ones(1, np.intp))
        assumptions, self._assumptions = self._assumptions, []
        try:
            operand = Lowering(self, home, shape, arrays=True).operand(self.parse(shape.text))
        except Unsupported:
            return None
        finally:
            self._assumptions = assumptions
        if not isinstance(operand, Block | Blocks):
            return None
        return [_area(b) for b in (operand.blocks if isinstance(operand, Blocks) else [operand])]

    def _lower(self, sheet: SheetCells, shape: Shape, extent: Area | None) -> None:
        """`extent` has the size that each of these formulas fills, if they are array formulas."""
        height, width = (extent.height, extent.width) if extent else (1, 1)
        cells = sheet.nodes(
            shape.rows[:, None, None] + np.arange(height)[:, None],
            shape.columns[:, None, None] + np.arange(width),
        )
        formula = Lowering(self, sheet, shape, bool(extent) or self.snapshot.dynamic_arrays)
        formula.extent = height, width
        mark, assumed = self.builder.mark(), len(self._assumptions)
        try:
            try:
                results = formula.value(self.parse(shape.text))[:, :height, :width]
                results = np.broadcast_to(formula.fitted(results, height, width), cells.shape)
                self.builder.define(cells.ravel(), results.ravel())
            except Unsupported as reason:
                self.builder.roll_back(mark)
                del self._assumptions[assumed:]
                self._foreign |= lower_foreign(formula, cells, reason)
        except Uneven as uneven:
            self.builder.roll_back(mark)
            del self._assumptions[assumed:]
            for part in groups(uneven.labels):
                self._lower(sheet, shape.part(part), extent)


def _area(block: Block) -> Area:
    top, left = int(block.top[0]), int(block.left[0])
    return Area(block.sheet.name, top, left, top + block.height - 1, left + block.width - 1)
