"""Group formulas by shape: the text that is left when addresses and numbers are taken out.

This is wider than sharing one R1C1 formula. A transposed block or a column of formulas with
different coefficients is still one shape, parsed once and compiled as arrays.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pysolver.book.address import MAX_COLUMN, MAX_ROW, Position
from pysolver.book.cell_map import contents_of, keys_of, rows_and_columns
from pysolver.book.snapshot import Sheet
from pysolver.common.arrays import Floats, Indices, groups
from pysolver.formula.addresses import find_addresses
from pysolver.formula.syntax import NUMBER_SLOT

_NUMBER = re.compile(
    r""""[^"]*"|'[^']*'|\[(?:'.|[^\]])*\]|\#DIV/0!|(?<![\w.])\$?\d+:\$?\d+"""
    r"|(?<![\w.\\$])((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?![\w.!])"
)
_WHOLE_LINES = re.compile(r"[A-Za-z]:\$?[A-Za-z]{1,3}\b(?![$(])|(?<![\w$])\$?\d+:\$?\d")


@dataclass(frozen=True)
class Shape:
    """The cells that share a shape. Each array has one row a cell."""

    text: str
    rows: Indices
    columns: Indices
    address_rows: Indices
    """One column for each address slot."""
    address_columns: Indices
    numbers: Floats
    """One column for each number slot."""

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, cells: Indices) -> Shape:
        return Shape(
            self.text,
            self.rows[cells],
            self.columns[cells],
            self.address_rows[cells],
            self.address_columns[cells],
            self.numbers[cells],
        )


def _places(cells: Mapping[Position, object]) -> Indices:
    return np.column_stack(rows_and_columns(keys_of(cells)))


def sheet_shapes(sheet: Sheet) -> list[Shape]:
    """The shapes of all formulas on a sheet."""
    formulas, copies = sheet.formulas, sheet.copies
    # Whole rows and columns are not slots, so copies that have them need their own text.
    spelled = {m for m in set(copies.values()) if _WHOLE_LINES.search(formulas[m])}
    if spelled:
        formulas = formulas | {p: sheet.formula(p) or "" for p, m in copies.items() if m in spelled}
        copies = {position: master for position, master in copies.items() if master not in spelled}
    cells = _places(formulas)
    sources = np.arange(len(formulas))
    shifts = np.zeros_like(cells)
    if copies:
        order = {position: index for index, position in enumerate(formulas)}
        masters = np.array([order[master] for master in copies.values()])
        copied = _places(copies)
        shifts = np.concatenate([shifts, copied - cells[masters]])
        sources = np.concatenate([sources, masters])
        cells = np.concatenate([cells, copied])
    return _shapes(contents_of(formulas), cells, sources, shifts)


def name_shape(formula: str, rows: Indices, columns: Indices) -> Shape:
    """A defined name's formula as these cells see it."""
    cells = np.column_stack([rows, columns])
    return _shapes([formula], cells, np.zeros(len(cells), np.intp), cells - 1)[0]


def _shapes(texts: list[str], cells: Indices, sources: Indices, shifts: Indices) -> list[Shape]:
    """Cell `i` holds `texts[sources[i]]` moved by `shifts[i]`."""
    if not texts:
        return []
    found = find_addresses(texts)
    skeleton_of = found.skeleton_of[sources]
    shape_ids: dict[str, int] = {}
    numbers: list[list[list[float]]] = []
    shape_and_variant = []
    for skeleton in found.skeletons:
        text, values = _take_numbers(skeleton.decode())
        shape_id = shape_ids.setdefault(text, len(shape_ids))
        if shape_id == len(numbers):
            numbers.append([])
        shape_and_variant.append((shape_id, len(numbers[shape_id])))
        numbers[shape_id].append(values)
    shape_of, variant_of = np.array(shape_and_variant)[skeleton_of].T

    shapes = []
    for text, variants, members in zip(shape_ids, numbers, groups(shape_of), strict=True):
        first = found.offsets[sources[members]]
        count = found.offsets[sources[members[0]] + 1] - first[0]
        slots = first[:, None] + np.arange(count)
        rows, columns = found.rows[slots].astype(np.intp), found.columns[slots].astype(np.intp)
        shift = shifts[members]
        if shift.any():
            rows = (rows - 1 + shift[:, :1] * ~found.fixed_rows[slots]) % MAX_ROW + 1
            columns = (columns - 1 + shift[:, 1:] * ~found.fixed_columns[slots]) % MAX_COLUMN + 1
        own_numbers = np.array(variants)[variant_of[members]]
        shapes.append(Shape(text, cells[members, 0], cells[members, 1], rows, columns, own_numbers))
    return shapes


def _take_numbers(skeleton: str) -> tuple[str, list[float]]:
    values: list[float] = []

    def take(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        values.append(float(match[1]))
        return NUMBER_SLOT

    return _NUMBER.sub(take, skeleton), values
