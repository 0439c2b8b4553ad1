"""HiGHS, for linear programmes with or without whole numbers."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from pysolver.common.arrays import Flags, Floats
from pysolver.numerics.bounds import Box
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.slopes import largest, scaled

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 1e-9,
    "mip_abs_gap": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_STRICT = {"primal_feasibility_tolerance": 1e-10, "mip_feasibility_tolerance": 1e-9}

Watcher = Callable[[float, float, float], bool]
"""Given the seconds, the least cost so far and its bound, says whether to stop."""


@dataclass(frozen=True)
class Linear:
    """The least `costs @ x`, with `matrix @ x` within `rows` and `x` within `columns`."""

    costs: Floats
    matrix: Matrix
    rows: Box
    columns: Box
    whole: Flags | None = None

    @property
    def has_whole_numbers(self) -> bool:
        return self.whole is not None and bool(self.whole.any())


class End(Enum):
    OPTIMAL = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    """Or infeasible as well: HiGHS does not always say which."""
    STOPPED = 4


@dataclass(frozen=True)
class Answer:
    end: End
    point: Floats | None
    row_prices: Floats
    column_prices: Floats
    bound: float
    iterations: int


_ENDS = {
    highspy.HighsModelStatus.kOptimal: End.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: End.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: End.UNBOUNDED,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: End.UNBOUNDED,
}


def solve_linear(
    linear: Linear,
    start: Floats | None = None,
    watcher: Watcher | None = None,
    strict: bool = False,
) -> Answer:
    """`start` may give only the first columns. `strict` tightens the tolerances."""
    # HiGHS's tolerances are absolute, so costs and rows in small units are enlarged.
    gain = float(_enlargement(np.abs(linear.costs).max(initial=0)))
    gains = _enlargement(largest(linear.matrix, 1))
    highs = highspy.Highs()
    for name, value in (_OPTIONS | _STRICT if strict else _OPTIONS).items():
        highs.setOptionValue(name, value)
    if not _pass(highs, linear, gain, gains):
        return Answer(End.STOPPED, None, np.zeros(0), np.zeros(0), -math.inf, 0)
    if start is not None and linear.has_whole_numbers:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    _run(highs, watcher if linear.has_whole_numbers else None, gain)
    if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown and not linear.has_whole_numbers:
        # The simplex method can lose its way among numbers of very different sizes.
        highs.clearSolver()
        highs.setOptionValue("solver", "ipm")
        highs.run()
    end = _ENDS.get(highs.getModelStatus(), End.STOPPED)
    info, solution = highs.getInfo(), highs.getSolution()
    has_point = end is End.OPTIMAL or (end is End.STOPPED and info.primal_solution_status == 2)
    bound = info.mip_dual_bound if linear.has_whole_numbers else info.objective_function_value
    return Answer(
        end,
        np.array(solution.col_value) if has_point else None,
        np.array(solution.row_dual) * gains / gain if solution.dual_valid else 0 * gains,
        np.array(solution.col_dual) / gain if solution.dual_valid else 0 * linear.costs,
        bound / gain,
        max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0),
    )


def _enlargement(sizes: Any) -> Floats:
    """A power of two, which rounds nothing."""
    return np.ldexp(1.0, np.clip(1 - np.frexp(sizes)[1], 0, 200) * (sizes > 0))


def _pass(highs: Any, linear: Linear, gain: float, gains: Floats) -> bool:
    matrix = sparse.csc_array(scaled(linear.matrix, gains, 1.0))
    matrix.eliminate_zeros()
    height, width = matrix.shape
    whole = np.zeros(width) if linear.whole is None else linear.whole
    status = highs.passModel(
        *(width, height, matrix.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize),
        *(0.0, linear.costs * gain, linear.columns.lower, linear.columns.upper),
        *(linear.rows.lower * gains, linear.rows.upper * gains),
        *(matrix.indptr, matrix.indices, matrix.data, whole.astype(np.int32)),
    )
    return bool(status != highspy.HighsStatus.kError)


def _run(highs: Any, watcher: Watcher | None, gain: float) -> None:
    """Ctrl+C or a cancelled job surfaces in the watcher, and must not cross HiGHS's own frames."""
    raised: list[BaseException] = []

    def watch(event: Any) -> None:
        state = event.data_out
        try:
            costs = state.mip_primal_bound / gain, state.mip_dual_bound / gain
            stops = bool(raised) or (watcher is not None and watcher(state.running_time, *costs))
        except BaseException as error:
            raised.append(error)
            stops = True
        if stops:
            event.interrupt()

    if watcher:
        highs.cbMipInterrupt.subscribe(watch)
    highs.run()
    if raised:
        raise raised[0]
