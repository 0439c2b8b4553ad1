"""Measures of distance from the start. Each is convex and a sum over cells."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.problem import Array

Objective = Callable[[Array], tuple[Array, Array]]
"""Each cell's first and second derivative."""


def entropy(start: Array) -> Objective:
    """Sum of |a| (z ln z - z + 1), where z = x/a. A balanced start is its own optimum."""
    return lambda cells: (np.sign(start) * np.log(cells / start), 1 / np.abs(cells))


def reverse_entropy(start: Array) -> Objective:
    """Sum of a ln(a/x) + x - a. The last two terms are constant once the total is given."""
    return lambda cells: (1 - start / cells, start / cells**2)


def squares(centre: Array, weights: Array) -> Objective:
    return lambda cells: (2 * weights * (cells - centre), 2 * weights)


def ratios(start: Array, epsilon: float, final: NDArray[np.bool_], weight: float) -> Objective:
    """With r = (x+e)/(a+e): (r-1)^2 + (1/r-1)^2, or for final uses weight * (r-1)^2."""
    base = start + epsilon
    weights = np.where(final, weight, 1.0)

    def derivatives(cells: Array) -> tuple[Array, Array]:
        ratio = (cells + epsilon) / base
        inverse = np.divide(1, ratio, out=np.zeros_like(ratio), where=~final)
        first = 2 * weights * (ratio - 1) + 2 * inverse**2 * (1 - inverse)
        second = 2 * weights + inverse**3 * (6 * inverse - 4)
        return first / base, second / base**2

    return derivatives
