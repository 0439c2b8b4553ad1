"""Where a cell goes: the formulas that read it, and the equations that it reaches."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags, Indices
from pysolver.engine.runtime.graph import Graph, Links
from pysolver.engine.runtime.operations.base import OPERATIONS
from pysolver.engine.runtime.operations.selection import Selection
from pysolver.explaining.explanation import Use
from pysolver.explaining.inspection import Inspection
from pysolver.model.excel_solver.cells import SCRATCH_SHEET

_MOST_TRACED, _MOST_PASSED = 200, 3


def uses(book: Inspection, nodes: Indices) -> tuple[list[Use], list[int]]:
    """The equations that hold these cells, and the other formulas that read them."""
    readers = book.calculator.graph.readers
    sides = {side for e in book.equations for side in (e.left, e.right) if book.is_opened(side)}
    next_cells = _next_cells(book, nodes, sides)
    direct = {*next_cells, *nodes.tolist()}
    between = [node for node in next_cells if node not in sides]
    way = np.zeros(len(book.calculator.graph), np.intp)
    for node in between[:_MOST_TRACED]:
        seen = way > 0
        way[readers.reach(np.array([node]), np.flatnonzero(seen)) & ~seen] = node
    reached, active = readers.reach(nodes), _active(book, nodes)
    found = []
    for each in book.equations:
        left, right = each.left, each.right
        if reached[left] or reached[right]:
            via = 0 if direct & {left, right} else int(way[left] or way[right])
            found.append(
                Use(
                    book.names.text(each.cell),
                    str(book.cells.cell(each.cell)),
                    book.names.meaning(each.cell),
                    book.names.text(via) if via else "",
                    bool(active[left] or active[right]),
                )
            )
    found.sort(key=lambda use: (not use.active, bool(use.through)))
    return found, [node for node in between if _is_of_interest(book, node)]


def _next_cells(book: Inspection, nodes: Indices, sides: set[int]) -> list[int]:
    """Those that read them, directly or through a few unlabelled cells."""
    readers, count = book.calculator.graph.readers, book.cells.count
    seen = np.zeros(len(book.calculator.graph), np.bool_)
    found: list[int] = []
    for step in range(_MOST_PASSED + 1):
        # The walk stays within formulas: it ends at each cell that it comes to.
        inner = readers.reach(nodes, np.arange(count))
        cells = np.unique(readers.of_all(np.flatnonzero(inner)))
        cells = cells[(cells < count) & ~seen[cells]]
        seen[cells] = True
        passed = [
            node
            for node in cells.tolist()
            if step < _MOST_PASSED
            and node not in sides
            and readers.of(node).size
            and book.names.is_unlabelled(node)
            and not book.names.is_on_acta(book.cells.cell(node))
        ]
        found += np.setdiff1d(cells, passed).tolist()
        nodes = np.array(passed, np.intp)
    return sorted(found)


def _is_of_interest(book: Inspection, node: int) -> bool:
    """Acta's errors are not, nor is the change beside an unknown, or CompaRes."""
    cell = book.cells.cell(node)
    if cell.sheet.casefold() == "varsimu":
        return book.keys.key(node) != str(cell)
    return cell.sheet not in ("CompaRes", SCRATCH_SHEET) and not book.names.is_on_acta(cell)


def _active(book: Inspection, nodes: Indices) -> Flags:
    """What the cells reach by the branches that are taken now."""
    graph, store = book.calculator.graph, book.calculator.refresh()
    links = Links(graph.arguments.offsets, graph.arguments.targets.copy())
    for code, operation in OPERATIONS.items():
        if not issubclass(operation.step, Selection):
            continue
        choices = np.flatnonzero(graph.codes == code)
        if len(choices):
            step = operation.step(operation.rule, graph, choices, links.of_all(choices))
            taken, counts = step.choose(store)[0], links.counts(choices)
            for place in range(1, counts.max()):
                links.targets[links.offsets[choices[counts > place]] + place] = taken[
                    counts > place
                ]
    return Graph(graph.codes, links, graph.is_last).readers.reach(nodes)
