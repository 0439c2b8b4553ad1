"""Where a point lies: on which side of each pole, and in which branches of IFERROR."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.graph import Links
from pysolver.engine.runtime.operations.arithmetic import DIVIDE, POWER
from pysolver.engine.runtime.operations.selection import CHOOSE, IF
from pysolver.engine.runtime.operations.typed import IS_ERR, IS_ERROR, IS_NA, IS_NUMBER
from pysolver.engine.runtime.store import is_error

_CATCHES = [each.code for each in (IS_ERROR, IS_ERR, IS_NA, IS_NUMBER)]


class Branches:
    """All is read from the calculator's values as they stand."""

    def __init__(self, problem: Lineariser) -> None:
        self._problem, self._graph, self._store = problem, problem.graph, problem.calculator.store

    @cached_property
    def _catches(self) -> Indices:
        return np.flatnonzero(self._problem.needed & np.isin(self._graph.codes, _CATCHES))

    @cached_property
    def poles(self) -> Indices:
        """The quotients and powers whose divisor or base depends on the unknowns."""
        problem, codes = self._problem, self._graph.codes
        wanted = problem.needed & problem.moving & ((codes == DIVIDE.code) | (codes == POWER.code))
        nodes = np.flatnonzero(wanted)
        return nodes[problem.moving[self._divisors(nodes)]]

    def _divisors(self, nodes: Indices) -> Indices:
        is_quotient = self._graph.codes[nodes] == DIVIDE.code
        return self._graph.arguments.nth(nodes, is_quotient.astype(np.intp))

    @cached_property
    def _watched(self) -> tuple[Indices, Indices, Indices]:
        """The divisors, the places of the powers among them, and their exponents."""
        powers = np.flatnonzero(self._graph.codes[self.poles] == POWER.code)
        return self._divisors(self.poles), powers, self._graph.arguments.nth(self.poles[powers], 1)

    def sides(self) -> Floats:
        """For each of `poles`, the sign of its divisor; 0 for a power that has no pole."""
        divisors, powers, exponents = self._watched
        signs = np.sign(self._store.numbers[divisors])
        signs[powers[self._store.numbers[exponents] >= 0]] = 0
        return signs

    def crossed(self, sides: Floats) -> Indices:
        """The poles that lie between here and a point with these `sides`."""
        nodes = self.poles[self.sides() * sides < 0]
        return nodes[self._taken()[nodes]] if len(nodes) else nodes

    def caught(self) -> Indices:
        """The values that are errors, which IFERROR or a test hides from the equations."""
        tested = self._graph.arguments.nth(self._catches, 0)
        failed = is_error(self._store.tags[tested])
        if failed.any():
            failed &= self._taken()[self._catches]
        return tested[failed]

    def _taken(self) -> Flags:
        """What the equations read through the branches that are taken."""
        problem, links = self._problem, self._graph.arguments
        targets = links.targets.copy()
        choices = np.flatnonzero(problem.needed & (self._graph.codes == IF.code))
        is_true = self._store.numbers[links.nth(choices, 0)] != 0
        targets[links.offsets[choices] + np.where(is_true, 2, 1)] = EMPTY
        for node in np.flatnonzero(problem.needed & (self._graph.codes == CHOOSE.code)).tolist():
            position, table = links.of(node)
            options = np.arange(links.offsets[table], links.offsets[table + 1])
            targets[
                options[options - options[0] + 1 != np.trunc(self._store.numbers[position])]
            ] = EMPTY
        return Links(links.offsets, targets).reach(np.append(problem.left, problem.right))
