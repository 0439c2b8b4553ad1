"""How each formula depends on the variables, read from the graph: linearly, or otherwise."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import NO_INDICES, Flags, Indices
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.fallback import FOREIGN
from pysolver.engine.runtime.graph import Graph
from pysolver.engine.runtime.loops import cutting
from pysolver.engine.runtime.operations import (
    arithmetic,
    conditional,
    matrices,
    reductions,
    samples,
    selection,
    typed,
)
from pysolver.engine.runtime.operations.base import OPERATIONS, Step
from pysolver.engine.runtime.store import Store

VARIES, CURVED, KINKED, STEPPED = 1, 2, 4, 8
"""A node's shape is a sum of these. VARIES alone means linear, and 0 constant."""

_LINEAR = (
    *(arithmetic.ADD, arithmetic.SUBTRACT, arithmetic.NEGATE, arithmetic.AS_NUMBER),
    *(reductions.SUM, reductions.ADD_MANY, selection.TABLE, cutting.LOOP, cutting.LOOP_INPUTS),
)
_PAIRED = (arithmetic.MULTIPLY, reductions.DOT, matrices.MMULT)
_KINKS = (arithmetic.ABS, reductions.MAX, reductions.MIN)
# A variable is a number whatever its value, so counting numbers gives a constant.
_TYPE_TESTS = (reductions.Count, typed.TypeTest)


@dataclass(frozen=True)
class Shapes:
    of: Indices
    """By node."""
    own: Indices
    """By node, what its own operation adds to the shapes of its arguments."""
    used: Flags
    """The nodes on a way from the variables to the outputs."""
    switches: Indices
    """Binary variables that pass through a test, as in IF(x=1,5,0), which is linear on 0 and 1."""

    def sources(self, shape: int) -> Indices:
        """The nodes at which the outputs get this shape."""
        return np.flatnonzero(self.used & (self.own & shape > 0))

    def has(self, shape: int) -> bool:
        return len(self.sources(shape)) > 0


def shapes_of(
    calculator: Calculator, variables: Indices, outputs: Indices, binary: Indices = NO_INDICES
) -> Shapes:
    shapes = _shapes(calculator, variables, outputs, binary, NO_INDICES)
    retyped = _retyped(calculator, shapes.switches)
    return _shapes(calculator, variables, outputs, binary, retyped) if len(retyped) else shapes


def _retyped(calculator: Calculator, switches: Indices) -> Indices:
    """The nodes that a switch turns from a number to text or an error, as in IF(x=1,5,"")."""
    if not len(switches):
        return NO_INDICES
    graph, held, tags = calculator.graph, calculator.store.numbers[switches], []
    for numbers in (np.zeros(len(held)), np.ones(len(held)), held):
        calculator.set_numbers(switches, numbers)
        tags.append(calculator.refresh().tags.copy())
    # A switch that moves a reference changes the graph. Such a model is refused anyway.
    return np.flatnonzero(tags[0] != tags[1]) if calculator.graph is graph else NO_INDICES


def _shapes(
    calculator: Calculator, variables: Indices, outputs: Indices, binary: Indices, retyped: Indices
) -> Shapes:
    store, graph = calculator.refresh(), calculator.graph
    may_be_retyped = graph.readers.reach(retyped)
    pinned = np.array(sorted(calculator.overrides.values), np.intp)
    outputs = _with_loops(calculator, variables, outputs)
    between = graph.readers.reach(variables, pinned) & graph.arguments.reach(outputs, variables)
    between[variables] = False
    shapes, own = np.zeros(len(graph), np.intp), np.zeros(len(graph), np.intp)
    shapes[variables] = VARIES
    edges, switches = [], _Switches(graph, variables, binary)
    for step in calculator.plan(between).steps:
        counts = graph.arguments.counts(step.nodes)
        readers = np.repeat(step.nodes, counts)
        matters, own[step.nodes] = _read(step, store, shapes, counts)
        if isinstance(step, _TYPE_TESTS):
            matters = matters | may_be_retyped[step.flat]
        matters = matters & (shapes[step.flat] > 0)
        np.bitwise_or.at(shapes, readers[matters], shapes[step.flat[matters]])
        own[step.nodes[shapes[step.nodes] == 0]] = 0
        if len(binary):
            own[switches.among(step, readers[matters], step.flat[matters], own)] = 0
        shapes[step.nodes] |= own[step.nodes]
        edges.append((readers[matters], step.flat[matters]))
    used = np.zeros(len(graph), np.bool_)
    used[outputs] = True
    for readers, arguments in reversed(edges):
        used[arguments[used[readers]]] = True
    for loop in calculator.loops:  # No linear constraint stands for a kink inside one.
        own[loop.members[own[loop.members] & KINKED > 0]] |= CURVED
    return Shapes(shapes, own, used, np.flatnonzero(switches.found))


class _Switches:
    """Finds the tests whose outcome rests on one binary variable alone."""

    def __init__(self, graph: Graph, variables: Indices, binary: Indices) -> None:
        self._graph = graph
        # The least and the greatest variable that each node depends on.
        self._least, self._most = np.full(len(graph), len(graph)), np.full(len(graph), -1)
        self._least[variables] = self._most[variables] = variables
        self._is_binary, self.found = np.zeros((2, len(graph)), np.bool_)
        self._is_binary[binary] = True

    def _is_single(self, nodes: Indices) -> Flags:
        return (self._least[nodes] == self._most[nodes]) & self._is_binary[self._most[nodes]]

    def among(self, step: Step, readers: Indices, arguments: Indices, own: Indices) -> Indices:
        np.minimum.at(self._least, readers, self._least[arguments])
        np.maximum.at(self._most, readers, self._most[arguments])
        nodes = step.nodes[own[step.nodes] == STEPPED]
        is_switched = self._is_single(nodes)
        self.found[self._most[nodes[is_switched]]] = True
        if OPERATIONS[self._graph.codes[step.nodes[0]]] in (
            conditional.SUMIFS,
            conditional.COUNTIFS,
        ):
            is_switched |= np.array([self._adds_switches(node) for node in nodes.tolist()], bool)
        return nodes[is_switched]

    def _adds_switches(self, node: int) -> bool:
        """As SUMIF(chosen,1,weights) does: each of its terms rests on its own variable."""
        arguments = self._graph.arguments.of(node)
        tables = np.append(arguments[0], arguments[1::2])
        varying = np.unique(tables[self._most[tables] >= 0])
        if len(varying) != 1 or (self._most[arguments[2::2]] >= 0).any():
            return False
        entries = self._graph.arguments.of(varying[0])
        entries = entries[self._most[entries] >= 0]
        self.found[self._most[entries[self._is_single(entries)]]] = True
        return bool(self._is_single(entries).all())


def _with_loops(calculator: Calculator, variables: Indices, outputs: Indices) -> Indices:
    """The graph shows a circular reference as guesses that read its inputs, not its formulas."""
    needed = calculator.graph.arguments.reach(outputs, variables)
    torn = [each.torn for each in calculator.loops if needed[each.guesses].any()]
    more = np.union1d(outputs, np.concatenate([outputs, *torn]))
    return more if needed[more].all() else _with_loops(calculator, variables, more)


def _read(
    step: Step, store: Store, shapes: Indices, counts: Indices
) -> tuple[Flags | bool, Indices | int]:
    """Which arguments matter, and what each node adds if any of those varies."""
    operation = OPERATIONS[step.graph.codes[step.nodes[0]]]
    starts, varies = np.cumsum(counts) - counts, shapes[step.flat] > 0
    if operation in _LINEAR or isinstance(step, selection.Copy):
        return True, 0
    if operation is FOREIGN:  # Only its result matters, and not what decides how that is found.
        return np.isin(np.arange(len(varies)), starts + 1), 0
    if isinstance(step, _TYPE_TESTS):
        return shapes[step.flat] & STEPPED > 0, STEPPED
    if isinstance(step, selection.Selection):
        return _choice(step, store, shapes, counts)
    if operation in _KINKS:
        return True, KINKED
    if operation in _PAIRED:
        # A factor that is 0 switches the other off.
        is_zero = ~varies & (store.numbers[step.flat] == 0)
        both = np.repeat(varies[::2] & varies[1::2], 2)
        matters = ~is_zero.reshape(-1, 2)[:, ::-1].ravel()
        return matters, CURVED * np.logical_or.reduceat(both, starts)
    if operation is reductions.PRODUCT:
        return True, CURVED * (np.add.reduceat(varies, starts, dtype=int) > 1)
    if operation is reductions.NPV:
        return True, CURVED * varies[starts]
    if operation is arithmetic.DIVIDE:
        return True, CURVED * varies[1::2]
    if operation is arithmetic.POWER:
        return True, CURVED * (varies[1::2] | (store.numbers[step.flat[1::2]] != 1))
    if isinstance(step, conditional.Conditional):
        decides = np.add.reduceat(varies, starts, dtype=int) > varies[starts]
        if isinstance(step, conditional.ConditionalSum):
            return True, STEPPED * decides
        if operation is conditional.COUNT_NUMBERS_IFS:
            return np.repeat(decides, counts), STEPPED
        return True, STEPPED
    if operation in (samples.QUANTILE, samples.ABSOLUTE_DEVIATIONS):
        return True, CURVED | KINKED
    is_flat = type(step).slopes in (Step.slopes, reductions.Tally.slopes)
    is_staircase = isinstance(step, arithmetic.Arithmetic) and not step.rule.derivatives
    return True, STEPPED if is_flat or is_staircase or operation.name == "MOD" else CURVED


def _choice(
    step: selection.Selection, store: Store, shapes: Indices, counts: Indices
) -> tuple[Flags, Indices]:
    """A choice that inputs settle is only what it chooses, which may be an entry of a table."""
    is_open = shapes[step.arguments[0]] > 0
    chosen = step.choose(store)[0]
    # The chosen node stands in the place of the last argument. This step is not run again.
    step.flat = step.flat.copy()
    last = np.cumsum(counts) - 1
    step.flat[last[~is_open]] = chosen[~is_open]
    matters = np.repeat(is_open, counts)
    matters[last] = True
    return matters, STEPPED * is_open
