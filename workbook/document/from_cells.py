"""A model's contents from its cells alone. Like formulas become one, over indices."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pysolver.book.address import Cell, parse_area, places
from pysolver.errors import ModelError
from pysolver.explaining.inspection import Inspection
from pysolver.explaining.parts import Kind, Part, call, equation
from pysolver.explaining.patterns import gathered, general_form, outline
from pysolver.explaining.reading import Formulas
from pysolver.model.excel_solver.choice import remark_on_choice
from workbook.document.contents import Contents, IndexSet, Statement, Symbol

_MOST_OF_A_SYMBOL, _MOST_IN_ALL = 150, 2500
_FEW = 2

_Sets = dict[tuple[Part, ...], Part]
"""The name that is given to each list of labels."""


def contents_of_cells(book: Inspection) -> Contents:
    aims = [each for each in book.programmes if each.has_objective]
    if not (book.equations or aims):
        raise ModelError(
            book.no_model
            or "The workbook names no equations. Define the name Variables for the cells of the "
            "unknowns, and the name Residuals for the formulas that must become 0."
        )
    formulas, contents = Formulas(book), Contents("The model")
    wanted = set(_affordable(book, [each.cell for each in book.equations], contents))
    equations = [each for each in book.equations if each.cell in wanted]
    stated = [
        (each.cell, equation(left, each.relation, right))
        for each, (left, right) in zip(equations, formulas.sides(equations), strict=True)
    ]
    opened = set(formulas.opened)
    objectives = [
        (each.objective, call("maximise" if each.maximises else "minimise", formula))
        for each, formula in zip(aims, formulas.opened_up([e.objective for e in aims]), strict=True)
    ]
    opened.update(formulas.opened)
    steps = _affordable(book, _steps(book, [each.objective for each in aims]), contents)
    read = zip(steps, formulas.formulas(steps), strict=True)
    opened.update(formulas.opened)
    defined = [
        (node, call("=", book.names.of(node), formula))
        for node, formula in read
        if book.cells.cell(node) not in opened
    ]
    sets: _Sets = {}
    contents.symbols = _symbols(
        book, [formula for _, formula in objectives + stated + defined], sets
    )
    contents.chapters["Objective"] = list(_statements(book, objectives, sets))
    contents.chapters["Constraints" if aims else "Equations"] = list(
        _statements(book, stated, sets)
    )
    contents.chapters["Definitions"] = list(_statements(book, defined, sets))
    contents.sets = [
        IndexSet(name.text, "", ", ".join(each.text for each in members))
        for members, name in sets.items()
    ]
    contents.restrictions = list(_restrictions(book))
    solved = [model.sheet for each in book.statements for model in each.solver_models]
    contents.warnings += remark_on_choice(book.snapshot, solved)
    return contents


def _restrictions(book: Inspection) -> Iterator[str]:
    for programme in book.programmes:
        groups = {
            "are not negative": [np.flatnonzero(programme.box.lower == 0)],
            "are whole numbers": [np.setdiff1d(programme.whole, programme.binary)],
            "are 0 or 1": [programme.binary],
            "are all different": programme.different,
        }
        for words, group in groups.items():
            for own in filter(len, group):
                cells = book.cells.cells(programme.variables[own])
                yield f"The variables in {places(cells, len(cells))} {words}."


def _steps(book: Inspection, objectives: list[int]) -> list[int]:
    """The formulas between the unknowns and the equations."""
    sides = np.array([*objectives, *(side for e in book.equations for side in (e.left, e.right))])
    count = book.cells.count
    between = (book.calculator.program.behind(sides) & book.moving)[:count] & book.cells.computed
    between[sides[sides < count]] = False
    return np.flatnonzero(between).tolist()


def _affordable(book: Inspection, nodes: list[int], contents: Contents) -> list[int]:
    counts: Counter[str] = Counter()
    kept: list[int] = []
    for node in nodes:
        counts[symbol := book.names.of(node).text] += 1
        if counts[symbol] <= _MOST_OF_A_SYMBOL and (
            len(kept) < _MOST_IN_ALL or counts[symbol] == 1
        ):
            kept.append(node)
    kept = kept[: 2 * _MOST_IN_ALL]
    if len(kept) < len(nodes):
        contents.warnings.append(
            f"The model is large, so only the first elements of a block are shown: {len(kept):,} "
            f"of {len(nodes):,} formulas."
        )
    return kept


def _statements(
    book: Inspection, read: Sequence[tuple[int, Part]], sets: _Sets
) -> Iterator[Statement]:
    like: dict[object, list[tuple[int, Part]]] = defaultdict(list)
    for node, formula in read:
        named = call("NAMED", book.names.of(node), gathered(formula, _FEW))
        like[outline(named)].append((node, named))
    for group in like.values():
        general, scope = general_form([named for _, named in group]) or (None, [])
        ranges = tuple(_for_print(each, sets) for each in scope)
        for node, named in [(group[0][0], general)] if general else group:
            head, formula = _for_print(named, sets).args
            yield Statement(head, book.names.meaning(node), (formula,), scope=ranges)


def _for_print(part: Part, sets: _Sets) -> Part:
    """With names for its sets, and without values, so that no branch is marked as taken."""
    if part.calls("in"):
        return part.having([part.args[0], _named(part.args[1].args, sets)])
    return part.having(_for_print(arg, sets) for arg in part.args).at((None, None))


def _named(members: tuple[Part, ...], sets: _Sets) -> Part:
    return sets.setdefault(members, Part(Kind.INDEX, f"S{len(sets) + 1}"))


def _symbols(book: Inspection, formulas: list[Part], sets: _Sets) -> dict[str, list[Symbol]]:
    by_symbol: dict[tuple[str, str, int], dict[int, Part]] = defaultdict(dict)
    for key in {each: None for formula in formulas for each in formula.walk()}:
        if key.kind is Kind.KEY and (area := parse_area(key.address)):
            node = book.cells.node(Cell(area.sheet, area.top, area.left))
            if node and area.height == area.width == 1:
                by_symbol[key.text, key.sheet, len(key.args)][node] = key
    variables, defined, parameters = [], [], []
    for keys in sorted(by_symbol.values(), key=min):
        node = min(keys)
        columns = zip(*(keys[each].args for each in sorted(keys)), strict=True)
        members = (tuple(dict.fromkeys(column)) for column in columns)
        head = keys[node].having(_named(each, sets) if each[1:] else each[0] for each in members)
        # A name may be a guess from the words nearby, so the reader gets the cells too.
        where = places(map(book.cells.cell, sorted(keys)), 2)
        symbol = Symbol(head, f"{book.names.meaning(node)} ({where})".strip())
        if node in book.unknowns:
            variables.append(symbol)
        elif book.moving[node]:
            defined.append(symbol)
        else:
            parameters.append(symbol)
    return {"Variables": variables, "Defined variables": defined, "Parameters": parameters}
