"""Explain what a key stands for: an equation, a formula, a typed cell, or several of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from pysolver.book.address import Cell, parse_area, places
from pysolver.common.arrays import Indices
from pysolver.common.doors import remedy
from pysolver.common.wording import counted
from pysolver.engine.runtime.cell_index import EMPTY
from pysolver.engine.runtime.store import is_error
from pysolver.explaining.asking import cells_meant
from pysolver.explaining.breakdown import Choices, is_long, terms_of
from pysolver.explaining.explanation import Explanation, Line
from pysolver.explaining.inspection import Equation, Inspection
from pysolver.explaining.parts import NOW, Kind, Part, call, equation
from pysolver.explaining.patterns import abridged
from pysolver.explaining.reading import Formulas
from pysolver.explaining.uses import uses
from pysolver.explaining.writing import figure, written
from pysolver.model import error_trace
from pysolver.model.excel_solver.names import saved_models

_Item = TypeVar("_Item")

_MOST_LISTED = 25


class Description(NamedTuple):
    """An explanation, with what it takes to set it as mathematics."""

    explanation: Explanation
    trees: tuple[Part, ...]
    """Of its formula, and of its full formula."""
    subject: Part | None
    """The key. Of several cells it has no indices, and of several symbols there is none."""
    cells: set[Cell]
    """All whose formulas it speaks of."""


def describe(book: Inspection, key: str, all_terms: bool = False) -> Description:
    nodes = cells_meant(book, key.strip())
    book.calculator.require(nodes)
    return _Describer(book, all_terms).describe(key.strip(), nodes)


class _Describer:
    def __init__(self, book: Inspection, all_terms: bool) -> None:
        self.book, self.names, self.all_terms = book, book.names, all_terms
        self.formulas = Formulas(book)
        self.is_cut = False
        self.trees: tuple[Part, ...] = ()

    def describe(self, key: str, nodes: Indices) -> Description:
        book, node = self.book, int(nodes[0])
        equations = self._equations(nodes)
        if len(equations) == 1:
            found = self._equation(equations[0])
        elif equations:
            found = self._several_equations(key, nodes, equations)
        else:
            found = self._cell(node) if len(nodes) == 1 else self._several_cells(key, nodes)
        if not equations or not self.names.is_on_acta(book.cells.cell(node)):
            held, readers = uses(book, nodes)
            found.equations = [
                each for each in held if each.address != found.address or not equations
            ]
            found.read_by = self._lines(readers)
            if not (held or readers or book.cells.computed[nodes].any()):
                found.state += " No formula reads it."
        found.notes += self._notes()
        known_by = [each.cell for each in equations] or nodes.tolist()
        first, last = self.names.of(known_by[0]), self.names.of(known_by[-1])
        subject = first if first == last else first.having(()) if first.text == last.text else None
        sides = [side for e in equations for side in (e.left, e.right) if book.is_opened(side)]
        cells = {*map(book.cells.cell, [*known_by, *sides]), *self.formulas.opened}
        return Description(_with_benchmark(found, book.has_benchmark), self.trees, subject, cells)

    def _equations(self, nodes: Indices) -> list[Equation]:
        """Only if the cells are all equations."""
        known = {each.cell: each for each in self.book.equations}
        found: list[Equation] = []
        for node in nodes.tolist():
            is_known = node in known and self.book.cells.computed[node]
            own = [known[node]] if is_known else self.book.equations_of(node)
            if not own:
                return []
            found += own
        return list(dict.fromkeys(found))

    def _about(self, node: int) -> Explanation:
        address = str(self.book.cells.cell(node))
        return Explanation(self.names.text(node), "formula", address, self.names.meaning(node))

    def _equation(self, own: Equation) -> Explanation:
        found = self._about(own.cell)
        ((left, right),) = self.formulas.sides([own])
        noun = "equation" if own.relation == "=" else "constraint"
        found.kind, found.holds = "equation", own.holds
        found.state = f"The {noun} holds." if own.holds else f"The {noun} does not hold."
        a, b = left.levels[NOW], right.levels[NOW]
        if isinstance(a, float) and isinstance(b, float) and (own.relation != "=" or not own.holds):
            found.state += f" The left side less the right side is {figure(a - b)}."
        choices = Choices()
        sides = choices.settled(left), choices.settled(right)
        whole = call(own.relation, *sides), equation(left, own.relation, right)
        titles = [self._side("Left side", own.left), self._side("Right side", own.right)]
        self._take_apart(found, whole, list(zip(titles, sides, strict=True)), choices)
        found.notes += self._faults([own.left, own.right])
        return found

    def _side(self, title: str, node: int) -> str:
        book = self.book
        is_named = book.is_opened(node) and not self.names.is_unlabelled(node)
        on_acta = is_named and self.names.is_on_acta(book.cells.cell(node))
        return f"{title}: {self.names.text(node)}" if is_named and not on_acta else title

    def _cell(self, node: int) -> Explanation:
        found, book = self._about(node), self.book
        if not book.cells.computed[node]:
            found.kind = "unknown" if node in book.unknowns else "input"
            found.state = (
                "An unknown: a solve sets it." if node in book.unknowns else "A typed value."
            )
            found.terms = [replace(self._lines([node])[0], meaning="")]
            return found
        name, (formula,), choices = self.names.of(node), self.formulas.formulas([node]), Choices()
        found.state = "A formula."
        if book.statements:
            moves = book.moving[node]
            found.state = f"A formula that depends on {'the unknowns' if moves else 'no unknown'}."
        for programme in book.programmes:
            if node == programme.objective:
                found.state = (
                    f"The objective, to be {'max' if programme.maximises else 'min'}imised."
                )
        if any(node in loop.cells for loop in book.calculator.loops):
            found.state += " It is part of a circular reference, and is shown at its solution."
        settled = choices.settled(formula)
        whole = call("=", name, settled), call("=", name, formula)
        self._take_apart(found, whole, [(found.key, settled)], choices)
        found.notes += self._faults([node])
        return found

    def _take_apart(
        self,
        found: Explanation,
        whole: tuple[Part, Part],
        sides: list[tuple[str, Part]],
        choices: Choices,
    ) -> None:
        self.trees = whole if self.all_terms else tuple(map(abridged, whole))
        found.formula, found.full_formula = map(written, self.trees)
        found.branches = choices.branches(self.all_terms)
        shown: list[Part] = []
        for title, side in sides:
            found.terms.append(Line(title, *side.levels))
            terms = list(terms_of(side, self.all_terms))
            found.terms += [line for line, _ in terms]
            if not self.all_terms and any(map(is_long, side.walk())):
                self.is_cut = True
                shown += [part for _, part in terms if part and not any(map(is_long, part.walk()))]
            shown += [] if is_long(side) and not self.all_terms else [side]
        read = (each for part in (*shown, *choices.conditions) for each in part.walk())
        keys = {each: None for each in read if each.kind is Kind.KEY}
        found.keys = [self._key(each) for each in self._first(list(keys))]

    def _key(self, key: Part) -> Line:
        area = parse_area(key.address)
        if area is None:
            defined = self.book.snapshot.name(key.text)
            return Line(written(key), *key.levels, meaning=f"={defined.formula}" if defined else "")
        node = self.book.cells.node(next(area.cells()))
        if area.height * area.width > 1:
            return Line(written(key), None, None, key.address)
        if node == EMPTY:
            return Line(written(key), None, None, meaning="An empty cell")
        return self._lines([node])[0]

    def _several_equations(self, key: str, nodes: Indices, own: list[Equation]) -> Explanation:
        failing = sorted((each for each in own if not each.holds), key=lambda each: -each.error)
        found = self._example(key, nodes, self._equation((failing or own)[0]))
        found.kind, found.holds = "equations", not failing
        verdict = f"{len(failing):,} of them not holding" if failing else "all of which hold"
        found.state = f"{counted(len(own), 'equation')}, {verdict}. {found.state}"
        if len({self.names.meaning(each.cell) for each in (own[0], own[-1])}) > 1:
            found.meaning = ""
        listed = [*failing, *(each for each in own if each.holds)]
        if failing and len(listed) > _MOST_LISTED and not self.all_terms:
            listed, self.is_cut = failing, True
        for each in self._first(listed):
            left, right = (self.book.levels(side)[NOW] or 0.0 for side in (each.left, each.right))
            sides = f"{figure(left)} {each.relation} {figure(right)}"
            verdict = "holds" if each.holds else "fails"
            line = self._lines([each.cell])[0]
            found.terms.append(replace(line, meaning=f"{verdict}: {sides}"))
        return found

    def _several_cells(self, key: str, nodes: Indices) -> Explanation:
        formulas = nodes[self.book.cells.computed[nodes]].tolist()
        first = self._cell(formulas[0] if formulas else int(nodes[0]))
        found = self._example(key, nodes, first)
        unknowns = int(np.isin(nodes, self.book.unknowns).sum())
        counts = {"unknown": unknowns, "formula": len(formulas)}
        counts["typed value"] = len(nodes) - sum(counts.values())
        kinds = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        found.state = f"{kinds}. {found.state}".strip()
        lines = self._lines(nodes.tolist())
        if len({line.meaning for line in lines}) > 1:
            found.meaning = ""
        found.terms = [replace(line, meaning="") if found.meaning else line for line in lines]
        return found

    def _example(self, key: str, nodes: Indices, first: Explanation) -> Explanation:
        """Of several cells, with the formula of one of them."""
        self.is_cut = False
        return Explanation(
            key,
            "cells",
            places(self.book.cells.cells(nodes), 2),
            first.meaning,
            f"This is {first.key}:" if first.formula else "",
            formula=first.formula,
            full_formula=first.formula,
        )

    def _lines(self, nodes: Sequence[int]) -> list[Line]:
        names = self.names
        return [
            Line(names.text(n), *self.book.levels(n), names.of(n).address, names.meaning(n))
            for n in self._first(nodes)
        ]

    def _first(self, items: Sequence[_Item]) -> Sequence[_Item]:
        if self.all_terms or len(items) <= _MOST_LISTED:
            return items
        self.is_cut = True
        return items[:_MOST_LISTED]

    def _faults(self, nodes: list[int]) -> list[str]:
        book = self.book
        tags = book.calculator.refresh().tags[nodes]
        return [
            error_trace.explain(book.calculator, book.keys, book.moving, node, node)
            for node in np.array(nodes)[is_error(tags)].tolist()
        ]

    def _notes(self) -> list[str]:
        notes = []
        if opened := sorted(self.formulas.opened):
            notes.append(f"Formulas that have no label are shown in place: {places(opened)}.")
        if self.is_cut:
            how = remedy(command="--all", python="all_terms=True", panel='"Show every term"')
            notes.append(f"Long lists are cut short. {how} gives them whole.")
        if self.book.no_model and not self.book.sheet and saved_models(self.book.snapshot)[1:]:
            notes.append(
                "Several sheets have a Solver model. Name the sheet in the key to use one."
            )
        elif self.book.no_model:
            notes.append(f"No equations are known. {self.book.no_model}")
        return notes


def _with_benchmark(found: Explanation, exists: bool) -> Explanation:
    found.has_benchmark = exists
    if not exists:
        for lines in (found.terms, found.keys, found.read_by):
            lines[:] = [replace(line, benchmark=None) for line in lines]
    return found
