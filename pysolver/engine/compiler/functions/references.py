"""Functions and operators that take or give references."""

from __future__ import annotations

import numpy as np

from pysolver.book.address import MAX_COLUMN, MAX_ROW, parse_area
from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Floats, Indices
from pysolver.engine.compiler.functions.registry import function
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import (
    Block,
    Blocks,
    Operand,
    WrongOperand,
    condensed,
    uniform,
)
from pysolver.engine.runtime.operations.typed import TEXT_CODE
from pysolver.formula.syntax import Expression, Literal, Name, Reference, Unsupported, is_omitted

_ANY_NUMBER = 100_000
_OMITTED = Literal(None)


@function("UNION", 2, _ANY_NUMBER)
def _union(formula: Lowering, *areas: Expression) -> Operand:
    blocks = []
    for operand in map(formula.operand, areas):
        blocks += operand.blocks if isinstance(operand, Blocks) else [formula.located(operand)]
    return Blocks(blocks)


def _combined(formula: Lowering, areas: tuple[Expression, ...], outer: bool) -> Block:
    blocks = [formula.reference(area) for area in areas]
    if len({block.sheet.name for block in blocks}) > 1:
        raise WrongOperand
    first, last = (np.minimum, np.maximum) if outer else (np.maximum, np.minimum)
    edges = [(b.top, b.left, b.top + b.height, b.left + b.width) for b in blocks]
    top, left, below, beyond = (
        pick.reduce(np.broadcast_arrays(*sides))
        for pick, sides in zip((first, first, last, last), zip(*edges, strict=True), strict=True)
    )
    if uniform((below <= top) | (beyond <= left)):
        raise WrongOperand(ErrorValue.NULL)
    height, width = int(uniform(below - top)), int(uniform(beyond - left))
    return Block(blocks[0].sheet, condensed(top), condensed(left), height, width)


function("RANGE", 2, _ANY_NUMBER)(lambda formula, *areas: _combined(formula, areas, outer=True))
function("INTERSECT", 2, _ANY_NUMBER)(
    lambda formula, *areas: _combined(formula, areas, outer=False)
)


@function("SINGLE", 1)
def _single(formula: Lowering, argument: Expression) -> Indices:
    return formula.intersected(formula.operand(argument))[:, :1, :1]


@function("ANCHORARRAY", 1)
def _spilled(formula: Lowering, anchor: Expression) -> Block:
    first = formula.reference(anchor)
    formula.context.asks_for_formulas = True
    sheet = formula.context.snapshot.sheets[first.sheet.name]
    places = list(
        zip(*(a.tolist() for a in np.broadcast_arrays(first.top, first.left)), strict=True)
    )
    if not uniform(
        np.array([place in sheet.formulas or place in sheet.copies for place in places])
    ):
        raise WrongOperand(ErrorValue.REF)
    areas = [sheet.arrays.get(place) for place in places]
    height = int(uniform(np.array([area.height if area else 1 for area in areas])))
    width = int(uniform(np.array([area.width if area else 1 for area in areas])))
    return Block(first.sheet, first.top, first.left, height, width)


@function("OFFSET", 3, 5)
def _offset(
    formula: Lowering,
    start: Expression,
    down: Expression,
    across: Expression,
    height: Expression = _OMITTED,
    width: Expression = _OMITTED,
) -> Block:
    base = formula.reference(start)
    top, rows = _moved(formula, base.top, base.height, down, height, MAX_ROW)
    left, columns = _moved(formula, base.left, base.width, across, width, MAX_COLUMN)
    return Block(base.sheet, top, left, rows, columns)


def _moved(
    formula: Lowering, first: Indices, count: int, shift: Expression, size: Expression, last: int
) -> tuple[Indices, int]:
    start: Floats = first.astype(float) + np.trunc(formula.known(shift))
    length = count if is_omitted(size) else int(uniform(np.trunc(formula.known(size))))
    if length < 0:
        start, length = start + (length + 1.0), -length
    if not length or uniform((start < 1) | (start + (length - 1.0) > last)):
        raise WrongOperand(ErrorValue.REF)
    return condensed(start.astype(np.intp)), length


@function("INDIRECT", 1)
def _indirect(formula: Lowering, address: Expression) -> Operand:
    codes = formula.assume(formula.apply(TEXT_CODE, formula.value(address)))
    text = formula.context.text(int(uniform(codes)))
    area = parse_area(text, formula.sheet.name)
    if area is None:
        if "[" in text or "!" in text:
            raise Unsupported("uses the function INDIRECT on text that is not a plain address")
        if formula.context.name(text, formula.sheet.name):
            return formula.reference(Name(None, text))
    elif sheet := formula.context.cells.sheet(area.sheet):
        return formula.block(area._replace(sheet=sheet.name))
    raise WrongOperand(ErrorValue.REF)


def _register_position(name: str, down: bool) -> None:
    @function(name, 0, 1)
    def position(formula: Lowering, cells: Expression | None = None) -> Indices:
        if cells is None:
            first = formula.shape.rows if down else formula.shape.columns
            count = formula.extent[not down]
        else:
            block = formula.reference(cells)
            first, count = block.top if down else block.left, formula.read_size(block)[not down]
        count = count if formula.arrays else 1
        formula.builder.reserve(len(first) * count)
        lines = formula.builder.numbers(first[:, None] + np.arange(float(count)))
        return lines[:, :, None] if down else lines[:, None, :]

    @function(name + "S", 1)
    def size(formula: Lowering, array: Expression) -> Indices:
        if isinstance(array, Reference) and ":" not in (array.sheet or ""):
            # Without making a block, whose size would have to be the same in all cells.
            lines = formula.shape.address_rows if down else formula.shape.address_columns
            counts = abs(lines[:, array.last_slot] - lines[:, array.first_slot]) + 1.0
            return formula.builder.numbers(condensed(counts)[:, None, None])
        with formula.array_context():
            operand = formula.as_rectangle(formula.settled(formula.operand(array)))
        return formula.constant(float(operand.height if down else operand.width))


_register_position("ROW", down=True)
_register_position("COLUMN", down=False)


@function("ISFORMULA", 1)
def _isformula(formula: Lowering, cells: Expression) -> Indices:
    block = formula.reference(cells)
    nodes = formula.nodes(block) if formula.arrays else formula.nodes(block)[:, :1, :1]
    formula.context.asks_for_formulas = True
    computed = formula.context.cells.computed[nodes]
    return np.where(computed, formula.constant(True), formula.constant(False))
