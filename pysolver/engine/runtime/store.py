"""The value of every node: a number, and a tag that says what kind of value it is."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.arrays import Flags, Floats

Tags = NDArray[np.int32]

NUMBER, BLANK, BOOLEAN = 0, 1, 2
ERROR_TAGS = {error: 3 + index for index, error in enumerate(ErrorValue)}
UNKNOWN = 20
"""The engine cannot compute this value. It passes through everything, IFERROR included."""
CIRCULAR = 21
FIRST_TEXT = 32
"""Each distinct text has its own tag, from here on."""

DIV0, VALUE, REF, NUM, NA = (
    ERROR_TAGS[ErrorValue[name]] for name in ("DIV0", "VALUE", "REF", "NUM", "NA")
)

_ERRORS = {tag: error for error, tag in ERROR_TAGS.items()}
_NUMERIC_TEXT = re.compile(r" *([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) *(%?) *", re.ASCII)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_LOCAL_NUMBER = re.compile(
    rf"(?=.*\d)(?:[\d\s.,:/%()'+$€£¥-]|{_MONTH}|[ap]m|Ft|Kč|zł|kr)+", re.IGNORECASE | re.DOTALL
)


def is_error(tags: Tags) -> Flags:
    return (tags > BOOLEAN) & (tags < FIRST_TEXT)


def text_as_number(text: str) -> float:
    """What arithmetic makes of this text; NaN if that is an error."""
    match = _NUMERIC_TEXT.fullmatch(text)
    number = float(match[1]) / (100 if match[2] else 1) if match else np.nan
    return number if abs(number) != np.inf else np.nan


def may_be_number(text: str) -> bool:
    """Whether a spreadsheet may read it as an amount or a date, by the language that it runs in."""
    return len(text) < 40 and np.isnan(text_as_number(text)) and bool(_LOCAL_NUMBER.fullmatch(text))


@dataclass
class Store:
    """`numbers` is what arithmetic sees: 0 for a blank, 1 for TRUE, NaN for errors and words.

    So an operation can compute first, and look at tags only where its result is not finite.
    """

    numbers: Floats = field(default_factory=lambda: np.zeros(0))
    tags: Tags = field(default_factory=lambda: np.zeros(0, np.int32))
    texts: list[str] = field(default_factory=list)
    _text_codes: dict[str, tuple[float, int]] = field(default_factory=dict)

    def with_texts_alone(self) -> Store:
        """A new store in which each text that is known here has the same tag."""
        return Store(texts=list(self.texts), _text_codes=dict(self._text_codes))

    def encode(self, value: Value | None) -> tuple[float, int]:
        if isinstance(value, str):
            if value not in self._text_codes:
                self._text_codes[value] = text_as_number(value), FIRST_TEXT + len(self.texts)
                self.texts.append(value)
            return self._text_codes[value]
        if value is None:
            return 0.0, BLANK
        if isinstance(value, ErrorValue):
            return np.nan, ERROR_TAGS[value]
        if isinstance(value, bool):
            return float(value), BOOLEAN
        return (float(value), NUMBER) if np.isfinite(value) else (np.nan, NUM)

    def decode(self, number: float, tag: int) -> Value | None:
        """None for a blank, and for a value that could not be computed."""
        if tag == NUMBER:
            return float(number)
        if tag >= FIRST_TEXT:
            return self.texts[tag - FIRST_TEXT]
        return bool(number) if tag == BOOLEAN else _ERRORS.get(tag)

    def value(self, node: int) -> Value | None:
        return self.decode(self.numbers[node], int(self.tags[node]))
