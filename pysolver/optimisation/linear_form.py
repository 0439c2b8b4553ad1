"""The linear programme that a workbook's formulas come to.

ABS, MAX and MIN become columns that lie on one side of their arguments. That admits more points
than the formulas do, so the optimum counts only if the formulas agree with it.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from pysolver.common.arrays import Floats, Indices
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.operations import arithmetic, reductions
from pysolver.engine.runtime.store import NUMBER
from pysolver.numerics.bounds import Box
from pysolver.numerics.reduced import Matrix
from pysolver.optimisation.highs import Linear
from pysolver.optimisation.problem import Problem
from pysolver.optimisation.shape import KINKED
from pysolver.optimisation.slopes import scaled


def linear_form(problem: Problem) -> tuple[Linear, float]:
    """And the cost's constant term. The variables and the problem's rows come first."""
    count, rows = len(problem.start), len(problem.rows)
    kinks = problem.shapes.sources(KINKED)
    owners, arguments, factors, sides = _kink_rows(problem, kinks)
    # At 0 the values are the constant terms, with no rounding.
    problem.forget()
    problem.values(np.zeros(count))
    numbers = problem.calculator.refresh().numbers
    left = np.append(problem.outputs.left, arguments)
    right = np.append(problem.outputs.right, np.full(len(arguments), EMPTY))
    outputs = problem.outputs
    if len(kinks):
        sources = np.append(problem.programme.variables, kinks)
        outputs = Lineariser(problem.calculator, sources, left, right)
    jacobian, constants = outputs.jacobian(), numbers[left] - numbers[right]
    if numbers[kinks].any():
        constants -= jacobian.dot(np.append(np.zeros(count), numbers[kinks]))

    # Shared values that would fill the matrix stay as free columns, each with its own row.
    hubs = jacobian.reduced.hubs
    weights = np.concatenate([[problem.sign], np.ones(rows), -factors, np.ones(hubs)])
    matrix = sparse.diags_array(weights) @ sparse.csr_array(jacobian.reduced.matrix)
    places = 1 + rows + np.arange(len(owners)), count + owners
    matrix = sparse.csr_array(
        matrix + sparse.csr_array((np.ones(len(owners)), places), matrix.shape)
    )
    constants = np.append(constants, np.zeros(hubs)) * weights
    if len(problem.shapes.switches):
        matrix = _with_secants(problem, matrix)
    lower = [problem.row_limits.lower, np.where(sides > 0, 0, -np.inf), np.zeros(hubs)]
    upper = [problem.row_limits.upper, np.where(sides > 0, np.inf, 0), np.zeros(hubs)]
    free = np.full(len(kinks) + hubs, np.inf)
    linear = Linear(
        matrix[[0]].toarray()[0],
        matrix[1:],
        Box(np.concatenate(lower) - constants[1:], np.concatenate(upper) - constants[1:]),
        Box(np.append(problem.box.lower, -free), np.append(problem.box.upper, free)),
        np.isin(np.arange(count + len(free)), problem.programme.whole),
    )
    for group in problem.programme.different:
        linear = _all_different(linear, group)
    return linear, float(constants[0])


def _with_secants(problem: Problem, matrix: Matrix) -> Matrix:
    """A switch has no slope. Its column is the difference that turning it on makes."""
    count = len(problem.start)
    is_switch = np.isin(problem.programme.variables, problem.shapes.switches)
    kept = np.append(1.0 - is_switch, np.ones(matrix.shape[1] - count))
    off, rows, columns, entries = problem.values(np.zeros(count)), [], [], []
    for place in np.flatnonzero(is_switch).tolist():
        change = problem.values(np.eye(1, count, place)[0]) - off
        rows.append(np.flatnonzero(change))
        columns.append(np.full(len(rows[-1]), place))
        entries.append(change[rows[-1]])
    places = np.concatenate(rows), np.concatenate(columns)
    return scaled(matrix, 1.0, kept) + sparse.csr_array(
        (np.concatenate(entries), places), matrix.shape
    )


def _kink_rows(problem: Problem, kinks: Indices) -> tuple[Indices, Indices, Floats, Indices]:
    """Each says that its kink is above (side 1) or below (side -1) a factor times an argument."""
    graph, tags = problem.calculator.graph, problem.calculator.store.tags
    owners = np.repeat(np.arange(len(kinks)), graph.arguments.counts(kinks))
    arguments, codes = graph.arguments.of_all(kinks), graph.codes[kinks][owners]
    is_size = codes == arithmetic.ABS.code
    counted = np.flatnonzero(is_size | (tags[arguments] == NUMBER))
    rows = np.append(counted, np.flatnonzero(is_size))
    factors = np.where(np.arange(len(rows)) < len(counted), 1.0, -1.0)
    sides = np.where(codes[rows] == reductions.MIN.code, -1, 1)
    return owners[rows], arguments[rows], factors, sides


def _all_different(linear: Linear, group: Indices) -> Linear:
    """With a table of 0 and 1 that gives each variable one number, and each number once."""
    size, width = len(group), len(linear.costs)
    each, ones = sparse.eye_array(size), np.ones((1, size))
    variables = sparse.csr_array((-np.ones(size), (np.arange(size), group)), (size, width))
    blocks = [
        [linear.matrix, None],
        [None, sparse.kron(each, ones)],
        [None, sparse.kron(ones, each)],
        [variables, sparse.kron(each, np.arange(1.0, size + 1)[None])],
    ]
    totals, table = np.append(np.ones(2 * size), np.zeros(size)), np.zeros(size * size)
    assert linear.whole is not None
    return replace(
        linear,
        costs=np.append(linear.costs, table),
        matrix=sparse.block_array(blocks, format="csr"),
        rows=Box(np.append(linear.rows.lower, totals), np.append(linear.rows.upper, totals)),
        columns=Box(
            np.append(linear.columns.lower, table), np.append(linear.columns.upper, table + 1)
        ),
        whole=np.append(linear.whole, table == 0),
    )
