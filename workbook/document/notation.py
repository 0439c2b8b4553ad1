"""The trees of Algebra's notation as parts, with their abbreviations as they are or written out."""

from __future__ import annotations

from collections.abc import Collection

from pysolver.explaining.parts import OVER, Kind, Part, call, words
from workbook.builder.algebra import declarations, notation
from workbook.builder.algebra.macros import BUILT_IN, KNOWN, Macro, substitute
from workbook.builder.algebra.notation import ZERO, Call, Index, Node, Number, Ref, Shift, Text
from workbook.builder.algebra.parser import parse
from workbook.builder.algebra.program import Program

_OVER = {"SUM": OVER["+"], "PROD": OVER["*"], "SMIN": OVER["MIN"], "SMAX": OVER["MAX"]}
# As a paper gives them: without the guards that the cells have for zero shares and the limit.
_CES, _CES_TERM, _CES_LIMIT = map(parse, ("total^(1/(1-e))", "s*x^(1-e)", "x^s"))
_PLAIN_FORMS = {
    "CESSUM": Macro(("i", "e", "s", "x"), parse("SUM(i, s*x^(1-e))^(1/(1-e))")),
    "RATIO": BUILT_IN["RATIO"],
}
_TESTS = {"IF": slice(1), "|": slice(1, 2), **dict.fromkeys(("AND", "OR", "NOT"), slice(None))}
"""Which of their arguments are conditions."""
_MOVING = (declarations.Kind.VARIABLE, declarations.Kind.DEFINED, declarations.Kind.INDICATOR)


class Notation:
    def __init__(self, program: Program) -> None:
        self._program, self._macros = program, _PLAIN_FORMS | program.macros
        symbols = program.symbols.values()
        self.moving = {each.name for each in symbols if each.kind in _MOVING}
        self._shocked = {each.name for each in symbols if each.shock and not each.codes}
        self.openers = frozenset({*self._macros, "CES", "CET", "COBB-DOUGLAS", "LEONTIEF"})

    def opened(self, node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        name, args = self._name(node), [self.opened(arg) for arg in node.args]
        if name == "CES":
            return _ces(args)
        if macro := self._macros.get(name):
            return substitute(
                self.opened(macro.body), dict(zip(macro.arguments, args, strict=True))
            )
        return Call(name, tuple(args))

    def part(self, node: Node, barred: Collection[str] = ()) -> Part:
        """The symbols in `barred` are read at the benchmark."""
        if isinstance(node, Number):
            return Part(Kind.NUMBER, node.text)
        if isinstance(node, Text):
            return Part(Kind.TEXT, node.value)
        if isinstance(node, Ref):
            return self._symbol(node, node.name in barred)
        name = self._name(node)
        if name == "BASE":
            return self.part(node.args[0], self.moving | self._shocked)
        args = [self.part(arg, barred) for arg in node.args]
        for place in range(len(args))[_TESTS.get(name, slice(0))]:
            args[place] = self.as_test(args[place])
        if name == "-":
            return call("+", args[0], _negated(args[1]))
        if name == "NEG":
            return _negated(args[0])
        if name == "*":
            return call("*", *(f for arg in args for f in (arg.args if arg.calls("*") else [arg])))
        is_gated = name == "SUM" and args[1].calls("IF") and args[1].args[2] == self.part(ZERO)
        if is_gated and not args[0].calls("WHERE"):
            args = [call("WHERE", args[0], args[1].args[0]), args[1].args[1]]
        if name == "NAMED":
            return Part(Kind.KEY, args[0].text, address=args[0].text)
        return call("WHERE" if name == "|" else _OVER.get(name, name), *args)

    def as_test(self, part: Part) -> Part:
        """A set of tuples is tested for a member."""
        if part.kind is not Kind.KEY or part.text not in self._program.relations:
            return part
        member = call("TUPLE", *part.args) if part.args[1:] else part.args[0]
        return call("in", member, Part(Kind.INDEX, part.text))

    def _name(self, node: Call) -> str:
        is_ours = node.name not in self._program.macros and node.name.upper() in KNOWN
        return node.name.upper() if is_ours else node.name

    def _symbol(self, ref: Ref, is_barred: bool) -> Part:
        if ref.name in self._program.sets and not ref.indices:
            return Part(Kind.INDEX, ref.name)
        sheet, address = "VarBase" if is_barred else "", ref.name
        if ref.name not in self._program.symbols:
            address = ""
        return Part(Kind.KEY, ref.name, tuple(map(self._index, ref.indices)), sheet, address)

    def _index(self, index: Index) -> Part:
        if isinstance(index, Text):
            looks_like_set = index.value in self._program.sets
            return Part(Kind.TEXT, index.value) if looks_like_set else words(index.value)
        if not isinstance(index, Shift):
            return Part(Kind.INDEX, index)
        own, steps = self._index(index.name), Part(Kind.NUMBER, str(abs(index.by)))
        if index.wraps:
            return call("⊖" if index.by < 0 else "⊕", own, steps)
        return call("+", own, call("NEG", steps) if index.by < 0 else steps)


def unguarded(node: Node) -> Node:
    """A nest's formula in its general case. The guards are the IFs that nobody typed."""
    if not isinstance(node, Call):
        return node
    if node.name == "IF" and node.at is None and node.args[2] is not ZERO:
        return unguarded(node.args[2])
    return Call(node.name, tuple(map(unguarded, node.args)), node.at)


def _ces(args: list[Node]) -> Node:
    inputs = [{"e": args[0], "s": s, "x": x} for s, x in zip(args[1::2], args[2::2], strict=True)]
    if isinstance(args[0], Number) and float(args[0].text) == 1:
        return notation.chained("*", [substitute(_CES_LIMIT, each) for each in inputs])
    total = notation.chained("+", [substitute(_CES_TERM, each) for each in inputs])
    return substitute(_CES, {"e": args[0], "total": total})


def _negated(part: Part) -> Part:
    return part.args[0] if part.calls("NEG") else call("NEG", part)
