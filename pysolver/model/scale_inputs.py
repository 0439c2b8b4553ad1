"""Multiply several inputs by one factor, which each takes once, even if they read each other."""

from __future__ import annotations

import math

import numpy as np

from pysolver.common.arrays import NO_INDICES, Indices
from pysolver.engine.calculator import Calculator


def multiply(calculator: Calculator, nodes: Indices, factor: float) -> None:
    followers = _followers(calculator, nodes)
    wanted = (calculator.refresh().numbers[followers] * factor).tolist() if len(followers) else []
    for node in (nodes[~np.isin(nodes, followers)] if len(followers) else nodes).tolist():
        calculator.scale(node, factor)
    for node, level in zip(followers.tolist(), wanted, strict=True):
        reached = float(calculator.refresh().numbers[node])
        if not math.isfinite(level) or math.isclose(reached, level, rel_tol=1e-13):
            continue
        if reached and math.isfinite(reached):
            calculator.scale(node, level / reached)
        else:
            calculator.set(node, level)


def _followers(calculator: Calculator, nodes: Indices) -> Indices:
    """Those whose formula reads another of the nodes, each after all that it reads."""
    formulas = nodes[calculator.cells.computed[nodes]]
    if len(nodes) < 2 or not len(formulas):
        return NO_INDICES
    graph = calculator.graph
    if not graph.arguments.reach(graph.arguments.of_all(formulas))[nodes].any():
        return NO_INDICES
    followers = formulas[graph.readers.reach(graph.readers.of_all(nodes))[formulas]]
    return followers[np.argsort(graph.levels[followers], kind="stable")]
