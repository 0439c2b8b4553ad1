"""Read the table to balance, its fixed cells and its constraints from a user's files."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pysolver.balancing.frames import split_targets, take
from pysolver.balancing.problem import Array, Constraint, Frame, Label
from pysolver.balancing.sheet import is_result
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables import (
    Matrix,
    ReadOptions,
    Record,
    Source,
    read_matrix,
    read_records,
    read_square,
)
from pysolver.tables.finder import NotThisTable
from pysolver.tables.labels import TARGET_LABELS, fold, loose

CELL_COLUMNS = {"row": (), "column": ("col",)}


def read_table(source: Source, options: ReadOptions, *, sam: bool, needs_targets: bool) -> Matrix:
    """Of several sheets, the one with targets. A lone one without them is refused later."""
    if sam:
        return read_square(source, options, ignore=is_result)
    if needs_targets:
        with suppress(NotThisTable):
            return read_matrix(source, options, expect=("Target", "Targets"), ignore=is_result)
    return read_matrix(source, options, ignore=is_result)


def with_targets(matrix: Matrix, *, sam: bool = False) -> tuple[Frame, tuple[Array, Array]]:
    """The cells, with 0 for blanks, and the targets, with NaN for blanks."""
    labels = (*matrix.row_labels, *matrix.column_labels)
    has_targets = any(loose(label) in TARGET_LABELS for label in labels)
    had_totals = any(map(matrix.is_total, labels))
    whole, matrix = matrix, matrix.without_totals()
    notes = matrix.notes
    if had_totals and sam and not has_targets:
        notes = (*notes, "To balance to those totals, label them Target.")
    frame, (across, down) = split_targets(
        Frame(
            np.where(matrix.blank, np.nan, matrix.values),
            (matrix.row_labels, matrix.column_labels),
            matrix.grid.name,
            matrix.corner,
            matrix.where,
            notes,
        )
    )
    blank = np.isnan(frame.values)
    frame = replace(frame, values=np.nan_to_num(frame.values))
    # A label with neither cells nor a target heads a section, unless it is an account.
    headings = blank.all(axis=1) & np.isnan(across)
    for i in np.flatnonzero(headings):
        headings[i] = frame.finders[1].find(frame.labels[0][i]) is None
    if headings.any() and not headings.all() and (sam or not np.isnan(across).all()):
        skipped = listed(frame.labels[0][i] for i in np.flatnonzero(headings))
        frame = take(frame, np.flatnonzero(~headings).tolist(), range(len(down)))
        frame = replace(frame, notes=(*frame.notes, f"Left out as headings: {skipped}."))
        across, blank = across[~headings], blank[~headings]
    for targets, empty in ((across, blank.all(axis=1)), (down, blank.all(axis=0))):
        if not np.isnan(targets).all():
            targets[empty & np.isnan(targets)] = 0
    if had_totals and sam:
        frame = replace(frame, stated_totals=_stated_totals(whole, frame))
    return frame, (across, down)


def _stated_totals(whole: Matrix, frame: Frame) -> tuple[Array, Array] | None:
    """From the last row and the last column that are called Total."""
    rows, columns = (
        [i for i, x in enumerate(each) if whole.is_total(x)]
        for each in (whole.row_labels, whole.column_labels)
    )
    if not (rows and columns):
        return None
    cells = np.where(whole.blank, np.nan, whole.values)
    down = [whole.row_labels.index(label) for label in frame.labels[0]]
    across = [whole.column_labels.index(label) for label in frame.labels[1]]
    return cells[down, columns[-1]], cells[rows[-1], across]


def cell_of(record: Record, frame: Frame) -> tuple[Label, Label]:
    """The record's row and column, checked here so that a mistake is named by its line."""
    row, column = record.text("row"), record.text("column")
    frame.cells(row, column, record.where())
    return row, column


def read_fixed(
    source: Source, frame: Frame, options: ReadOptions
) -> tuple[dict[tuple[Label, Label], float | None], list[str]]:
    """Columns row, column and, where a cell is not to keep its start value, value."""
    records = read_records(source, CELL_COLUMNS, options, optional=["value"])
    records.refuse_other_figures(["value"])
    fixed = {
        cell_of(record, frame): record.optional_number("value")
        for record in records.keyed("row", "column").values()
    }
    return fixed, records.notes


def read_constraints(
    source: Source, frame: Frame, options: ReadOptions
) -> tuple[list[Constraint], list[str]]:
    """One line a cell. Lines with the same name are one sum, and one of them gives its limits."""
    records = read_records(
        source,
        {"constraint": ("name",), **CELL_COLUMNS},
        options,
        optional={
            "weight": ("coefficient",),
            "lower": ("min",),
            "upper": ("max",),
            "equals": ("value",),
        },
    )
    records.refuse_other_figures(["weight", "lower", "upper", "equals"])
    groups: dict[str, list[Record]] = {}
    for record in records.keyed("constraint", "row", "column").values():
        groups.setdefault(fold(record.text("constraint")), []).append(record)
    return [_constraint(lines, frame) for lines in groups.values()], records.notes


def _constraint(lines: list[Record], frame: Frame) -> Constraint:
    name = lines[0].text("constraint")
    limits = []
    for side, default in (("lower", -math.inf), ("upper", math.inf)):
        given = {line.optional_number(column) for line in lines for column in (side, "equals")}
        numbers = [number for number in given if number is not None]
        if len(numbers) > 1:
            raise BadInput(f"{lines[0].where()}: {name} has different {side} limits. Keep one.")
        limits.append(numbers[0] if numbers else default)
    if limits == [-math.inf, math.inf]:
        raise BadInput(f"{lines[0].where()}: give {name} a number under lower, upper or equals.")
    weights = {cell_of(line, frame): line.optional_number("weight") for line in lines}
    return Constraint(name, {c: 1.0 if w is None else w for c, w in weights.items()}, *limits)
