"""Exact derivatives of results at a solution, by the implicit function theorem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.common.doors import option
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.errors import ModelError
from pysolver.model.model import Model
from pysolver.model.system import System
from pysolver.numerics.linear import Factors

_AT_KINK = 1e-8


@dataclass(frozen=True)
class Direction:
    """Inputs that move together, and by how much."""

    inputs: Indices
    amounts: Floats


def derivatives(model: Model, results: Indices, directions: Sequence[Direction]) -> Floats:
    """By result and direction. The model is solved, and each system is factorised once.

    The calibration answers first, then the equations, and each moves all that comes after it.
    """
    systems = [each for each in (model.calibration_system(), model.system()) if each]
    systems = [each for each in systems if len(each.unknowns)]
    left = np.concatenate([*(each.equations.left for each in systems), results])
    right = np.concatenate([*(s.equations.right for s in systems), np.full(len(results), EMPTY)])
    change = np.zeros((len(left), len(directions)))
    for layer in _layers(model, directions):
        sources = np.unique(np.concatenate([directions[each].inputs for each in layer]))
        amounts = np.zeros((len(sources), len(layer)))
        for column, each in enumerate(layer):
            places = np.searchsorted(sources, directions[each].inputs)
            amounts[places, column] = directions[each].amounts
        change[:, layer] = _along(model, sources, amounts, left, right)
    for system in systems:
        count = len(system.equations)
        response = _response(system, change[:count])
        left, right = left[count:], right[count:]
        change = change[count:] + _along(model, system.unknowns, response, left, right)
    change[~np.isfinite(model.numbers(results))] = np.nan
    return change


def _layers(model: Model, directions: Sequence[Direction]) -> list[list[int]]:
    """Directions that can share a pass. A source hides from the results what its formula reads."""
    layers: list[tuple[list[int], Flags, Flags]] = []
    readers = model.calculator.graph.readers
    for number, direction in enumerate(directions):
        behind = readers.reach(readers.of_all(direction.inputs))
        for members, reached, sources in layers:
            if not (reached[direction.inputs].any() or (behind & sources).any()):
                members.append(number)
                reached |= behind
                sources[direction.inputs] = True
                break
        else:
            sources = np.zeros_like(behind)
            sources[direction.inputs] = True
            layers.append(([number], behind, sources))
    return [members for members, _, _ in layers]


def _along(
    model: Model, sources: Indices, amounts: Floats, left: Indices, right: Indices
) -> Floats:
    known = np.isfinite(model.numbers(left) - model.numbers(right))
    with model.trial():
        outputs = Lineariser(model.calculator, sources, left, right)
        if (known & ~np.isfinite(outputs.values(outputs.begin()))).any():
            raise ModelError(
                "A formula between these inputs and results has no exact derivative. "
                f"Use finite steps, as with {option('--step', 0.0001)}."
            )
        return outputs.jacobian().dot(amounts)


def _response(system: System, push: Floats) -> Floats:
    """How the unknowns must move for the equations to go on holding."""
    problem = system.problem
    point = problem.begin()
    problem.values(point)
    jacobian = problem.jacobian()
    factors = Factors(jacobian, point)
    response = -factors.solve(push)
    if len(push) > len(point):
        response -= factors.solve(push + jacobian.dot(response))
        sizes = problem.sizes()[:, None]
        left_over = np.abs(push + jacobian.dot(response)) / sizes
        pushed = (np.abs(push) / sizes).max(axis=0)
        # Where a spare equation cannot go on holding, there is no solution nearby.
        response[:, left_over.max(axis=0) > 1e-6 * pushed + 1e-12] = np.nan
    return response


@dataclass(frozen=True)
class Kinks:
    """The complementarity conditions whose two sides are both 0."""

    names: list[str]
    sides: Indices
    """The first of each, and then the second of each."""
    signs: Floats

    @classmethod
    def of(cls, model: Model) -> Kinks:
        system = model.system()
        equations = system.equations
        sizes = np.abs(model.numbers(equations.first)) + np.abs(model.numbers(equations.second))
        at = sizes < _AT_KINK
        names = [system.describe(each) for each in equations.complementary[at].tolist()]
        return cls(names, np.append(equations.first[at], equations.second[at]), equations.signs[at])

    def notes(self, inputs: Sequence[str], slopes: Floats) -> list[str]:
        """`slopes` are by side and input. One side stays at 0; the other must not fall below."""
        moves = slopes.reshape(2, len(self.names), len(inputs)).sum(axis=0) * self.signs[:, None]
        notes = []
        for key, own in zip(inputs, moves.T, strict=True):
            up, down = (own > _AT_KINK).any(), (own < -_AT_KINK).any()
            if up or down:
                first, *more = np.flatnonzero(np.abs(own) > _AT_KINK).tolist()
                where = self.names[first] + (f" and {len(more)} more" if more else "")
                holds = f"hold only for a {'rise' if up else 'fall'}"
                notes.append(
                    f"The solution is at a kink of {where}, so the figures for {key} "
                    f"{'may hold neither way' if up and down else holds}. Compare finite steps "
                    "up and down."
                )
        return notes
