"""Find a social accounting matrix: the block in which each account has a row and a column."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pysolver.book.address import column_letters
from pysolver.common.arrays import Floats
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.cells import Kind
from pysolver.tables.finder import NotThisTable, Tables, find_tables
from pysolver.tables.grid import Grid, Guess, ReadOptions
from pysolver.tables.labels import TARGET_LABELS, fold, is_footnote, is_total, loose, mentions_total
from pysolver.tables.layout import Layout, stands_twice
from pysolver.tables.matrix import Matrix, Outline
from pysolver.tables.numbers import decimal_marks, figures, misfit
from pysolver.tables.partners import Labelling, best_labelling
from pysolver.tables.sources import Source

_TOTAL = "Total"
_CHECK = re.compile(r"(diff(erence)?|check|error|gap|(im)?balance|residual|discrepancy)s?\b.*")
_BALANCED = 0.02


def read_square(
    source: Source | Tables,
    options: ReadOptions | None = None,
    *,
    ignore: Callable[[Grid], bool] | None = None,
) -> Matrix:
    """The accounts with their totals and targets, but without the checks that stand round them.

    A few lines that lack a partner stay in, for the caller to name. `ignore` marks sheets that
    are read only if asked for by name.
    """
    chosen = options or ReadOptions()
    tables = source if isinstance(source, Tables) else find_tables(source, chosen, ignore)
    return tables.pick(lambda grid: _square_in(grid, chosen), largest=True)


def mostly_agree(sums: Floats, stated: Floats) -> bool:
    """Whether `stated` are the totals, allowing for rounding and a few typing errors."""
    agree = np.isclose(sums, stated, rtol=0.01, atol=0)[sums != 0]
    return bool(agree.sum() > max(2, 0.6 * len(agree)))


def not_square(name: str, size: tuple[int, int], alone: Sequence[str]) -> NotThisTable:
    return NotThisTable(
        "A social accounting matrix is square, with a row and a column for each account. "
        f"{name} is {size[0]} by {size[1]}, and these have no partner: {listed(alone)}."
    )


def _square_in(grid: Grid, options: ReadOptions) -> Matrix:
    labelling = best_labelling(grid)
    if labelling is not None and (block := _Block(grid, labelling, options)).is_whole():
        return _paired_by_place(block.matrix())
    try:
        return _paired_by_place(Layout(grid, set()).matrix(options))
    except BadInput as fault:
        raise NotThisTable(str(fault)) from None


class _Axis:
    """The rows of a grid, or its columns, sorted into accounts and what stands round them."""

    def __init__(
        self, kind: str, labels: dict[int, str], values: Floats, kinds: np.ndarray
    ) -> None:
        self.kind, self.labels, self.values, self.kinds = kind, labels, values, kinds
        self.accounts: list[int] = []
        self.total: int | None = None
        self.alone: list[int] = []
        """The lines with figures that are not known to be anything."""
        self.beyond: list[int] = []
        """Those of them that follow the totals, or are set apart."""
        self.spare: list[int] = []

    def sort(self, other: _Axis, numbers: Sequence[int]) -> None:
        """`numbers` are the lines' places in the file, which show the gaps between them."""
        inner = self.values[np.ix_(self.accounts, other.accounts)]
        sums, opposite = inner.sum(axis=0), inner.sum(axis=1)
        first, last = min(self.accounts), max(self.accounts)
        for line in sorted(set(self.labels) - set(self.accounts)):
            label, own = self.labels[line], self.values[line, other.accounts]
            kinds = self.kinds[line, other.accounts]
            outside = not first < line < last
            if loose(label) in TARGET_LABELS:
                continue
            if Kind.NUMBER not in kinds and (outside or Kind.TEXT not in kinds):
                self.spare.append(line)
            elif outside and self.total is None and (_says_total(label) or mostly_agree(sums, own)):
                self.total = line
            elif is_total(label) or _is_check(label if outside else "", own, sums, opposite):
                self.spare.append(line)
            else:
                self.alone.append(line)
                follows = self.total is not None and self.total > last
                is_apart = numbers[line] - numbers[last] > line - last
                is_note = is_footnote(label, alone=False)
                if (line > last and (follows or is_apart or is_note)) or _counts(own):
                    self.beyond.append(line)

    def kept(self) -> dict[int, str]:
        labels = {line: label for line, label in self.labels.items() if line not in self.spare}
        if self.total is not None and not labels[self.total]:
            labels[self.total] = _TOTAL
        return labels


def _says_total(label: str) -> bool:
    return mentions_total(label) and loose(label) not in TARGET_LABELS


def _is_check(label: str, own: Floats, sums: Floats, opposite: Floats) -> bool:
    """Whether a line repeats the totals of either side, or gives their difference."""
    if _CHECK.fullmatch(loose(label)) or _says_total(label):
        return True
    if mostly_agree(sums, own) or mostly_agree(opposite, own):
        return True
    noise = 1e-9 * np.abs(sums).max()
    return any(np.abs(own - gap).max() <= noise for gap in (0, sums - opposite, opposite - sums))


def _counts(own: Floats) -> bool:
    """Whether a line only numbers the accounts."""
    return len(own) > 3 and bool((np.diff(np.sort(own)) == 1).all())


class _Block:
    def __init__(self, grid: Grid, labelling: Labelling, options: ReadOptions) -> None:
        self.grid, self.labelling, self.options = grid, labelling, options
        self.notes = list(grid.notes)
        pairs = labelling.pairs()
        apart = [
            i
            for i in pairs
            if is_total(label := labelling.down[i]) or loose(label) in TARGET_LABELS
        ]
        self.pairs = {i: j for i, j in pairs.items() if i not in apart}
        everything = range(len(grid.rows)), range(len(grid.column_numbers))
        self.values = figures(grid, *everything, options.decimal or self._mark())
        self._drop_sums()
        self.rows = _Axis("row", dict(labelling.down), self.values, grid.kinds)
        self.columns = _Axis("column", dict(labelling.across), self.values.T, grid.kinds.T)
        self.rows.accounts, self.columns.accounts = list(self.pairs), list(self.pairs.values())
        if len(self.pairs) > 1:
            self.rows.sort(self.columns, grid.row_numbers)
            self.columns.sort(self.rows, grid.column_numbers)

    def is_whole(self) -> bool:
        """Whether the accounts are most of the table, and not just the products of another kind."""
        rows, columns = self.rows, self.columns
        if len(self.pairs) < 2 or not (self._inner(self.grid.kinds) == Kind.NUMBER).any():
            return False
        if self._balances():
            return True
        strange = [len(set(axis.alone) - set(axis.beyond)) for axis in (rows, columns)]
        return not (rows.beyond and columns.beyond) and max(strange) < len(self.pairs)

    def matrix(self) -> Matrix:
        self._number_repeats()
        for axis in (self.rows, self.columns):
            axis.spare += axis.beyond
            self._require_labels(axis)
            self._note_left_out(axis)
        rows, columns = self.rows.kept(), self.columns.kept()
        down = [list(rows).index(i) for i in self.pairs]
        across = [list(columns).index(j) for j in self.pairs.values()]
        total = None if self.columns.total is None else list(columns).index(self.columns.total)

        def misses(values: Floats) -> float:
            inner = values[np.ix_(down, across)]
            stated = math.inf if total is None else misfit(inner.sum(axis=1), values[down, total])
            return min(_imbalance(inner), stated)

        headers, sides = self.labelling.headers, self.labelling.sides
        if len(sides) > 1:
            self.notes.append(
                f"The labels have levels, joined as in {rows[next(iter(self.pairs))]}."
            )
        words = self._columns_of_words()
        names = max(words, key=lambda j: len({self.grid.text(i, j) for i in rows}), default=None)
        corner = self.grid.text(headers[-1], sides[-1])
        outline = Outline(rows, columns, headers, sorted([*sides, *words]), corner, names)
        totals = (
            axis.labels[axis.total] for axis in (self.rows, self.columns) if axis.total is not None
        )
        return replace(
            outline.read(self.grid, self.options, misses, self.notes),
            total_labels=tuple(label for label in totals if label and not is_total(label)),
        )

    def _inner(self, cells: np.ndarray) -> np.ndarray:
        return np.asarray(cells[np.ix_(list(self.pairs), list(self.pairs.values()))])

    def _balances(self) -> bool:
        return _imbalance(self._inner(self.values)) < _BALANCED

    def _mark(self) -> str:
        """The likelier decimal mark, for telling totals by their figures."""
        rows, columns = list(self.pairs), list(self.pairs.values())
        return max(decimal_marks(self.grid, rows, columns, _imbalance, []), default=".")

    def _drop_sums(self) -> None:
        """Totals and checks may have the same label down and across, as accounts have."""
        rows = list(self.pairs)
        for at in (*range(max(len(rows) - 4, 3), len(rows)), 0) if len(rows) > 3 else ():
            accounts = rows[:at] or rows[1:]
            columns = [self.pairs[i] for i in accounts]
            inner = self.values[np.ix_(accounts, columns)]
            sums = inner.sum(axis=0), inner.sum(axis=1)
            if mostly_agree(sums[0], self.values[rows[at], columns]) and mostly_agree(
                sums[1], self.values[accounts, self.pairs[rows[at]]]
            ):
                self.pairs = {i: self.pairs[i] for i in accounts}
                return
        totals = [i for i, label in self.labelling.down.items() if is_total(label)]
        for i in rows:
            if totals and i > totals[-1] and _CHECK.fullmatch(loose(self.labelling.down[i])):
                del self.pairs[i]

    def _number_repeats(self) -> None:
        """Activities and commodities may share their labels. The balance proves the pairing."""
        seen: Counter[str] = Counter()
        renamed = []
        for i, j in self.pairs.items() if self._balances() else ():
            label = self.rows.labels[i]
            seen[fold(label)] += 1
            if (count := seen[fold(label)]) > 1:
                self.rows.labels[i] = self.columns.labels[j] = f"{label}_{count}"
                renamed.append(self.rows.labels[i])
        if renamed:
            self.notes.append(Guess(f"Labels that recur were numbered: {listed(renamed)}."))

    def _where(self, axis: _Axis, line: int) -> str:
        if axis is self.rows:
            return self.grid.where(line, self.labelling.sides[-1])
        return self.grid.where(self.labelling.headers[-1], line)

    def _require_labels(self, axis: _Axis) -> None:
        seen: dict[str, int] = {}
        for line, label in axis.kept().items():
            if not label:
                commas = axis is self.columns and self.grid.separator == ","
                raise BadInput(
                    f"{self._where(axis, line)} is empty, but its {axis.kind} holds values. If it "
                    "is an account, give it its label. If it is only a check, delete it."
                    + (" Or look for a stray or decimal comma in a line below." if commas else "")
                )
            if (first := seen.setdefault(fold(label), line)) != line:
                places = self._where(axis, first), self._where(axis, line)
                raise stands_twice(axis.kind, label, *places)

    def _note_left_out(self, axis: _Axis) -> None:
        def name(line: int) -> str:
            if axis is self.rows:
                return axis.labels[line] or str(self.grid.row_numbers[line])
            return axis.labels[line] or column_letters(self.grid.column_numbers[line])

        figured = [line for line in sorted(axis.spare) if Kind.NUMBER in axis.kinds[line]]
        if figured:
            self.notes.append(
                f"{axis.kind.title()}s left out as checks or remarks: {listed(map(name, figured))}."
            )

    def _columns_of_words(self) -> list[int]:
        """Those that give the accounts' names or groups."""
        start = min(self.pairs.values())
        return [
            j
            for j in self.columns.spare
            if j < start and (self.grid.kinds[list(self.pairs), j] == Kind.TEXT).sum() > 1
        ]


def _imbalance(square: Floats) -> float:
    return misfit(square.sum(axis=1), square.sum(axis=0))


def _paired_by_place(matrix: Matrix) -> Matrix:
    """A row and a column in the same place are one account, if they balance under other labels."""
    table = matrix.without_totals()
    rows, columns = (
        [at for at, label in enumerate(labels) if loose(label) not in TARGET_LABELS]
        for labels in (table.row_labels, table.column_labels)
    )
    rows = [
        i
        for i in rows
        if not table.blank[i].all() or table.columns.find(table.row_labels[i]) is not None
    ]
    table = table.take(rows, columns)
    down = [i for i, label in enumerate(table.row_labels) if table.columns.find(label) is None]
    across = [j for j, label in enumerate(table.column_labels) if table.rows.find(label) is None]
    receipts, payments = table.values.sum(axis=1), table.values.sum(axis=0)
    if down and down == across and len(rows) == len(columns) > 3:
        fits = np.isclose(receipts[down], payments[across], rtol=0.01, atol=1e-4 * receipts.max())
        if fits.all():
            new = {table.column_labels[i]: table.row_labels[i] for i in down}
            paired = listed((f"column {old} with row {label}" for old, label in new.items()), 4)
            note = Guess(f"Paired by their place and their equal totals: {paired}.")
            labels = tuple(new.get(label, label) for label in matrix.column_labels)
            return replace(matrix, column_labels=labels, notes=(*matrix.notes, note))
    if min(len(down), len(across)) > 2 or 2 * max(len(down), len(across)) >= len(rows) > 0:
        alone = [f"row {table.row_labels[i]}" for i in down]
        alone += [f"column {table.column_labels[j]}" for j in across]
        raise not_square(matrix.grid.name, (len(rows), len(columns)), alone)
    return matrix
