"""Read cells' formulas into parts: in keys, with ranges as their elements, and with values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeVar

from pysolver.book.address import Area, Cell, Position
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.compiler.dissect import Dissected, Piece, dissect
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.store import BLANK, BOOLEAN, FIRST_TEXT
from pysolver.explaining.inspection import Equation, Inspection
from pysolver.explaining.naming import by_address, is_on_terms
from pysolver.explaining.parts import (
    NOW,
    Kind,
    Levels,
    Part,
    call,
    chosen,
    computed,
    constant,
    options,
    words,
)
from pysolver.formula import syntax
from pysolver.formula.syntax import Expression
from pysolver.model.excel_solver.cells import SCRATCH_SHEET

_Result = TypeVar("_Result")

_DEEPEST, _DEEPEST_TERM, _LARGEST_OPENED, _MOST_FORMULAS = 2, 8, 60, 6000
_MOST_ELEMENTS = 20_000
"""That one formula's ranges are written out to."""
_GATHERING = {"SUM": "+", "PRODUCT": "*", "MIN": "MIN", "MAX": "MAX"}
_OPERATORS = {"NEGATE": "NEG", "PERCENT": "%", "POWER": "^"}
_ELEMENTWISE = {
    *_OPERATORS,
    *("IF", "IFS", "IFERROR", "IFNA", "CHOOSE", "SWITCH", "NOT", "ISNUMBER", "ISERROR", "SIGN"),
    *("ABS", "EXP", "LN", "LOG", "LOG10", "SQRT", "ROUND", "INT", "MOD", "SIN", "COS"),
}
_PLACES = (syntax.Reference, syntax.Lines, syntax.Name, syntax.TableReference)
_FIRST = 0, 0


class Formulas:
    """Formulas are compiled together, since each compilation costs as much as the book is large."""

    def __init__(self, book: Inspection) -> None:
        self.book = book
        self.opened: dict[Cell, None] = {}
        """The unlabelled cells that stand in their readers' formulas."""
        self._dissected: dict[Cell, Dissected] = {}
        self._wanted: dict[Cell, None] = {}
        self._read: dict[tuple[int, int], Part] = {}

    def formulas(self, nodes: Sequence[int]) -> list[Part]:
        return self._settled(lambda: [self._formula(node, 0) for node in nodes])

    def opened_up(self, nodes: Sequence[int]) -> list[Part]:
        """Each as the side of an equation shows it."""
        return self._settled(lambda: [self._side(node) for node in nodes])

    def sides(self, equations: Sequence[Equation]) -> list[tuple[Part, Part]]:
        return self._settled(lambda: [self._sides(each) for each in equations])

    def _settled(self, read: Callable[[], _Result]) -> _Result:
        """Reading shows which further cells are to be opened."""
        while True:
            self._read, self.opened, self._wanted = {}, {}, {}
            result = read()
            if not self._wanted:
                return result
            book = self.book
            self._dissected |= dissect(book.snapshot, book.cells, self._wanted, book.stores)

    def _sides(self, equation: Equation) -> tuple[Part, Part]:
        left, right = (self._side(node) for node in (equation.left, equation.right))
        is_squared = left.calls("^") and left.args[1] == constant(2.0)
        if equation.right == EMPTY and equation.relation == "=" and is_squared:
            left = left.args[0]
        return left, right

    def _side(self, node: int) -> Part:
        book = self.book
        if not book.cells.is_cell(node) or book.cells.cell(node).sheet == SCRATCH_SHEET:
            return constant(book.levels(node)[NOW] or 0.0)
        return self._formula(node, 0) if book.is_opened(node) else self._key(node)

    def _key(self, node: int) -> Part:
        return self.book.names.of(node).at(self.book.levels(node))

    def cell(self, cell: Cell, depth: int) -> Part:
        """Its key, or its formula if it has no label."""
        node = self.book.cells.node(cell)
        if node == EMPTY:
            return by_address(cell).at((0.0, 0.0))
        if self._may_open(node, cell, depth):
            part = self._formula(node, depth + 1)
            if is_on_terms(cell) or sum(1 for _ in part.walk()) <= _LARGEST_OPENED:
                self.opened[cell] = None
                return part
        return self._key(node)

    def _may_open(self, node: int, cell: Cell, depth: int) -> bool:
        """What several formulas read is a quantity in its own right, and no mere step."""
        book = self.book
        if not (book.cells.computed[node] and book.names.is_unlabelled(node)):
            return False
        is_full = len(self._dissected) + len(self._wanted) >= _MOST_FORMULAS
        if is_full and cell not in self._dissected:
            return False
        if is_on_terms(cell):
            return depth < _DEEPEST_TERM
        return depth < _DEEPEST and book.calculator.graph.readers.of(node).size < 2

    def _formula(self, node: int, depth: int) -> Part:
        cell = self.book.cells.cell(node)
        if cell not in self._dissected:
            self._wanted[cell] = None
            return self._key(node)
        if (node, depth) not in self._read:
            found = self._dissected[cell]
            if found.tree is None:
                part = words(self.book.snapshot.formula(found.origin) or "")
            else:
                place = cell.row - found.origin.row, cell.column - found.origin.column
                part = _Formula(self, found, depth).part(found.tree, place)
            self._read[node, depth] = part.at(self.book.levels(node))
        return self._read[node, depth]


class _Formula:
    def __init__(self, formulas: Formulas, found: Dissected, depth: int) -> None:
        self.formulas, self.found, self.depth = formulas, found, depth
        self.book = formulas.book
        self.room = _MOST_ELEMENTS

    def piece(self, expression: Expression) -> Piece:
        return self.found.pieces.get(expression) or Piece()

    def part(self, expression: Expression, place: Position | None) -> Part:
        """The element at this place of an array; without a place, all of it."""
        piece = self.piece(expression)
        height, width = piece.size
        if piece.nodes is not None or len(piece.areas) == 1:
            if height == width == 1:
                place = _FIRST
            elif place is not None:
                # A single row or column repeats, as in a sheet.
                place = (place[0] if height > 1 else 0), (place[1] if width > 1 else 0)
                if place[0] >= height or place[1] >= width:
                    return constant(ErrorValue.NA)
        if isinstance(expression, _PLACES) and piece.areas:
            return self._cells(expression, piece, place)
        part = self._unvalued(expression, place)
        if levels := self._levels(piece, place):
            return part.at(levels)
        taken = [chosen(part, when) for when in (0, 1)]
        then, now = (
            part.levels[when] if at is None else options(part)[at][1].levels[when]
            for when, at in enumerate(taken)
        )
        return part.at((then, now))

    def _levels(self, piece: Piece, place: Position | None) -> Levels | None:
        if place is not None and piece.nodes is not None:
            then, now = (store.value(piece.nodes[place]) for store in self.found.stores)
            return then, now
        if len(piece.areas) == 1 and piece.size == (1, 1):
            return self.book.levels(self.book.cells.node(next(piece.areas[0].cells())))
        return None

    def _cells(self, expression: Expression, piece: Piece, place: Position | None) -> Part:
        area, origin = piece.areas[0], self.found.origin
        if place is not None and not piece.areas[1:]:
            if not piece.in_array:
                # A range where one value is expected gives the cell in the formula's own line.
                row = origin.row - area.top if area.height > 1 else 0
                place = row, origin.column - area.left if area.width > 1 else 0
            cell = Cell(area.sheet, area.top + place[0], area.left + place[1])
            if area.holds(*cell.position):
                return self.formulas.cell(cell, self.depth)
        if isinstance(expression, syntax.Name):
            return Part(Kind.KEY, expression.name, address=str(area))
        ranges = [self.book.names.of_range(each) for each in piece.areas]
        return call("UNION", *ranges) if ranges[1:] else ranges[0]

    def _unvalued(self, expression: Expression, place: Position | None) -> Part:
        match expression:
            case syntax.Number():
                return constant(float(self.found.shape.numbers[0, expression.slot]))
            case syntax.Literal():
                return constant(expression.value)
            case syntax.Chain():
                return _chained(expression, [self.part(e, place) for e in expression.operands])
            case syntax.Call():
                return self._call(expression, place)
            case syntax.ArrayLiteral() if place is not None and expression in self.found.pieces:
                return self.part(expression.rows[place[0]][place[1]], _FIRST)
            case syntax.ArrayLiteral():
                rows = [call("SET", *(self.part(e, None) for e in row)) for row in expression.rows]
                return call("SET", *rows) if rows[1:] else rows[0]
            case syntax.Name():
                return Part(Kind.KEY, expression.name)
            case syntax.External():
                return words(f"{expression.text} in another workbook")
            case syntax.TableReference():
                return words(f"{expression.table}[{expression.selector}]")
        return self._uncompiled(expression)

    def _uncompiled(self, reference: Expression) -> Part:
        """In a formula that the engine has given up, an address is still an address."""
        if isinstance(reference, syntax.Lines):
            area = reference.area
        else:
            assert isinstance(reference, syntax.Reference)
            slots, shape = [reference.first_slot, reference.last_slot], self.found.shape
            top, bottom = sorted(shape.address_rows[0, slots].tolist())
            left, right = sorted(shape.address_columns[0, slots].tolist())
            area = Area("", top, left, bottom, right)
        name = reference.sheet or self.found.origin.sheet
        if (sheet := self.book.cells.sheet(name)) is None:
            return words(str(area._replace(sheet=name)))
        piece = Piece([area._replace(sheet=sheet.name)])
        return self._cells(reference, piece, _FIRST if piece.size == (1, 1) else None)

    def _call(self, expression: syntax.Call, place: Position | None) -> Part:
        name, arguments = expression.function, expression.arguments
        if name == "SINGLE" or (name == "TRANSPOSE" and place is not None and arguments):
            return self.part(arguments[0], place and (place[1], place[0]))
        if name in _ELEMENTWISE and (name != "POWER" or len(arguments) == 2):
            args = [self.part(argument, place) for argument in arguments]
            return call(_OPERATORS.get(name, name), *args)
        piece = self.piece(expression)
        if place is not None and (gathered := self._gathered(expression, place)):
            whole = (self._levels(piece, place) or (None, None))[NOW]
            if _agree(gathered.levels[NOW], whole):
                return gathered
        part = call(name, *(self.part(argument, None) for argument in arguments))
        if place is None or piece.size == (1, 1):
            return part
        return call("INDEX", part, *(constant(at + 1.0) for at in place))

    def _gathered(self, expression: syntax.Call, place: Position) -> Part | None:
        """A function of ranges as the sum, or the like, of its single terms."""
        name, arguments = expression.function, expression.arguments
        sizes = [self.piece(argument).size for argument in arguments]
        terms: list[Part] | None = None
        if name in _GATHERING:
            terms = self._elements(arguments)
        elif name == "SUMPRODUCT" and len(set(sizes)) == 1:
            places = self._places(sizes[0])
            terms = self._products([[(each, at) for each in arguments] for at in places])
        elif name == "MMULT" and len(sizes) == 2 and sizes[0][1] == sizes[1][0]:
            (row, column), (first, second) = place, arguments
            inner = [at for _, at in self._places((1, sizes[0][1]))]
            terms = self._products([[(first, (row, at)), (second, (at, column))] for at in inner])
        if not terms:
            return None
        return computed(_GATHERING.get(name, "+"), *terms) if terms[1:] else terms[0]

    def _places(self, size: tuple[int, int]) -> list[Position]:
        self.room -= math.prod(size)
        return list(product(range(size[0]), range(size[1]))) if self.room >= 0 else []

    def _elements(self, arguments: Iterable[Expression]) -> list[Part] | None:
        terms = []
        for argument in arguments:
            piece = self.piece(argument)
            for area in piece.areas:
                nodes = self.book.cells.within(area)
                tags = self.book.stores[NOW].tags[nodes]
                nodes = nodes[(tags != BLANK) & (tags != BOOLEAN) & (tags < FIRST_TEXT)]
                self.room -= len(nodes)
                cells = self.book.cells.cells(nodes) if self.room >= 0 else []
                terms += [self.formulas.cell(cell, self.depth) for cell in cells]
            if piece.nodes is not None:
                terms += [self.part(argument, place) for place in self._places(piece.size)]
            elif not piece.areas:
                terms.append(self.part(argument, None))
        return terms if self.room >= 0 else None

    def _products(self, terms: list[list[tuple[Expression, Position]]]) -> list[Part]:
        """Without those that an empty cell or a text makes 0."""
        found = []
        for term in terms:
            factors = [self.part(*factor) for factor in term]
            inner = [each for f in factors for each in (f.args if f.calls("*") else [f])]
            if not any(map(self._is_no_number, inner)):
                found.append(computed("*", *factors) if factors[1:] else factors[0])
        return found

    def _is_no_number(self, part: Part) -> bool:
        is_empty = part.kind is Kind.KEY and part.text == part.address and part.levels == (0, 0)
        return is_empty or isinstance(part.levels[NOW], str)


def _chained(chain: syntax.Chain, operands: list[Part]) -> Part:
    steps = list(zip(chain.operators, operands[1:], strict=True))
    if chain.operators[0] in "+-":
        signed = (computed("NEG", part) if sign == "-" else part for sign, part in steps)
        return call("+", operands[0], *signed)
    result = operands[0]
    for sign, operand in steps:
        step = computed(sign, result, operand)
        is_further = sign in "*&" and result.calls(sign)
        result = replace(step, args=(*result.args, operand)) if is_further else step
    return result


def _agree(mine: object, whole: object) -> bool:
    """Of an error value, the terms show where it comes from."""
    if isinstance(mine, float) and isinstance(whole, float):
        return math.isclose(mine, whole, rel_tol=1e-6, abs_tol=1e-6)
    return isinstance(whole, ErrorValue) and mine == whole
