"""Turn a tree in the notation into the formula of one cell."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from math import prod

from pysolver.book.address import Area, column_letters, quote_sheet
from pysolver.errors import LimitError
from workbook.builder.algebra.declarations import Elements
from workbook.builder.algebra.notation import Call, Node, NotationError, Number, Ref, Text, quoted
from workbook.builder.layout.sums import SumPlanner, index_of

LONGEST_FORMULA = 8192
VALUE = ("Value",)
"""The header of a single column."""

_COMPARE, _ADD, _MULTIPLY, _POWER, _ATOM = range(5)
_ARITHMETIC = {"+": _ADD, "-": _ADD, "*": _MULTIPLY, "/": _MULTIPLY, "^": _POWER}
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS = {"ABS", "EXP", "LN", "LOG10", "SQRT", "MIN", "MAX", "NA", "ROUND", "SIGN", "INT"}
_FUNCTIONS |= {"MOD", "SIN", "COS", "ASIN", "ACOS", "ATAN", "RADIANS", "PI", "ISNUMBER", "IFERROR"}

_Piece = tuple[str, int]
"""Formula text, and how tightly it binds."""
_TRUE, _FALSE, _ZERO = ("TRUE", _ATOM), ("FALSE", _ATOM), ("0", _ATOM)
_Bound = Mapping[str, str | tuple[str, str]]
"""For each index its element, or the first and last of a range of them."""


@dataclass(frozen=True)
class Placement:
    """Where a symbol's cells stand: across by its last index, down by the others."""

    sheet: str
    top: int
    left: int
    domain: tuple[Elements, ...]
    tall: bool = False
    """All indices run down, in a single column."""

    @property
    def axes(self) -> tuple[Elements, ...]:
        """The elements of each index, and last the labels of the columns."""
        return (*self.domain, VALUE) if self.tall or not self.domain else self.domain

    @property
    def area(self) -> Area:
        height, width = prod(map(len, self.axes[:-1])), len(self.axes[-1])
        return Area(self.sheet, self.top, self.left, self.top + height - 1, self.left + width - 1)


@dataclass
class Places:
    """The blocks that formulas read: in this run, and at the benchmark."""

    sets: Mapping[str, Elements]
    run: dict[str, Placement]
    base: dict[str, Placement]

    def block(self, ref: Ref, base: bool = False) -> Placement:
        block = (self.base if base else self.run).get(ref.name)
        if block is None and ref.name in self.run:
            raise NotationError(f"{ref.name} has no benchmark cells to read")
        if block is None:
            near = get_close_matches(ref.name, self.run)
            raise NotationError(f"{ref.name} is not declared" + (f" (try {near})" if near else ""))
        if len(block.domain) != len(ref.indices):
            raise NotationError(f"{ref.name} takes {len(block.domain)} indices")
        return block


class Translator:
    """Writes the cells of one block. `$` is set so that a formula can be filled over it."""

    def __init__(
        self,
        places: Places,
        sheet: str,
        name: str,
        indices: Sequence[str] = (),
        base: bool = False,
        fixed: Mapping[str, str] | None = None,
    ) -> None:
        """`indices` run over the block; `fixed` ones stand for one element throughout."""
        self.fixed = dict(fixed or {})
        self.places, self.sheet, self.name = places, sheet, name
        self.indices, self.base = indices, base
        self.planner = SumPlanner(places.sets, lambda ref: places.block(ref).axes)
        self.plans: dict[Node, Node] = {}
        self.runs: dict[Node, list[dict[str, tuple[str, str]]]] = {}
        self.addresses: dict[tuple[Node, bool], _Address] = {}

    def formula(self, node: Node, elements: Sequence[str] = ()) -> str:
        """Without the leading `=`."""
        bound = self.fixed | dict(zip(self.indices, elements, strict=True))
        try:
            text = self._write(node, bound, self.base)[0]
        except NotationError as error:
            raise NotationError(f"{error}, in {self.name} on {self.sheet}.") from None
        if len(text) >= LONGEST_FORMULA:
            raise LimitError(
                f"A formula for {self.name} on {self.sheet} would have {len(text):,} characters, "
                f"and Excel allows {LONGEST_FORMULA:,}. Use fewer sectors or regions."
            )
        return text

    def _write(self, node: Node, bound: _Bound, base: bool) -> _Piece:
        if isinstance(node, Ref):
            address = self.addresses.get((node, base))
            if address is None:
                block = self.places.block(node, base)
                address = _Address(node, block, self.sheet, self.indices)
                self.addresses[node, base] = address
            return address.text(bound), _ATOM
        if isinstance(node, Number):
            return node.text, _ATOM
        if isinstance(node, Text):
            return quoted(node.value), _ATOM
        name, args = node.name, node.args
        if name in _ARITHMETIC:
            left, right = self._write(args[0], bound, base), self._write(args[1], bound, base)
            level = _ARITHMETIC[name]
            first = _wrap(left, level + (name == "^"))
            return first + name + _wrap(right, level + (name != "+" or right[0][0] == "-")), level
        if name == "NEG":
            # Excel reads -x^2 as (-x)^2.
            return "-" + _wrap(self._write(args[0], bound, base), _ATOM), _ADD
        if name == "BASE":
            return self._write(args[0], bound, True)
        if name in _COMPARISONS or name == "in":
            return self._compare(node, bound, base)
        if name in ("IF", "AND", "OR", "NOT"):
            return self._logic(node, bound, base)
        if name in _FUNCTIONS:
            return _function(name, (self._write(arg, bound, base) for arg in args))
        if name in ("RANGES", "DOT", "MMULT", "EACH"):
            return self._planned_sum(node, bound, base)
        if name in ("SUM", "PROD", "SMIN", "SMAX", "ORD", "CARD"):
            return self._over_set(node, bound, base)
        raise NotationError(f"{name}() is not a function; indices go in square brackets")

    def _compare(self, node: Call, bound: _Bound, base: bool) -> _Piece:
        left, right = node.args
        first, second = _element(left, bound), _element(right, bound)
        if node.name == "in":
            if first is None or not isinstance(right, Ref) or right.name not in self.places.sets:
                raise NotationError("Write `index in SET`")
            return _truth(first in self.places.sets[right.name])
        compare = _COMPARISONS[node.name]
        if first is not None and second is not None and node.name in ("=", "<>"):
            return _truth(compare(first, second))
        a, b = (_wrap(self._write(side, bound, base), _ADD) for side in node.args)
        if a.isdigit() and b.isdigit():
            return _truth(compare(int(a), int(b)))
        return a + node.name + b, _COMPARE

    def _logic(self, node: Call, bound: _Bound, base: bool) -> _Piece:
        """Conditions on indices are settled here, so the branch not taken need not exist."""
        if node.name in ("AND", "OR"):
            decisive, idle = (_FALSE, _TRUE) if node.name == "AND" else (_TRUE, _FALSE)
            open_ones = []
            for arg in node.args:
                piece = self._write(arg, bound, base)
                if piece == decisive:
                    return piece
                if piece != idle:
                    open_ones.append(piece)
            if len(open_ones) > 1:
                return _function(node.name, open_ones)
            return open_ones[0] if open_ones else idle
        if len(node.args) != (3 if node.name == "IF" else 1):
            raise NotationError("Write IF(condition, then, otherwise) and NOT(condition)")
        condition = self._write(node.args[0], bound, base)
        if condition in (_TRUE, _FALSE):
            if node.name == "NOT":
                return _truth(condition == _FALSE)
            return self._write(node.args[1 if condition == _TRUE else 2], bound, base)
        branches = [self._write(arg, bound, base) for arg in node.args[1:]]
        return _function(node.name, [condition, *branches])

    def _over_set(self, node: Call, bound: _Bound, base: bool) -> _Piece:
        index = index_of(node, self.places.sets)
        elements = self.places.sets[index]
        if node.name == "CARD":
            return str(len(elements)), _ATOM
        if node.name == "ORD":
            if index not in bound:
                raise NotationError(f"The index {index} is not bound")
            return str(elements.index(str(bound[index])) + 1), _ATOM
        if node.name == "SUM":
            if node not in self.plans:
                self.plans[node] = self.planner.plan(node)
            return self._write(self.plans[node], bound, base)
        _require_free(index, bound)
        body = node.args[1]
        parts: Sequence[str | tuple[str, str]] = elements
        if self.planner.is_line(body, index):
            parts = self.planner.runs(body, index)
        pieces = [self._write(body, {**bound, index: part}, base) for part in parts]
        if not pieces:
            return ("1", _ATOM) if node.name == "PROD" else _ZERO
        if node.name == "PROD" and parts is elements:
            return "*".join(_wrap(piece, _MULTIPLY) for piece in pieces), _MULTIPLY
        whole = _function({"PROD": "PRODUCT", "SMIN": "MIN", "SMAX": "MAX"}[node.name], pieces)
        # SUMPRODUCT has arithmetic on ranges computed without array entry.
        return (
            whole
            if isinstance(body, Ref) or parts is elements
            else _function("SUMPRODUCT", [whole])
        )

    def _planned_sum(self, node: Call, bound: _Bound, base: bool) -> _Piece:
        count = 2 if node.name in ("DOT", "MMULT") else 1
        bodies = node.args[:count]
        indices = [arg.name for arg in node.args[count:] if isinstance(arg, Ref)]
        for index in indices:
            _require_free(index, bound)
        if node.name == "EACH":
            elements = self.places.sets[indices[0]]
            return _total(self._write(bodies[0], {**bound, indices[0]: e}, base) for e in elements)
        if node not in self.runs:
            runs = product(*(self.planner.runs(node, index) for index in indices))
            self.runs[node] = [dict(zip(indices, each, strict=True)) for each in runs]
        terms = []
        for spans in self.runs[node]:
            pieces = [self._write(body, {**bound, **spans}, base) for body in bodies]
            if all(first == last for first, last in spans.values()):
                both = "*".join(_wrap(piece, _MULTIPLY) for piece in pieces), _MULTIPLY
                terms.append(both if count == 2 else pieces[0])
            elif node.name == "MMULT":
                terms.append(_function("SUMPRODUCT", [_function("MMULT", pieces)]))
            else:
                plain = count == 1 and isinstance(bodies[0], Ref)
                terms.append(_function("SUM" if plain else "SUMPRODUCT", pieces))
        return _total(terms)


class _Address:
    """One reference, with all worked out that does not depend on the elements."""

    def __init__(self, ref: Ref, block: Placement, sheet: str, free: Sequence[str]) -> None:
        self.ref, self.block = ref, block
        self.prefix = "" if block.sheet == sheet else quote_sheet(block.sheet) + "!"
        self.places = [{element: i for i, element in enumerate(each)} for each in block.domain]
        self.strides = [prod(map(len, block.axes[k + 1 : -1])) for k in range(len(block.axes) - 1)]
        down, across = ref.indices[: len(self.strides)], ref.indices[len(self.strides) :]
        moves_across = bool(free) and across == (free[-1],)
        moves_down = any(index in free[:-1] for index in down)
        self.column_anchor = "" if moves_across else "$"
        self.row_anchor = "" if moves_down else "$"

    def text(self, bound: _Bound) -> str:
        try:
            parts = [bound[i] if isinstance(i, str) else i.value for i in self.ref.indices]
        except KeyError as error:
            raise NotationError(f"The index {error} of {self.ref.name} is not bound") from None
        if tuple not in map(type, parts):
            return self.prefix + self._cell(parts)
        first, last = (
            self._cell([part if isinstance(part, str) else part[end] for part in parts])
            for end in (0, 1)
        )
        return self.prefix + (first if first == last else f"{first}:{last}")

    def _cell(self, elements: Sequence[object]) -> str:
        row, column = self.block.top, self.block.left
        try:
            for k, stride in enumerate(self.strides):
                row += self.places[k][str(elements[k])] * stride
            if len(elements) > len(self.strides):
                column += self.places[-1][str(elements[-1])]
        except KeyError as error:
            raise NotationError(f"{self.ref.name} has no element {error}") from None
        return f"{self.column_anchor}{column_letters(column)}{self.row_anchor}{row}"


def _element(node: Node, bound: _Bound) -> str | None:
    if isinstance(node, Ref) and not node.indices and node.name in bound:
        return str(bound[node.name])
    return node.value if isinstance(node, Text) else None


def _require_free(index: str, bound: _Bound) -> None:
    if index in bound:
        raise NotationError(f"The index {index} is already in use; sum over an alias")


def _truth(value: bool) -> _Piece:
    return _TRUE if value else _FALSE


def _wrap(piece: _Piece, level: int) -> str:
    return piece[0] if piece[1] >= level else f"({piece[0]})"


def _function(name: str, args: Iterable[_Piece]) -> _Piece:
    return f"{name}({','.join(text for text, _ in args)})", _ATOM


def _total(terms: Iterable[_Piece]) -> _Piece:
    kept = [term for term in terms if term != _ZERO]
    if len(kept) < 2:
        return kept[0] if kept else _ZERO
    return "+".join(_wrap(term, _ADD) for term in kept), _ADD
