"""Reasons why no balanced table exists that can be seen in the lines, without a solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pysolver.balancing.problem import COLUMNS, LINE_KINDS, ROWS, Array, figure
from pysolver.balancing.task import Task, totals_agree
from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import NoSolution

Mask = Any
"""An array of booleans; numpy's stubs type a reduction of one as possibly a scalar."""


class Infeasible(NoSolution):
    def __init__(self, reason: str) -> None:
        super().__init__(f"No balanced table exists. {reason}")
        self.reason = reason


def cleared(task: Task, keep_signs: bool, tolerance: float) -> Task:
    """The task without the lines that must vanish, or `Infeasible` naming what is in the way."""
    if faults := _faults(task, _empty_with_target(task), "has only zero or fixed cells"):
        advice = " An account's target may also be left empty." if task.problem.sam else ""
        raise Infeasible(f"{faults}. {_more_cells()}{advice}")
    if keep_signs:
        task = _wipe_lines(task)
    return _reconcile_blocks(task, tolerance)


def require_room(task: Task, factors: Array, tolerance: float) -> None:
    """Find lines that need more than the lines they touch can give, in a table of one sign.

    When RAS cannot converge, such rows are the ones whose `factors` run away.
    """
    rows, columns = task.targets
    if task.lowest < 0 or np.isnan(rows.sum() + columns.sum()):
        return
    filled = task.free > 0
    order = np.argsort(-factors)
    first_touch = np.where(filled.any(axis=0), filled[order].argmax(axis=0), len(rows))
    room = np.cumsum(np.bincount(first_touch, columns, len(rows) + 1))[:-1]
    excess = np.cumsum(rows[order]) - room
    last = int(excess.argmax())
    if excess[last] <= tolerance * rows.sum():
        return
    needy = np.isin(np.arange(len(rows)), order[: last + 1]) & (rows > 0)
    touched = filled[needy].any(axis=0)
    # The columns that these rows do not touch are short of the same amount.
    others = ~touched & (columns > 0)
    sources = filled[:, others].any(axis=1)
    axis = ROWS
    if others.sum() + sources.sum() < needy.sum() + touched.sum():
        axis, needy, touched = COLUMNS, others, sources
    raise Infeasible(
        f"The cells of {_lines(task, axis, needy)} must add up to "
        f"{figure(task.targets[axis][needy].sum())}, but those that can move all lie in "
        f"{_lines(task, 1 - axis, touched)}, where the targets leave only "
        f"{figure(task.targets[1 - axis][touched].sum())}. {_more_cells()}"
    )


def _lines(task: Task, axis: int, chosen: Mask) -> str:
    labels = task.problem.start.labels[axis]
    plural = "s" if chosen.sum() > 1 else ""
    return f"{LINE_KINDS[axis]}{plural} {listed((labels[i] for i in np.flatnonzero(chosen)), 12)}"


def _faults(task: Task, chosen: Iterable[Mask], fault: str) -> str:
    found = [
        f"{task.problem.start.line(axis, int(i))} {fault} but a target of "
        f"{task.describe_target(axis, int(i))}"
        for axis, lines in enumerate(chosen)
        for i in np.flatnonzero(lines)
    ]
    text = listed(found)
    return text[:1].upper() + text[1:]


def _empty_with_target(task: Task) -> list[Mask]:
    return [(s == 0) & (np.abs(t) > 0) for s, t in zip(task.sizes, task.targets, strict=True)]


def _signs(task: Task) -> tuple[list[Mask], list[Mask]]:
    """For the rows and the columns: which have a positive cell, and which a negative one."""
    if task.lowest >= 0:
        return [size > 0 for size in task.sizes], [size < 0 for size in task.sizes]
    positive, negative = task.free > 0, task.free < 0
    return [positive.any(axis=1), positive.any(axis=0)], [
        negative.any(axis=1),
        negative.any(axis=0),
    ]


def _wipe_lines(task: Task) -> Task:
    """A line of one sign with a zero target vanishes, which can leave others with one sign."""
    while True:
        positive, negative = _signs(task)
        sides = list(zip(positive, negative, task.targets, strict=True))
        faults = _faults(task, (p & ~n & (t < 0) for p, n, t in sides), "has no negative cell")
        faults = faults or _faults(
            task, (n & ~p & (t > 0) for p, n, t in sides), "has no positive cell"
        )
        if faults:
            raise Infeasible(
                f"{faults}, and signs are kept. "
                f"Use {option('--method', 'additive-ras')} to let them change."
            )
        rows, columns = ((p ^ n) & (t == 0) for p, n, t in sides)
        if not (rows.any() or columns.any()):
            return task
        task = replace(task, free=np.where(rows[:, None] | columns, 0.0, task.free))
        if faults := _faults(task, _empty_with_target(task), "has no cell left"):
            wiped = " and ".join(
                _lines(task, axis, lines)
                for axis, lines in enumerate((rows, columns))
                if lines.any()
            )
            raise Infeasible(
                f"{faults}, because keeping signs wipes out "
                f"{wiped} (one sign and a zero target). Correct the targets, or use "
                f"{option('--method', 'additive-ras')} to let signs change."
            )


def one_sided_accounts(task: Task) -> list[str]:
    """Warnings for accounts that only receive or only pay, whose flows must net to nothing."""
    if task.accounts is None:
        return []
    whole = task.free if task.held is None else task.free + task.held
    between = whole[:, task.accounts] * (1 - np.eye(len(whole)))
    receives: Mask = (between > 0).any(axis=1) | (between < 0).any(axis=0)
    pays = (between > 0).any(axis=0) | (between < 0).any(axis=1)
    names = task.problem.start.labels[ROWS]
    return [
        f"Account {names[i]} only {'receives' if receives[i] else 'pays'}, so it balances only at "
        "zero. Add the missing flow if it is to stay."
        for i in np.flatnonzero(receives ^ pays)
    ]


def _blocks(task: Task) -> Iterator[tuple[Mask, Mask]]:
    """The rows and columns of each part of the table that shares no cell with the rest."""
    height, width = task.free.shape
    if task.lowest > 0:
        yield np.ones(height, bool), np.ones(width, bool)
        return
    filled = task.free != 0
    waiting = task.sizes[ROWS] > 0
    while waiting.any():
        rows, columns = np.zeros(height, bool), np.zeros(width, bool)
        fresh = np.arange(height) == waiting.argmax()
        while fresh.any():
            rows |= fresh
            columns |= filled[fresh].any(axis=0)
            rest = np.flatnonzero(waiting & ~rows)
            fresh = np.zeros(height, bool)
            fresh[rest] = (filled[rest] & columns).any(axis=1)
        waiting &= ~rows
        yield rows, columns


def _reconcile_blocks(task: Task, tolerance: float) -> Task:
    """Each block's two totals must agree. A gap within the tolerance is shared out."""
    across, down = (targets.copy() for targets in task.targets)
    faults = []
    for rows, columns in _blocks(task):
        gap = across[rows].sum() - down[columns].sum()
        if np.isnan(gap) or gap == 0:
            continue
        given = task.problem.targets
        size = np.abs(given[ROWS][rows]).sum() + np.abs(given[COLUMNS][columns]).sum()
        if abs(gap) <= tolerance * size / 2 or totals_agree(across[rows], down[columns], tolerance):
            share = gap / (np.abs(across[rows]).sum() + np.abs(down[columns]).sum())
            across[rows] -= share * np.abs(across[rows])
            down[columns] += share * np.abs(down[columns])
            continue
        text = (
            f"{_lines(task, ROWS, rows)} (total {figure(across[rows].sum())}) with "
            f"{_lines(task, COLUMNS, columns)} (total {figure(down[columns].sum())})"
        )
        faults.append((rows.sum() + columns.sum(), text))
    if faults:
        blocks = "; ".join(text for _, text in sorted(faults)[:4])
        raise Infeasible(
            "The cells that can move fall into separate blocks, and each block's row targets "
            f"must add up to its column targets. They do not for {blocks}. {_more_cells()}"
        )
    reconciled = replace(task, targets=(across, down))
    # The cells are the same, so what has been worked out about them still holds.
    vars(reconciled).update(lowest=task.lowest, sizes=task.sizes)
    return reconciled


def _more_cells() -> str:
    filling = option("--fill-zeros")
    return f"Correct the targets, or put a value in a cell that is zero (see {filling})."
