"""Ipopt's interior-point method, as POUNCE packages it. It is sparse, for large problems."""

from __future__ import annotations

import os
from collections.abc import Callable

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Floats, Indices
from pysolver.numerics import work
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.scales import Scaled
from pysolver.optimisation.slopes import dense

_INFINITE = 2e19
_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-10,
    "max_iter": 1000,
    "hessian_approximation": "limited-memory",
    "limited_memory_max_history": 20,
    "mu_strategy": "adaptive",
    "nlp_scaling_method": "none",
    # A formula may give an error just outside a bound.
    "bound_relax_factor": 0.0,
}


class _Functions:
    """With the names that Ipopt calls. It would swallow an exception, even that of Ctrl+C."""

    def __init__(self, view: Scaled) -> None:
        self._view = view
        self._places = sparse.coo_array(view.problem.pattern(view.origin)[1:]).coords
        self.raised: BaseException | None = None

    def _guarded(self, function: Callable[[Floats], Matrix], steps: Floats) -> Matrix:
        try:
            return function(steps)
        except BaseException as error:
            self.raised = self.raised or error
            raise

    def objective(self, steps: Floats) -> float:
        return float(self._guarded(self._view.values, steps)[0])

    def gradient(self, steps: Floats) -> Floats:
        return dense(self._guarded(self._view.slopes, steps)[[0]])[0]

    def constraints(self, steps: Floats) -> Floats:
        return self._guarded(self._view.values, steps)[1:]

    def intermediate(self, *_: object) -> bool:
        return not (self.raised or work.is_spent())

    def jacobianstructure(self) -> tuple[Indices, Indices]:
        return self._places[0].astype(np.intp), self._places[1].astype(np.intp)

    def jacobian(self, steps: Floats) -> Floats:
        (rows, columns), slopes = self._places, self._guarded(self._view.slopes, steps)
        return dense(slopes[rows + 1, columns]) if len(rows) else np.zeros(0)


def ipopt(problem: Problem, start: Floats) -> tuple[Floats, int]:
    os.environ.setdefault("RUST_LOG", "off")  # It logs to standard error whatever the print level.
    import pounce

    view, rows = Scaled(problem, start), problem.row_limits
    lb, ub, cl, cu = (
        np.clip(side, -_INFINITE, _INFINITE)
        for side in (view.box.lower, view.box.upper, rows.lower, rows.upper)
    )
    functions = _Functions(view)
    solver = pounce.Problem(
        n=len(start), m=len(cl), problem_obj=functions, lb=lb, ub=ub, cl=cl, cu=cu
    )
    for name, value in _OPTIONS.items():
        solver.add_option(name, value)
    steps, info = solver.solve(x0=np.zeros(len(start)))
    if functions.raised:
        raise functions.raised
    return view.point(np.asarray(steps)), int(info.get("iter_count", 0))
