"""What one cell holds: nothing, text, or a number as people write it."""

from __future__ import annotations

import math
import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pysolver.book.snapshot import Value
from pysolver.tables.labels import label_text

_NOTHING = {":", "-", "--", ".", "..", "...", "Eps"}  # the last is GAMS's zero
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


class Readings(NamedTuple):
    """The value if the point marks the decimals, and if the comma does."""

    point: float | None
    comma: float | None


def kind_of(value: Value | None) -> Kind:
    if value is None:
        return Kind.EMPTY
    if not isinstance(value, str):
        return Kind.NUMBER if isinstance(value, float) else Kind.FAULT
    if readings(value) != (None, None):
        return Kind.NUMBER
    text = _tidy(value)
    return Kind.EMPTY if not text else Kind.NOTHING if text in _NOTHING else Kind.TEXT


def _tidy(text: str) -> str:
    return label_text(text).translate(_SIGNS)


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> Readings:
    if _PLAIN.fullmatch(text):
        return Readings(float(text), None if "." in text else float(text))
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
    return Readings(*(None if size is None else sign * size / divisor for size in sizes))


def _size(text: str, mark: str) -> float | None:
    match = _SPELLINGS[mark].fullmatch(text)
    if match is None or (match["gap"] and match["exponent"]):
        return None
    whole = re.sub(r"\D", "", match["whole"])
    size = float(f"0{whole}.{match['decimals'] or 0}{match['exponent'] or ''}")
    return size if math.isfinite(size) else None
