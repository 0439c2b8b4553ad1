"""SuperLU never sees a matrix that is singular by its pattern, on which it may crash."""

import subprocess
import sys
from pathlib import Path

import pysolver

# Half of the matrices hide their pattern behind stored zeros.
SINGULAR_MATRICES = """
import numpy as np
from scipy import sparse
from pysolver.numerics.linear import _least_squares, _sparse_lu

for seed in range(150):
    random = np.random.default_rng(seed)
    size = (200, 700)[seed % 5 == 0]
    values = random.normal(size=(size, size)) * (random.random((size, size)) < 6 / size)
    values += np.eye(size)
    matrix = sparse.csr_array(values)
    # More than half of the rows have entries in fewer than half of the columns.
    rows = np.repeat(np.arange(size), np.diff(matrix.indptr))
    matrix.data[(rows < 0.6 * size) & (matrix.indices < 0.5 * size)] = 0
    if seed % 2:
        matrix.eliminate_zeros()
    assert _sparse_lu(matrix) is None
    assert np.isfinite(_least_squares(matrix).solve(np.ones(size))).all()
print("survived")
"""


def test_singular_matrices_neither_crash_nor_print():
    run = subprocess.run([sys.executable, "-c", SINGULAR_MATRICES], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "survived\n", "")


def test_nothing_calls_superlu_past_the_guard():
    root = Path(pysolver.__file__).parents[1]
    sources = [path for name in ("pysolver", "workbook") for path in (root / name).rglob("*.py")]
    words = ("splu", "spsolve", "spilu", "factorized")
    callers = [p.name for p in sources if any(word in p.read_text("utf-8") for word in words)]
    assert callers == ["sparse_lu.py"]
