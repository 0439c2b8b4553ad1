"""A programme as numbers: a cost to lower, rows to keep within limits, and a box."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pysolver.common.arrays import NO_INDICES, Flags, Floats, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.keys.lookup import Keys
from pysolver.model import error_trace
from pysolver.model.programme import AT_LEAST, AT_MOST, Programme
from pysolver.numerics import work
from pysolver.numerics.bounds import Box
from pysolver.numerics.problem import TOLERANCE
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.shape import shapes_of
from pysolver.optimisation.slopes import largest, matrix_of, scaled

UNSTATED = -1
"""In place of a constraint, for a limit of the programme's own box."""
_ROUNDING = 1e-12
_A_CALL = 0.8
"""The work of one call from an optimiser, besides the formulas."""


@dataclass(frozen=True)
class Point:
    at: Floats
    cost: float
    """The objective, with its sign turned if it is maximised. Infinite where there is none."""
    breach: float
    """The largest relative error of a row."""

    @property
    def is_feasible(self) -> bool:
        return self.breach < TOLERANCE

    def beats(self, other: Point, margin: float = 0.0) -> bool:
        """By more than this share of the other's cost, or of its breach."""
        if self.is_feasible and other.is_feasible:
            return self.cost < other.cost - margin * abs(other.cost)
        return self.is_feasible or self.breach < other.breach * (1 - min(1e6 * margin, 0.5))


class Problem:
    """Output 0 is the cost. The others are the rows: a constraint's left side less its right.

    A constraint that sets a variable against a constant is no row, but a side of the box.
    """

    def __init__(
        self,
        calculator: Calculator,
        programme: Programme,
        followers: Indices = NO_INDICES,
        through: Indices = NO_INDICES,
    ) -> None:
        """`followers` are solved for at each point by a subclass, from the cells `through`."""
        self.calculator, self.programme = calculator, programme
        stated, variables = programme.constraints, programme.variables
        sources, self.has_followers = np.append(variables, followers), len(followers) > 0
        outputs = np.concatenate([[programme.objective], stated.left, stated.right, through])
        self.shapes = shapes_of(calculator, sources, outputs, variables[programme.binary])
        self.start = calculator.store.numbers[variables]
        self.sign = -1.0 if programme.maximises else 1.0
        self.box = Box(programme.box.lower.copy(), programme.box.upper.copy())
        self.lower_by, self.upper_by = np.full((2, len(variables)), UNSTATED)
        """For each side of the box, the constraint that it comes from."""
        self._limit_whole_numbers()
        varies = (self.shapes.of[stated.left] | self.shapes.of[stated.right]) > 0
        self.constant = np.flatnonzero(~varies)
        self.rows = np.flatnonzero(varies & ~self._take_in_bounds())
        """The constraint of each row."""
        self._forgive_rounding()
        relations = stated.relations[self.rows]
        self.row_limits = Box(
            np.where(relations == AT_MOST, -np.inf, 0.0), np.where(relations == AT_LEAST, np.inf, 0)
        )
        left = np.append(programme.objective, stated.left[self.rows])
        right = np.append(EMPTY, stated.right[self.rows])
        self.outputs = Lineariser(calculator, sources, left, right)
        self.outputs.begin()
        self._signs = np.append(self.sign, np.ones(len(self.rows)))
        self._at: Floats | None = None
        self._values = np.zeros(0)
        self._slopes: Matrix | None = None

    def _limit_whole_numbers(self) -> None:
        ranges = [(self.programme.binary, 0, 1)]
        for places, low, high in ranges + [(g, 1, len(g)) for g in self.programme.different]:
            self.box.lower[places] = np.maximum(self.box.lower[places], low)
            self.box.upper[places] = np.minimum(self.box.upper[places], high)

    def _forgive_rounding(self) -> None:
        """A limit of 0.3/0.1 admits the whole number 3, and one of 0.1*3 meets one of 0.3."""
        lower, upper, whole = self.box.lower, self.box.upper, self.programme.whole
        for side in (lower, upper):
            nearest = np.round(side[whole])
            is_whole = np.isclose(side[whole], nearest, _ROUNDING, _ROUNDING)
            side[whole[is_whole]] = nearest[is_whole]
        crossed = (lower > upper) & np.isclose(lower, upper, _ROUNDING, 0)
        lower[crossed] = upper[crossed]

    def _take_in_bounds(self) -> Flags:
        stated, numbers = self.programme.constraints, self.calculator.store.numbers
        place = np.full(len(numbers), -1)
        place[self.programme.variables] = np.arange(len(self.start))
        is_bound = np.zeros(len(stated), np.bool_)
        for own, other, relations in (
            (stated.left, stated.right, stated.relations),
            (stated.right, stated.left, -stated.relations),
        ):
            simple = (place[own] >= 0) & (self.shapes.of[other] == 0)
            is_bound |= simple
            for unlike, bounds, by, tighter in (
                (AT_MOST, self.box.lower, self.lower_by, np.fmax),
                (AT_LEAST, self.box.upper, self.upper_by, np.fmin),
            ):
                which = np.flatnonzero(simple & (relations != unlike))
                tighter.at(bounds, place[own[which]], numbers[other[which]])
                which = which[bounds[place[own[which]]] == numbers[other[which]]]
                by[place[own[which]]] = which
        return is_bound

    def values(self, point: Floats) -> Floats:
        """NaN where a formula gives no number."""
        if self._at is None or not np.array_equal(point, self._at):
            work.charge(_A_CALL)
            self._at, self._slopes = point.copy(), None
            self._values = self._evaluate(self._at) * self._signs
        return self._values

    def slopes(self, point: Floats) -> Matrix:
        self.values(point)
        if self._slopes is None:
            work.charge(3 * _A_CALL)
            self._slopes = scaled(self._differentiate(), self._signs, 1.0)
        return self._slopes

    def terms(self, point: Floats) -> Floats:
        """The size of each output's largest term."""
        self.values(point)
        return self.outputs.terms()

    @contextmanager
    def within(self, box: Box | None) -> Iterator[None]:
        """Inside, the problem has this narrower box."""
        own, self.box = self.box, box or self.box
        try:
            yield
        finally:
            self.box = own

    def forget(self) -> None:
        """Call this after anything else has changed the cells."""
        self._at = None

    def _evaluate(self, point: Floats) -> Floats:
        return self.outputs.values(point)

    def _differentiate(self) -> Matrix:
        return matrix_of(self.outputs.jacobian())

    def pattern(self, point: Floats) -> Matrix:
        """Positive wherever a slope may be other than 0."""
        self.values(point)
        jacobian = self.outputs.jacobian()
        return matrix_of(replace(jacobian, values=np.ones(len(jacobian.values))))

    def excess(self, point: Floats) -> Floats:
        """How far each row is above its upper limit, or below its lower one."""
        rows = self.values(point)[1:]
        return rows - np.clip(rows, self.row_limits.lower, self.row_limits.upper)

    def errors(self, point: Floats) -> Floats:
        """Each row's excess, relative to its terms.

        So that small units hide nothing, terms count as 1 only if the variables can reach that.
        """
        excess = np.abs(self.excess(point))
        if not excess.any():
            return excess
        sizes = self.terms(point)[1:]
        if ((excess >= TOLERANCE * sizes) & (excess > 0) & (sizes < 1)).any():
            usual = np.maximum(np.abs(point), np.clip(np.abs(point).max(), 1e-6, 1))
            reach = largest(scaled(self.slopes(point), 1.0, usual), 1)[1:]
            sizes = np.fmax(sizes, np.minimum(reach, 1))
        return excess / np.maximum(sizes, 1e-300)

    def all_excess(self, point: Floats) -> Floats:
        """As `excess`, for every constraint of the programme."""
        self.values(point)
        stated, numbers = self.programme.constraints, self.calculator.store.numbers
        differences = numbers[stated.left] - numbers[stated.right]
        return np.where(differences * stated.relations > 0, 0.0, differences)

    def all_errors(self, point: Floats) -> Floats:
        """As `errors`, for every constraint of the programme."""
        excess = np.abs(self.all_excess(point))
        stated, numbers = self.programme.constraints, self.calculator.store.numbers
        errors = excess / np.maximum(
            np.abs([numbers[stated.left], numbers[stated.right]]).max(0), 1
        )
        errors[self.rows] = self.errors(point)
        return errors

    def fault(self, point: Floats, sides: Indices, keys: Keys) -> str:
        """Why one of these nodes has no number at the point."""
        self.values(point)
        failing = sides[np.isnan(self.calculator.store.numbers[sides])]
        node = int(failing[np.argmin(self.outputs.moving[failing])])
        return error_trace.explain(self.calculator, keys, self.outputs.moving, node, node)

    def clipped(self, point: Floats) -> Floats:
        return np.clip(point, self.box.lower, self.box.upper) + 0.0

    def assess(self, point: Floats) -> Point:
        """After moving it into the box."""
        point = self.clipped(point)
        if not (np.isfinite(point).all() and np.isfinite(self.values(point)).all()):
            return Point(point, np.inf, np.inf)
        return Point(point, float(self.values(point)[0]), float(self.errors(point).max(initial=0)))
