"""Take a formula apart: the branches that it takes, and the terms that make up its value."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pysolver.explaining.explanation import Branch, Line
from pysolver.explaining.parts import (
    BENCHMARK,
    COMPARISONS,
    FEW,
    NOW,
    OVER,
    Kind,
    Part,
    chosen,
    computed,
    constant,
    options,
    truth,
)
from pysolver.explaining.patterns import abridged, outline
from pysolver.explaining.writing import figure, signed, written

MOST_TERMS = 12
_DEEPEST = 3
_LISTS = ("+", "MIN", "MAX")


class Choices:
    def __init__(self) -> None:
        self.conditions: list[Part] = []
        self._like: dict[object, dict[Branch, None]] = defaultdict(dict)

    def branches(self, all_terms: bool) -> list[Branch]:
        """Those that have changed come first. Many with the same form and outcome are one."""
        found: list[Branch] = []
        for first, *others in self._like.values():
            if all_terms or len(others) < FEW:
                found += [first, *others]
            else:
                found.append(
                    replace(first, values=f"{first.values}; and {len(others):,} more like it")
                )
        return sorted(found, key=lambda branch: not branch.at_benchmark)

    def settled(self, part: Part) -> Part:
        """With each choice replaced by the branch that it takes now."""
        if part.kind is not Kind.CALL:
            return part
        if (place := chosen(part, NOW)) is None:
            part = self._with_settled_arguments(part)
            if part.calls("MIN", "MAX") and (taken := _taken(part, NOW)):
                earlier = _taken(part, BENCHMARK)
                self._note(part, _named(part, taken), _named(part, earlier), (taken, earlier))
            return part
        tried = options(part)[: place + 1]
        is_numbered = part.calls("CHOOSE", "SWITCH") and tried[-1][0] is not None
        for condition, _ in tried[-1:] if is_numbered else tried:
            if condition is not None:
                then, now = (_said(truth(condition, when)) for when in (BENCHMARK, NOW))
                self.conditions.append(condition := self.settled(condition))
                self._note(condition, now, then, (now, then))
        branch = self.settled(tried[-1][1])
        # An argument that is left out gives 0.
        return (branch if branch.text or branch.kind is Kind.TEXT else constant(0.0)).at(
            part.levels
        )

    def _with_settled_arguments(self, part: Part) -> Part:
        """A term or a factor that a condition has switched off is left out."""
        args = [self.settled(arg) for arg in part.args]
        neutral = {"+": 0.0, "*": 1.0}.get(part.text)
        kept = [
            after
            for before, after in zip(part.args, args, strict=True)
            if neutral is None
            or before.kind is not Kind.CALL
            or (after.kind, after.levels) != (Kind.NUMBER, (neutral, neutral))
        ]
        if len(kept) < len(args) and len(kept) < 2:
            return (kept or args)[0].at(part.levels)
        return part.having(kept)

    def _note(self, test: Part, now: str, then: str, outcome: object) -> None:
        values = [figure(arg.levels[NOW]) for arg in test.args[:FEW]]
        shown = ""
        if test.calls(*COMPARISONS):
            shown = f" {test.text} ".join(values)
        elif test.calls("MIN", "MAX") and len(test.args) <= FEW:
            shown = f"{test.text}({'; '.join(values)})"
        branch = Branch(short(test), now, shown, "" if then == now else then)
        self._like[outline(test), outcome][branch] = None


def _said(holds: bool | None) -> str:
    return {True: "true", False: "false", None: ""}[holds]


def _taken(extreme: Part, when: int) -> tuple[int, ...]:
    """The places of the arguments that a MIN or a MAX takes."""
    result = extreme.levels[when]
    places = (at for at, arg in enumerate(extreme.args) if arg.levels[when] == result)
    return tuple(places) if isinstance(result, float) else ()


def _named(extreme: Part, places: Sequence[int]) -> str:
    shown = [short(extreme.args[at]) for at in places[:2]]
    return " and ".join([*shown, "more"] if places[2:] else shown)


def short(part: Part) -> str:
    return written(abridged(part))


def terms_of(part: Part, all_terms: bool, depth: int = 1) -> Iterator[tuple[Line, Part | None]]:
    """The terms of its sums, one within the other; or else its factors."""
    if _is_list(part) or (depth == 1 and part.calls("*", "/", *COMPARISONS)):
        args = part.args
        shown = _largest(args) if is_long(part) and not all_terms else range(len(args))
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
            if not _is_list(arg):
                yield from terms_of(arg, all_terms, depth)
            elif _has_several_keys(arg):
                yield Line(short(arg), *arg.levels, depth=depth), None
                yield from terms_of(arg, all_terms, depth + 1)


def is_long(part: Part) -> bool:
    """Whether only some of its terms are listed."""
    return part.calls(*OVER) and len(part.args) > MOST_TERMS + 2


def _is_list(part: Part) -> bool:
    return part.calls(*_LISTS) or is_long(part)


def _has_several_keys(part: Part) -> bool:
    return sum(each.kind is Kind.KEY for each in part.walk()) > 1


def _largest(terms: Sequence[Part]) -> Sequence[int]:
    """In their own order. An error counts as larger than any number."""

    def size(place: int) -> float:
        return max(
            abs(value) if isinstance(value, float) else 0.0 if value is None else float("inf")
            for value in terms[place].levels
        )

    return sorted(sorted(range(len(terms)), key=size)[-MOST_TERMS:])
