"""What the notation allows, but may not mean what the user thinks."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from pysolver.common.wording import joined, suggestion
from workbook.builder.algebra.declarations import Kind
from workbook.builder.algebra.existence import Existence, shifted
from workbook.builder.algebra.macros import expand
from workbook.builder.algebra.nests import parse_nest
from workbook.builder.algebra.notation import (
    ZERO,
    Call,
    Node,
    NotationError,
    Ref,
    Shift,
    call,
    refs,
    walk,
)
from workbook.builder.algebra.parser import parse_heading
from workbook.builder.algebra.program import Program
from workbook.builder.algebra.rows import Row
from workbook.builder.algebra.sets import OPERATION, set_names
from workbook.builder.sheets.algebra import recorded
from workbook.importers.algebra_sheet.review import formulas_of


def likely_slips(program: Program, before: Program | None) -> Iterator[str]:
    """Each is said only once, when its row is new."""
    known = {(row.name, row.statement) for row in (before.rows if before else ())}
    new = {row for row in program.rows if (row.name, recorded(row).statement) not in known}
    sets = [row for row in program.rows if row in new and row.kind == "set" and "[" not in row.name]
    for row in sets:
        yield from _misread_labels(row, program)
    for symbol in program.symbols.values():
        for piece in (piece for piece in symbol.pieces if piece.row in new):
            row, place = piece.row, piece.row.cells["statement"]
            if row.kind == "data" and re.fullmatch(r"-?\d+,\d+", row.statement.strip()):
                yield f"{place} was read as a list of two figures. A decimal number takes a point."
            is_parameter = row.kind == "parameter"
            if is_parameter and piece.formula and (read := _moving(piece.formula, program)):
                yield (
                    f"{place}: {symbol.name} is a parameter, so it reads the benchmark of "
                    f"{joined(sorted(read))}, and stays fixed in a run. "
                    "To have it move, make it a define."
                )
    new_sets = {name for row in sets for name in set_names(row.name)}
    for row, column, node, *_ in formulas_of(program) if new else ():
        if row in new:
            yield from (f"{row.cells[column]}: {text}" for text in _short_lags(node, program))
        for index, subset in _memberships(node) if row in new or new_sets else ():
            if row in new or subset in new_sets:
                yield from _strangers(index, subset, program)


def reversed_nests(existence: Existence) -> Iterator[str]:
    """Some authors give a CET's elasticity a minus sign, which here would make it a CES."""
    program = existence.program
    for row in (row for row in program.rows if row.kind == "nest"):
        nest = parse_nest(row.statement)
        axes = tuple(index for index in parse_heading(row.name).indices if isinstance(index, str))
        is_reversed = call(">", expand(nest.elasticity, program.macros), ZERO)
        with suppress(NotationError):  # It may read a variable.
            if nest.form == "CET" and existence.holds(is_reversed, axes).any():
                yield (
                    f"{row.cells['statement']}: the elasticity is negative, so this nest supplies "
                    "less of what gets dearer. Give a CET a positive one."
                )


def _misread_labels(row: Row, program: Program) -> Iterator[str]:
    name, place = set_names(row.name)[0], row.cells["statement"]
    labels = () if OPERATION.match(row.statement) or '"' in row.statement else program.sets[name]
    words = [word for label in labels for word in re.findall(r"\w+", label)]
    if words and all(word in program.sets for word in words):
        yield (
            f"{place} was read as labels, and not as sets. For the elements of sets, write "
            f"UNION({', '.join(words)})."
        )
    elif len(labels) == 1 and len(words) > 1:
        yield (
            f"{place} was read as the single label {labels[0]!r}. Part labels with commas, and "
            "write a run as 2020..2030."
        )


def _memberships(node: Node) -> Iterator[tuple[str, str]]:
    for part in walk(node):
        if isinstance(part, Call) and part.name == "in":
            index, subset = part.args
            if isinstance(index, Ref) and isinstance(subset, Ref):
                yield index.name, subset.name


def _strangers(index: str, subset: str, program: Program) -> Iterator[str]:
    """A misspelt label in a subset would just never be met."""
    distinct = {id(elements): elements for elements in program.sets.values()}.values()
    uses = Counter(label for elements in distinct for label in elements)
    whole = program.sets[index]
    if len(program.sets[subset]) <= len(whole):
        for label in (each for each in program.sets[subset] if uses[each] == 1):
            if label not in whole:
                yield f"{label} is in {subset}, but not in {index}.{suggestion(label, whole)}"


def _short_lags(node: Node, program: Program) -> Iterator[str]:
    """A lag stays within its own set, though the symbol may have the element next to that."""
    for ref in refs(node):
        symbol = program.symbols.get(ref.name)
        for index, declared in zip(ref.indices, symbol.sets if symbol else (), strict=False):
            if not isinstance(index, Shift) or declared not in program.sets:
                continue
            own, whole = (shifted(program.sets[n], index) for n in (index.name, declared))
            if lost := next((e for e, to in own.items() if to is None and whole.get(e)), None):
                yield (
                    f"a lag or lead stays within {index.name}, so for {lost} it reads 0, and not "
                    f"{ref.name}[{whole[lost]}]. To read that, use {declared}, with the Condition "
                    f"{declared} in {index.name}."
                )


def _moving(node: Node, program: Program) -> set[str]:
    if isinstance(node, Call) and node.name not in ("BASE", "EXISTS"):
        return {name for arg in node.args for name in _moving(arg, program)}
    symbol = program.symbols.get(node.name) if isinstance(node, Ref) else None
    return {symbol.name} if symbol and symbol.kind in (Kind.VARIABLE, Kind.DEFINED) else set()
