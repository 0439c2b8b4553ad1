"""Values for foreign formulas: the cached one while it is valid, and else the library's."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pysolver.book.snapshot import Settings
from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.inference import worked_back
from pysolver.engine.runtime.library.arguments import OMITTED, Argument, Matrix
from pysolver.engine.runtime.operations.base import Operation, Slopes, Step
from pysolver.engine.runtime.operations.search import store_bytes
from pysolver.engine.runtime.store import BLANK, FIRST_TEXT, NUMBER, UNKNOWN, Store

SIZE_BASE = 1 << 16
"""The number of a CALL node is its result's height times this, plus its width."""

_CACHED, _COMPUTE, _COMPUTE_OR_CACHED = 1.0, 2.0, 3.0


@dataclass
class Fallback:
    """What the steps of one graph share."""

    cached: Store
    """The values that the snapshot came with; UNKNOWN for cells that have changed since."""
    trusted: bool
    settings: Settings
    """If calculation is manual, a cached value serves only where the library gives none."""
    asked: Flags
    """The cells whose calls are to be computed, since a gate has found that they are needed."""
    has_new_requests: bool = False
    """The calls of some cell were asked for after their turn, so another run is due."""
    varied: Flags | None = None
    """The nodes that depend on an unknown. A cached value would serve at one point only."""
    wanted: Flags | None = None
    """The nodes that something wanted depends on."""
    results: dict[int, tuple[bytes, Matrix | None]] = field(default_factory=dict)
    """By CALL node, its last arguments and result."""
    inferred: dict[int, tuple[bytes, float]] = field(default_factory=dict)
    """By CALL node, its saved arguments and the result that its formula's saved value implies."""
    kept: set[int] = field(default_factory=set)
    """If calculation is manual, the wanted cells that have nothing better."""

    def steps(self) -> dict[int, tuple[type[Step], object]]:
        return {each.code: (each.step, self) for each in (GATE, CALL, ELEMENT, FOREIGN)}


def were_computed(cached: Store, formulas: Flags, texts: list[str]) -> bool:
    """Programs that write formulas without computing them store 0 or "" as every value."""
    numbers, tags = cached.numbers[formulas], cached.tags[formulas]
    empty = FIRST_TEXT + texts.index("") if "" in texts else UNKNOWN
    return bool(((numbers != 0) & (tags != UNKNOWN) & (tags != empty)).any())


class _FallbackStep(Step):
    __slots__ = ("starts",)
    rule: Fallback

    def prepare(self) -> None:
        counts = self.graph.arguments.counts(self.nodes)
        self.starts = np.cumsum(counts) - counts

    def any_argument(self, flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags, self.starts)


class Gate(_FallbackStep):
    """The arguments are the number of the formula's cell, and TABLEs of all that it reads."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        fallback, links = self.rule, self.graph.arguments
        cells = store.numbers[self.flat[self.starts]].astype(np.intp)
        distinct, which = np.unique(self.flat, return_inverse=True)
        changed = self._changed(store, links.of_all(distinct))
        owners = np.repeat(np.arange(len(distinct)), links.counts(distinct))
        stale = self.any_argument((np.bincount(owners, changed, len(distinct)) > 0)[which])
        valid = ~stale & (fallback.cached.tags[cells] != UNKNOWN) & fallback.trusted
        wanted = fallback.wanted is not None and fallback.wanted[self.nodes]
        doubted = valid & wanted & fallback.settings.is_manual
        store.numbers[self.nodes] = np.select(
            [doubted, valid], [_COMPUTE_OR_CACHED, _CACHED], _COMPUTE
        )
        store.tags[self.nodes] = NUMBER
        varied = fallback.varied is not None and fallback.varied[self.nodes]
        asked = cells[doubted | (wanted & (varied | ~valid))]
        fallback.has_new_requests |= not fallback.asked[asked].all()
        fallback.asked[asked] = True

    def _changed(self, store: Store, read: Indices) -> Flags:
        cached = self.rule.cached
        # What is not a cell stands for a reference that could not be made.
        cells = np.where(read < len(cached.tags), read, EMPTY)
        same = (store.tags[read] == cached.tags[cells]) & (store.tags[read] != UNKNOWN)
        same &= np.isclose(store.numbers[read], cached.numbers[cells], 1e-14, 0, equal_nan=True)
        return ~same | (cells != read)


class LibraryCall(_FallbackStep):
    """The arguments are the cell's number, the function's name, and each operand's TABLE and width.

    The width is 0 for a plain value, and blank for an operand that is left out.
    """

    __slots__ = ()

    def run(self, store: Store) -> None:
        store.numbers[self.nodes], store.tags[self.nodes] = np.nan, UNKNOWN
        cells = store.numbers[self.flat[self.starts]].astype(np.intp)
        for node in self.nodes[self.rule.asked[cells]].tolist():
            result = self._result(store, node)
            if result is not None:
                store.numbers[node] = len(result) * SIZE_BASE + len(result[0])
                store.tags[node] = NUMBER

    def _result(self, store: Store, node: int) -> Matrix | None:
        links = self.graph.arguments
        _, name, *operands = links.of(node).tolist()
        entries = [links.of(table) for table in operands[::2]]
        if any((store.tags[each] == UNKNOWN).any() for each in entries):
            return None
        seen, last = store_bytes(store, *entries), self.rule.results.get(node)
        if last is None or last[0] != seen:
            given = [_operand(store, *pair) for pair in zip(entries, operands[1::2], strict=True)]
            last = self.rule.results[node] = seen, self._call(str(store.value(name)), given)
        inferred = self.rule.inferred.get(node)
        if last[1] is None and inferred and inferred[0] == seen:
            last = self.rule.results[node] = seen, [[inferred[1]]]
        return last[1]

    def _call(self, name: str, arguments: list[Argument]) -> Matrix | None:
        from pysolver.engine.runtime.library import calls

        is_shifted = self.rule.settings.dates_from_1904 and calls.needs_dates(name)
        return None if is_shifted else calls.call(name, arguments)


def _operand(store: Store, entries: Indices, width_node: int) -> Argument:
    values = [store.value(entry) for entry in entries.tolist()]
    width = int(store.numbers[width_node])
    if not width:
        return OMITTED if store.tags[width_node] == BLANK else values[0]
    return [values[start : start + width] for start in range(0, len(values), width)]


class Element(_FallbackStep):
    """The arguments are a CALL, and the position from 0 of one element of its result."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        calls, positions = self.by_position()
        store.numbers[self.nodes], store.tags[self.nodes] = np.nan, UNKNOWN
        for index in np.flatnonzero(store.tags[calls] == NUMBER).tolist():
            result, node = self.rule.results[calls[index]][1] or [[]], self.nodes[index]
            row, column = divmod(int(store.numbers[positions[index]]), len(result[0]))
            if row < len(result):
                store.numbers[node], store.tags[node] = store.encode(result[row][column])


class ForeignCell(_FallbackStep):
    """The arguments are the gate, the formula's result, and all its CALLs."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        cached, results = self.rule.cached, self.flat[self.starts + 1]
        gates = store.numbers[self.flat[self.starts]]
        tags = np.where(store.tags[results] == BLANK, NUMBER, store.tags[results])
        tags[self.any_argument(store.tags[self.flat] == UNKNOWN)] = UNKNOWN
        kept = (gates == _COMPUTE_OR_CACHED) & (tags == UNKNOWN)
        self.rule.kept.difference_update(self.nodes.tolist())
        self.rule.kept.update(self.nodes[kept].tolist())
        if self.rule.varied is not None:
            lacking = (gates == _CACHED) & (tags == UNKNOWN) & self.rule.varied[self.nodes]
            for index in np.flatnonzero(lacking & (cached.tags[self.nodes] == NUMBER)).tolist():
                self._infer(store, int(results[index]), float(cached.numbers[self.nodes[index]]))
        valid = (gates == _CACHED) | kept
        self.write(
            store,
            np.where(valid, cached.numbers[self.nodes], store.numbers[results]),
            np.where(valid, cached.tags[self.nodes], tags),
        )

    def _infer(self, store: Store, result: int, saved: float) -> None:
        """So that a function that nothing here computes may still stand beside an unknown."""
        fallback, found = self.rule, worked_back(self.graph, store, result, saved)
        if found and self.graph.codes[found[0]] == ELEMENT.code:
            call = int(self.graph.arguments.of(found[0])[0])
            if call in fallback.results and call not in fallback.inferred:
                fallback.inferred[call] = fallback.results[call][0], found[1]
                fallback.has_new_requests = True

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        results = self.flat[self.starts + 1]
        return self.fixed_slopes(lambda: (self.nodes, results), np.ones(len(results)))

    def measure(self, store: Store, sizes: Floats) -> None:
        sizes[self.nodes] = np.fmax(sizes[self.nodes], sizes[self.flat[self.starts + 1]])


GATE = Operation("GATE", Gate)
CALL = Operation("CALL", LibraryCall)
ELEMENT = Operation("ELEMENT", Element)
FOREIGN = Operation("FOREIGN", ForeignCell)
