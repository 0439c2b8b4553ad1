"""INDEX, MATCH and the look-ups that are made of the two."""

from __future__ import annotations

import numpy as np

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Floats, Indices
from pysolver.engine.compiler.functions.registry import function, or_default
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import (
    Block,
    Blocks,
    Grid,
    Operand,
    Rectangle,
    WrongOperand,
    condensed,
    uniform,
)
from pysolver.engine.runtime.operations.search import MATCH, XMATCH
from pysolver.engine.runtime.operations.selection import CHOOSE, IF, POSITION
from pysolver.engine.runtime.operations.typed import IS_NA
from pysolver.formula.syntax import Expression, Literal, is_omitted

_WHOLE, _FIRST = np.zeros(1), np.ones(1)
_OMITTED = Literal(None)

_Position = np.ndarray
"""A row or column: as numbers if it is written in the formula, and else as nodes."""


def _position(formula: Lowering, expression: Expression) -> _Position:
    written = formula.literal(expression)
    return formula.value(expression) if written is None else condensed(np.trunc(written))


def _is_written(position: _Position) -> bool:
    return position.ndim == 1


def _line(position: Floats, size: int) -> tuple[Indices, int]:
    """The offset and the size of the part that a position stands for; 0 stands for all."""
    if uniform(position < 0):
        raise WrongOperand
    if uniform(position > size):
        raise WrongOperand(ErrorValue.REF)
    if uniform(position == 0):
        return np.zeros(1, np.intp), size
    return position.astype(np.intp) - 1, 1


def _part(source: Rectangle, row: Floats, column: Floats) -> Rectangle:
    (down, height), (across, width) = _line(row, source.height), _line(column, source.width)
    if isinstance(source, Block):
        return Block(source.sheet, source.top + down, source.left + across, height, width)
    cells = np.arange(len(source.nodes))[:, None, None]
    rows = down[:, None, None] + np.arange(height)[:, None]
    return Grid(
        source.nodes[cells, rows, across[:, None, None] + np.arange(width)], source.from_cells
    )


def _pick(formula: Lowering, source: Rectangle, row: _Position, column: _Position) -> Rectangle:
    """What is written narrows the range now; what is computed chooses from the rest later."""
    written = [p if _is_written(p) else _WHOLE for p in (row, column)]
    part = _part(source, *written)
    if _is_written(row) and _is_written(column):
        return part
    height, width = formula.read_size(part)
    rows = _counting(formula, height) if _is_written(row) else row
    columns = _counting(formula, width).transpose(0, 2, 1) if _is_written(column) else column
    sizes = (part.height, part.width, *formula.used_size(part))
    positions = formula.apply(POSITION, rows, columns, *(formula.constant(float(s)) for s in sizes))
    nodes = formula.apply(CHOOSE, positions, formula.table(part))

    def locate() -> Operand:
        known = [p if _is_written(p) else np.trunc(formula.assume(p)) for p in (row, column)]
        return _part(formula.located(source), *known)

    is_one_place = all(_is_written(p) or p[0].size == 1 for p in (row, column))
    from_cells = isinstance(part, Block) or part.from_cells
    return Grid(nodes, from_cells, locate if is_one_place and _is_located(source) else None)


def _is_located(source: Rectangle) -> bool:
    return isinstance(source, Block) or source.locate is not None


def _counting(formula: Lowering, count: int) -> Indices:
    return formula.builder.numbers(np.arange(1.0, count + 1)[None, :, None])


@function("INDEX", 2, 4)
def _index(
    formula: Lowering,
    array: Expression,
    row: Expression,
    column: Expression | None = None,
    area: Expression = _OMITTED,
) -> Operand:
    with formula.array_context():
        whole = formula.operand(array)
    if isinstance(whole, Blocks) or not is_omitted(area):
        areas: list[Operand] = [*whole.blocks] if isinstance(whole, Blocks) else [whole]
        number = int(uniform(formula.known(or_default(area, 1.0))))
        if not 1 <= number <= len(areas):
            raise WrongOperand(ErrorValue.REF)
        whole = areas[number - 1]
    source = formula.as_rectangle(whole)
    first = _position(formula, row)
    if column is not None:
        return _pick(formula, source, first, _position(formula, column))
    if source.height == 1:
        return _pick(formula, source, _WHOLE, first)
    if source.width > 1 and isinstance(source, Block):
        raise WrongOperand(ErrorValue.REF)
    return _pick(formula, source, first, _WHOLE)


@function("MATCH", 2, 3)
def _match(
    formula: Lowering, key: Expression, array: Expression, kind: Expression | None = None
) -> Indices:
    keys = formula.rectangle(array)
    if keys.height > 1 and keys.width > 1:
        raise WrongOperand(ErrorValue.NA)
    mode = formula.constant(1.0) if kind is None else formula.value(kind)
    return formula.apply(MATCH, formula.value(key), formula.table(keys), mode)


def _register_lookup(name: str, down: bool) -> None:
    order = 1 if down else -1

    @function(name, 3, 4)
    def lower(
        formula: Lowering,
        key: Expression,
        array: Expression,
        line: Expression,
        is_sorted: Expression | None = None,
    ) -> Grid:
        source = formula.rectangle(array)
        mode = formula.constant(1.0)
        if is_sorted is not None:
            mode = formula.apply(IF, formula.value(is_sorted), mode, formula.constant(0.0))
        keys = formula.table(_part(source, *(_WHOLE, _FIRST)[::order]))
        found = formula.apply(MATCH, formula.value(key), keys, mode)
        wanted = _position(formula, line)
        if _is_written(wanted) and uniform(wanted == 0):
            raise WrongOperand
        return Grid(formula.nodes(_pick(formula, source, *(found, wanted)[::order])))


_register_lookup("VLOOKUP", down=True)
_register_lookup("HLOOKUP", down=False)


@function("LOOKUP", 2, 3)
def _lookup(
    formula: Lowering, key: Expression, array: Expression, results: Expression | None = None
) -> Grid:
    source = formula.rectangle(array)
    order = 1 if source.height >= source.width else -1
    keys = formula.table(_part(source, *(_WHOLE, _FIRST)[::order]))
    found = formula.apply(MATCH, formula.value(key), keys, formula.constant(1.0))
    if results is not None:
        source = formula.rectangle(results)
        order = 1 if source.height >= source.width else -1
    last = _FIRST * min(source.height, source.width)
    return Grid(formula.nodes(_pick(formula, source, *(found, last)[::order])))


def _search(
    formula: Lowering, key: Expression, keys: Rectangle, mode: Expression, order: Expression
) -> Indices:
    if keys.height > 1 and keys.width > 1:
        raise WrongOperand
    options = formula.value(mode), formula.value(or_default(order, 1.0))
    return formula.apply(XMATCH, formula.value(key), formula.table(keys), *options)


@function("XMATCH", 2, 4)
def _xmatch(
    formula: Lowering,
    key: Expression,
    array: Expression,
    mode: Expression = _OMITTED,
    order: Expression = _OMITTED,
) -> Indices:
    return _search(formula, key, formula.rectangle(array), mode, order)


@function("XLOOKUP", 3, 6)
def _xlookup(
    formula: Lowering,
    key: Expression,
    array: Expression,
    results: Expression,
    otherwise: Expression = _OMITTED,
    mode: Expression = _OMITTED,
    order: Expression = _OMITTED,
) -> Operand:
    keys, source = formula.rectangle(array), formula.rectangle(results)
    found = _search(formula, key, keys, mode, order)
    # With several keys, Excel gives only the first line of the results.
    line = _WHOLE if found[0].size == 1 else _FIRST
    if keys.width == 1 and keys.height == source.height:
        result = _pick(formula, source, found, line)
    elif keys.height == 1 and keys.width == source.width:
        result = _pick(formula, source, line, found)
    else:
        raise WrongOperand
    if is_omitted(otherwise):
        return result
    missing = formula.apply(IS_NA, found)
    return formula.choice(
        lambda *options: formula.apply(IF, missing, *options),
        missing,
        [formula.operand(otherwise), result],
    )
