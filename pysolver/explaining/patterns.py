"""Find the index over which like formulas run, so that a long sum can be written short."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from pysolver.explaining.parts import GAP, OVER, Kind, Part, call, words

FEW = 6
"""Up to this many like terms are written out."""
_MOST_UNLIKE, _FIRST_UNLIKE, _LAST_UNLIKE = 24, 8, 2
_LETTERS = "ijklmnpqrs"


def abridged(part: Part) -> Part:
    """Many like terms become a sum over an index. Of very many others, the middle is left out."""
    if part.kind is not Kind.CALL:
        return part
    args = [abridged(arg) for arg in part.args]
    if part.text not in OVER or len(args) <= FEW:
        return part.having(args)
    args = [term for _, like in groupby(args, _outline) for term in _over(part.text, list(like))]
    if len(args) > _MOST_UNLIKE:
        gap = words(f"... {len(args) - _FIRST_UNLIKE - _LAST_UNLIKE:,} more ...")
        args = [*args[:_FIRST_UNLIKE], gap, *args[-_LAST_UNLIKE:]]
    return part.having(args) if args[1:] else args[0]


def _over(operator: str, terms: list[Part]) -> list[Part]:
    found = general_form(terms) if len(terms) > FEW else None
    if found is None:
        return terms
    body, ranges = found
    is_subtracted = operator == "+" and body.calls("NEG")
    body = body.args[0] if is_subtracted else body
    for each in reversed(ranges):
        body = call(OVER[operator], each, body)
    return [call("NEG", body) if is_subtracted else body]


def general_form(parts: Sequence[Part]) -> tuple[Part, list[Part]] | None:
    """One part with indices that stands for all of these, and what each index runs over.

    None unless they differ in their keys' elements alone, and every combination occurs once.
    """
    if len(set(map(_outline, parts))) > 1:
        return None
    columns = list(zip(*map(_elements, parts), strict=True))
    varying = [column for column in dict.fromkeys(columns) if len(set(column)) > 1]
    taken = {each.text for each in parts[0].walk() if each.kind is Kind.INDEX}
    taken |= {each.text for each in parts[0].walk() if each.kind is Kind.KEY and not each.args}
    letters = [Part(Kind.INDEX, letter) for letter in _LETTERS if letter not in taken]
    combinations = math.prod(len(set(column)) for column in varying)
    distinct = len(set(zip(*varying, strict=True)))
    if not combinations == distinct == len(parts) or len(varying) > len(letters):
        return None
    indices = dict(zip(varying, letters, strict=False))
    body = _with_elements(parts[0], (indices.get(column, column[0]) for column in columns))
    return body, [call("in", index, _set(column)) for column, index in indices.items()]


def _set(column: Sequence[Part]) -> Part:
    elements = list(dict.fromkeys(column))
    return call("SET", *(elements if len(elements) <= FEW else [*elements[:2], GAP, elements[-1]]))


def _outline(part: Part) -> tuple[object, ...]:
    """All but the keys' elements."""
    inner = len(part.args) if part.kind is Kind.KEY else tuple(map(_outline, part.args))
    return part.kind, part.text, part.sheet, inner


def _elements(part: Part) -> list[Part]:
    return [index for each in part.walk() if each.kind is Kind.KEY for index in each.args]


def _with_elements(part: Part, elements: Iterator[Part]) -> Part:
    if part.kind is not Kind.KEY:
        return part.having([_with_elements(arg, elements) for arg in part.args]).at((None, None))
    indices = tuple(next(elements) for _ in part.args)
    return part if indices == part.args else Part(Kind.KEY, part.text, indices, part.sheet)
