"""What a social accounting matrix says before it is balanced: its gaps, its totals, its typos."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pysolver.balancing.frames import take
from pysolver.balancing.problem import COLUMNS, ROWS, Array, Frame, Problem, figure
from pysolver.balancing.task import account_columns, line_sums
from pysolver.tables.square import mostly_agree

_MOST_TYPOS = 3
_SPREAD = "Balancing spreads such an error over other cells, so correct it first."
# A typo's gap is this share of its smaller account, and this many times any gap that is left.
_NOTABLE, _STANDS_OUT = 0.02, 5


class Gap(NamedTuple):
    account: str
    receipts: float
    payments: float

    @property
    def size(self) -> float:
        return abs(self.receipts - self.payments)

    def __str__(self) -> str:
        gap, size = self.size, max(abs(self.receipts), abs(self.payments))
        if gap <= 1e-12 * size:
            return "0"
        return (
            f"{gap:.6g} ({gap / size:.2%}), in {self.account}, which receives "
            f"{figure(self.receipts)} and pays {figure(self.payments)}"
        )


def without_total_account(problem: Problem) -> Problem:
    """Totals under a label that we do not know are told by their figures."""
    frame = problem.start
    height, width = frame.values.shape
    for row in (height - 1, 0) if min(height, width) > 3 else ():
        column = frame.finders[COLUMNS].find(frame.labels[ROWS][row])
        if column is None:
            continue
        kept = [i for i in range(height) if i != row], [j for j in range(width) if j != column]
        stated = frame.values[kept[ROWS], column], frame.values[row, kept[COLUMNS]]
        inner = take(frame, *kept)
        if all(map(mostly_agree, line_sums(inner.values), stated)):
            note = f"Left out as totals: row and column {frame.labels[ROWS][row]}."
            start = replace(inner, notes=(*frame.notes, note), stated_totals=stated)
            across, down = (problem.targets[axis][kept[axis]] for axis in (ROWS, COLUMNS))
            return replace(problem, start=start, targets=(across, down))
    return problem


def largest_gap(frame: Frame) -> Gap:
    receipts, payments = _totals(frame)
    worst = int(np.abs(receipts - payments).argmax())
    return Gap(frame.labels[ROWS][worst], float(receipts[worst]), float(payments[worst]))


def _totals(frame: Frame) -> tuple[Array, Array]:
    receipts, payments = line_sums(frame.values)
    return receipts, payments[account_columns(frame)]


def typing_errors(frame: Frame) -> list[str]:
    return _against_stated_totals(frame) or _between_two_accounts(frame)


def _against_stated_totals(frame: Frame) -> list[str]:
    """A wrong cell upsets the table's own total of its row, and that of its column."""
    if frame.stated_totals is None:
        return []
    across, down = map(np.subtract, line_sums(frame.values), frame.stated_totals)
    rows, columns = (
        np.flatnonzero(
            np.abs(off) > np.maximum(_NOTABLE * np.abs(stated), _STANDS_OUT * _usual(off))
        )
        for off, stated in zip((across, down), frame.stated_totals, strict=True)
    )
    if max(len(rows), len(columns)) > _MOST_TYPOS:
        return []
    pairs = {
        (i, int(np.nan_to_num(np.abs(down - across[i]), nan=np.inf).argmin()))
        for i in rows.tolist()
    }
    pairs |= {
        (int(np.nan_to_num(np.abs(across - down[j]), nan=np.inf).argmin()), j)
        for j in columns.tolist()
    }
    return [
        f"{frame.cell(i, j)} looks like a typing error: it is {figure(frame.values[i, j])}, and "
        f"the table's own totals of {frame.labels[ROWS][i]} and {frame.labels[COLUMNS][j]} say "
        f"{frame.values[i, j] - across[i]:.6g}. {_SPREAD}"
        for i, j in sorted(pairs)
        if abs(across[i] - down[j]) < 0.1 * abs(across[i])
    ]


def _usual(misses: Array) -> float:
    """What rounding does to the totals: the largest miss, after those that may be typos."""
    sizes = np.sort(np.nan_to_num(np.abs(misses)))
    return float(sizes[-_MOST_TYPOS - 1]) if len(sizes) > _MOST_TYPOS else 0.0


def _between_two_accounts(frame: Frame) -> list[str]:
    """A wrong cell gives one account too much to receive, and another as much more to pay."""
    (receipts, payments), columns = _totals(frame), account_columns(frame)
    gaps, sizes = receipts - payments, np.minimum(np.abs(receipts), np.abs(payments))
    found: list[tuple[int, int, float]] = []
    for _ in range(_MOST_TYPOS):
        i, j = int(gaps.argmax()), int(gaps.argmin())
        gap = (gaps[i] - gaps[j]) / 2
        if not (gap > _NOTABLE * min(sizes[i], sizes[j]) and abs(gaps[i] + gaps[j]) < 0.2 * gap):
            break
        found.append((i, j, gap))
        gaps[i], gaps[j] = gaps[i] - gap, gaps[j] + gap
    lines = []
    for i, j, gap in found:
        if gap > _STANDS_OUT * np.abs(gaps).max() and len(gaps) > 2:
            high, low = (i, int(columns[j])), (j, int(columns[i]))
            lines.append(
                f"{frame.labels[ROWS][i]} receives {gap:.6g} more than it pays, and "
                f"{frame.labels[ROWS][j]} as much less. That looks like a typing error: see if "
                f"{frame.cell(*high)}, {figure(frame.values[high])}, is too large, or "
                f"{frame.cell(*low)}, {figure(frame.values[low])}, too small. {_SPREAD}"
            )
    return lines
