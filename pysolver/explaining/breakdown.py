"""Take a formula apart: the branches that it takes, and the terms that make up its value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pysolver.explaining.explanation import Branch, Line
from pysolver.explaining.parts import (
    BENCHMARK,
    COMPARISONS,
    NOW,
    Kind,
    Part,
    chosen,
    computed,
    constant,
    options,
    truth,
)
from pysolver.explaining.patterns import FEW, abridged
from pysolver.explaining.writing import figure, signed, written

MOST_TERMS = 12
_DEEPEST = 3
_LISTS = ("+", "MIN", "MAX")


class Choices:
    def __init__(self) -> None:
        self.branches: dict[Branch, None] = {}
        self.conditions: list[Part] = []

    def settled(self, part: Part) -> Part:
        """With each choice replaced by the branch that it takes now."""
        if part.kind is not Kind.CALL:
            return part
        if (place := chosen(part, NOW)) is None:
            part = part.having([self.settled(arg) for arg in part.args])
            if part.calls("MIN", "MAX") and (taken := _extreme(part, NOW)):
                self._note(part, taken, _extreme(part, BENCHMARK))
            return part
        tried = options(part)[: place + 1]
        is_numbered = part.calls("CHOOSE", "SWITCH") and tried[-1][0] is not None
        for condition, _ in tried[-1:] if is_numbered else tried:
            if condition is not None:
                then, now = (_said(truth(condition, when)) for when in (BENCHMARK, NOW))
                self.conditions.append(condition := self.settled(condition))
                self._note(condition, now, then)
        branch = self.settled(tried[-1][1])
        # An argument that is left out gives 0.
        return (branch if branch.text or branch.kind is Kind.TEXT else constant(0.0)).at(
            part.levels
        )

    def _note(self, test: Part, now: str, then: str) -> None:
        values = [figure(arg.levels[NOW]) for arg in test.args[:FEW]]
        shown = ""
        if test.calls(*COMPARISONS):
            shown = f" {test.text} ".join(values)
        elif test.calls("MIN", "MAX") and len(test.args) <= FEW:
            shown = f"{test.text}({'; '.join(values)})"
        self.branches[Branch(short(test), now, shown, "" if then == now else then)] = None


def _said(holds: bool | None) -> str:
    return {True: "true", False: "false", None: ""}[holds]


def _extreme(part: Part, when: int) -> str:
    """The arguments that a MIN or a MAX takes."""
    result = part.levels[when]
    taken = [arg for arg in part.args if isinstance(result, float) and arg.levels[when] == result]
    return " and ".join(map(short, taken[:2])) + (" and more" if taken[2:] else "")


def short(part: Part) -> str:
    return written(abridged(part))


def terms_of(part: Part, all_terms: bool, depth: int = 1) -> Iterator[tuple[Line, Part | None]]:
    """The terms of its sums, one within the other; or else its factors."""
    if part.calls(*_LISTS) or (depth == 1 and part.calls("*", "/", *COMPARISONS)):
        args = part.args
        shown = range(len(args)) if all_terms else _largest(args)
        for place in shown:
            arg = args[place]
            if arg.kind is not Kind.NUMBER or part.calls(*_LISTS):
                text = signed(abridged(arg)) if part.calls("+") else short(arg)
                yield Line(text, *arg.levels, address=arg.address, depth=depth), arg
            if depth < _DEEPEST and len(args) <= MOST_TERMS and _has_several_keys(arg):
                yield from terms_of(arg, all_terms, depth + 1)
        if rest := [arg for place, arg in enumerate(args) if place not in shown]:
            levels = computed(part.text, *rest).levels
            yield Line(f"{len(rest):,} other terms", *levels, depth=depth), None
    elif part.kind is Kind.CALL:
        for arg in part.args[:1] if part.calls("^") else part.args:
            if not arg.calls(*_LISTS):
                yield from terms_of(arg, all_terms, depth)
            elif _has_several_keys(arg):
                yield Line(short(arg), *arg.levels, depth=depth), None
                yield from terms_of(arg, all_terms, depth + 1)


def _has_several_keys(part: Part) -> bool:
    return sum(each.kind is Kind.KEY for each in part.walk()) > 1


def _largest(terms: Sequence[Part]) -> Sequence[int]:
    """In their own order. An error counts as larger than any number."""

    def size(place: int) -> float:
        return max(
            abs(value) if isinstance(value, float) else 0.0 if value is None else float("inf")
            for value in terms[place].levels
        )

    places = range(len(terms))
    return (
        places if len(terms) <= MOST_TERMS + 2 else sorted(sorted(places, key=size)[-MOST_TERMS:])
    )
