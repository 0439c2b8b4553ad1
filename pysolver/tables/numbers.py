"""Numbers as people write them, and which of point and comma marks the decimals."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pysolver.book.snapshot import Value
from pysolver.common.doors import option, remedy
from pysolver.errors import BadInput
from pysolver.tables.grid import Grid, Guess
from pysolver.tables.labels import label_text

_NOTHING = {":", "-", "--", ".", "..", "..."}
_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | {"’": "'", "…": "..."}
    | {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,-+"}  # full-width forms
)
_CURRENCY = re.compile(r" ?[€$£] ?| ?(Ft|Kč|HUF|CZK|EUR|USD)$")
_SPELLINGS = {
    mark: re.compile(
        rf"(?=[{mark}]?\d)"
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group} '])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"([{mark}](?P<decimals>\d*))?(?P<exponent>[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_PLAIN = re.compile(r"-?\d{1,99}(\.(\d{1,2}|\d{4,}))?", re.ASCII)


class Kind(IntEnum):
    EMPTY = 0
    NOTHING = 1
    """A dash, colon or dots in a number's place."""
    NUMBER = 2
    TEXT = 3
    FAULT = 4
    """An error value, TRUE or FALSE."""


class AmbiguousNumber(BadInput):
    def __init__(self, question: str) -> None:
        advice = remedy(
            command="Give --decimal point or --decimal comma",
            python='Give decimal="." or decimal=","',
            panel=f"Choose the {option('--decimal')}",
        )
        super().__init__(f"{question} {advice}, or store the numbers as numbers in a workbook.")
        self.question = question


class _Readings(NamedTuple):
    """The value if the point marks the decimals, and if the comma does."""

    point: float | None
    comma: float | None


def kind_of(value: Value | None) -> Kind:
    if value is None:
        return Kind.EMPTY
    if not isinstance(value, str):
        return Kind.NUMBER if isinstance(value, float) else Kind.FAULT
    if _readings(value) != (None, None):
        return Kind.NUMBER
    text = _tidy(value)
    return Kind.EMPTY if not text else Kind.NOTHING if text in _NOTHING else Kind.TEXT


def marks_shown(values: Iterable[Value | None]) -> set[str]:
    """The decimal marks that these cells prove: 1,5 and 1.234.567 prove the comma."""
    marks = set()
    for value in values:
        if isinstance(value, str):
            point, comma = _readings(value)
            if (point is None) != (comma is None):
                marks.add("." if comma is None else ",")
    return marks


class NumberReader:
    """Reads cells of one grid. `marks` are the decimal marks known to be in use."""

    def __init__(self, grid: Grid, marks: set[str], notes: list[str]) -> None:
        self._grid = grid
        self._marks = marks
        self._notes = notes

    def read(self, row: int, column: int) -> float | None:
        """None for an empty cell or a sign for nothing."""
        value = self._grid.rows[row][column]
        if isinstance(value, float) and math.isfinite(value):
            return value
        point, comma = _readings(value) if isinstance(value, str) else (None, None)
        if point is None and comma is None:
            if kind_of(value) in (Kind.EMPTY, Kind.NOTHING):
                return None
            raise BadInput(
                f"{self._grid.where(row, column)} holds {label_text(value)!r}, which is not a "
                "number. Type the number alone, or leave the cell empty."
            )
        if point is None or comma is None or point == comma:
            return comma if point is None else point
        return self._settle(row, column, point, comma)

    def _settle(self, row: int, column: int, point: float, comma: float) -> float:
        if len(self._marks) == 1:
            return point if "." in self._marks else comma
        text = str(self._grid.rows[row][column])
        where = self._grid.where(row, column)
        if not self._marks and self._grid.separator == "," and "." in text:
            self._marks = {"."}
            advice = remedy(
                command="give --decimal comma",
                python='give decimal=","',
                panel=f"choose the comma as {option('--decimal')}",
            )
            self._notes.append(
                Guess(
                    f"{where}: {text} was read with a decimal point, as usual in a file separated "
                    f"by commas. If points group thousands here, {advice}."
                )
            )
            return point
        raise AmbiguousNumber(
            f"{where} holds {text!r}, which could mean {point:.15g} or {comma:.15g}, and the "
            "other cells do not settle it."
        )


def _tidy(text: str) -> str:
    return label_text(text).translate(_SIGNS)


@lru_cache(maxsize=1 << 16)
def _readings(text: str) -> _Readings:
    if _PLAIN.fullmatch(text):
        return _Readings(float(text), None if "." in text else float(text))
    text = _CURRENCY.sub("", _tidy(text).removeprefix("'"))
    sign, divisor = 1.0, 1.0
    if text[:1] == "(" and text[-1:] == ")":
        sign, text = -1.0, text[1:-1]
    elif text[:1] in ("-", "+"):
        sign, text = (-1.0 if text[0] == "-" else 1.0), text[1:]
    elif text[-1:] == "-":
        sign, text = -1.0, text[:-1]
    if text[-1:] == "%":
        divisor, text = 100.0, text[:-1]
    sizes = (_size(text.strip(), mark) for mark in ".,")
    return _Readings(*(None if size is None else sign * size / divisor for size in sizes))


def _size(text: str, mark: str) -> float | None:
    match = _SPELLINGS[mark].fullmatch(text)
    if match is None or (match["gap"] and match["exponent"]):
        return None
    whole = re.sub(r"\D", "", match["whole"])
    size = float(f"0{whole}.{match['decimals'] or 0}{match['exponent'] or ''}")
    return size if math.isfinite(size) else None
