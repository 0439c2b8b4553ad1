"""LINEST, TREND and their kind, in which the library differs from Excel."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pysolver.book.snapshot import ErrorValue
from pysolver.common.arrays import Floats
from pysolver.engine.runtime.library.arguments import (
    OMITTED,
    Argument,
    Matrix,
    are_numbers,
    single,
)


class _Fit(NamedTuple):
    y: Floats
    x: Floats
    """By observation and variable, with a last column of ones if there is a constant."""
    coefficients: Floats
    shape: tuple[int, ...]
    """Of the known y."""
    has_constant: bool


def _array(argument: Argument) -> Floats:
    return np.atleast_2d(np.array(argument, np.float64))


def _is_on(argument: Argument, default: bool) -> bool:
    return default if argument is OMITTED else bool(single(argument))


def _fit(known_y: Argument, known_x: Argument, constant: Argument, logs: bool) -> _Fit | None:
    """None where Excel would drop collinear columns, or the data are not all numbers."""
    if not are_numbers(known_y, *([] if known_x is OMITTED else [known_x])):
        return None
    y = _array(known_y)
    x = np.arange(1.0, y.size + 1).reshape(y.shape) if known_x is OMITTED else _array(known_x)
    if x.shape == y.shape:
        x = x.reshape(-1, 1)
    elif y.shape == (1, x.shape[1]):
        x = x.T
    elif y.shape != (len(x), 1):
        return None
    has_constant = _is_on(constant, True)
    x = np.column_stack([x, np.ones(len(x))]) if has_constant else x
    lengths = np.linalg.norm(x, axis=0)
    if not lengths.all() or (logs and y.min() <= 0):
        return None
    observed = np.log(y.ravel()) if logs else y.ravel()
    scaled, _, rank, _ = np.linalg.lstsq(x / lengths, observed, 1e-11)
    return _Fit(observed, x, scaled / lengths, y.shape, has_constant) if rank == len(x.T) else None


def estimate(
    logs: bool,
    known_y: Argument,
    known_x: Argument = OMITTED,
    constant: Argument = OMITTED,
    statistics: Argument = OMITTED,
) -> Matrix | None:
    """LINEST, or with `logs` LOGEST. The last variable comes first, and the constant last."""
    fit = _fit(known_y, known_x, constant, logs)
    if fit is None:
        return None
    slopes = len(fit.coefficients) - fit.has_constant
    order = [*reversed(range(slopes)), *([slopes] if fit.has_constant else [])]
    first = np.append(fit.coefficients[order], [] if fit.has_constant else [0.0])
    table: Matrix = [(np.exp(first) if logs else first).tolist()]
    if not _is_on(statistics, False):
        return table
    freedom = len(fit.y) - len(fit.coefficients)
    left = float(((fit.y - fit.x @ fit.coefficients) ** 2).sum())
    explained = float(((fit.y - fit.has_constant * fit.y.mean()) ** 2).sum()) - left
    if not (freedom and left):
        return None
    errors = np.sqrt(left / freedom) * np.linalg.norm(np.linalg.pinv(fit.x), axis=1)
    rows = [
        errors[order].tolist(),
        [explained / (explained + left), (left / freedom) ** 0.5],
        [explained / slopes / (left / freedom), float(freedom)],
        [explained, left],
    ]
    return table + [[*row, *[ErrorValue.NA] * (len(first) - len(row))] for row in rows]


def predict(
    logs: bool,
    known_y: Argument,
    known_x: Argument = OMITTED,
    new_x: Argument = OMITTED,
    constant: Argument = OMITTED,
) -> Matrix | None:
    """TREND, or with `logs` GROWTH."""
    fit = _fit(known_y, known_x, constant, logs)
    if fit is None or not (new_x is OMITTED or are_numbers(new_x)):
        return None
    slopes = fit.coefficients[: len(fit.coefficients) - fit.has_constant]
    intercept = fit.coefficients[-1] if fit.has_constant else 0.0
    if new_x is OMITTED:
        values = (fit.x @ fit.coefficients).reshape(fit.shape)
    elif len(slopes) == 1:
        values = _array(new_x) * slopes[0] + intercept
    elif fit.shape[1] == 1:
        values = _array(new_x) @ slopes[:, None] + intercept
    else:
        values = slopes[None] @ _array(new_x) + intercept
    result: Matrix = (np.exp(values) if logs else values).tolist()
    return result
