"""Lower formulas that use something the engine does not know, so that a fallback can serve.

Each such formula gets a gate, which watches all the cells that it reads. The unknown functions in
it become library calls, which depend on their own arguments alone. The rest of it is compiled as
usual, and so may hold an unknown.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.book.snapshot import DefinedName
from pysolver.common.arrays import Indices
from pysolver.engine.compiler.lowering import Lowering
from pysolver.engine.compiler.operands import Block, Blocks, Grid, Operand, uniform
from pysolver.engine.runtime.fallback import CALL, ELEMENT, FOREIGN, GATE, SIZE_BASE
from pysolver.engine.runtime.operations.selection import TABLE
from pysolver.engine.runtime.store import UNKNOWN
from pysolver.formula import syntax
from pysolver.formula.syntax import Expression, Unsupported

_READS_UNSEEN = {"TABLE", "CELL", "INFO", "GETPIVOTDATA", "FORMULATEXT"}
_MAKES_REFERENCE = {"OFFSET", "INDIRECT", "RANGE", "ANCHORARRAY"}
_READS_PLACE = {"ROW", "ROWS", "COLUMN", "COLUMNS"}
_GIVES_ARRAY = {
    *("TREND", "GROWTH", "LINEST", "LOGEST", "FREQUENCY", "MODE.MULT", "SORT", "SORTBY", "UNIQUE"),
    *("FILTER", "TAKE", "DROP", "TOCOL", "TOROW", "CHOOSECOLS", "CHOOSEROWS"),
}
_BINDS_NAMES = {"LET", "LAMBDA"}
_REFERENCES = (syntax.Reference, syntax.Lines, syntax.TableReference)


class NeedsFallback(Unsupported):
    """The formula can be read, but a part of it cannot be computed by the engine."""


@dataclass(frozen=True)
class Foreign:
    reason: Unsupported
    reads_unseen: bool
    """It may read cells that its text does not name, so no cached value can be trusted."""


def lower_foreign(formula: Lowering, cells: Indices, reason: Unsupported) -> dict[int, Foreign]:
    """`formula` must be fresh. `cells` are those that each of its formulas fills."""
    builder = formula.builder
    if not isinstance(reason, NeedsFallback):
        builder.define(cells.ravel(), np.full(cells.size, builder.tagged(np.nan, UNKNOWN)))
        return dict.fromkeys(cells.ravel().tolist(), Foreign(reason, reads_unseen=True))
    tree = formula.context.parse(formula.shape.text)
    # Until the reads are known, nothing is handed to the library.
    formula.calls.owners = formula.constant(None)
    reads = _reads(formula, tree, reason, set())
    formula.forget_names()
    formula.calls.owners = builder.numbers(cells[:, :1, :1].astype(float))
    gate = formula.apply(GATE, formula.calls.owners, *reads)
    formula.calls.nodes.clear()
    results = np.broadcast_to(formula.filling(tree), cells.shape)
    builder.define(
        cells.ravel(), formula.apply(FOREIGN, gate, results, *formula.calls.nodes).ravel()
    )
    return dict.fromkeys(cells.ravel().tolist(), Foreign(reason, reads_unseen=False))


def _reads(
    formula: Lowering, tree: Expression, reason: Unsupported, seen: set[DefinedName]
) -> list[Indices]:
    """TABLE nodes of all that the formula may read, through names too."""
    tables: list[Indices] = []
    waiting = [(tree, False)]
    while waiting:
        part, has_locals = waiting.pop()
        called = part.function if isinstance(part, syntax.Call) else ""
        is_own_function = called and formula.defined(syntax.Name(None, called))
        if called in _READS_UNSEEN or (has_locals and called in _MAKES_REFERENCE):
            raise Unsupported(str(reason))
        name = syntax.Name(None, called) if is_own_function else part
        defined = formula.defined(name) if isinstance(name, syntax.Name) else None
        if defined and defined not in seen:
            seen.add(defined)
            inner = formula.inside(defined)
            tables += _reads(inner, formula.context.parse(inner.shape.text), reason, seen)
        elif not defined and (
            isinstance(part, (*_REFERENCES, syntax.Name)) or called in _MAKES_REFERENCE
        ):
            operand = formula.operand(part)
            if called or not isinstance(operand, Grid):
                areas = operand.blocks if isinstance(operand, Blocks) else [operand]
                tables += [_table(formula, area)[0] for area in areas]
        waiting += [
            (child, has_locals or called in _BINDS_NAMES)
            for child in syntax.children(part)
            if not (called in _READS_PLACE and isinstance(child, _REFERENCES))
        ]
    return tables


def _table(formula: Lowering, operand: Operand) -> tuple[Indices, tuple[int, int]]:
    """The operand as a TABLE, and its height and width."""
    if isinstance(operand, Block):
        return formula.table(operand), formula.used_size(operand)
    if isinstance(operand, Blocks):
        nodes = formula.in_a_row([formula.nodes(block) for block in operand.blocks])[:, None, :]
    else:
        nodes = formula.nodes(operand)
    return formula.reduce(TABLE, [nodes]), (nodes.shape[1], nodes.shape[2])


def library_call(formula: Lowering, call: syntax.Call, reason: str) -> Indices:
    """The elements of the call's result. Their number is known once it has been computed."""
    owners = formula.calls.owners
    if owners is None:
        raise NeedsFallback(reason)
    arguments, sizes = [owners, formula.constant(call.function)], []
    for argument in call.arguments:
        with formula.array_context():
            operand = formula.operand(argument)
        table, size = _table(formula, operand)
        is_value = isinstance(operand, Grid) and size == (1, 1) and not operand.from_cells
        width = None if syntax.is_omitted(argument) else 0.0 if is_value else float(size[1])
        arguments += [table, formula.constant(width)]
        if call.function not in _GIVES_ARRAY and not isinstance(argument, syntax.ArrayLiteral):
            sizes.append(size)
    node = formula.apply(CALL, *arguments)
    formula.calls.nodes.append(node)
    shape = divmod(int(uniform(formula.assume_size(node))), SIZE_BASE)
    if not formula.arrays and shape != (1, 1) and shape in sizes:
        # Excel would first have narrowed the range to the formula's own row or column.
        return np.array([[[formula.builder.tagged(np.nan, UNKNOWN)]]])
    positions = np.arange(float(shape[0] * shape[1])).reshape(1, *shape)
    return formula.apply(ELEMENT, node, formula.builder.numbers(positions))


def external(formula: Lowering, reference: syntax.External) -> Operand:
    """Another workbook is taken to be as it was, so only the cached value can serve."""
    if reference.own and formula.context.cells.sheet(reference.text):
        return formula.operand(reference.own)
    call = syntax.Call("[another workbook]", [])
    return Grid(library_call(formula, call, "refers to another workbook"))
