"""Judge a point by the slopes there: bring it onto its constraints, and test it for an optimum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Floats
from pysolver.numerics import work
from pysolver.numerics.bounds import Box
from pysolver.optimisation.highs import Linear, solve_linear
from pysolver.optimisation.outcome import Conflict, Prices
from pysolver.optimisation.problem import Point, Problem
from pysolver.optimisation.scales import Scaled, variable_sizes
from pysolver.optimisation.shape import KINKED, STEPPED
from pysolver.optimisation.slopes import dense, largest, scaled

# All are shares of a variable's size, or of the cost's.
_REACH, _AT_BOUND, _LEVEL, _PRECISION = 1e-4, 1e-8, 1e-6, 1e-7
_MOST_PROJECTIONS = 8
_A_PROGRAMME = 15.0


def settled(problem: Problem, at: Floats) -> Point:
    """Optimisers stop just short of a bound, or just beyond a constraint."""
    point = problem.assess(at)
    if not np.isfinite(point.cost):
        return point
    sizes, box, snapped = variable_sizes(problem, point.at), problem.box, point.at
    for side in (box.lower, box.upper):
        snapped = np.where(np.abs(snapped - side) < _AT_BOUND * sizes, side, snapped)
    exact = _projected(problem, problem.assess(snapped), sizes)
    return point if point.beats(exact, 1e-8) or not np.isfinite(exact.cost) else exact


def _projected(problem: Problem, point: Point, sizes: Floats) -> Point:
    """The shortest steps that mend the rows, and move no variable off its bound."""
    limits, box = problem.row_limits, problem.box
    is_held = limits.lower == limits.upper
    best = point
    for _ in range(_MOST_PROJECTIONS):
        if not 1e-15 < point.breach < 1e-2:
            break
        excess = problem.excess(point.at)
        is_held = is_held | (excess != 0)
        rows = np.flatnonzero(is_held)
        room = sizes * ((point.at > box.lower) & (point.at < box.upper))
        slopes = scaled(problem.slopes(point.at)[1 + rows], 1.0, room)
        weights = 1 / np.maximum(largest(slopes, 1), 1e-100)
        slopes, wanted = scaled(slopes, weights, 1.0), -excess[rows] * weights
        wanted[weights >= 1e100] = 0
        if sparse.issparse(slopes):
            from scipy.sparse.linalg import lsmr

            step = lsmr(slopes, wanted, atol=1e-12, btol=1e-12)[0]
        else:
            step = np.linalg.lstsq(slopes, wanted, rcond=1e-12)[0]
        point = problem.assess(point.at + step * room)
        if point.breach < best.breach:
            best = point
        elif best.is_feasible:
            break
    return best


@dataclass(frozen=True)
class Test:
    is_passed: bool
    prices: Prices | None
    is_flat: bool = False
    """The cost has no slope at all."""


def optimality(problem: Problem, point: Point) -> Test:
    """The Karush-Kuhn-Tucker conditions, by the best small step of the linearised problem."""
    view = Scaled(problem, point.at)
    linear = _linearised(view)
    answer = solve_linear(linear)
    work.charge(_A_PROGRAMME)
    if answer.point is None:
        return Test(False, None)
    step, unit = answer.point, 1 / view.weights[0]
    row_prices = answer.row_prices * view.weights[1:] * unit
    at_bound = (point.at == problem.box.lower) | (point.at == problem.box.upper)
    prices = Prices(row_prices, answer.column_prices * at_bound * unit / view.sizes)
    gain, slope = -float(linear.costs @ step), float(np.abs(linear.costs[~at_bound]).sum())
    allowed = _LEVEL * (abs(point.cost) / unit + slope)
    if gain > allowed and not problem.shapes.has(KINKED | STEPPED):
        allowed += _within_a_hair(view, step, answer.row_prices)
    return Test(gain <= allowed, prices, not linear.costs.any())


def _within_a_hair(view: Scaled, step: Floats, prices: Floats) -> float:
    """The part of a step's gain that lies in slopes which turn at once, variable by variable.

    This excuses a point whose cost has come to 0, and so gives no measure.
    """
    weights = np.append(1, -prices)
    before = view.slopes(0 * step).T @ weights * step
    if not np.isfinite(view.values(_PRECISION * step)).all():
        return 0.0
    after = view.slopes(_PRECISION * step).T @ weights * step
    # Beside a pole the slope changes at once too, but by dying away.
    turn = np.minimum(np.abs(after - before), np.abs(after))
    return float(np.minimum(np.maximum(-before, 0), turn).sum())


def _linearised(view: Scaled) -> Linear:
    """For a step of at most 1, in units of the reach. No row counts as broken."""
    origin = np.zeros(len(view.origin))
    slopes, limits = view.slopes(origin), view.problem.row_limits
    rows = view.values(origin)[1:] - view.excess(origin)
    return Linear(
        dense(slopes[[0]])[0],
        slopes[1:],
        Box((limits.lower - rows) / _REACH, (limits.upper - rows) / _REACH),
        Box(np.maximum(view.box.lower / _REACH, -1), np.minimum(view.box.upper / _REACH, 1)),
    )


def obstacle(problem: Problem, point: Point) -> Conflict:
    """At the least broken point: the rows that are broken, and the bounds that they press on."""
    view, origin = Scaled(problem, point.at), np.zeros(len(point.at))
    excess, slopes = view.excess(origin), view.slopes(origin)[1:]
    excess[np.abs(excess) < 1e-4 * np.abs(excess).max()] = 0
    pull = slopes.T @ excess
    presses = np.abs(pull) > 1e-6 * (abs(slopes).T @ np.abs(excess))
    lower = presses & (pull > 0) & (view.box.lower > -_REACH)
    upper = presses & (pull < 0) & (view.box.upper < _REACH)
    rows = np.flatnonzero(excess)
    return Conflict(rows, np.flatnonzero(lower), np.flatnonzero(upper), nearest=point)
