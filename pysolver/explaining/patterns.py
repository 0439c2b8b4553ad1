"""Find the index over which like formulas run, so that a long sum can be written short."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from pysolver.explaining.parts import FEW, OVER, Kind, Part, call, words

_MOST_UNLIKE, _FIRST_UNLIKE, _LAST_UNLIKE = 24, 8, 2
_LETTERS = "ijklmnpqrs"


def abridged(part: Part) -> Part:
    """With sums over an index, and without the middle of any list that is still long."""
    return _with_gaps(gathered(part, FEW))


def _with_gaps(part: Part) -> Part:
    args = [_with_gaps(arg) for arg in part.args]
    is_set = part.calls("SET") and len(args) > FEW
    if is_set or (part.calls(*OVER) and len(args) > _MOST_UNLIKE):
        first, last = (2, 1) if is_set else (_FIRST_UNLIKE, _LAST_UNLIKE)
        args[first:-last] = [words(f"... {len(args) - first - last:,} more ...")]
    return part.having(args)


def gathered(part: Part, few: int) -> Part:
    """More than a few like terms in a row become a sum over an index."""
    if part.kind is not Kind.CALL:
        return part
    args = [gathered(arg, few) for arg in part.args]
    if part.text not in OVER or len(args) <= few:
        return part.having(args)
    runs = (list(like) for _, like in groupby(args, outline))
    args = [term for run in runs for term in (_over(part.text, run) if run[few:] else run)]
    return part.having(args) if args[1:] else args[0]


def _over(operator: str, terms: list[Part]) -> list[Part]:
    found = general_form(terms)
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
    if len(set(map(outline, parts))) > 1:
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
    sets = (call("SET", *dict.fromkeys(column)) for column in indices)
    return body, [call("in", *pair) for pair in zip(indices.values(), sets, strict=True)]


def outline(part: Part) -> tuple[object, ...]:
    """All but the keys' elements."""
    inner = len(part.args) if part.kind is Kind.KEY else tuple(map(outline, part.args))
    return part.kind, part.text, part.sheet, inner


def _elements(part: Part) -> list[Part]:
    return [index for each in part.walk() if each.kind is Kind.KEY for index in each.args]


def _with_elements(part: Part, elements: Iterator[Part]) -> Part:
    """A key keeps the address of its first element."""
    is_key = part.kind is Kind.KEY
    args = [next(elements) if is_key else _with_elements(arg, elements) for arg in part.args]
    return part.having(args).at((None, None))
