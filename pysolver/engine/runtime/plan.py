"""An order in which to compute some of the graph's nodes, in as few numpy calls as possible."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices, groups, run_bounds, stable_order
from pysolver.engine.runtime.graph import Graph
from pysolver.engine.runtime.operations.base import OPERATIONS, Step, arithmetic_errors
from pysolver.engine.runtime.schedule import packed_stages
from pysolver.engine.runtime.store import Store, Tags

_STEPS_WORTH_PACKING, _NODES_A_STEP = range(40, 1000), 100


@dataclass
class Overrides:
    """Changes to formula cells that leave the graph as it is."""

    values: dict[int, tuple[float, int]] = field(default_factory=dict)
    factors: dict[int, float] = field(default_factory=dict)

    def copy(self) -> Overrides:
        return Overrides(dict(self.values), dict(self.factors))


class _Fix(NamedTuple):
    pinned: Indices
    numbers: Floats
    tags: Tags
    scaled: Indices
    factors: Floats

    def apply(self, store: Store) -> None:
        store.numbers[self.pinned], store.tags[self.pinned] = self.numbers, self.tags
        if len(self.scaled):
            store.tags[self.scaled] = arithmetic_errors(store, self.scaled)
            store.numbers[self.scaled] *= self.factors


class Plan:
    def __init__(
        self, graph: Graph, included: Flags, replaced: Mapping[int, tuple[type[Step], object]]
    ) -> None:
        """`replaced` gives, by operation code, another step and rule than the operation's own."""
        self.graph = graph
        self.included = included & (graph.levels > 0)
        nodes = np.flatnonzero(self.included)
        labels = graph.levels[nodes] * (len(OPERATIONS) + 1) + graph.codes[nodes]
        order = stable_order(labels)
        nodes, bounds = nodes[order], run_bounds(labels[order])
        self._stages = graph.levels
        if len(bounds) in _STEPS_WORTH_PACKING and len(nodes) < _NODES_A_STEP * len(bounds):
            stages = packed_stages(graph, self.included, np.split(nodes, bounds[1:-1]))
            if stages is not None:
                nodes, self._stages = nodes[stable_order(stages[nodes])], stages
                bounds = run_bounds(stages[nodes])
        flat = graph.arguments.of_all(nodes)
        flat_bounds = np.append(0, np.cumsum(graph.arguments.counts(nodes)))[bounds].tolist()
        firsts = nodes[bounds[:-1]]
        self.levels: list[int] = self._stages[firsts].tolist()
        self.steps: list[Step] = []
        for index, code in enumerate(graph.codes[firsts].tolist()):
            step, rule = replaced.get(code) or (OPERATIONS[code].step, OPERATIONS[code].rule)
            own_nodes = nodes[bounds[index] : bounds[index + 1]]
            own_flat = flat[flat_bounds[index] : flat_bounds[index + 1]]
            self.steps.append(step(rule, graph, own_nodes, own_flat))
        self._fixes: dict[int, _Fix] = {}

    def override(self, overrides: Overrides) -> None:
        """Apply these in every later run, each as soon as its level is done."""
        self._fixes = {}
        nodes = np.array([*overrides.values, *overrides.factors], np.intp)
        nodes = nodes[self.included[nodes]]
        for group in groups(self._stages[nodes]):
            pinned = [node for node in nodes[group].tolist() if node in overrides.values]
            scaled = [node for node in nodes[group].tolist() if node in overrides.factors]
            last_step = bisect_right(self.levels, self._stages[nodes[group[0]]]) - 1
            self._fixes[last_step] = _Fix(
                np.array(pinned, np.intp),
                np.array([overrides.values[node][0] for node in pinned]),
                np.array([overrides.values[node][1] for node in pinned], np.int32),
                np.array(scaled, np.intp),
                np.array([overrides.factors[node] for node in scaled]),
            )

    def run(self, store: Store) -> None:
        fixes = self._fixes
        with np.errstate(all="ignore"):
            for index, step in enumerate(self.steps):
                step.run(store)
                if index in fixes:
                    fixes[index].apply(store)

    def sizes(self, store: Store) -> Floats:
        """For each node, the size of the largest term that goes into it."""
        sizes = np.abs(store.numbers)
        with np.errstate(all="ignore"):
            for step in self.steps:
                step.measure(store, sizes)
        return sizes
