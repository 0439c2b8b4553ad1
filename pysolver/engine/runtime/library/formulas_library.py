"""Call one function of the `formulas` library. It is given values, never the text of a formula."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.engine.runtime.library.arguments import OMITTED, Argument, Matrix
from pysolver.engine.runtime.store import text_as_number

MAX_RESULT_SIZE = 1_000_000

# The library would read the criteria of these with `eval`.
_WITH_CRITERIA = ("IF", "IFS")
# The work of these grows with the product of the numbers that they are given.
_SIZED_BY_NUMBERS = {
    "EXPAND",
    "REPT",
    "FACT",
    "FACTDOUBLE",
    "PERMUT",
    "PERMUTATIONA",
    "MULTINOMIAL",
}


@cache
def _functions() -> dict[str, Callable[..., Any]]:
    import formulas

    return {
        name: function
        for name, function in formulas.get_functions().items()
        if callable(function) and not name.endswith(_WITH_CRITERIA)
    }


def call(name: str, arguments: list[Argument]) -> Matrix | None:
    """None if the library lacks the function, or fails."""
    if name in _SIZED_BY_NUMBERS and _size(arguments) > MAX_RESULT_SIZE:
        return None
    while arguments and arguments[-1] is OMITTED:
        arguments = arguments[:-1]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        function = _functions().get(name)
        if function is None:
            return None
        try:
            result = np.atleast_2d(np.asarray(function(*_filled(function, arguments)), object))
            if result.ndim > 2 or not 0 < result.size <= MAX_RESULT_SIZE or len(result[0]) > 16_384:
                return None
            return [[_imported(element) for element in row] for row in result.tolist()]
        except Exception:  # The library raises all kinds, and a failure only leaves a cell unknown.
            return None


def _filled(function: Callable[..., Any], arguments: list[Argument]) -> list[Any]:
    """With the function's own default for each argument that is left out."""
    given = list(map(_exported, arguments))
    if OMITTED in arguments:
        for index, parameter in enumerate(inspect.signature(function).parameters.values()):
            if (
                arguments[index : index + 1] == [OMITTED]
                and parameter.default is not parameter.empty
            ):
                given[index] = parameter.default
    return given


def _size(arguments: list[Argument]) -> float:
    def size(argument: Argument) -> float:
        if isinstance(argument, list):
            return max(size(value) for row in argument for value in row)
        if isinstance(argument, str):
            return float(np.nan_to_num(text_as_number(argument), nan=len(argument)))
        return argument if isinstance(argument, float) else 1.0

    return math.prod(max(1.0, size(argument)) for argument in arguments)


def _exported(argument: Argument) -> Any:
    from formulas.functions import Error, sh

    if isinstance(argument, list):
        return np.array([[_exported(value) for value in row] for row in argument], object)
    if argument is None or argument is OMITTED:
        return sh.EMPTY
    if isinstance(argument, ErrorValue):
        return Error.errors[argument.value]
    # Some of its functions count with their arguments, and want whole numbers as such.
    is_whole = isinstance(argument, float) and argument.is_integer() and abs(argument) < 2**31
    return int(argument) if is_whole else argument  # type: ignore[arg-type]


def _imported(element: Any) -> Value | None:
    from formulas.functions import XlError, sh

    if element is sh.EMPTY:
        return None
    if isinstance(element, XlError):
        return ErrorValue(str(element))
    if isinstance(element, bool | np.bool_):
        return bool(element)
    if isinstance(element, complex):
        return ErrorValue.NUM
    return str(element) if isinstance(element, str) else float(element)
