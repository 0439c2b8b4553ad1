"""Check a caller's arrays and DataFrames once, and give them labels."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from pysolver.balancing.problem import COLUMNS, LINE_KINDS, ROWS, Array, Frame
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.labels import TARGET_LABELS, Labels, fold, loose
from pysolver.tables.matrix import not_totals

TableLike = Any
"""A DataFrame, or anything that numpy reads as a two-dimensional array."""
VectorLike = Any
"""A Series or a mapping, matched by label; or a sequence, in the table's order."""


def is_data_frame(table: object) -> bool:
    return "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame)


def as_frame(table: TableLike, name: str = "The table") -> Frame:
    """Cells may still be NaN; see `require_finite`."""
    if isinstance(table, Frame):
        return table
    labelled = is_data_frame(table)
    cells = table
    if labelled and not all(isinstance(t, np.dtype) and t.kind in "fiu" for t in table.dtypes):
        cells = table.to_numpy(dtype=object, na_value=np.nan)
    try:
        cells = np.asarray(cells.toarray() if hasattr(cells, "tocsr") else cells)
    except ValueError:
        raise BadInput(f"{name} has rows of different lengths.") from None
    if cells.ndim != 2 or not cells.size:
        raise BadInput(f"{name} must have rows and columns, but its shape is {cells.shape}.")
    axes = table.axes if labelled else map(range, cells.shape)
    rows, columns = (tuple(map(str, axis)) for axis in axes)
    for kind, labels in zip(LINE_KINDS, (rows, columns) if labelled else (), strict=False):
        if twice := [label for label, count in Counter(map(fold, labels)).items() if count > 1]:
            raise BadInput(f"{name} has the {kind} label {listed(twice)} twice. Rename one.")
    if cells.dtype.kind not in "fiu":
        for (i, j), cell in np.ndenumerate(np.array(cells if labelled else table, dtype=object)):
            if not _is_number(cell):
                raise BadInput(f"{name}: [{rows[i]}, {columns[j]}] holds {cell!r}, not a number.")
    frame = Frame(cells.astype(float, copy=False), (rows, columns), name)
    return _without_totals(frame) if labelled else frame


def require_finite(frame: Frame) -> Frame:
    with np.errstate(all="ignore"):
        if np.isfinite(frame.values @ np.ones(frame.values.shape[1])).all():
            return frame
    cell = np.unravel_index(np.abs(frame.values).argmax(), frame.values.shape)
    raise BadInput(
        f"{frame.name}: {frame.cell(*map(int, cell))} holds {frame.values[cell]}, which cannot "
        "be balanced. Give a number, 0 if there is no flow."
    )


def _without_totals(frame: Frame) -> Frame:
    """A DataFrame's totals are left out as a file's are."""
    cells = np.nan_to_num(frame.values)
    kept = not_totals(frame.labels[ROWS], cells), not_totals(frame.labels[COLUMNS], cells.T)
    gone = listed(
        frame.line(axis, i)
        for axis, labels in enumerate(frame.labels)
        for i in sorted(set(range(len(labels))) - set(kept[axis]))
    )
    if not gone:
        return frame
    return replace(take(frame, *kept), notes=(*frame.notes, f"Left out as totals: {gone}."))


def split_targets(frame: Frame) -> tuple[Frame, tuple[Array, Array]]:
    """Take out the row and the column labelled Target, wherever they stand."""
    found = [
        [
            i
            for i, label in enumerate(labels)
            if not label.isdigit() and loose(label) in TARGET_LABELS
        ]
        for labels in frame.labels
    ]
    if any(len(each) > 1 for each in found):
        raise BadInput(f"{frame.name} has two rows or two columns of targets. Keep one.")
    rows, columns = (
        np.delete(np.arange(n), f) for n, f in zip(frame.values.shape, found, strict=True)
    )
    if not (rows.size and columns.size):
        raise BadInput(f"{frame.name} has targets but no cells to balance.")
    across = frame.values[rows, found[COLUMNS][0]] if found[COLUMNS] else np.full(len(rows), np.nan)
    down = frame.values[found[ROWS][0], columns] if found[ROWS] else np.full(len(columns), np.nan)
    return (take(frame, rows.tolist(), columns.tolist()) if any(found) else frame), (across, down)


def take(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> Frame:
    locate = frame.locate
    return replace(
        frame,
        values=frame.values[np.ix_(rows, columns)],
        labels=(
            tuple(frame.labels[ROWS][i] for i in rows),
            tuple(frame.labels[COLUMNS][j] for j in columns),
        ),
        locate=(lambda i, j: locate(rows[i], columns[j])) if locate else None,
    )


def aligned(frame: Frame, rows: Sequence[str], columns: Sequence[str]) -> Frame:
    """The frame in the order of these labels, which must be all that it has."""
    order = [
        [frame.finders[axis].index(label, LINE_KINDS[axis], frame.name) for label in labels]
        for axis, labels in enumerate((rows, columns))
    ]
    for axis, labels in enumerate(frame.labels):
        if extra := sorted(set(range(len(labels))) - set(order[axis])):
            lines = listed(frame.line(axis, i) for i in extra)
            raise BadInput(f"{frame.name} has {lines}, which the other tables lack.")
    return take(frame, *order)


def as_vector(given: VectorLike, labels: Sequence[str], name: str) -> Array:
    """NaN for a label that is left out."""
    is_plain = isinstance(given, np.ndarray) and given.dtype.kind in "fiu"
    if is_plain and given.size == len(labels) and not np.isinf(given).any():
        return given.astype(float).ravel()
    if isinstance(given, Mapping) or hasattr(given, "reindex"):
        if is_data_frame(given):
            if 1 not in given.shape:
                raise BadInput(f"{name} must be one row or one column, not {given.shape}.")
            given = given.iloc[:, 0] if given.shape[1] == 1 else given.iloc[0]
        finder = Labels(labels)
        by_position = {finder.index(str(key), "label", name): item for key, item in given.items()}
        if len(by_position) < len(given):
            raise BadInput(f"{name} has a label twice. Keep one.")
        items = [by_position.get(i) for i in range(len(labels))]
    else:
        items = np.ravel(np.array(given, dtype=object)).tolist()
    if len(items) != len(labels):
        raise BadInput(f"{name} has {len(items)} values, but {len(labels)} are needed.")
    for label, item in zip(labels, items, strict=True):
        if item is not None and (not _is_number(item) or abs(item) == np.inf):
            raise BadInput(f"{name}: the value for {label} is {item!r}, not a number.")
    return np.array(items, dtype=float)


def full_vector(given: VectorLike, labels: Sequence[str], name: str) -> Array:
    vector = as_vector(given, labels, name)
    if missing := listed(compress(labels, np.isnan(vector))):
        raise BadInput(f"{name}: there is no value for {missing}. Give 0 if that is meant.")
    return vector


def _is_number(item: object) -> bool:
    return not isinstance(item, bool | complex) and hasattr(item, "__float__")
