"""Rounding as spreadsheets do it: on the decimal number, so that ROUND(1.005,2) is 1.01."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.engine.runtime.operations.arithmetic import arithmetic
from pysolver.engine.runtime.operations.base import Operation

_NOISE = 2.0**-50


def _settled(number: Floats) -> Floats:
    """A whole number, where only binary rounding keeps this one from being whole."""
    whole = np.rint(number)
    return np.where(abs(number - whole) <= abs(number) * _NOISE, whole, number)


def _floor(number: Floats) -> Floats:
    return np.floor(_settled(number))


def _to_digits(name: str, whole: Callable[[Floats], Floats]) -> Operation:
    def value(number: Floats, digits: Floats) -> Floats:
        digits = np.clip(np.trunc(digits), -308, 308)
        up, down = 10.0 ** np.maximum(digits, 0), 10.0 ** np.maximum(-digits, 0)
        scaled = abs(number) * up / down
        return np.where(scaled >= 2.0**52, number, np.sign(number) * whole(scaled) * down / up)

    return arithmetic(name, value)


ROUND = _to_digits("ROUND", lambda scaled: np.floor(_settled(2 * scaled) / 2 + 0.5))
ROUNDUP = _to_digits("ROUNDUP", lambda scaled: np.ceil(_settled(scaled)))
ROUNDDOWN = _to_digits("ROUNDDOWN", _floor)
INT = arithmetic("INT", _floor)
PLAIN_FLOOR = arithmetic("MROUND", np.floor)
"""Excel's MROUND makes no allowance for binary rounding."""
MOD = arithmetic(
    "MOD",
    np.mod,
    lambda a, b: 1.0,
    lambda a, b: -np.floor(a / b),
    divides_by_zero=lambda a, b: b == 0,
)
