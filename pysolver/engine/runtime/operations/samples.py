"""Statistics of a sample: deviations from its mean, and places in its order."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pysolver.common.arrays import Flags, Floats, Indices, groups
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.operations.base import Operation, Slopes, Step, arithmetic_errors
from pysolver.engine.runtime.operations.reductions import Paired, Reduction
from pysolver.engine.runtime.store import NA, NUM, NUMBER, Store, Tags, is_error


def _centred(values: Floats, counted: Floats, starts: Indices, counts: Indices) -> Floats:
    """Less the mean of their own run; 0 for those that are not counted."""
    sizes = np.maximum(np.add.reduceat(counted, starts), 1)
    for _ in range(2):  # The second pass takes out the rounding, so that equal values give 0.
        means = np.add.reduceat(values * counted, starts) / sizes
        values = (values - np.repeat(means, counts)) * counted
    return values


class Deviations(Reduction):
    """The rule is a function of the deviation from the mean, to be added up, and its slope."""

    __slots__ = ()

    def terms(self, store: Store) -> Floats:
        """Deviations, and 1 for each that is counted, as the two rows of one array."""
        counted = np.where(self.passed_over(store.tags[self.flat]), 0.0, 1.0)
        return np.array([self._centred(super().terms(store), counted), counted])

    def _centred(self, values: Floats, counted: Floats) -> Floats:
        return _centred(values, counted, self.starts, self.counts)

    def reduce(self, terms: Floats) -> Floats:
        return np.add.reduceat(self.rule[0](terms[0]), self.starts)

    def derivatives(self, terms: Floats) -> Floats:
        return self._centred(self.rule[1](terms[0]), terms[1])


class JointDeviations(Paired):
    """The sum of the products of each pair's deviations from the two means."""

    __slots__ = ()

    def terms(self, store: Store) -> Floats:
        counted = np.where(self.passed_over(store.tags[self.flat])[::2], 0.0, 1.0)
        terms = super().terms(store)
        for side in (terms[::2], terms[1::2]):
            side[:] = _centred(side, counted, self.starts >> 1, self.counts >> 1)
        return terms

    def reduce(self, terms: Floats) -> Floats:
        return np.add.reduceat(terms[::2] * terms[1::2], self.starts >> 1)

    def derivatives(self, terms: Floats) -> Floats:
        return terms.reshape(-1, 2)[:, ::-1].flatten()


class _OnOrder(Step):
    """The arguments are a TABLE, of which only the numbers count, and one number."""

    __slots__ = ("_groups", "_tables", "given")

    def prepare(self) -> None:
        self._tables, self.given = self.by_position()
        self._groups = groups(self._tables)

    def rising(self, store: Store, errors: Tags) -> Iterator[tuple[Indices, Indices]]:
        """The nodes that read each table, and its numbers' nodes. Notes its error in `errors`."""
        for readers in self._groups:
            entries = self.graph.arguments.of(self._tables[readers[0]])
            tags = store.tags[entries]
            if (failed := is_error(tags)).any():
                errors[readers] = tags[failed][0]
            entries = entries[tags == NUMBER]
            yield readers, entries[np.argsort(store.numbers[entries], kind="stable")]


class Quantile(_OnOrder):
    """The value at a place from 1 in the rising order, on a line between its neighbours."""

    __slots__ = ()

    def _neighbours(self, store: Store) -> tuple[Indices, Indices, Floats, Tags]:
        """The entries below and above, the share of the upper one, and the error."""
        errors = arithmetic_errors(store, self.given)
        places: Floats = np.nan_to_num(store.numbers[self.given]).round(13) - 1.0
        below, above = np.full((2, len(places)), EMPTY)
        for readers, entries in self.rising(store, errors):
            readers = readers[(places[readers] >= 0) & (places[readers] <= len(entries) - 1)]
            whole = places[readers].astype(np.intp)
            below[readers], above[readers] = entries[whole], entries.take(whole + 1, mode="clip")
        errors[(errors == NUMBER) & (below == EMPTY)] = NUM
        return below, above, places % 1, errors

    def run(self, store: Store) -> None:
        below, above, share, errors = self._neighbours(store)
        low, high = store.numbers[below], store.numbers[above]
        self.write(store, low + share * (high - low), errors)

    def slopes(self, store: Store, moving: Flags) -> Slopes:
        below, above, share, _ = self._neighbours(store)
        return self.chosen_slopes(
            np.tile(self.nodes, 3),
            np.concatenate([below, above, self.given]),
            np.concatenate([1 - share, share, store.numbers[above] - store.numbers[below]]),
        )


class Rank(_OnOrder):
    """The rule is true for ranks from the least, and false for ranks from the greatest."""

    __slots__ = ()

    def run(self, store: Store) -> None:
        errors, ranks = arithmetic_errors(store, self.given), np.zeros(len(self.nodes))
        for readers, entries in self.rising(store, errors):
            values, wanted = store.numbers[entries], store.numbers[self.given[readers]]
            less, at_most = values.searchsorted(wanted), values.searchsorted(wanted, "right")
            ranks[readers] = 1 + (less if self.rule else len(values) - at_most)
            errors[readers[(less == at_most) & (errors[readers] == NUMBER)]] = NA
        self.write(store, ranks, errors)


DEVSQ = Operation("DEVSQ", Deviations, (np.square, lambda d: 2 * d))
ABSOLUTE_DEVIATIONS = Operation("AVEDEV", Deviations, (np.abs, np.sign))
CUBED_DEVIATIONS = Operation("SKEW", Deviations, (lambda d: d**3, lambda d: 3 * d**2))
FOURTH_DEVIATIONS = Operation("KURT", Deviations, (lambda d: d**4, lambda d: 4 * d**3))
JOINT_DEVIATIONS = Operation("COVAR", JointDeviations)
QUANTILE = Operation("PERCENTILE", Quantile)
RANK_RISING = Operation("RANK from the least", Rank, True)
RANK_FALLING = Operation("RANK", Rank, False)
