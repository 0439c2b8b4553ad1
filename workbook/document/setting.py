"""Set a formula as mathematics, with fractions, powers, sums and cases."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from pysolver.explaining.parts import COMPARISONS, NOW, OVER, Kind, Part, call, chosen, options
from pysolver.explaining.writing import ATOM, JOINING, POWER, PRODUCT, RELATION, SUM, strength
from workbook.document.boxes import NOTHING, Box, fenced, parted, row, scripts, sign
from workbook.document.contents import BENCHMARK_SHEETS
from workbook.document.symbols import Look, looks

_SIGNS = {"<>": "≠", "<=": "≤", ">=": "≥", "in": "∈", "*": "·"}
_BIG = dict(zip(OVER.values(), ("∑", "∏", "min", "max"), strict=True))
_LOWER_CASE = {"MIN", "MAX", "EXP", "LN", "LOG", "SIN", "COS", "TAN", "SIGN", "ORD", "CARD"}
_LOGIC = RELATION - 1
_NO_CASE = (call("NA"), call("=", call("NA"), call("NA")))
"""What a list of cases gives when none of them applies."""
_MINUS = sign("−")


class Setter:
    def __init__(self, formulas: Iterable[Part], openers: Collection[str] = ()) -> None:
        """`formulas` are all that will stand together. `openers` name the abbreviations."""
        self._looks = looks({p.text for f in formulas for p in f.walk() if p.kind is Kind.KEY})
        self._openers = openers
        self._is_small = False
        self._is_taken = True

    def set(self, part: Part, least: int = _LOGIC) -> Box:
        """In brackets unless it holds together at least so tightly."""
        box = self._bare(part)
        if box.shape == "cases" and least > JOINING:
            return replace(box, text="closed")
        return box if self._strength(part) >= least else fenced(box)

    def _strength(self, part: Part) -> int:
        if part.calls("AND", "OR", "NOT", "ALL", "WHERE"):
            return _LOGIC
        if _is_choice(part):
            return JOINING
        if part.calls(*_BIG) or (part.kind is Kind.NUMBER and "e" in part.text.lower()):
            return PRODUCT
        return POWER if part.calls("/") and not self._is_small else strength(part)

    def _small(self, parts: Iterable[Part]) -> list[Box]:
        """In a script or a fraction, a fraction is written on one line."""
        before, self._is_small = self._is_small, True
        boxes = [self.set(part) for part in parts]
        self._is_small = before
        return boxes

    def _bare(self, part: Part) -> Box:
        match part.kind:
            case Kind.NUMBER:
                return _number(part.text)
            case Kind.KEY:
                return self._key(part)
            case Kind.INDEX:
                return Box("name", part.text)
            case Kind.CALL:
                return self._cases(part) if _is_choice(part) else self._operation(part)
        if part.kind is Kind.TEXT:
            return Box("upright", f"“{part.text}”")
        return Box("upright", part.text)

    def _key(self, key: Part, exponent: Box = NOTHING) -> Box:
        look = self._looks.get(key.text) or Look(key.text)
        base, above = Box("name", look.letters), look.above
        if key.sheet.casefold() in BENCHMARK_SHEETS:
            base = Box("bar", parts=(base,))
        elif key.sheet:
            above = f"{above} {key.sheet}".strip()
        below = parted([*(Box("upright", t) for t in look.below), *self._small(key.args)], ",")
        box = scripts(base, below, Box("upright", above) if above else exponent)
        box = Box("link", key.address, (box,)) if key.address else box
        return scripts(fenced(box), above=exponent) if above and exponent != NOTHING else box

    def _operation(self, part: Part) -> Box:
        name, args = part.text, part.args
        if name == "+":
            return row(self.set(args[0], SUM), *(box for t in args[1:] for box in self._term(t)))
        if name == "NEG":
            return row(*self._term(part))
        if name == "*":
            return self._product(args)
        if name == "/" and self._is_small:
            return row(self.set(args[0], PRODUCT), sign("/"), self.set(args[1], POWER))
        if name == "/":
            sides = (call("*", *each) if each[1:] else each[0] for each in _over_one_line(part))
            return Box("fraction", parts=tuple(self._small(sides)))
        if name == "^":
            (exponent,) = self._small(args[1:])
            if args[0].kind is Kind.KEY:
                return self._key(args[0], exponent)
            return scripts(self.set(args[0], ATOM), above=exponent)
        if name in _BIG:
            operator = Box("sign" if len(_BIG[name]) == 1 else "upright", _BIG[name])
            under = Box("under", parts=(operator, *self._small(args[:1])))
            return row(under, self.set(args[1], PRODUCT))
        return self._relation(part) or self._function(part)

    def _term(self, term: Part) -> tuple[Box, Box]:
        if term.calls("NEG"):
            return _MINUS, self.set(term.args[0], PRODUCT)
        return sign("+"), self.set(term, PRODUCT)

    def _product(self, factors: tuple[Part, ...]) -> Box:
        """A sum over a set, or a slash, could be read to reach over the factors after it."""
        *leading, last = factors
        boxes = [self.set(each, POWER if _ends_open(each) else PRODUCT) for each in leading]
        return parted([*boxes, self.set(last, PRODUCT)], _SIGNS["*"])

    def _relation(self, part: Part) -> Box | None:
        name, args = part.text, part.args
        if name == "=" and args[0].calls("MIN") and len(args[0].args) == 2 and args[1].text == "0":
            first, second = (self.set(arg, SUM) for arg in args[0].args)
            zero = Box("number", "0")
            return row(zero, sign("≤"), first, sign("⊥"), second, sign("≥"), zero)
        if name in (*COMPARISONS, "in", "&"):
            sides = [*(self.set(arg, SUM) for arg in args[:-1]), self.set(args[-1], JOINING)]
            return parted(sides, _SIGNS.get(name, name))
        if name == "AND" and args and _is_chain(args):
            links = ((sign(_SIGNS.get(a.text, a.text)), self.set(a.args[1], SUM)) for a in args)
            return row(self.set(args[0].args[0], SUM), *(box for link in links for box in link))
        if name == "OR" and args[1:] and all(_tests_the_same(args[0], arg) for arg in args):
            values = call("SET", *(arg.args[1] for arg in args))
            return self.set(call("in", args[0].args[0], values))
        if name in ("AND", "OR"):
            return parted((self.set(arg, RELATION) for arg in args), name.lower())
        if name == "NOT" and len(args) == 1:
            return row(sign("not"), self.set(args[0], ATOM))
        if name in ("at", "of", "⊖", "⊕"):
            return parted((self.set(arg, SUM) for arg in args), name)
        if name in ("maximise", "minimise"):
            return row(sign(name), self.set(args[0]))
        if name == "WHERE":
            return parted(map(self.set, args), ":")
        if name == "ALL" and len(args) == 2:
            return row(self.set(args[1], RELATION), sign("for all"), self.set(args[0]))
        return None

    def _function(self, part: Part) -> Box:
        name, listed = part.text, parted(map(self.set, part.args), ",")
        if name in ("ABS", "SET", "TUPLE"):
            return fenced(listed, {"ABS": "||", "SET": "{}", "TUPLE": "()"}[name])
        if name == "SQRT":
            return Box("root", parts=(listed,))
        if name == "%":
            return row(self.set(part.args[0], ATOM), Box("upright", "%"))
        if name == "PI" and not part.args:
            return Box("name", "π")
        title = Box("upright", name.lower() if name in _LOWER_CASE else name)
        return row(
            Box("opener", parts=(title,)) if name in self._openers else title, fenced(listed)
        )

    def _cases(self, part: Part) -> Box:
        cases, outer = [], self._is_taken
        for condition, value, is_taken in _alternatives(part, outer):
            self._is_taken = is_taken
            test = row(sign("if"), self.set(condition)) if condition else sign("otherwise")
            cases.append(Box("case", "taken" if is_taken else "", (self.set(value), test)))
        self._is_taken = outer
        return Box("cases", parts=tuple(cases))


def _is_choice(part: Part) -> bool:
    return bool(options(part)) and not part.calls("IFERROR", "IFNA")


def _alternatives(choice: Part, is_taken: bool) -> Iterator[tuple[Part | None, Part, bool]]:
    """A choice in the last place goes on with the same list."""
    taken = chosen(choice, NOW) if is_taken else None
    for place, (condition, value) in enumerate(options(choice)):
        if condition is None and _is_choice(value):
            yield from _alternatives(value, place == taken)
        elif condition or place == taken or value not in _NO_CASE:
            yield condition, value, place == taken


def _over_one_line(part: Part) -> tuple[list[Part], list[Part]]:
    """The factors above and below the line, as of `a/b*c/d`."""
    if part.calls("/"):
        (above, below), divisor = _over_one_line(part.args[0]), part.args[1]
        return above, [*below, *(divisor.args if divisor.calls("*") else [divisor])]
    if not part.calls("*"):
        return [part], []
    pairs = [_over_one_line(factor) for factor in part.args]
    return [a for above, _ in pairs for a in above], [b for _, below in pairs for b in below]


def _ends_open(part: Part) -> bool:
    return part.calls(*_BIG, "/") or (part.calls("*") and _ends_open(part.args[-1]))


def _tests_the_same(first: Part, test: Part) -> bool:
    return test.calls("=") and first.calls("=") and test.args[0] == first.args[0]


def _is_chain(tests: tuple[Part, ...]) -> bool:
    """As in 0 < x < 1."""
    are_ordered = all(test.calls("<", "<=") for test in tests)
    return are_ordered and all(a.args[1] == b.args[0] for a, b in pairwise(tests))


def _number(text: str) -> Box:
    digits, _, exponent = text.lower().partition("e")
    if not exponent:
        return Box("number", digits)
    power = scripts(Box("number", "10"), above=Box("number", str(int(exponent)).replace("-", "−")))
    return power if digits == "1" else row(Box("number", digits), sign("×"), power)
