"""Equations that follow from others: which ones, which can go, and whether it is Walras' law."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Floats, Indices
from pysolver.diagnosis import wording
from pysolver.model.system import System
from pysolver.numerics.homogeneity import points_around
from pysolver.numerics.linear import probe, typical_sizes
from pysolver.numerics.newton import newton
from pysolver.numerics.null_spaces import NullSpaces, eliminated, members
from pysolver.numerics.problem import TOLERANCE, Stop
from pysolver.numerics.subproblems import Some

_MARKET = re.compile(r"walras|market|clear|excess|supply|demand|mkt", re.I)
_MOST_LABELS_READ = 200
_MOST_LEFT_OUT_IN_TURN = 400
_SIMPLEST_TRIED = 6
_BRIEFLY = 15
_WALRAS = "by Walras' law, one market clears whenever all the others do"


@dataclass(frozen=True)
class Dependency:
    spare: int
    """An equation that can go."""
    others: Indices
    like_walras: bool


def dependencies(system: System, spaces: NullSpaces, point: Floats) -> list[Dependency]:
    vectors, spares = eliminated(spaces.dependent, lambda vector: _most_dispensable(system, vector))
    slopes = _slopes_nearby(system, point) * spaces.rows if len(vectors) else np.zeros(0)
    found = []
    for vector, spare in zip(vectors, spares.tolist(), strict=True):
        group = members(vector)
        found.append(Dependency(spare, group[group != spare], _like_walras(vector, group, slopes)))
    return found


def _most_dispensable(system: System, vector: Floats) -> int:
    """Of the equations that weigh enough, the last that is called a market, or else the last."""
    weighty = np.flatnonzero(np.abs(vector) > 0.05 * np.abs(vector).max())[::-1]
    keys, cells = system.keys, system.equations.cells
    for index in weighty[:_MOST_LABELS_READ].tolist():
        if _MARKET.search(f"{keys.key(int(cells[index]))} {keys.label(int(cells[index]))}"):
            return index
    return int(weighty[0])


def _slopes_nearby(system: System, point: Floats) -> Floats:
    """Of each equation along one direction, at two points."""
    problem, direction = system.problem, probe(len(point)) * typical_sizes(point)
    slopes = []
    for each in points_around(problem, point) or [point, point]:
        problem.values(each)
        slopes.append(problem.jacobian().dot(direction))
    problem.values(point)
    return np.array(slopes)


def _like_walras(vector: Floats, group: Indices, slopes: Floats) -> bool:
    """Markets are weighted by prices, so linear equations and mere copies are something else."""
    first, second = slopes[:, group]
    if len(group) < 2 or np.allclose(first, second, 1e-9, 0):
        return False
    is_fixed = abs(vector[group] @ first) < 1e-7 * (np.abs(vector[group]) @ np.abs(first))
    is_local = len(group) == 2 or 2 * len(group) < len(vector)
    return not (is_fixed and is_local and vector[group].min() < 0)


def describe(system: System, dependency: Dependency, may_be_walras: bool = True) -> str:
    spare = f"The equation {system.describe(dependency.spare)}"
    if not len(dependency.others):
        return f"{spare} responds to no unknown at these values."
    verb = wording.agreeing(dependency.others, "repeats", "follows from")
    text = f"{spare} {verb} {wording.equations(system, dependency.others)}"
    return f"{text}: {_WALRAS}." if may_be_walras and dependency.like_walras else f"{text}."


def remark_on_spare(system: System, point: Floats) -> str:
    """At a solution that the equations determine, though there are more of them than unknowns."""
    count = len(system.equations) - len(system.unknowns)
    system.problem.values(point)
    found = dependencies(system, NullSpaces.at(system.problem.jacobian(), point), point)
    opening = "One spare equation holds" if count == 1 else f"{count:,} spare equations hold"
    if not found:
        return f"{opening} at the solution."
    text = f"{opening} at the solution. {describe(system, found[0])}"
    rest = np.array([each.spare for each in found[1:]], np.intp)
    also = f", and so can {wording.equations(system, rest)}" if len(rest) else ""
    return f"{text} It is redundant and can be left out{also}."


def surplus(system: System) -> str:
    count = len(system.equations) - len(system.unknowns)
    if count == 1:
        return "There is one more equation than unknowns"
    return f"There are {count:,} more equations than unknowns"


def _second_numeraire(system: System, point: Floats) -> tuple[Floats, str] | None:
    """Two of the simplest equations, if all the rest hold without either of them."""
    problem, everyone = system.problem, np.arange(len(system.equations))
    if not len(point) + 1 < len(everyone) <= _MOST_LEFT_OUT_IN_TURN:
        return None
    problem.values(point)
    reads = (problem.jacobian().dot(np.eye(len(point))) != 0).sum(axis=1)
    culprits = []
    for index in np.argsort(reads, kind="stable")[:_SIMPLEST_TRIED].tolist():
        attempt = newton(Some(problem, everyone != index), point, factorisations=_BRIEFLY)
        if attempt.stop is Stop.SOLVED:
            culprits.append((index, attempt.point))
        if len(culprits) == 2:
            break
    else:
        return None
    (first, _), (second, solution) = culprits
    return solution, (
        f"{system.describe(first)} and {system.describe(second)} conflict: without either one, "
        "all the rest hold. Remove one. If both fix a price, the model has two numeraires."
    )


def contradiction(system: System, point: Floats) -> tuple[Floats, str] | None:
    """A point at which all but the spare equations hold, and by how much those fail there."""
    if twice_fixed := _second_numeraire(system, point):
        return twice_fixed
    problem = system.problem
    problem.values(point)
    found = dependencies(system, NullSpaces.at(problem.jacobian(), point), point)
    kept = np.ones(len(system.equations), np.bool_)
    kept[[each.spare for each in found]] = False
    attempt = newton(Some(problem, kept), point)
    if attempt.stop is not Stop.SOLVED:
        return None
    values = problem.values(attempt.point)
    errors = np.abs(values) / problem.sizes()
    worst = max(found, key=lambda each: errors[each.spare], default=None)
    if worst is None or not errors[worst.spare] >= TOLERANCE:
        return None
    text = f"With the others solved, {system.describe(worst.spare)} is off by "
    text += f"{values[worst.spare]:.4g}. "
    if len(worst.others):
        text += f"It conflicts with {wording.equations(system, worst.others)}. "
    text += "Correct or remove one of them, or make an input an unknown."
    if worst.like_walras and len(found) == 1:
        text += " If Walras' law should make it hold, some income is not spent or not earned."
    return attempt.point, text
