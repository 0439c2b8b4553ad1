"""Compile a few formulas aside, so that every piece of each has a value that can be read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pysolver.book.address import Area, Cell
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.compile import Compiler, Program, area_of
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Block, Blocks, Grid, Operand
from pysolver.engine.runtime.cell_index import CellIndex
from pysolver.engine.runtime.fallback import Fallback
from pysolver.engine.runtime.plan import Plan
from pysolver.engine.runtime.store import UNKNOWN, Store
from pysolver.formula.shapes import Shape, sheet_shapes
from pysolver.formula.syntax import Expression, Unsupported, children

_MOST_STAGES = 10


@dataclass(frozen=True)
class Piece:
    """What an expression stands for: cells, or computed values. An IF among cells has neither."""

    areas: Sequence[Area] = ()
    nodes: Indices | None = None
    """By rows and columns."""
    in_array: bool = False
    """Where one value is expected, a range here is an array."""

    @property
    def size(self) -> tuple[int, int]:
        if self.nodes is not None:
            return len(self.nodes), len(self.nodes[0])
        return (self.areas[0].height, self.areas[0].width) if self.areas else (1, 1)


@dataclass
class Dissected:
    origin: Cell
    """Where the formula stands: of an array formula, the first cell."""
    shape: Shape
    tree: Expression | None = None
    """None if the formula cannot be read."""
    pieces: dict[Expression, Piece] = field(default_factory=dict)
    stores: Sequence[Store] = ()
    """The values of the pieces, for each of the stores that were given."""


def dissect(
    snapshot: Snapshot, cells: CellIndex, formulas: Iterable[Cell], stores: Sequence[Store]
) -> dict[Cell, Dissected]:
    """Cells have the values in `stores`. The last of them settles ranges such as OFFSET's."""
    return _Dissector(snapshot, cells, stores[-1]).dissect(list(formulas), stores)


class _Dissector(Compiler):
    def dissect(self, cells: list[Cell], given: Sequence[Store]) -> dict[Cell, Dissected]:
        rules = self._context.rules
        self._context.rules = {kind: partial(self._record, rule) for kind, rule in rules.items()}
        origins = {cell: self._origin(cell) for cell in cells}
        found = self._shapes_of(set(origins.values()))
        count = self.cells.count
        for _ in range(_MOST_STAGES):
            blank = given[-1].with_texts_alone()
            blank.numbers, blank.tags = given[-1].numbers[:count], given[-1].tags[:count]
            self._begin(blank)
            for each in found.values():
                self._lower_aside(each)
            context = self._context
            program = Program(context.builder.finish(), context.assumptions, {}, context.sizes)
            stores = [self._computed(program, store, blank) for store in given]
            if not self._learn(program, stores[-1]):
                break
        for store in stores[:-1]:
            if self._learn(program, store):
                store.numbers[count:], store.tags[count:] = np.nan, UNKNOWN
        for each in found.values():
            each.stores = stores
        return {cell: found[origin] for cell, origin in origins.items()}

    def _origin(self, cell: Cell) -> Cell:
        arrays = self.snapshot.sheets[cell.sheet].arrays.items()
        corner = next((at for at, area in arrays if area.holds(*cell.position)), cell.position)
        return Cell(cell.sheet, *corner)

    def _shapes_of(self, cells: set[Cell]) -> dict[Cell, Dissected]:
        sheets = {cell.sheet: Sheet(cell.sheet) for cell in cells}
        for cell in cells:
            sheets[cell.sheet].formulas[cell.position] = self.snapshot.formula(cell) or ""
        found = (
            Dissected(Cell(name, row, column), shape.part(np.array([place])))
            for name, sheet in sheets.items()
            for shape in sheet_shapes(sheet)
            for place, (row, column) in enumerate(np.c_[shape.rows, shape.columns].tolist())
        )
        return {each.origin: each for each in found}

    def _lower_aside(self, found: Dissected) -> None:
        self._present, cell = found, found.origin
        found.pieces.clear()
        extent = self.snapshot.sheets[cell.sheet].arrays.get(cell.position)
        arrays = bool(extent) or self.snapshot.dynamic_arrays
        formula = Lowering(self._context, self.cells.sheets[cell.sheet], found.shape, arrays)
        formula.extent = (extent.height, extent.width) if extent else (1, 1)
        formula.calls.owners = formula.constant(None)
        with suppress(Unsupported):
            found.tree = self._context.parse(found.shape.text)
            formula.operand(found.tree)
            # Some functions read an argument in a way of their own, as SUMPRODUCT does a product.
            waiting = children(found.tree)[:]
            with formula.array_context():
                while waiting:
                    if (expression := waiting.pop()) not in found.pieces:
                        formula.operand(expression)
                    waiting += children(expression)

    def _record(
        self, rule: Callable[..., Operand], formula: Lowering, expression: Expression
    ) -> Operand:
        operand = rule(formula, expression)
        if formula.shape is self._present.shape:
            blocks = operand.blocks if isinstance(operand, Blocks) else [operand]
            areas = [area_of(block) for block in blocks if isinstance(block, Block)]
            nodes = operand.nodes[0] if isinstance(operand, Grid) else None
            self._present.pieces.setdefault(expression, Piece(areas, nodes, formula.arrays))
        return operand

    def _computed(self, program: Program, cells: Store, blank: Store) -> Store:
        count, store = self.cells.count, blank.with_texts_alone()
        store.numbers = np.append(cells.numbers[:count], blank.numbers[count:])
        store.tags = np.append(cells.tags[:count], blank.tags[count:])
        steps = Fallback(store, False, self.snapshot.settings, np.ones(count, np.bool_)).steps()
        Plan(program.graph, np.ones(len(program.graph), np.bool_), steps).run(store)
        return store
