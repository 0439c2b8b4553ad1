"""Turn the syntax tree of one shape into nodes, for all its cells at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from pysolver.book.address import Area
from pysolver.book.snapshot import DefinedName, ErrorValue, Value
from pysolver.common.arrays import Floats, Indices
from pysolver.engine.compiler.context import Context
from pysolver.engine.compiler.operands import (
    Block,
    Blocks,
    Choice,
    Grid,
    NoReference,
    Operand,
    Rectangle,
    WrongOperand,
    condensed,
    uniform,
)
from pysolver.engine.runtime.cell_index import EMPTY, SheetCells
from pysolver.engine.runtime.operations import arithmetic
from pysolver.engine.runtime.operations.base import Operation
from pysolver.engine.runtime.operations.reductions import ADD_MANY
from pysolver.engine.runtime.operations.selection import TABLE
from pysolver.engine.runtime.operations.typed import COMPARISONS, JOIN
from pysolver.formula import syntax
from pysolver.formula.parser import MAX_NESTING
from pysolver.formula.shapes import Shape, name_shape
from pysolver.formula.syntax import Expression, Unsupported

_OPERATORS = {
    "+": arithmetic.ADD,
    "-": arithmetic.SUBTRACT,
    "*": arithmetic.MULTIPLY,
    "/": arithmetic.DIVIDE,
    "^": arithmetic.POWER,
    "&": JOIN,
    **COMPARISONS,
}
_LONG_ADDITION = 6
# A range this high or wide stands for whole columns or rows. As an array it is read only as far
# as the longest sheet is used, but no less than `_ALWAYS_READ`.
_WHOLE_COLUMN, _WHOLE_ROW = 65_000, 16_000
_ALWAYS_READ = 1024


@dataclass
class Calls:
    """The library calls of one shape."""

    owners: Indices | None = None
    """Nodes that hold the number of each formula's cell."""
    nodes: list[Indices] = field(default_factory=list)


class Lowering:
    def __init__(self, context: Context, sheet: SheetCells, shape: Shape, arrays: bool) -> None:
        self.context = context
        self.builder = context.builder
        self.sheet = sheet
        self.shape = shape
        self.arrays = arrays
        """Whether a range where one value is expected is an array, or meets the cell's own line."""
        self.local_names: dict[str, Operand] = {}
        self.extent = 1, 1
        """The height and width that each formula fills."""
        self.calls = Calls()
        self.suspects: list[Indices] = []
        """Single values that the function being lowered was given in place of ranges."""
        self._open_names: tuple[DefinedName, ...] = ()
        self._named: dict[DefinedName, Operand] = {}
        self._place: tuple[object, ...] = ()
        self._assumed: dict[tuple[object, ...], int] = {}
        self._depth = 0

    def operand(self, expression: Expression) -> Operand:
        """What the expression stands for, with references still references."""
        self._depth += 1
        if self._depth > 4 * MAX_NESTING:
            raise Unsupported("has a formula whose names and brackets are nested too deeply")
        outer, self._place = self._place, (*self._open_names, expression)
        try:
            return self.context.rules[type(expression)](self, expression)
        except (WrongOperand, NoReference) as failure:
            return Grid(self.error(failure))
        finally:
            self._depth -= 1
            self._place = outer

    def value(self, expression: Expression) -> Indices:
        """Nodes for a place where one value is expected."""
        operand = self.operand(expression)
        try:
            return self.nodes(operand) if self.arrays else self.intersected(operand)
        except (WrongOperand, NoReference) as failure:
            return self.error(failure)

    def error(self, failure: WrongOperand | NoReference) -> Indices:
        if isinstance(failure, WrongOperand):
            return self.constant(failure.error)
        return self.apply(arithmetic.ADD, failure.cause, self.constant(ErrorValue.VALUE))

    def filling(self, expression: Expression) -> Indices:
        """Nodes for a whole formula, which broadcast to its `extent`."""
        height, width = self.extent
        nodes = self.fitted(self.value(expression)[:, :height, :width], height, width)
        # Brackets round a whole sum keep Excel from taking a tiny result for 0.
        if isinstance(expression, syntax.Chain) and expression.is_bracketed:
            return (
                self.apply(arithmetic.AS_NUMBER, nodes)
                if expression.operators[0] in "+-"
                else nodes
            )
        return nodes

    def rectangle(self, expression: Expression) -> Rectangle:
        """For a place that searches a range or an array."""
        with self.array_context():
            return self.as_rectangle(self.operand(expression))

    def as_rectangle(self, operand: Operand) -> Rectangle:
        if isinstance(operand, Blocks):
            raise WrongOperand
        if isinstance(operand, Choice):
            return Grid(self.nodes(operand), True, lambda: operand)
        if isinstance(operand, Grid) and operand.nodes[0].size == 1 and not operand.from_cells:
            # An error in place of a range is the function's result, not an entry to search.
            self.suspects.append(operand.nodes)
        return operand

    def reference(self, expression: Expression) -> Block:
        """For a place that needs cells, not their values."""
        return self.located(self.operand(expression))

    def located(self, operand: Operand) -> Block:
        operand = self.settled(operand)
        if isinstance(operand, Grid) and operand.locate:
            return self.located(operand.locate())
        if not isinstance(operand, Block):
            raise NoReference(self.nodes(operand)[:, :1, :1])
        return operand

    def settled(self, operand: Operand) -> Operand:
        """In place of a choice, the option that is taken at present."""
        while isinstance(operand, Choice):
            numbers = (self.constant(float(number)) for number in range(len(operand.options)))
            operand = operand.options[int(uniform(self.assume(operand.choose(*numbers))))]
        return operand

    def choice(
        self, choose: Callable[..., Indices], deciding: Indices, options: list[Operand]
    ) -> Operand:
        """`deciding` is the condition. If it is an array, each element makes its own choice."""
        if deciding[0].size > 1:
            return Grid(choose(*map(self.nodes, options)))
        if all(isinstance(o, Grid) and o.nodes[0].size == 1 and not o.from_cells for o in options):
            return Grid(choose(*map(self.nodes, options)))
        return Choice(choose, options)

    def array(self, expression: Expression) -> Indices:
        """Nodes for a place that takes an array, such as an argument of SUMPRODUCT."""
        with self.array_context():
            return self.nodes(self.operand(expression))

    @contextmanager
    def array_context(self) -> Iterator[None]:
        before, self.arrays = self.arrays, True
        try:
            yield
        finally:
            self.arrays = before

    def nodes(self, operand: Operand) -> Indices:
        if isinstance(operand, Grid):
            return operand.nodes
        if isinstance(operand, Blocks):
            return self.constant(ErrorValue.VALUE)
        if isinstance(operand, Choice):
            options = list(map(self.nodes, operand.options))
            if len({nodes.shape[1:] for nodes in options} - {(1, 1)}) > 1:
                return self.nodes(self.settled(operand))
            return operand.choose(*options)
        top, left = operand.top[:, None, None], operand.left[:, None, None]
        if operand.height == operand.width == 1:
            return operand.sheet.nodes(top, left)
        height, width = self.read_size(operand)
        self.builder.reserve(max(len(top), len(left)) * height * width)
        return operand.sheet.nodes(top + np.arange(height)[:, None], left + np.arange(width))

    def used_size(self, operand: Rectangle) -> tuple[int, int]:
        """The size of a range up to the first row and column that no sheet uses."""
        if isinstance(operand, Grid):
            return operand.height, operand.width
        cells = self.context.cells
        return min(operand.height, cells.last_row + 1), min(operand.width, cells.last_column + 1)

    def read_size(self, operand: Rectangle) -> tuple[int, int]:
        """The size of a range as an array."""
        height, width = self.used_size(operand)
        return (
            max(height, _ALWAYS_READ) if operand.height > _WHOLE_COLUMN else operand.height,
            max(width, _ALWAYS_READ) if operand.width > _WHOLE_ROW else operand.width,
        )

    def intersected(self, operand: Operand) -> Indices:
        """Of a range, the cell in the formula's own row or column."""
        if isinstance(operand, Choice):
            return operand.choose(*map(self.intersected, operand.options))
        if isinstance(operand, Grid) and operand.locate and operand.nodes[0].size > 1:
            operand = operand.locate()
        if not isinstance(operand, Block) or operand.height == operand.width == 1:
            return self.nodes(operand)
        rows = operand.top if operand.height == 1 else self.shape.rows
        columns = operand.left if operand.width == 1 else self.shape.columns
        inside = (rows >= operand.top) & (rows < operand.top + operand.height)
        inside = inside & (columns >= operand.left) & (columns < operand.left + operand.width)
        missed = self.builder.constant(ErrorValue.VALUE)
        return np.where(inside, operand.sheet.nodes(rows, columns), missed)[:, None, None]

    def constant(self, value: Value | None) -> Indices:
        return np.array([[[self.builder.constant(value)]]])

    def apply(self, operation: Operation, *arguments: Indices) -> Indices:
        """An operation on each element. Single rows and columns repeat, as in Excel."""
        count, height, width = map(max, zip(*(nodes.shape for nodes in arguments), strict=True))
        self.builder.reserve(count * height * width * len(arguments))
        stacked = np.empty((count, height, width, len(arguments)), np.intp)
        for position, nodes in enumerate(arguments):
            stacked[..., position] = self.fitted(nodes, height, width)
        return self.builder.add(operation, stacked)

    def fitted(self, nodes: Indices, height: int, width: int) -> Indices:
        """Nodes that broadcast to this size: cut, or filled up with #N/A."""
        if nodes.shape[1] in (1, height) and nodes.shape[2] in (1, width):
            return nodes
        nodes = nodes[:, :height, :width]
        rows = 0 if nodes.shape[1] == 1 else height - nodes.shape[1]
        columns = 0 if nodes.shape[2] == 1 else width - nodes.shape[2]
        missing = self.builder.constant(ErrorValue.NA)
        return np.pad(nodes, ((0, 0), (0, rows), (0, columns)), constant_values=missing)

    def reduce(self, operation: Operation, parts: Sequence[Indices]) -> Indices:
        """One node for each cell, with all the elements of all the parts as its arguments."""
        return self.builder.add(operation, self.in_a_row(parts))[:, None, None]

    def in_a_row(self, parts: Sequence[Indices]) -> Indices:
        count = max(map(len, parts))
        self.builder.reserve(count * sum(part[0].size for part in parts))
        rows = [np.broadcast_to(p.reshape(len(p), -1), (count, p[0].size)) for p in parts]
        return np.concatenate(rows, axis=1)

    def over(self, operation: Operation, operand: Operand) -> Indices:
        """`reduce` of one operand; cells that read the same range share one node."""
        if not isinstance(operand, Block) or max(len(operand.top), len(operand.left)) < 8:
            return self.reduce(operation, [self.nodes(operand)])
        corners, which = np.unique(operand.top << 16 | operand.left, return_inverse=True)
        once = Block(operand.sheet, corners >> 16, corners & 0xFFFF, operand.height, operand.width)
        nodes = self.reduce(operation, [self.nodes(once)])
        return (
            nodes if len(corners) == len(which) and (which[1:] > which[:-1]).all() else nodes[which]
        )

    def table(self, operand: Rectangle) -> Indices:
        """A TABLE node of the elements within the operand's `used_size`, row by row."""
        if isinstance(operand, Grid):
            return self.over(TABLE, operand)
        used = Block(operand.sheet, operand.top, operand.left, *self.used_size(operand))
        key = used.sheet.name, used.top.tobytes(), used.left.tobytes(), used.height, used.width
        return self.builder.shared(key, lambda: self.over(TABLE, used))

    def literal(self, expression: Expression) -> Floats | None:
        """For each cell, the number that is written here; None if it is computed."""
        if isinstance(expression, syntax.Number):
            return self.shape.numbers[:, expression.slot]
        if isinstance(expression, syntax.Literal) and not isinstance(
            expression.value, str | ErrorValue
        ):
            return np.full(len(self.shape), float(expression.value or 0))
        if isinstance(expression, syntax.Call) and expression.function == "NEGATE":
            inner = self.literal(expression.arguments[0])
            return None if inner is None else -inner
        return None

    def known(self, expression: Expression) -> Floats:
        """For each cell, a number that decides the graph's structure."""
        written = self.literal(expression)
        if written is None or not np.isfinite(written).all():
            return self.assume(self.value(expression))
        return written

    def assume(self, nodes: Indices) -> Floats:
        """The present numbers of these nodes. The graph is built again when they change."""
        if nodes[0].size > 1:
            raise Unsupported("makes a reference from an array of positions")
        values = self.context.assume(*self._assumption(nodes))
        if uniform(np.isnan(values)):
            raise NoReference(nodes)
        return values

    def assume_size(self, calls: Indices) -> Floats:
        """The sizes that the results of these library calls last had."""
        return self.context.assume_size(*self._assumption(calls))

    def _assumption(self, nodes: Indices) -> tuple[tuple[object, ...], Indices, Indices]:
        place = self._place
        count = self._assumed[place] = self._assumed.get(place, 0) + 1
        cells = self.sheet.nodes(self.shape.rows, self.shape.columns)
        return (*place, count), cells, np.broadcast_to(nodes[:, 0, 0], len(cells))

    def block(self, area: Area) -> Block:
        top, left = np.array([area.top]), np.array([area.left])
        return Block(self.context.cells.sheets[area.sheet], top, left, area.height, area.width)

    def lower_number(self, number: syntax.Number) -> Operand:
        values = condensed(self.shape.numbers[:, number.slot])
        if len(values) == 1:
            return Grid(self.constant(float(values[0])))
        return Grid(self.builder.numbers(values[:, None, None]))

    def lower_literal(self, literal: syntax.Literal) -> Operand:
        if literal.value is None:
            return Grid(np.array([[[EMPTY]]]))
        return Grid(self.constant(literal.value))

    def sheet_named(self, name: str | None) -> SheetCells | None:
        return self.sheet if name is None else self.context.cells.sheet(name)

    def lower_name(self, name: syntax.Name) -> Operand:
        if name.sheet is None and name.name.casefold() in self.local_names:
            return self.local_names[name.name.casefold()]
        defined = self.defined(name)
        if defined is None:
            tables = self.context.snapshot.tables
            if any(table.name.casefold() == name.name.casefold() for table in tables):
                return self.operand(syntax.TableReference(name.name, ""))
            return Grid(self.constant(ErrorValue.NAME))
        if defined not in self._named:
            inner = self.inside(defined)
            self._named[defined] = inner.operand(self.context.parse(inner.shape.text))
        return self._named[defined]

    def defined(self, name: syntax.Name) -> DefinedName | None:
        sheet = self.sheet_named(name.sheet)
        return self.context.name(name.name, sheet.name if sheet else None)

    def inside(self, name: DefinedName) -> Lowering:
        """The lowering of a name's formula as these cells see it."""
        if name in self._open_names:
            raise Unsupported(f"uses the name {name.name}, which is defined by itself")
        shape = name_shape(name.formula, self.shape.rows, self.shape.columns)
        # Excel works out a name's formula as an array formula.
        inner = Lowering(self.context, self.sheet, shape, arrays=True)
        inner._open_names, inner._depth = (*self._open_names, name), self._depth
        inner._named, inner._assumed, inner.extent = self._named, self._assumed, self.extent
        inner.calls = self.calls
        return inner

    def forget_names(self) -> None:
        self._named.clear()

    def lower_chain(self, chain: syntax.Chain) -> Operand:
        operands = [self.value(operand) for operand in chain.operands]
        if len(operands) >= _LONG_ADDITION and chain.operators[0] in "+-":
            signed = [
                self.apply(arithmetic.NEGATE, nodes) if sign == "-" else nodes
                for sign, nodes in zip(["+", *chain.operators], operands, strict=True)
            ]
            return Grid(self.apply(ADD_MANY, *signed))
        result = operands[0]
        for sign, nodes in zip(chain.operators, operands[1:], strict=True):
            result = self.apply(_OPERATORS[sign], result, nodes)
        return Grid(result)

    def lower_array(self, array: syntax.ArrayLiteral) -> Operand:
        elements = np.broadcast_arrays(*(self.value(e)[:, 0, 0] for e in syntax.children(array)))
        return Grid(np.stack(elements, axis=1).reshape(-1, len(array.rows), len(array.rows[0])))
