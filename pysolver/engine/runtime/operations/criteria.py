"""Which entries of a range meet a criterion such as `5`, `">=2"` or `"north*"`."""

from __future__ import annotations

import math
import operator
import re
from collections import defaultdict
from functools import cached_property

import numpy as np

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.arrays import NO_INDICES, Flags, Floats, Indices
from pysolver.engine.runtime.operations.matching import has_wildcards, wildcard_test
from pysolver.engine.runtime.store import (
    BLANK,
    BOOLEAN,
    ERROR_TAGS,
    FIRST_TEXT,
    NUMBER,
    Store,
    may_be_number,
    text_as_number,
)

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGN = re.compile(r"<>|[<>]=?|=|")
_WORDS: dict[str, Value] = {"TRUE": True, "FALSE": False} | {e.value: e for e in ErrorValue}
# A range is sorted only once it has been searched this often.
_FEW_SEARCHES = 4


def _read(criterion: Value | None) -> tuple[str, Value]:
    if not isinstance(criterion, str):
        return "", 0.0 if criterion is None else criterion
    text = _SIGN.sub("", criterion, count=1)
    sign, number = criterion[: len(criterion) - len(text)], text_as_number(text)
    return sign, _WORDS.get(text.upper(), text.lower()) if math.isnan(number) else number


def depends_on_language(criterion: Value | None) -> bool:
    """As ">1,000" and "<=1/2/2020" do, which a spreadsheet reads as a number or a date."""
    sign, value = _read(criterion)
    return sign in _ORDERS and isinstance(value, str) and may_be_number(value)


def _half_a_digit(number: float) -> float:
    return 0.5 * 10.0 ** (math.floor(math.log10(abs(number))) - 14) if number else 0.0


def _to_15_digits(numbers: Floats, wanted: float) -> Floats:
    """A criterion such as `"<="&MAX(A:A)` has 15 digits, and Excel compares only those."""
    return np.where(np.abs(numbers - wanted) <= _half_a_digit(wanted), wanted, numbers)


class KeyRange:
    """The values of a range that criteria are tried on."""

    def __init__(self, store: Store, entries: Indices) -> None:
        self._texts = store.texts
        self._numbers, self._tags = store.numbers[entries], store.tags[entries]
        self._searches = 0

    def meeting(self, criterion: Value | None) -> Indices:
        """The positions that meet the criterion, rising."""
        sign, value = _read(criterion)
        if sign in _ORDERS:
            return np.flatnonzero(self._ordered(sign, value))
        if sign == "<>":
            others = np.ones(len(self._tags), np.bool_)
            others[self._equal(value)] = False
            # Excel finds the text "5" both equal and unequal to 5.
            return np.flatnonzero(others | (type(value) is float and self._tags != NUMBER))
        if criterion == "":
            return np.union1d(self._equal(""), self._by_word.get("", NO_INDICES))
        return self._equal(value)

    def _equal(self, value: Value) -> Indices:
        if isinstance(value, ErrorValue):
            return np.flatnonzero(self._tags == ERROR_TAGS[value])
        if isinstance(value, bool):
            return np.flatnonzero((self._tags == BOOLEAN) & (self._numbers == value))
        if not isinstance(value, str):
            return self._equal_numbers(value)
        if not value:
            return np.flatnonzero(self._tags == BLANK)
        if not has_wildcards(value):
            return self._by_word.get(value, NO_INDICES)
        test = wildcard_test(value)
        hits = [positions for word, positions in self._by_word.items() if test(word)]
        return np.sort(np.concatenate([NO_INDICES, *hits]))

    def _equal_numbers(self, number: float) -> Indices:
        self._searches += 1
        if self._searches <= _FEW_SEARCHES:
            return np.flatnonzero(_to_15_digits(self._numeric, number) == number)
        order, rising = self._by_number
        reach = _half_a_digit(number)
        return np.sort(
            order[
                rising.searchsorted(number - reach) : rising.searchsorted(number + reach, "right")
            ]
        )

    def _ordered(self, sign: str, value: Value) -> Flags:
        compare = _ORDERS[sign]
        if isinstance(value, float | bool):
            kind = BOOLEAN if isinstance(value, bool) else NUMBER
            return (self._tags == kind) & compare(_to_15_digits(self._numbers, value), value)
        met = np.zeros(len(self._tags), np.bool_)
        if isinstance(value, str) and value:
            for word, positions in self._by_word.items():
                met[positions] = compare(word, value)
        return met

    @cached_property
    def _numeric(self) -> np.ndarray:
        """Numbers, and text that reads as one; NaN for the rest."""
        return np.where((self._tags == NUMBER) | (self._tags >= FIRST_TEXT), self._numbers, np.nan)

    @cached_property
    def _by_number(self) -> tuple[Indices, np.ndarray]:
        order = np.argsort(self._numeric, kind="stable")
        return order, self._numeric[order]

    @cached_property
    def _by_word(self) -> dict[str, Indices]:
        worded = np.flatnonzero(self._tags >= FIRST_TEXT)
        found = defaultdict(list)
        for position, tag in zip(worded.tolist(), self._tags[worded].tolist(), strict=True):
            found[self._texts[tag - FIRST_TEXT].lower()].append(position)
        return {word: np.array(positions) for word, positions in found.items()}
