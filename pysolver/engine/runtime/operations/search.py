"""Find the position of a key in a TABLE, for all the look-ups of a step at once."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices
from pysolver.engine.runtime.operations.base import Operation, Step, arithmetic_errors
from pysolver.engine.runtime.operations.matching import has_wildcards, ranked, wildcard_test
from pysolver.engine.runtime.store import (
    BLANK,
    FIRST_TEXT,
    NA,
    NUMBER,
    UNKNOWN,
    VALUE,
    Store,
    Tags,
    is_error,
)

_KINDS = FIRST_TEXT + 1
_MISSING = -1


class Mode(IntEnum):
    """The first four are XLOOKUP's own numbers."""

    NEXT_SMALLER = -1
    EXACT = 0
    NEXT_LARGER = 1
    WILDCARD = 2
    RISING = 3
    FALLING = 4
    WRONG = 5


def _match_modes(match_type: Floats) -> tuple[Floats, Flags]:
    modes = np.select([match_type > 0, match_type < 0], [Mode.RISING, Mode.FALLING], Mode.WILDCARD)
    return modes, np.zeros(len(modes), np.bool_)


def _xmatch_modes(match_mode: Floats, search_mode: Floats) -> tuple[Floats, Flags]:
    match_mode, search_mode = np.trunc(match_mode), np.trunc(search_mode)
    valid = np.isin(match_mode, (-1, 0, 1, 2)) & np.isin(search_mode, (-2, -1, 1, 2))
    return np.where(valid, match_mode, Mode.WRONG), search_mode == -1


class Search(Step):
    """The arguments are a key, a TABLE and options.

    From the options, the rule gives each search's mode and whether it starts at the end.
    """

    __slots__ = ("_entries", "_keys", "_last", "_options", "_starts", "_table_of")
    rule: Callable[..., tuple[Floats, Flags]]

    def prepare(self) -> None:
        self._keys, tables, *self._options = self.by_position()
        distinct, self._table_of = np.unique(tables, return_inverse=True)
        self._entries = self.graph.arguments.of_all(distinct)
        self._starts = np.append(0, np.cumsum(self.graph.arguments.counts(distinct)))
        self._last: tuple[bytes, Floats, Tags] | None = None

    def run(self, store: Store) -> None:
        seen = store_bytes(store, self._entries, self._keys, *self._options)
        if self._last is None or self._last[0] != seen:
            self._last = seen, *self._search(store)
        self.write(store, *self._last[1:])

    def _search(self, store: Store) -> tuple[Floats, Tags]:
        modes, backwards = self.rule(*(store.numbers[option] for option in self._options))
        found = self._find(store, modes, backwards)
        tags = np.select([modes == Mode.WRONG, found == _MISSING], [VALUE, NA], NUMBER)
        if self.rule is _xmatch_modes:
            tags[self._is_unsure(store, modes, found)] = UNKNOWN
        for option in reversed(self._options):
            errors = arithmetic_errors(store, option)
            tags = np.where(errors == NUMBER, tags, errors)
        unknown = np.logical_or.reduceat(store.tags[self._entries] == UNKNOWN, self._starts[:-1])
        tags[unknown[self._table_of]] = UNKNOWN
        keys = store.tags[self._keys]
        return found - self._starts[self._table_of] + 1.0, np.where(is_error(keys), keys, tags)

    def _is_unsure(self, store: Store, modes: Floats, found: Indices) -> Flags:
        """Excel may go on to values of another kind, halve its way to any of several, or match a
        regular expression."""
        match_mode, search_mode = (np.trunc(store.numbers[option]) for option in self._options)
        unsure = (match_mode == 3) | ((abs(search_mode) == 2) & (match_mode == 2))
        if (is_halving := abs(search_mode) == 2).any():
            unsure |= is_halving & (
                found != self._find(store, modes, np.ones(len(modes), np.bool_))
            )
        kinds, own = (
            np.minimum(store.tags[each], FIRST_TEXT) for each in (self._entries, self._keys)
        )
        for key in np.flatnonzero((abs(modes) == 1) & (found == _MISSING)).tolist():
            table = kinds[slice(*self._starts[self._table_of[key] :][:2])]
            unsure[key] |= bool(((table != own[key]) & (table != BLANK)).any())
        return unsure

    def _find(self, store: Store, modes: Floats, backwards: Flags) -> Indices:
        """For each key, an index into all the entries."""
        count = len(self._entries)
        kinds, ranks = ranked(store, np.concatenate([self._entries, self._keys]))
        if self.rule is _match_modes:
            kinds[count:][kinds[count:] == BLANK] = NUMBER
        # A key meets only the entries of its own table and kind: its class.
        tables = np.repeat(np.arange(len(self._starts) - 1), np.diff(self._starts))
        classes = np.concatenate([tables, self._table_of]) * _KINDS + kinds
        found = _nearest(classes, classes * len(ranks) + ranks, count, modes, backwards)
        for mode, signed in ((Mode.RISING, ranks), (Mode.FALLING, -ranks)):
            if (modes == mode).any():
                found = np.where(modes == mode, _bisect(classes, signed, count), found)
        patterned = (modes == Mode.WILDCARD) & (kinds[count:] == FIRST_TEXT)
        self._find_patterns(store, np.flatnonzero(patterned), backwards, found)
        return found

    def _find_patterns(self, store: Store, keys: Indices, backwards: Flags, found: Indices) -> None:
        entry_tags = store.tags[self._entries]
        for key, tag in zip(keys.tolist(), store.tags[self._keys[keys]].tolist(), strict=True):
            pattern = store.texts[tag - FIRST_TEXT]
            if has_wildcards(pattern):
                test, table = wildcard_test(pattern), self._table_of[key]
                start, end = self._starts[table : table + 2]
                worded = np.flatnonzero(entry_tags[start:end] >= FIRST_TEXT) + start
                hits = (
                    entry
                    for entry in (worded[::-1] if backwards[key] else worded)
                    if test(store.texts[entry_tags[entry] - FIRST_TEXT].lower())
                )
                found[key] = next(hits, _MISSING)


def store_bytes(store: Store, *nodes: Indices) -> bytes:
    """Equal for as long as these nodes keep their values."""
    return b"".join(store.numbers[part].tobytes() + store.tags[part].tobytes() for part in nodes)


def _nearest(
    classes: Indices, codes: Indices, count: int, modes: Floats, backwards: Flags
) -> Indices:
    """The equal entry, or the next one in value where the mode allows, in a table in any order."""
    order = np.argsort(codes[:count], kind="stable")
    rising, keys = codes[order], codes[count:]
    at = np.where(
        modes == Mode.NEXT_SMALLER,
        np.searchsorted(rising, keys, side="right") - 1,
        np.searchsorted(rising, keys),
    )
    near = order[np.clip(at, 0, count - 1)]
    hit = np.where(abs(modes) == 1, classes[near] == classes[count:], codes[near] == keys)
    first = np.searchsorted(rising, codes[near])
    last = np.searchsorted(rising, codes[near], side="right") - 1
    hit &= (at >= 0) & (at < count)
    return np.where(hit, order[np.where(backwards, last, first)], _MISSING)


def _bisect(classes: Indices, ranks: Indices, count: int) -> Indices:
    """The last entry that is not above the key, by halving a table that is taken to be sorted."""
    order = np.argsort(classes[:count], kind="stable")
    start = low = np.searchsorted(classes[order], classes[count:])
    high = np.searchsorted(classes[order], classes[count:], side="right")
    while (searching := low < high).any():
        middle = np.clip((low + high - 1) // 2, 0, count - 1)
        above = ranks[order[middle]] > ranks[count:]
        low = np.where(searching & ~above, middle + 1, low)
        high = np.where(searching & above, middle, high)
    return np.where(low > start, order[low - 1], _MISSING)


MATCH = Operation("MATCH", Search, _match_modes)
XMATCH = Operation("XMATCH", Search, _xmatch_modes)
