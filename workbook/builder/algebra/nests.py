"""One row for a CES, CET, Cobb-Douglas or Leontief nest: its price index and its demands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from workbook.builder.algebra.macros import substitute
from workbook.builder.algebra.notation import (
    ONE,
    ZERO,
    Node,
    NotationError,
    Ref,
    Shift,
    call,
    chained,
)
from workbook.builder.algebra.parser import Parser, parse

_FORM = (
    "Write a nest as  CES(SIGMA) of Y: L at W worth L0, K at R worth K0.  The other forms are "
    "CET(SIGMA), COBB-DOUGLAS and LEONTIEF."
)
_TOTAL = parse("BASE(w)")
_LINEAR = parse("IF(BASE(w) = 0, 0, BASE(w)*p/BASE(p))")
_LOGARITHM = parse("IF(BASE(w) = 0, 0, BASE(w)*LN(p/BASE(p)))")
_POWER = parse("IF(BASE(w) = 0, 0, BASE(w)*(p/BASE(p))^(1-e))")
_INDICES = {
    "LEONTIEF": parse("IF(total = 0, 1, linear/total)"),
    "COBB-DOUGLAS": parse("IF(total = 0, 1, EXP(logarithms/total))"),
    "CES": parse(
        "IF(total = 0, 1, IF(ABS(e-1) < 1e-6, EXP(logarithms/total), (powers/total)^(1/(1-e))))"
    ),
    "CET": parse("IF(total = 0, 1, (powers/total)^(1/(1-e)))"),
}
_BENCHMARK = parse("IF(BASE(w) = 0, 0, BASE(w/p))")
_FIXED = parse("IF(BASE(w) = 0, 0, BASE(w/p)*q/BASE(q))")
_SHARE = parse("IF(BASE(w) = 0, 0, BASE(w)*q/BASE(q)*index/p)")
_DEMAND = parse("IF(BASE(w) = 0, 0, BASE(w/p)*q/BASE(q)*IF(e = 0, 1, (index*BASE(p)/p)^e))")


@dataclass(frozen=True)
class Input:
    demand: Ref
    price: Node
    worth: Node
    where: Node | None


@dataclass(frozen=True)
class Nest:
    form: str
    """CES, CET, COBB-DOUGLAS or LEONTIEF."""
    elasticity: Node
    """Of substitution, and so negated for a CET."""
    quantity: Node
    inputs: tuple[Input, ...]

    def price_index(self, own: Sequence[str], gates: Sequence[Node | None]) -> Node:
        """`own` are the nest's indices. Each input counts only where its gate holds."""

        def added(template: Node) -> Node:
            terms = []
            for each, gate in zip(self.inputs, gates, strict=True):
                term = self._filled(template, each)
                term = call("IF", gate, term, ZERO) if gate else term
                for index in dict.fromkeys(reversed(each.demand.indices)):
                    if isinstance(index, str) and index not in own:
                        term = call("SUM", Ref(index), term)
                terms.append(term)
            return chained("+", terms)

        sums = {"total": _TOTAL, "linear": _LINEAR, "logarithms": _LOGARITHM, "powers": _POWER}
        values = {name: added(template) for name, template in sums.items()}
        return substitute(_INDICES[self.form], values | {"e": self.elasticity})

    def demand(self, each: Input, index: Node) -> Node:
        """`index` is the bundle's price over its benchmark."""
        template = {"LEONTIEF": _FIXED, "COBB-DOUGLAS": _SHARE}.get(self.form, _DEMAND)
        return self._filled(template, each, index)

    def benchmark(self, each: Input) -> Node:
        return self._filled(_BENCHMARK, each)

    def _filled(self, template: Node, each: Input, index: Node = ONE) -> Node:
        own = {"w": each.worth, "p": each.price, "index": index}
        return substitute(template, own | {"e": self.elasticity, "q": self.quantity})


def parse_nest(text: str) -> Nest:
    parser = Parser(text)

    def word(wanted: str) -> None:
        if parser.token.upper() != wanted.upper():
            raise NotationError(f"Expected {wanted!r}. {_FORM}", parser.at)
        parser.advance()

    start, form = parser.at, parser.advance().upper()
    elasticity: Node = ZERO
    if form == "COBB":
        parser.take("-")
        word("DOUGLAS")
        form, elasticity = "COBB-DOUGLAS", ONE
    elif form in ("CES", "CET"):
        word("(")
        elasticity = parser.terms() if form == "CES" else call("NEG", parser.terms())
        word(")")
    elif form != "LEONTIEF":
        raise NotationError(_FORM, start)
    word("of")
    quantity = parser.terms()
    inputs: list[Input] = []
    word(":")
    while parser.token or not inputs:
        start, demand = parser.at, parser.atom()
        if not isinstance(demand, Ref) or any(isinstance(i, Shift) for i in demand.indices):
            raise NotationError(f"Expected the name of a demand. {_FORM}", start)
        word("at")
        price = parser.terms()
        word("worth")
        worth = parser.terms()
        inputs.append(
            Input(demand, price, worth, parser.comparison() if parser.take("where") else None)
        )
        if not parser.take(",", ";") and not parser.starts_line():
            parser.expect("")
    return Nest(form, elasticity, quantity, tuple(inputs))
