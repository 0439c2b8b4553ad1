"""A small solve, for `addin status`. Some libraries load only when numbers are first worked on."""

from __future__ import annotations

import sys

import numpy as np

import pysolver
from pysolver.book.edits import Edits
from pysolver.book.snapshot import DefinedName, Sheet, Snapshot
from xladdin.desk.install_checks import SOLVED


class _Triangle:
    """Its legs differ by 1, and its hypotenuse is 5."""

    legs: tuple[object, ...] = ()

    def snapshot(self) -> Snapshot:
        formulas = {(1, 2): "A1^2+A2^2-25", (2, 2): "A2-A1-1"}
        book = Snapshot({"S": Sheet("S", {(1, 1): 2.0, (2, 1): 5.0}, formulas)})
        book.names += [
            DefinedName("Variables", "S!$A$1:$A$2", None),
            DefinedName("Residuals", "S!$B$1:$B$2", None),
        ]
        return book

    def apply(self, edits: Edits) -> None:
        self.legs = tuple(value for _, value in sorted(edits.values.items()))


def main() -> None:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    triangle = _Triangle()
    pysolver.solve(triangle)
    # Large models are factorised by scipy, which has libraries of its own.
    sparse = splu(csc_array([[1.0, 1.0], [-1.0, 1.0]])).solve(np.array([7.0, 1.0]))
    for found in (np.array(triangle.legs), sparse):
        if found.shape != (2,) or not np.allclose(found, (3, 4)):
            sys.exit(f"it found {found}, where the answer is 3 and 4")
    print(SOLVED, file=sys.stderr)
