"""A live test that the data still give the elements that the sheets were laid out for."""

from __future__ import annotations

from pysolver.book.address import Area
from workbook.builder.algebra.notation import (
    COMPARISONS,
    ONE,
    ZERO,
    Call,
    Node,
    Number,
    Ref,
    all_of,
    call,
    chained,
)
from workbook.builder.layout.context import Context
from workbook.builder.layout.terms import TERMS

LABEL = "The data meet Algebra's conditions as they did at the last rebuild; if not, click Rebuild"
_LONGEST_SUM = 100


def write_condition_tests(context: Context) -> Area | None:
    """A condition holds as often as it did, and wherever it did: so it holds nowhere else."""
    translator, tests = context.translator(TERMS, "the test of a condition", base=True), []
    # Helper cells are alike and so compile at once, where each written-out sum is its own shape.
    translator.longest_sum = _LONGEST_SUM
    for key, (axes, condition, held) in sorted(context.existence.conditions.items()):
        parts = _conjuncts(condition)
        live = [part for part in parts if _reads_data(part, context)]
        if not live or not held.size:
            continue
        context.relate(f"held {key}", axes, held)
        gates = [all_of(*(part for part in parts if part not in live))]
        gates += [Ref(f"held {key}", axes)] if held.any() and not held.all() else []
        for gate in gates:
            count = _as_one_or_zero(call("AND", *live))
            count = call("IF", gate, count, ZERO) if gate else count
            for index in reversed(axes):
                count = call("SUM", Ref(index), count)
            with context.mistakes.within(None):
                tests.append(translator.formula(call("=", count, Number(str(held.sum())))))
    return (
        context.terms.add(LABEL, "The tests of the conditions", tests, wraps=False)
        if tests
        else None
    )


def _conjuncts(node: Node) -> list[Node]:
    if isinstance(node, Call) and node.name == "AND":
        return [part for arg in node.args for part in _conjuncts(arg)]
    return [node]


def _reads_data(node: Node, context: Context) -> bool:
    if isinstance(node, Call):
        return node.name != "EXISTS" and any(_reads_data(arg, context) for arg in node.args)
    return isinstance(node, Ref) and node.name in context.places.run


def _as_one_or_zero(node: Node) -> Node:
    """In arithmetic, which unlike AND and OR works on a range cell by cell."""
    if not isinstance(node, Call) or node.name not in ("AND", "OR", "NOT", *COMPARISONS):
        return call("<>", node, ZERO)
    if node.name in COMPARISONS:
        return node
    parts = [_as_one_or_zero(arg) for arg in node.args]
    if node.name == "NOT":
        return call("-", ONE, *parts)
    return (
        chained("*", parts) if node.name == "AND" else call(">", chained("+", [ZERO, *parts]), ZERO)
    )
