"""A formula as a person reads it. Cells and a model's algebra both come to this tree."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from pysolver.book.snapshot import ErrorValue, Value

Levels = tuple[Value | None, Value | None]
"""The benchmark and the present value; None where there is none."""

BENCHMARK, NOW = 0, 1
FEW = 6
"""Up to this many like terms are written out."""
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
OVER = {"+": "SUM OVER", "*": "PROD OVER", "MIN": "MIN OVER", "MAX": "MAX OVER"}
"""Their two arguments are what the index runs over, and the body."""


class Kind(Enum):
    NUMBER = auto()
    TEXT = auto()
    """What a formula has in quotes."""
    WORDS = auto()
    """Shown as they are: an element, an error value, or a remark."""
    INDEX = auto()
    KEY = auto()
    """Its arguments are its indices."""
    CALL = auto()
    """A function or an operator. `+` and `*` take any number, and a subtracted term is a NEG."""


@dataclass(frozen=True)
class Part:
    kind: Kind
    text: str
    args: tuple[Part, ...] = ()
    sheet: str = ""
    """Of a key that by itself would mean a cell on another sheet."""
    address: str = field(default="", compare=False)
    """Of a key: what to ask for to have it explained."""
    levels: Levels = field(default=(None, None), compare=False)

    def calls(self, *names: str) -> bool:
        return self.kind is Kind.CALL and self.text in names

    def having(self, args: Iterable[Part]) -> Part:
        """With other arguments. A sum among a few terms gives its own; among many it is one."""
        args = tuple(args)
        if self.calls("+") and len(args) <= FEW:
            args = tuple(term for arg in args for term in (arg.args if arg.calls("+") else [arg]))
        return replace(self, args=args)

    def at(self, levels: Levels) -> Part:
        return replace(self, levels=levels)

    def walk(self) -> Iterator[Part]:
        waiting = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting += reversed(part.args)


def words(text: str) -> Part:
    return Part(Kind.WORDS, text)


def call(name: str, *args: Part) -> Part:
    return Part(Kind.CALL, name).having(args)


def constant(value: Value | None) -> Part:
    if isinstance(value, float):
        part = Part(Kind.NUMBER, f"{abs(value):.15g}", levels=(abs(value), abs(value)))
        return computed("NEG", part) if value < 0 else part
    if isinstance(value, str):
        return Part(Kind.TEXT, value, levels=(value, value))
    return words("" if value is None else str(value).upper()).at((value, value))


def computed(name: str, *args: Part) -> Part:
    """A step that the formula has no piece for, such as one product of a SUMPRODUCT."""
    benchmark, now = (_result(name, [arg.levels[when] for arg in args]) for when in (0, 1))
    return call(name, *args).at((benchmark, now))


def _result(name: str, values: list[Value | None]) -> Value | None:
    if error := next((each for each in values if isinstance(each, ErrorValue)), None):
        return error
    if name == "=" and None not in values:
        first, second = (each.casefold() if isinstance(each, str) else each for each in values)
        return first == second
    numbers = [float(each) for each in values if isinstance(each, float | bool)]
    if len(numbers) < len(values):
        return None
    if name == "/":
        return numbers[0] / numbers[1] if numbers[1] else ErrorValue.DIV0
    results = {"+": sum(numbers), "*": math.prod(numbers), "NEG": -numbers[0]}
    return (results | {"MIN": min(numbers), "MAX": max(numbers)}).get(name)


def options(part: Part) -> list[tuple[Part | None, Part]]:
    """Of a choice, each condition with what it gives; the last may have none. Else nothing."""
    args = part.args
    if part.calls("IF") and len(args) in (2, 3):
        return [(args[0], args[1]), (None, args[2] if args[2:] else constant(False))]
    if part.calls("IFS"):
        return list(zip(args[::2], args[1::2], strict=False))
    if part.calls("CHOOSE") and args:
        whole = [float(int(v)) if isinstance(v, float) else v for v in args[0].levels]
        position = args[0].at((whole[0], whole[1]))
        numbered = enumerate(args[1:], 1)
        return [(computed("=", position, constant(float(n))), arg) for n, arg in numbered]
    if part.calls("SWITCH") and args:
        pairs = zip(args[1::2], args[2::2], strict=False)
        tested: list[tuple[Part | None, Part]] = [(computed("=", args[0], a), b) for a, b in pairs]
        return tested if len(args) % 2 else [*tested, (None, args[-1])]
    if part.calls("IFERROR", "IFNA") and len(args) == 2:
        caught = [ErrorValue.NA] if part.text == "IFNA" else list(ErrorValue)
        then, now = (None if value is None else value in caught for value in args[0].levels)
        return [(call("IS" + part.text[2:], args[0]).at((then, now)), args[1]), (None, args[0])]
    return []


def truth(condition: Part | None, when: int) -> bool | None:
    """None if it is an error, or is not known."""
    value = True if condition is None else condition.levels[when]
    return bool(value) if isinstance(value, float | bool) else None


def chosen(part: Part, when: int) -> int | None:
    """Which of its `options` a choice takes."""
    for place, (condition, _) in enumerate(options(part)):
        if (holds := truth(condition, when)) is not False:
            return place if holds else None
    return None


def equation(left: Part, relation: str, right: Part) -> Part:
    """Two sides that choose on the same conditions become a choice among equations."""
    if left.calls("IF") and right.calls("IF") and left.args[0] == right.args[0]:
        pairs = zip(options(left), options(right), strict=True)
        return call("IF", left.args[0], *(equation(a[1], relation, b[1]) for a, b in pairs))
    return call(relation, left, right)
