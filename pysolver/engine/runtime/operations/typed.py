"""Operations that look at the types of their arguments: comparing, testing and joining."""

from __future__ import annotations

import numpy as np

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.arrays import Floats, Indices
from pysolver.engine.runtime.operations.base import Operation, Step
from pysolver.engine.runtime.store import (
    BLANK,
    BOOLEAN,
    FIRST_TEXT,
    NA,
    NUMBER,
    REF,
    UNKNOWN,
    Store,
    Tags,
    is_error,
)

# Spreadsheets compare about 15 digits, so that 0.1+0.2 equals 0.3.
_SAME_NUMBER = 2.0**-48
_LONGEST_TEXT = 32_767


class _OnArguments(Step):
    __slots__ = ("arguments",)

    def prepare(self) -> None:
        self.arguments = self.by_position()

    def inherited_errors(self, store: Store, otherwise: int) -> Tags:
        errors = np.full(len(self.nodes), otherwise, np.int32)
        for argument in reversed(self.arguments):
            tags = store.tags[argument]
            errors = np.where(is_error(tags), tags, errors)
        return errors


class Comparison(_OnArguments):
    """The rule compares the order of the two arguments (-1, 0 or 1) with 0."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        left, right = self.arguments
        a, b = store.numbers[left], store.numbers[right]
        order = np.where(abs(a - b) < _SAME_NUMBER * np.minimum(abs(a), abs(b)), 0.0, a - b)
        if store.tags[self.flat].max() <= BLANK:
            store.numbers[self.nodes], store.tags[self.nodes] = self.rule(order, 0), BOOLEAN
            return
        order = _typed_order(store, left, right, order)
        self.write(store, self.rule(order, 0), self.inherited_errors(store, BOOLEAN))


def _typed_order(store: Store, left: Indices, right: Indices, numeric: Floats) -> Floats:
    """Numbers sort before text and text before booleans. A blank takes the other's type."""
    tags = store.tags[left], store.tags[right]
    ranks = [(each >= FIRST_TEXT) + 2 * (each == BOOLEAN) for each in tags]
    rank = np.where(tags[0] == BLANK, ranks[1], ranks[0])
    other_rank = np.where(tags[1] == BLANK, ranks[0], ranks[1])
    order = np.where(rank == other_rank, numeric, rank - other_rank)
    worded = (rank == 1) & (other_rank == 1)
    if worded.any():
        used, which = np.unique([tags[0][worded], tags[1][worded]], return_inverse=True)
        words = [as_text(store.decode(0.0, tag)).lower() for tag in used.tolist()]
        place = {word: index for index, word in enumerate(sorted(set(words)))}
        places = np.array([place[word] for word in words])[which.reshape(2, -1)]
        order[worded] = places[0] - places[1]
    return order


class TypeTest(Step):
    """The rule says from the argument's tag whether the test holds."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        tags = store.tags[self.flat]
        self.write(store, self.rule(tags), np.where(tags == UNKNOWN, tags, BOOLEAN))


class OnValues(_OnArguments):
    """The rule is a Python function of plain values. For text: it has no slope.

    It gives None where it cannot work out the value.
    """

    __slots__ = ("_last",)

    def prepare(self) -> None:
        super().prepare()
        self._last: tuple[bytes, Floats, Tags] | None = None

    def run(self, store: Store) -> None:
        seen = store.numbers[self.flat].tobytes() + store.tags[self.flat].tobytes()
        if self._last is None or self._last[0] != seen:
            numbers, tags = np.zeros(len(self.nodes)), self.inherited_errors(store, NUMBER)
            for index in np.flatnonzero(tags == NUMBER).tolist():
                result = self.rule(*(store.value(argument[index]) for argument in self.arguments))
                numbers[index], tags[index] = (
                    (0, UNKNOWN) if result is None else store.encode(result)
                )
            self._last = seen, numbers, tags
        self.write(store, *self._last[1:])


class TextCode(Step):
    """The place of the argument's text among all texts, so that a reference can rest on it."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        tags = store.tags[self.flat]
        errors = np.where(is_error(tags), tags, REF)
        self.write(
            store, (tags - FIRST_TEXT).astype(float), np.where(tags >= FIRST_TEXT, NUMBER, errors)
        )


def as_text(value: Value | None) -> str:
    """What `&` makes of a value."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        if value == 0 or 1e-9 <= abs(value) < 1e21:
            return np.format_float_positional(value + 0.0, 15, fractional=False, trim="-")
        return f"{value:.15G}"
    return "" if value is None else str(value)


def _join(left: Value | None, right: Value | None) -> Value:
    joined = as_text(left) + as_text(right)
    return joined if len(joined) <= _LONGEST_TEXT else ErrorValue.VALUE


COMPARISONS = {
    sign: Operation(sign, Comparison, rule)
    for sign, rule in {
        "=": np.equal,
        "<>": np.not_equal,
        "<": np.less,
        ">": np.greater,
        "<=": np.less_equal,
        ">=": np.greater_equal,
    }.items()
}
JOIN = Operation("&", OnValues, _join)
IS_ERROR = Operation("ISERROR", TypeTest, is_error)
IS_ERR = Operation("ISERR", TypeTest, lambda tags: is_error(tags) & (tags != NA))
TEXT_CODE = Operation("INDIRECT", TextCode)
IS_NA = Operation("ISNA", TypeTest, lambda tags: tags == NA)
IS_LOGICAL = Operation("ISLOGICAL", TypeTest, lambda tags: tags == BOOLEAN)
IS_NUMBER = Operation("ISNUMBER", TypeTest, lambda tags: tags == NUMBER)
