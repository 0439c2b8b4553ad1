"""Turn a tree in the notation into the formula of one cell."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import groupby, product

from pysolver.errors import LimitError
from workbook.builder.algebra.notation import (
    LOGICAL_FUNCTIONS,
    NEUTRAL,
    SHEET_FUNCTIONS,
    Call,
    Index,
    Node,
    NotationError,
    Number,
    Ref,
    Text,
    chained,
    mentions,
    quoted,
)
from workbook.builder.layout.placement import Address, Bound, Places
from workbook.builder.layout.sums import SumPlanner, index_of, term_by_term
from workbook.builder.layout.terms import TERMS, Terms

LONGEST_FORMULA = 8192
_LONGEST_SUM = 1000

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
_ON_RANGES = {"SUM": "SUM", "PROD": "PRODUCT", "SMIN": "MIN", "SMAX": "MAX"}

_Piece = tuple[str, int]
"""Formula text, and how tightly it binds."""
_LOGICAL = _ATOM + 2
"""It binds as an atom does, but gives a truth value."""
_TRUE, _FALSE, _ZERO, _ONE = ("TRUE", _LOGICAL), ("FALSE", _LOGICAL), ("0", _ATOM), ("1", _ATOM)
_ABSENT = ("0", _ATOM + 1)
"""An element that does not exist. It takes a product with it, and drops out of a sum."""
_Repeats = tuple[Callable[[Bound], Hashable], dict[Hashable, _Piece]]
"""What picks the elements that a part reads, and its text for each choice of them."""


class Translator:
    """Writes the cells of one block. `$` is set so that a formula can be filled over it."""

    def __init__(
        self,
        places: Places,
        terms: Terms,
        sheet: str,
        name: str,
        indices: Sequence[Index] = (),
        base: bool = False,
        fixed: Mapping[str, str] | None = None,
    ) -> None:
        """`indices` run over the block; `fixed` ones stand for one element throughout."""
        self.fixed = dict(fixed or {})
        self.places, self.terms, self.sheet, self.name = places, terms, sheet, name
        self.indices = [index if isinstance(index, str) else "" for index in indices]
        self.base = base
        self.longest_sum = _LONGEST_SUM
        """In characters. A longer one gets a helper cell for each term."""
        self.planner = SumPlanner(places)
        self.plans: dict[Node, Node] = {}
        self.runs: dict[Node, list[dict[str, tuple[str, str]]]] = {}
        self.addresses: dict[tuple[Node, bool], Address] = {}
        self._free: dict[Node, tuple[str, list[str]]] = {}
        self._sums: dict[Hashable, _Piece] = {}
        self._cell: Bound = {}
        self._repeats: tuple[dict[Node, _Repeats | None], ...] = {}, {}
        """For this run, and for the benchmark."""
        self._on_terms = self if sheet == TERMS else None

    def formula(self, node: Node, elements: Sequence[str] = ()) -> str:
        """Without the leading `=`."""
        self._cell = bound = self.fixed | dict(zip(self.indices, elements, strict=True))
        try:
            text = self._write(node, bound, self.base)[0]
        except NotationError as error:
            raise NotationError(f"{error}, in {self.name}.", error.at) from None
        if len(text) >= LONGEST_FORMULA:
            raise LimitError(
                f"A formula for {self.name} on {self.sheet} would have {len(text):,} characters, "
                f"and Excel allows {LONGEST_FORMULA:,}. Give parts of it a define of their own."
            )
        return text

    def _address(self, ref: Ref, base: bool) -> Address:
        address = self.addresses.get((ref, base))
        if address is None:
            address = Address(ref, self.places, base, self.sheet, self.indices)
            self.addresses[ref, base] = address
        return address

    def _write(self, node: Node, bound: Bound, base: bool) -> _Piece:
        if bound is self._cell:
            # A part that reads only some of a cell's indices is the same for many cells.
            known = self._repeats[base]
            if node not in known:
                read = [index for index in bound if mentions(node, index)]
                pick = operator.itemgetter(*read) if read else len
                known[node] = (pick, {}) if len(read) < len(bound) else None
            if repeats := known[node]:
                key, texts = repeats[0](bound), repeats[1]
                if key not in texts:
                    texts[key] = self._write(node, dict(bound), base)
                return texts[key]
        if isinstance(node, Ref):
            address = self._address(node, base)
            if address.is_relation:
                return _truth(address.exists(bound))
            text = address.text(bound)
            level = _LOGICAL if node.name in self.places.tests else _ATOM
            return (text, level) if text else _ABSENT
        if isinstance(node, Number):
            return node.text, _ATOM
        if isinstance(node, Text):
            return quoted(node.value), _ATOM
        name, args = node.name, node.args
        if name in _ARITHMETIC:
            left = self._write(args[0], bound, base)
            if left in (_ABSENT, _FALSE) and name in "*/":
                return _ABSENT
            return _arithmetic(name, left, self._write(args[1], bound, base))
        if name == "NEG":
            return _negated(self._write(args[0], bound, base))
        if name == "BASE":
            return self._write(args[0], bound, True)
        if name in _COMPARISONS or name == "in":
            return self._compare(node, bound, base)
        if name in ("IF", "AND", "OR", "NOT"):
            return self._logic(node, bound, base)
        if name in SHEET_FUNCTIONS:
            pieces = [self._write(arg, bound, base) for arg in args]
            return _function(name, [*map(_as_number, pieces)] if name in ("MIN", "MAX") else pieces)
        if name in ("RANGES", "DOT", "MMULT", "EACH"):
            return self._planned_sum(node, bound, base)
        if name in (*NEUTRAL, "ORD", "CARD"):
            return self._over_set(node, bound, base)
        if len(args) == 1 and isinstance(args[0], Ref) and name in ("EXISTS", "NAMED"):
            if name == "NAMED":
                return args[0].name, _ATOM
            return _truth(self._address(args[0], False).exists(bound))
        raise NotationError(f"{name}() is not a function; indices go in square brackets", node.at)

    def _compare(self, node: Call, bound: Bound, base: bool) -> _Piece:
        left, right = node.args
        first, second = _element(left, bound), _element(right, bound)
        if node.name == "in":
            if first is None or not isinstance(right, Ref) or right.name not in self.places.sets:
                raise NotationError("Write `index in SET`", node.at)
            return _truth(first in self.places.sets[right.name])
        compare = _COMPARISONS[node.name]
        if first is not None and second is not None and node.name in ("=", "<>"):
            return _truth(compare(first, second))
        a, b = (_wrap(_as_number(self._write(side, bound, base)), _ADD) for side in node.args)
        if a.isdigit() and b.isdigit():
            return _truth(compare(int(a), int(b)))
        return a + node.name + b, _COMPARE

    def _test(self, node: Node, bound: Bound, base: bool) -> _Piece:
        piece = self._write(node, bound, base)
        return _FALSE if piece == _ABSENT else piece

    def _logic(self, node: Call, bound: Bound, base: bool) -> _Piece:
        """Conditions on indices are settled here, so the branch not taken need not exist."""
        if node.name in ("AND", "OR"):
            decisive, idle = (_FALSE, _TRUE) if node.name == "AND" else (_TRUE, _FALSE)
            open_ones = []
            for arg in node.args:
                piece = self._test(arg, bound, base)
                if piece == decisive:
                    return piece
                if piece != idle:
                    open_ones.append(piece)
            if len(open_ones) > 1 or not all(map(_is_truth, open_ones)):
                return _function(node.name, open_ones)
            return open_ones[0] if open_ones else idle
        if len(node.args) != (3 if node.name == "IF" else 1):
            raise NotationError("Write IF(condition, then, otherwise) and NOT(condition)", node.at)
        condition = self._test(node.args[0], bound, base)
        if condition in (_TRUE, _FALSE):
            if node.name == "NOT":
                return _truth(condition == _FALSE)
            return self._write(node.args[1 if condition == _TRUE else 2], bound, base)
        branches = [self._write(arg, bound, base) for arg in node.args[1:]]
        if _ABSENT in branches and set(branches) <= {_ABSENT, _ZERO}:
            return _ABSENT
        return _function(node.name, [condition, *branches])

    def _over_set(self, node: Call, bound: Bound, base: bool) -> _Piece:
        index = index_of(node, self.places.sets)
        elements = self.places.sets[index]
        if node.name == "CARD":
            return str(len(elements)), _ATOM
        if node.name == "ORD":
            if index not in bound:
                raise NotationError(f"The index {index} is not bound", node.at)
            return str(elements.index(str(bound[index])) + 1), _ATOM
        if node.name == "SUM":
            if node not in self.plans:
                self.plans[node] = self.planner.plan(node)
            return self._write(self.plans[node], bound, base)
        _require_free(index, bound)
        return self._term_by_term(node.name, node.args[1], index, bound, base)

    def _planned_sum(self, node: Call, bound: Bound, base: bool) -> _Piece:
        count = 2 if node.name in ("DOT", "MMULT") else 1
        bodies = node.args[:count]
        indices = [arg.name for arg in node.args[count:] if isinstance(arg, Ref)]
        for index in indices:
            _require_free(index, bound)
        if node.name == "EACH":
            return self._term_by_term("SUM", bodies[0], indices[0], bound, base)
        if node not in self.runs:
            runs = product(*(self.planner.runs(node, index) for index in indices))
            self.runs[node] = [
                {index: (run[0], run[-1]) for index, run in zip(indices, each, strict=True)}
                for each in runs
            ]
        terms = []
        for spans in self.runs[node]:
            own = {**bound, **spans}
            pieces = [self._write(body, own, base) for body in bodies]
            if _ABSENT in pieces:
                continue
            if not all(self._runs_over(b, each, own, base) for b in bodies for each in indices):
                return self._write(term_by_term(chained("*", bodies), indices), bound, base)
            if all(first == last for first, last in spans.values()):
                terms.append(_arithmetic("*", *pieces) if count == 2 else pieces[0])
            elif node.name == "MMULT":
                terms.append(_function("SUMPRODUCT", [_function("MMULT", pieces)]))
            elif node.name == "DOT":
                terms.append(_function("SUMPRODUCT", pieces))
            else:
                terms.append(_on_range("SUM", bodies[0], pieces[0]))
        return _joined("SUM", [term for term in terms if term != _ZERO])

    def _runs_over(self, node: Node, index: str, bound: Bound, base: bool) -> bool:
        """`1 + X[I]` has no range left where no `X` exists, and would be counted just once."""
        if not isinstance(node, Call) or self.planner.is_product(node, index):
            return True
        if node.name == "^" and self._write(node, bound, base) == _ONE:
            return False
        return any(
            mentions(arg, index)
            and self._write(arg, bound, base) != _ABSENT
            and self._runs_over(arg, index, bound, base)
            for arg in node.args
        )

    def _term_by_term(self, name: str, body: Node, index: str, bound: Bound, base: bool) -> _Piece:
        if body not in self._free:
            self._free[body] = repr(body), [each for each in bound if mentions(body, each)]
        text, free = self._free[body]
        key = name, text, index, base, *(bound.get(each) for each in free)
        if key not in self._sums:
            self._sums[key] = self._written_out(key, name, body, index, bound, base)
        return self._sums[key]

    def _written_out(
        self, key: Hashable, name: str, body: Node, index: str, bound: Bound, base: bool
    ) -> _Piece:
        area = self.terms.known.get(key)
        if area is None:
            pieces, length = [], 0
            for piece in self._terms(name, body, index, bound, base):
                pieces.append(piece)
                length += len(piece[0]) + 3
                if length > self.longest_sum and len(pieces) > 1:
                    break
            else:
                return _joined(name, pieces)
            helper = self._on_terms = self._on_terms or Translator(
                self.places, self.terms, TERMS, self.name
            )
            formulas = [
                _as_number(each)[0] for each in helper._terms(name, body, index, bound, base)
            ]
            elements = ",".join(str(each) for each in bound.values())
            area = self.terms.add(key, f"For a sum in {self.name} {elements}".strip(), formulas)
        place = area.local("$") if self.sheet == TERMS else area.absolute()
        return f"{_ON_RANGES[name]}({place})", _ATOM

    def _terms(
        self, name: str, body: Node, index: str, bound: Bound, base: bool
    ) -> Iterator[_Piece]:
        """Neighbours that all count, and whose cells all exist, go together as one range."""
        line = self.planner.line(name, body, index)
        idle = _ABSENT, (NEUTRAL[name].text, _ATOM), _FALSE if name == "SUM" else _ABSENT
        own: dict[str, str | tuple[str, str]] = dict(bound)

        def is_whole(element: str) -> bool:
            own[index] = element
            if line.gate and self._write(line.gate, own, base) != _TRUE:
                return False
            return all(self._address(ref, False).exists(own) for ref in line.sparse)

        power = line.term if name == "PROD" and isinstance(line.term, Call) else None

        def term(element: str) -> _Piece:
            """A product passes over the power of an element that does not exist, too."""
            at = own | {index: element}
            piece = self._write(body, at, base)
            is_power = power and power.name == "^" and "0^" in piece[0]
            is_idle = power and is_power and self._write(power.args[0], at, base) == _ABSENT
            return _ABSENT if is_idle else piece

        for run in line.runs:
            for is_range, group in groupby(run, is_whole) if len(run) > 1 else [(False, run)]:
                elements = list(group)
                own[index] = elements[0], elements[-1]
                if is_range and len(elements) > 1 and self._runs_over(line.term, index, own, base):
                    pieces = [_on_range(name, line.term, self._write(line.term, own, base))]
                else:
                    pieces = list(map(term, elements))
                yield from (piece for piece in pieces if piece not in idle)


def _element(node: Node, bound: Bound) -> str | None:
    if isinstance(node, Ref) and not node.indices and node.name in bound:
        return str(bound[node.name])
    return node.value if isinstance(node, Text) else None


def _require_free(index: str, bound: Bound) -> None:
    if index in bound:
        raise NotationError(f"The index {index} is already in use; sum over an alias")


def _truth(value: bool) -> _Piece:
    return _TRUE if value else _FALSE


def _wrap(piece: _Piece, level: int) -> str:
    return piece[0] if piece[1] >= level else f"({piece[0]})"


def _function(name: str, args: Sequence[_Piece]) -> _Piece:
    results = args[-2:] if name in ("IF", "IFERROR") else ()
    is_truth = name in LOGICAL_FUNCTIONS or any(map(_is_truth, results))
    return f"{name}({','.join(text for text, _ in args)})", _LOGICAL if is_truth else _ATOM


def _negated(piece: _Piece) -> _Piece:
    # Excel reads -x^2 as (-x)^2.
    return piece if piece == _ABSENT else ("-" + _wrap(piece, _ATOM), _ADD)


def _arithmetic(name: str, left: _Piece, right: _Piece) -> _Piece:
    if right == _ABSENT and name != "/":
        return {"*": _ABSENT, "^": _ONE}.get(name, left)
    if left == _ABSENT and name in "+-":
        return right if name == "+" else _negated(right)
    level = _ARITHMETIC[name]
    first = _wrap(left, level + (name == "^"))
    return first + name + _wrap(right, level + (name != "+" or right[0][0] == "-")), level


def _is_truth(piece: _Piece) -> bool:
    return piece[1] in (_COMPARE, _LOGICAL)


def _as_number(piece: _Piece) -> _Piece:
    """In a sheet, ranges pass over truth values, and FALSE is greater than any number."""
    if not _is_truth(piece):
        return piece
    return {_TRUE: _ONE, _FALSE: _ZERO}.get(piece) or _arithmetic("*", _ONE, piece)


def _on_range(name: str, term: Node, piece: _Piece) -> _Piece:
    if piece == _ABSENT:
        return piece
    if isinstance(term, Ref) and not _is_truth(piece):
        return _function(_ON_RANGES[name], [piece])
    piece = _as_number(piece)
    # SUMPRODUCT has arithmetic on ranges computed without array entry.
    return _function(
        "SUMPRODUCT", [piece if name == "SUM" else _function(_ON_RANGES[name], [piece])]
    )


def _joined(name: str, terms: Sequence[_Piece]) -> _Piece:
    if len(terms) < 2:
        return _as_number(terms[0]) if terms else _ONE if name == "PROD" else _ABSENT
    if name == "SUM":
        return "+".join(_wrap(term, _ADD) for term in terms), _ADD
    if name == "PROD":
        return "*".join(_wrap(term, _MULTIPLY) for term in terms), _MULTIPLY
    return _function(_ON_RANGES[name], terms)
