import numpy as np
import pytest

from pysolver.numerics.jacobian import Jacobian
from pysolver.numerics.linear import Factors
from pysolver.numerics.newton import newton
from pysolver.numerics.problem import Stop


def as_jacobian(matrix):
    matrix = np.atleast_2d(matrix).astype(float)
    rows, columns = np.nonzero(matrix)
    return Jacobian(matrix.shape, 0, rows, columns, matrix[rows, columns])


class Equations:
    def __init__(self, function, derivative):
        self.function, self.derivative = function, derivative

    def values(self, point):
        self.point = point
        return np.atleast_1d(self.function(*point))

    def sizes(self):
        return np.ones(len(self.values(self.point)))

    def jacobian(self):
        return as_jacobian(self.derivative(*self.point))


def test_a_step_that_leaves_the_domain_is_shortened():
    attempt = newton(Equations(np.log, lambda x: 1 / x), np.array([50.0]))
    assert attempt.stop is Stop.SOLVED and attempt.point == pytest.approx([1], rel=1e-12)


def test_damping_tames_a_start_from_which_newton_diverges():
    attempt = newton(Equations(np.arctan, lambda x: 1 / (1 + x * x)), np.array([10.0]))
    assert attempt.stop is Stop.SOLVED and attempt.point == pytest.approx([0], abs=1e-12)


def test_units_do_not_matter():
    problem = Equations(
        lambda x, y: [1e-12 * (x / 1e9 + y * 1e6 - 5), (x / 1e9) ** 2 - 4],
        lambda x, y: [[1e-21, 1e-6], [2 * x / 1e18, 0]],
    )
    attempt = newton(problem, np.array([1e9, 1e-6]))
    assert attempt.stop is Stop.SOLVED and attempt.point == pytest.approx([2e9, 3e-6], 1e-11, 0)


def test_no_root_is_no_success():
    attempt = newton(Equations(lambda x: x * x + 1, lambda x: 2 * x), np.array([3.0]))
    assert attempt.stop is not Stop.SOLVED and attempt.error >= 1


def test_a_line_of_solutions_is_singular_even_where_the_start_fits():
    problem = Equations(
        lambda x, y: [x - y, x * x - y * y], lambda x, y: [[1, -1], [2 * x, -2 * y]]
    )
    assert newton(problem, np.array([2.0, 2.0])).stop is Stop.SINGULAR


@pytest.mark.parametrize("size", [30, 700, 1500])
def test_the_rank_test_on_each_kind_of_factorisation(size):
    """A ring's second difference leaves the level free; tying one point down does not."""
    ring = 2 * np.eye(size) - np.roll(np.eye(size), 1, 0) - np.roll(np.eye(size), -1, 0)
    ring *= np.random.default_rng(0).uniform(0.1, 10, (size, 1))
    tied = ring.copy()
    tied[0, 0] += 1
    regular = Factors(as_jacobian(tied), np.ones(size))
    assert regular.full_rank and not Factors(as_jacobian(ring), np.ones(size)).full_rank
    assert regular.proves_regular(as_jacobian(tied * 1.3))
    assert not regular.proves_regular(as_jacobian(ring))


@pytest.mark.parametrize("gap", [1, 1e-6, 0])
def test_rough_factors_judge_the_rank_as_exact_ones_do(gap):
    """Single precision cannot tell the last two cases apart, so it must not be trusted there."""
    random = np.random.default_rng(0)
    matrix = np.eye(900) + random.uniform(-0.01, 0.01, (900, 900))
    matrix[-1] = matrix[:2].sum(axis=0) + gap * matrix[-1]
    factors = Factors(as_jacobian(matrix), np.ones(900), rough=True)
    assert factors.full_rank == (gap > 0)
    if gap:
        assert factors.solve(matrix.sum(axis=1)) == pytest.approx(np.ones(900), rel=1e-3)


def test_a_small_system_is_taken_to_rounding_level():
    attempt = newton(Equations(lambda x: x * x - 4, lambda x: 2 * x), np.array([2 + 1e-12]))
    assert attempt.point == pytest.approx([2], rel=1e-15, abs=0)


def test_a_long_system_reaches_its_known_root_with_one_factorisation():
    count = 40_000
    cubes, own = np.linspace(0.8, 1.3, count), np.arange(count)

    class Cubes:
        def values(self, point):
            self.point = point
            return point**3 - cubes

        def sizes(self):
            return np.ones(count)

        def jacobian(self):
            return Jacobian((count, count), 0, own, own, 3 * self.point**2)

    attempt = newton(Cubes(), np.ones(count), factorisations=1)
    assert attempt.stop is Stop.SOLVED
    np.testing.assert_allclose(attempt.point, np.cbrt(cubes), 1e-11)
