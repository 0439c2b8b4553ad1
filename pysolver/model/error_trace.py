"""Say where a value that is not a number comes from."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Flags
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.fallback import CALL
from pysolver.engine.runtime.loops.iteration import cells_in_use
from pysolver.engine.runtime.loops.loop import MOST_TORN, Ending, Loop
from pysolver.engine.runtime.operations.base import OPERATIONS
from pysolver.engine.runtime.operations.selection import TABLE, Selection
from pysolver.engine.runtime.store import FIRST_TEXT, UNKNOWN, VALUE
from pysolver.keys.lookup import Keys

_LOOP_SHOWN = 6
_LONGEST_LABEL = 40


def named(keys: Keys, node: int) -> str:
    """Key and address. A cell that has no key goes by the words beside it."""
    text = keys.describe(node)
    label = keys.label(node) if text == keys.key(node) else ""
    return f'"{label}" ({text})' if 0 < len(label) <= _LONGEST_LABEL else text


def owner(calculator: Calculator, node: int) -> int:
    """The cell whose formula this node is part of."""
    readers = calculator.graph.readers
    while not calculator.cells.is_cell(node):
        node = int(readers.of(node)[0])
    return node


def origin(calculator: Calculator, node: int, cell: int) -> tuple[int, int]:
    """The node at which the error or text in `node` starts, and the cell that it belongs to."""
    while True:
        cell = node if calculator.cells.is_cell(node) else cell
        is_source = node in calculator.overrides.values or node in calculator.program.foreign
        cause = None if is_source else _cause(calculator, node)
        if cause is None:
            return node, cell
        node = cause


def _cause(calculator: Calculator, node: int) -> int | None:
    graph, store = calculator.graph, calculator.store
    operation, arguments = OPERATIONS.get(graph.codes[node]), graph.arguments.of(node)
    tag = store.tags[node]
    if operation is None:
        return None
    if issubclass(operation.step, Selection):
        step = operation.step(operation.rule, graph, np.array([node]), arguments)
        chosen, errors = step.choose(store)
        arguments = arguments[:1] if errors is not None and errors.any() else chosen
    tables = graph.codes[arguments] == TABLE.code
    arguments = np.append(arguments[~tables], graph.arguments.of_all(arguments[tables]))
    culprits = arguments[store.tags[arguments] == tag]
    if tag in (VALUE, UNKNOWN) and not len(culprits):
        is_word = (store.tags[arguments] >= FIRST_TEXT) & np.isnan(store.numbers[arguments])
        culprits = arguments[is_word]
    return int(culprits[0]) if len(culprits) else None


def explain(calculator: Calculator, keys: Keys, moving: Flags, node: int, cell: int) -> str:
    """Why `node`, which is part of `cell`, has no number, and what to do."""
    start, at = origin(calculator, node, cell)
    tag, value = calculator.store.tags[start], calculator.store.value(start)
    place = named(keys, at)
    needs = "" if at == cell else f", and {named(keys, cell)} needs it"
    if loop := next((each for each in calculator.loops if start in each.guesses), None):
        return explain_loop(calculator, keys, loop)
    if tag == UNKNOWN and at in calculator.program.foreign:
        reason = _failing_call(calculator, at) or calculator.program.foreign[at].reason
        opening = f"{place} {reason}, which cgesheet cannot compute"
        if moving[at]:
            return (
                f"{opening} here because the cell depends on an unknown, "
                f"{named(keys, _unknown_behind(calculator, moving, at))}. Check the spelling, "
                "write the formula with other functions, or move that part to a cell that reads "
                "only inputs."
            )
        if calculator.snapshot.settings.dates_from_1904:
            needs += ". It computes no dates in a workbook that counts them from 1904"
        return f"{opening} here{needs}. Write the formula another way, or replace it by its value."
    if isinstance(value, str):
        if calculator.cells.computed[at]:
            return f'{place} gives the text "{value}" where a number is needed.'
        return f'{place} holds the text "{value}" where a number is needed. Type a number there.'
    if not calculator.cells.computed[at]:
        return f"{place} holds the error {value}{needs}. Type a number there."
    if tag == UNKNOWN:
        return (
            f"cgesheet cannot be sure to compute {place} as a spreadsheet does{needs}. Write the "
            "formula another way, or replace it by its value."
        )
    formula = calculator.snapshot.formula(calculator.cells.cell(at)) or ""
    shown = f" ={formula if len(formula) <= 80 else formula[:77] + '...'}" if formula else ""
    return (
        f"The error {value} starts in {place}{needs}. "
        f"Check its formula{shown} and the values that it reads."
    )


def _failing_call(calculator: Calculator, cell: int) -> str | None:
    """Where a formula has several library calls, and only some of them are at fault."""
    links, store = calculator.graph.arguments, calculator.store
    calls = links.of(cell)[2:]
    failing = calls[store.tags[calls] == UNKNOWN]
    if not 0 < len(failing) < len(calls):
        return None
    return f"uses the function {store.value(links.of(failing[0])[1])}"


def _unknown_behind(calculator: Calculator, moving: Flags, node: int) -> int:
    links = calculator.graph.arguments
    behind = np.flatnonzero(links.reach(np.array([node])) & moving)
    return next(each for each in behind.tolist() if not moving[links.of(each)].any())


def explain_loop(calculator: Calculator, keys: Keys, loop: Loop) -> str:
    """Why a circular reference has no values, and what to do."""
    store = calculator.refresh()
    ending, cells = loop.solve(store), cells_in_use(loop, store)
    names = [named(keys, each) for each in (cells if len(cells) else loop.cells).tolist()]
    if len(names) > _LOOP_SHOWN:
        names[_LOOP_SHOWN - 1 :] = [f"{len(names) - _LOOP_SHOWN + 1:,} more cells"]
    opening = f"The circular reference through {', '.join(names)}"
    if len(loop.torn) > MOST_TORN:
        return (
            f"{opening} needs more than the limit of {MOST_TORN:,} simultaneous equations. Make "
            "its cells unknowns, and move their formulas into residuals."
        )
    if ending is Ending.UNDETERMINED:
        return (
            f"{opening} does not determine its cells: a change in them comes back as it was, so "
            "other values fit as well. Replace one of the formulas by a number."
        )
    if ending is Ending.NO_SOLUTION:
        return (
            f"{opening} has no solution that could be found: no values come back as they went in. "
            "Check whether a total includes itself, or a share is 100%."
        )
    arguments = calculator.graph.arguments.of(loop.first_error)
    failed = arguments[np.isin(arguments, loop.inputs) & np.isnan(store.numbers[arguments])]
    cell = owner(calculator, loop.first_error)
    if len(failed) and calculator.graph.codes[loop.first_error] != CALL.code:
        return explain(calculator, keys, np.zeros(len(store.tags), np.bool_), failed[0], cell)
    if cell in calculator.program.foreign:
        reason = calculator.program.foreign[cell].reason
        return (
            f"{opening} has no value: {named(keys, cell)} {reason}, which cgesheet cannot compute."
        )
    return (
        f"{opening} gives an error at every value tried. It starts in {named(keys, cell)}: check "
        "that formula and the values that it reads."
    )
