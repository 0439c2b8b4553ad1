import numpy as np
import pytest
from scipy import sparse

from pysolver.numerics.ordered_lu import ordered_lu, orders_reused

SIDE = 50
SIZE = SIDE**2


def grid(seed):
    """Neighbours on a grid, with a strong diagonal and one full row and column."""
    random = np.random.default_rng(seed)
    offsets = (-SIDE, -1, 1, SIDE)
    lines = [random.uniform(-1, 1, SIZE - abs(offset)) for offset in offsets]
    matrix = sparse.lil_array(
        sparse.diags_array([*lines, np.full(SIZE, 5.0)], offsets=[*offsets, 0])
    )
    matrix[7, 8:], matrix[8:, 7] = 1e-3, 1e-3
    return sparse.csr_array(matrix)


def shuffled(matrix):
    return matrix[np.random.default_rng(0).permutation(SIZE)]


def assert_solves(matrix):
    factors, right = ordered_lu(matrix), np.random.default_rng(3).random((SIZE, 2))
    np.testing.assert_allclose(matrix @ factors.solve(right), right, atol=1e-11)
    np.testing.assert_allclose(matrix.T @ factors.solve(right[:, 0], "T"), right[:, 0], atol=1e-11)


def test_with_pivots_on_the_diagonal_and_off_it():
    assert_solves(grid(1))
    assert_solves(shuffled(grid(1)))


def test_an_earlier_order_serves_other_numbers_and_other_patterns():
    swapped = np.r_[0:7, 900, 8:900, 7, 901:SIZE]
    with orders_reused():
        for matrix in (grid(1), grid(1), grid(2), grid(2)[:, swapped], grid(3)[::-1], grid(4)):
            assert_solves(shuffled(matrix))


def test_a_singular_pattern_is_refused_after_a_regular_one():
    matrix = sparse.lil_array(shuffled(grid(1)))
    with orders_reused():
        assert_solves(sparse.csr_array(matrix))
        matrix[:2] = 0
        matrix[:2, 5] = 1
        with pytest.raises(np.linalg.LinAlgError, match="pattern"):
            ordered_lu(sparse.csr_array(matrix))
