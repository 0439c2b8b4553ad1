"""A problem made ready for a method: targets checked, and known cells set aside."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.problem import COLUMNS, EVERY, ROWS, Array, Frame, Problem, Settings, figure
from pysolver.common.doors import option, remedy
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.square import not_square

_ROUNDING = 1e-13


def line_sums(cells: Array) -> tuple[Array, Array]:
    """Of the rows and of the columns. A product with ones is several times faster than `sum`."""
    return cells @ np.ones(cells.shape[1]), np.ones(cells.shape[0]) @ cells


@dataclass(frozen=True, eq=False)
class Task:
    problem: Problem
    free: Array
    """The start, with 0 in every cell that may not move."""
    held: Array | None
    """The fixed cells' values, with 0 elsewhere."""
    targets: tuple[Array, Array]
    """What the free cells must add up to."""
    accounts: NDArray[np.intp] | None
    """For each row, the column that it must equal, unless targets already see to that."""
    notes: tuple[str, ...]

    @property
    def only_margins(self) -> bool:
        return self.accounts is None and not self.problem.constraints

    @cached_property
    def lowest(self) -> float:
        return float(self.free.min())

    @cached_property
    def sizes(self) -> tuple[Array, Array]:
        """Each row's and each column's sum of absolute values."""
        return line_sums(self.free if self.lowest >= 0 else np.abs(self.free))

    def describe_target(self, axis: int, index: int) -> str:
        given, left = self.problem.targets[axis][index], self.targets[axis][index]
        return figure(given) + ("" if given == left else f" ({figure(left)} after fixed cells)")


def prepare(problem: Problem, settings: Settings) -> Task:
    notes = list(problem.start.notes)
    accounts = None
    if problem.sam:
        accounts = account_columns(problem.start)
        problem = replace(problem, targets=_account_targets(problem, accounts, settings))
        if not np.isnan(problem.targets[ROWS]).any():
            accounts = None
    _require_targets(problem, settings, notes)
    problem = replace(problem, targets=_agreeing(problem, settings, notes))
    free, held = _set_aside(problem, settings, notes)
    targets = problem.targets
    if held is not None:
        rows, columns = (
            np.where(np.abs(given - known) <= _ROUNDING * size, 0.0, given - known)
            for given, known, size in zip(
                targets, line_sums(held), line_sums(np.abs(held)), strict=True
            )
        )
        targets = rows, columns
    return Task(problem, free, held, targets, accounts, tuple(notes))


def account_columns(frame: Frame) -> NDArray[np.intp]:
    """For each row of a social accounting matrix, the column of the same account."""
    rows, columns = frame.labels
    found = [frame.finders[COLUMNS].find(label) for label in rows]
    alone = [f"row {label}" for label, j in zip(rows, found, strict=True) if j is None]
    alone += [f"column {columns[j]}" for j in sorted(set(range(len(columns))) - set(found))]
    if alone or len(rows) != len(columns):
        raise not_square(frame.name, (len(rows), len(columns)), alone)
    return np.array(found, dtype=np.intp)


def _account_targets(
    problem: Problem, accounts: NDArray[np.intp], settings: Settings
) -> tuple[Array, Array]:
    receipts, payments = problem.targets[ROWS], problem.targets[COLUMNS][accounts]
    differ = np.flatnonzero(np.abs(receipts - payments) > settings.tolerance * np.abs(receipts))
    if differ.size:
        names = problem.start.labels[ROWS]
        pairs = (f"{names[i]} ({figure(receipts[i])} and {figure(payments[i])})" for i in differ)
        raise BadInput(
            f"An account's row and column need the same target, but they differ for "
            f"{listed(pairs)}. Make them equal, or give only one of the two."
        )
    totals = np.where(np.isnan(receipts), payments, receipts)
    return totals, totals[np.argsort(accounts)]


def _require_targets(problem: Problem, settings: Settings, notes: list[str]) -> None:
    missing = [np.isnan(targets) for targets in problem.targets]
    if all(each.all() for each in missing):
        if problem.sam or problem.constraints:
            return
        raise BadInput(
            f"{problem.start.name} has no targets. Give the wanted totals in a last row and a "
            f"last column labelled Target, or use {option('--sam', True)} to make each row "
            "equal its column."
        )
    for axis, absent in enumerate(missing):
        lines = listed(problem.start.line(axis, int(i)) for i in np.flatnonzero(absent))
        if absent.all():
            notes.append(
                f"The {('rows', 'columns')[axis]} have no targets, so their sums are free."
            )
        elif absent.any() and not (settings.partial_targets or problem.sam):
            raise BadInput(
                f"{problem.start.name} has no target for {lines}. Fill it in (0 if that is "
                f"meant), or leave such sums free with {option('--partial-targets', True)}."
            )
        elif absent.any():
            notes.append(f"No target was given for {lines}.")


def _agreeing(problem: Problem, settings: Settings, notes: list[str]) -> tuple[Array, Array]:
    rows, columns = problem.targets
    across, down = rows.sum(), columns.sum()
    if np.isnan(across + down) or totals_agree(rows, columns, settings.tolerance):
        return rows, columns
    if settings.rescale is None or across * down <= 0:
        how = remedy(
            command="--rescale rows or --rescale columns",
            python='rescale="rows" or rescale="columns"',
            panel=option("--rescale"),
        )
        advice = f", or scale one side to the other with {how}" if across * down > 0 else ""
        raise BadInput(
            f"The row targets add up to {across:.15g} and the column targets to {down:.15g}: a gap "
            f"of {figure(abs(across - down))}. They must agree. Correct a target{advice}."
        )
    factor = down / across if settings.rescale == "rows" else across / down
    notes.append(
        f"The targets of the {settings.rescale} were multiplied by {figure(factor)}, to close a "
        f"gap of {figure(abs(across - down))} between the two grand totals."
    )
    return (rows * factor, columns) if settings.rescale == "rows" else (rows, columns * factor)


def totals_agree(rows: Array, columns: Array, tolerance: float) -> bool:
    """Whether sharing out the gap would move no target by more than half the tolerance."""
    size = np.abs(rows).sum() + np.abs(columns).sum()
    return bool(abs(rows.sum() - columns.sum()) <= tolerance * size / 2)


def _set_aside(
    problem: Problem, settings: Settings, notes: list[str]
) -> tuple[Array, Array | None]:
    frame = problem.start
    if not (problem.fixed or settings.negatives or settings.fill_zeros):
        return frame.values, None
    known = np.full(frame.values.shape, np.nan)
    # A cell that is named by itself overrides its row or column, whichever was given first.
    for (row, column), value in sorted(problem.fixed.items(), key=lambda f: -f[0].count(EVERY)):
        cells = frame.cells(row, column, "A fixed cell")
        if value is not None and not np.isfinite(value):
            raise BadInput(f"The fixed cell [{row}, {column}] needs a number, not {value}.")
        known[cells] = frame.values[cells] if value is None else value
    if problem.fixed:
        notes.append(f"Cells held fixed: {np.isfinite(known).sum()}.")
    negative = (frame.values < 0) & np.isnan(known)
    if settings.negatives and negative.any():
        freeze = settings.negatives == "freeze"
        known[negative] = frame.values[negative] if freeze else 0.0
        notes.append(
            f"Negative cells were {'held as they are' if freeze else 'set to zero'}: "
            f"{negative.sum()}, adding up to {figure(frame.values[negative].sum())}: "
            f"{listed((frame.cell(*cell) for cell in np.argwhere(negative)), 3)}."
        )
    free = np.where(np.isnan(known), frame.values, 0.0)
    if settings.fill_zeros:
        zero = (free == 0) & np.isnan(known)
        free[zero] = settings.fill_zeros
        notes.append(f"{figure(settings.fill_zeros)} was put in each of {zero.sum()} zero cells.")
    return free, np.nan_to_num(known)
