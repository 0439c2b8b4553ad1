"""A Jacobian as one matrix, once its shared values are eliminated."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

Matrix = Any
"""A dense numpy array or a scipy CSR array."""


@dataclass(frozen=True)
class Reduced:
    """The last `hubs` rows and columns are shared values that would fill the matrix if eliminated.

    Their rows define them, and have right-hand side 0. Only large sparse systems have any.
    """

    matrix: Matrix
    hubs: int = 0
