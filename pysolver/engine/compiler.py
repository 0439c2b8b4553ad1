"""Compile all the formulas of a snapshot into one graph."""

from __future__ import annotations

import sys
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pysolver.arrays import Flags, Floats, Indices, groups
from pysolver.book.address import Area
from pysolver.book.snapshot import DefinedName, Snapshot
from pysolver.engine.builder import GraphBuilder, Mark, TooLarge
from pysolver.engine.cells import CellIndex, SheetCells
from pysolver.engine.fallback import SIZE_BASE
from pysolver.engine.foreign import Foreign, lower_foreign
from pysolver.engine.graph import Graph
from pysolver.engine.lowering import Lowering
from pysolver.engine.operands import Block, Blocks, NoReference, Operand, Uneven, WrongOperand
from pysolver.engine.plan import Plan
from pysolver.engine.store import Store
from pysolver.formula.parser import MAX_NESTING, parse
from pysolver.formula.shapes import Shape, name_shape, sheet_shapes
from pysolver.formula.syntax import Expression, Unsupported

_FRAMES_A_LEVEL = 32
_MOST_STAGES = 30
_ONE_VALUE = SIZE_BASE + 1.0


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
    sizes: list[Assumption] = field(default_factory=list)
    """The sizes that the results of library calls were taken to have."""

    def behind(self, nodes: Indices) -> Flags:
        """All that these nodes depend on, with what places the ranges that they read."""
        while True:
            reached = self.graph.arguments.reach(nodes)
            placing = [each.nodes[reached[each.cells]] for each in self.assumptions]
            if all(reached[each].all() for each in placing):
                return reached
            nodes = np.unique(np.concatenate([nodes, *placing]))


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
        self._sizes: list[Assumption] = []
        self._foreign: dict[int, Foreign] = {}
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_A_LEVEL * MAX_NESTING))

    def compile(self) -> Program:
        self._begin(self._store)
        for name, shapes in self._shapes.items():
            sheet, arrays = self.cells.sheets[name], self.snapshot.sheets[name].arrays
            for shape in shapes:
                if not arrays:
                    self._lower_within_limit(sheet, shape, None)
                    continue
                places = zip(shape.rows.tolist(), shape.columns.tolist(), strict=True)
                extents = [arrays.get(place) for place in places]
                sizes = np.array([a.height << 16 | a.width if a else 0 for a in extents])
                for part in groups(np.unique(sizes, return_inverse=True)[1]):
                    self._lower_within_limit(sheet, shape.part(part), extents[part[0]])
        program = Program(self.builder.finish(), self._assumptions, self._foreign, self._sizes)
        self._begin(self._store)
        return program

    def learn(self, program: Program) -> bool:
        """Take in the computed values of the assumptions. True if the graph must be rebuilt."""
        return self._learn(program, self._store)

    def _learn(self, program: Program, store: Store) -> bool:
        found = [(each, store.numbers[each.nodes]) for each in program.assumptions]
        for each in program.sizes:
            actual = store.numbers[each.nodes]
            found.append((each, np.where(np.isnan(actual), each.values, actual)))
        wrong = False
        for (place, cells, _, assumed), actual in found:
            if not np.array_equal(actual, assumed, equal_nan=True):
                wrong = True
                known = self._known.setdefault(place, {})
                known.update(zip(cells.tolist(), actual.tolist(), strict=True))
        return wrong

    def assume(self, place: tuple[object, ...], cells: Indices, nodes: Indices) -> Floats:
        self._assumptions.append(Assumption(place, cells, nodes, self._last(place, cells, np.nan)))
        return self._assumptions[-1].values

    def assume_size(self, place: tuple[object, ...], cells: Indices, nodes: Indices) -> Floats:
        self._sizes.append(Assumption(place, cells, nodes, self._last(place, cells, _ONE_VALUE)))
        return self._sizes[-1].values

    def _last(self, place: tuple[object, ...], cells: Indices, default: float) -> Floats:
        known = self._known.get(place, {})
        return np.array([known.get(cell, default) for cell in cells.tolist()])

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
        known, self._known = self._known, {}
        try:
            operand = self._present_reference(home, shape)
        except Unsupported:
            return None
        finally:
            self._known = known
        if not isinstance(operand, Block | Blocks):
            return None
        return [_area(b) for b in (operand.blocks if isinstance(operand, Blocks) else [operand])]

    def _present_reference(self, home: SheetCells, shape: Shape) -> Operand | None:
        """A name such as `OFFSET(A1,0,0,COUNT(A:A))` is worked out aside, on the present values."""
        for _ in range(_MOST_STAGES):
            store = replace(self._store)
            self._begin(store)
            formula = Lowering(self, home, shape, arrays=True)
            operand: Operand | None
            try:
                operand = formula.settled(formula.operand(self.parse(shape.text)))
                operand = operand if isinstance(operand, Blocks) else formula.located(operand)
            except (NoReference, WrongOperand):
                operand = None
            if not self._assumptions:
                return operand
            program = Program(self.builder.finish(), self._assumptions)
            Plan(program.graph, np.ones(len(program.graph), np.bool_), {}).run(store)
            if not self._learn(program, store):
                return operand
        return None

    def _begin(self, store: Store) -> None:
        self.builder = GraphBuilder(self.cells.count, store)
        self._assumptions, self._sizes, self._foreign = [], [], {}

    def _lower(
        self,
        sheet: SheetCells,
        shape: Shape,
        extent: Area | None,
        reason: Unsupported | None = None,
    ) -> None:
        """`extent` has the size that each of these formulas fills, if they are array formulas.

        `reason` says why they cannot be compiled in the plain way.
        """
        height, width = (extent.height, extent.width) if extent else (1, 1)
        cells = sheet.nodes(
            shape.rows[:, None, None] + np.arange(height)[:, None],
            shape.columns[:, None, None] + np.arange(width),
        )
        formula = Lowering(self, sheet, shape, bool(extent) or self.snapshot.dynamic_arrays)
        formula.extent = height, width
        mark = self.builder.mark(), len(self._assumptions), len(self._sizes)
        try:
            if reason:
                self._foreign |= lower_foreign(formula, cells, reason)
            else:
                results = np.broadcast_to(formula.filling(self.parse(shape.text)), cells.shape)
                self.builder.define(cells.ravel(), results.ravel())
        except Uneven as uneven:
            self._roll_back(*mark)
            for part in groups(uneven.labels):
                self._lower(sheet, shape.part(part), extent, reason)
        except TooLarge:
            raise
        except Unsupported as unsupported:
            self._roll_back(*mark)
            self._lower(sheet, shape, extent, unsupported.with_traceback(None))

    def _lower_within_limit(self, sheet: SheetCells, shape: Shape, extent: Area | None) -> None:
        """Past the limit the whole shape is given up, which leaves room for other formulas."""
        mark = self.builder.mark(), len(self._assumptions), len(self._sizes)
        try:
            self._lower(sheet, shape, extent)
        except TooLarge:
            self._roll_back(*mark)
            self._lower(sheet, shape, extent, TooLarge())

    def _roll_back(self, mark: Mark, assumptions: int, sizes: int) -> None:
        self.builder.roll_back(mark)
        del self._assumptions[assumptions:], self._sizes[sizes:]


def _area(block: Block) -> Area:
    top, left = int(block.top[0]), int(block.left[0])
    return Area(block.sheet.name, top, left, top + block.height - 1, left + block.width - 1)
