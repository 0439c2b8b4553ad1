"""SUMIFS and its kind: reductions over the entries that meet criteria."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from pysolver.common.arrays import NO_INDICES, Flags, Floats, Indices, spans
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.operations.base import FLAT, Operation, Slopes, Step, overflow_errors
from pysolver.engine.runtime.operations.criteria import KeyRange, depends_on_language
from pysolver.engine.runtime.operations.search import store_bytes
from pysolver.engine.runtime.store import NUMBER, UNKNOWN, Store, is_error

# Members are worked through this many at a time, and kept from run to run only if that is all.
_BATCH = 2_000_000

_Test = tuple[int, float, int]
"""A TABLE, and the number and tag of the criterion that its entries must meet."""
_Query = tuple[int, tuple[_Test, ...]]
"""The TABLE of values, and the tests. Nodes that ask the same share one query."""


class _Members(NamedTuple):
    queries: Indices
    """Rising."""
    entries: Indices


class Conditional(Step):
    """The arguments are a TABLE of values, then pairs of a TABLE of keys and a criterion."""

    __slots__ = ("_deciding", "_kept", "_queries", "_query_of", "_seen", "_unknown")

    def prepare(self) -> None:
        counts = self.graph.arguments.counts(self.nodes)
        places = spans(np.zeros_like(counts), counts)
        key_tables = np.unique(self.flat[places % 2 == 1])
        criteria = self.flat[(places % 2 == 0) & (places > 0)]
        self._deciding = np.concatenate([self.graph.arguments.of_all(key_tables), criteria])
        self._seen = b""

    def _members(self, store: Store) -> Iterable[_Members]:
        seen = store_bytes(store, self._deciding)
        if seen != self._seen:
            self._seen = seen
            self._kept: list[_Members] = []
            self._pose_queries(store)
        return self._kept or self._find_members(store)

    def _pose_queries(self, store: Store) -> None:
        @cache
        def has_unknown(table: int) -> bool:
            return bool((store.tags[self.graph.arguments.of(table)] == UNKNOWN).any())

        @cache
        def is_unknown(criterion: int) -> bool:
            return criterion == UNKNOWN or depends_on_language(store.decode(0.0, criterion))

        flat, tags = self.flat.tolist(), store.tags[self.flat].tolist()
        numbers = np.nan_to_num(store.numbers[self.flat]).tolist()
        self._queries: dict[_Query, int] = {}
        query_of, start = [], 0
        for end in np.cumsum(self.graph.arguments.counts(self.nodes)).tolist():
            tests = tuple((flat[k - 1], numbers[k], tags[k]) for k in range(start + 2, end, 2))
            query_of.append(self._queries.setdefault((flat[start], tests), len(self._queries)))
            start = end
        self._query_of = np.array(query_of)
        self._unknown = [
            query
            for (_, tests), query in self._queries.items()
            if any(is_unknown(tag) or has_unknown(table) for table, _, tag in tests)
        ]

    def _find_members(self, store: Store) -> Iterator[_Members]:
        entries_of = self.graph.arguments.of

        @lru_cache(maxsize=256)
        def keys(table: int) -> KeyRange:
            return KeyRange(store, entries_of(table))

        @lru_cache(maxsize=256)
        def meeting(test: _Test) -> Indices:
            return keys(test[0]).meeting(store.decode(*test[1:]))

        batch: list[Indices] = []
        first = size = 0
        for (values, tests), query in self._queries.items():
            positions, *others = sorted(map(meeting, tests), key=len)
            for other in others:
                positions = positions[
                    other.take(other.searchsorted(positions), mode="clip") == positions
                ]
            batch.append(entries_of(values)[positions])
            size += len(positions)
            if size > _BATCH or query == len(self._queries) - 1:
                queries = np.repeat(np.arange(first, query + 1), list(map(len, batch)))
                members = _Members(queries, np.concatenate(batch))
                if len(batch) == len(self._queries):
                    self._kept = [members]
                yield members
                batch, first, size = [], query + 1, 0

    def _terms(self, store: Store, entries: Indices) -> Floats:
        """The rule says from their tags which members count."""
        return self.rule(store.tags[entries])

    def _spoil(self, tags: np.ndarray) -> Flags:
        return (tags == UNKNOWN) & ~self.rule(tags)

    def run(self, store: Store) -> None:
        batches = self._members(store)
        count = len(self._queries)
        totals, errors = np.zeros(count), np.zeros(count, np.int32)
        for queries, entries in batches:
            totals += np.bincount(queries, self._terms(store, entries), count)
            tags = store.tags[entries]
            failed = np.flatnonzero(self._spoil(tags))[::-1]
            errors[queries[failed]] = tags[failed]
        errors = np.where(errors == NUMBER, overflow_errors(totals), errors)
        errors[self._unknown] = UNKNOWN
        self.write(store, totals[self._query_of], errors[self._query_of])


class ConditionalSum(Conditional):
    __slots__ = ()

    def _terms(self, store: Store, entries: Indices) -> Floats:
        return np.where(store.tags[entries] == NUMBER, store.numbers[entries], 0.0)

    def _spoil(self, tags: np.ndarray) -> Flags:
        return is_error(tags)

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        queries, entries = NO_INDICES, NO_INDICES
        for members in self._members(store):
            moved = moving[members.entries]
            queries = np.append(queries, members.queries[moved])
            entries = np.append(entries, members.entries[moved])
        if not len(entries):
            return FLAT
        counts = np.bincount(queries, minlength=len(self._queries))
        own = entries[spans((np.cumsum(counts) - counts)[self._query_of], counts[self._query_of])]
        nodes = np.repeat(self.nodes, counts[self._query_of])
        return self.chosen_slopes(nodes, own, (store.tags[own] == NUMBER).astype(float))

    def measure(self, store: Store, sizes: Floats) -> None:
        batches = self._members(store)
        largest = np.zeros(len(self._queries))
        for queries, entries in batches:
            np.fmax.at(largest, queries, sizes[entries] * (store.tags[entries] == NUMBER))
        sizes[self.nodes] = largest[self._query_of]


class ConditionalExtreme(Conditional):
    """The rule is 1 for the least member and -1 for the greatest."""

    __slots__ = ()

    def _winners(self, store: Store) -> Indices:
        """For each node the member that decides it: the first error if there is one."""
        batches = self._members(store)
        winners = np.full(len(self._queries), EMPTY)
        for queries, entries in batches:
            tags = store.tags[entries]
            merits = np.where(is_error(tags), -np.inf, self.rule * store.numbers[entries])
            order = np.lexsort((merits, queries))[::-1]
            order = order[is_error(tags[order]) | (tags[order] == NUMBER)]
            winners[queries[order]] = entries[order]
        return winners[self._query_of]

    def run(self, store: Store) -> None:
        winners = self._winners(store)
        tags = np.where(winners == EMPTY, NUMBER, store.tags[winners])
        tags[np.isin(self._query_of, self._unknown)] = UNKNOWN
        self.write(store, store.numbers[winners], tags)

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        return self.chosen_slopes(self.nodes, self._winners(store), np.ones(len(self.nodes)))


MINIFS = Operation("MINIFS", ConditionalExtreme, 1.0)
MAXIFS = Operation("MAXIFS", ConditionalExtreme, -1.0)
SUMIFS = Operation("SUMIFS", ConditionalSum)
COUNTIFS = Operation("COUNTIFS", Conditional, lambda tags: np.ones(len(tags), np.bool_))
COUNT_NUMBERS_IFS = Operation("AVERAGEIFS", Conditional, lambda tags: tags == NUMBER)
