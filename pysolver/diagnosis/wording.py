"""Name a few cells out of many, briefly enough for a message box."""

from __future__ import annotations

from pysolver.common.arrays import Indices
from pysolver.common.wording import joined
from pysolver.keys.lookup import Keys
from pysolver.model.error_trace import named
from pysolver.model.system import System

_MOST_NAMED = 4
_MOST_READ = 400


def listing(keys: Keys, nodes: Indices, most: int = _MOST_NAMED) -> str:
    """The first ones; of a long list, different symbols before more elements of the same."""
    shown = list(dict.fromkeys(nodes[:_MOST_READ].tolist()))
    if len(nodes) > most + 1:
        firsts: dict[str, int] = {}
        for node in shown:
            firsts.setdefault(keys.key(node).partition("[")[0], node)
        shown = list(dict.fromkeys([*firsts.values(), *shown]))[:most]
    rest = len(nodes) - len(shown)
    return joined([named(keys, node) for node in shown] + ([f"{rest:,} more"] if rest > 0 else []))


def unknowns(system: System, indices: Indices) -> str:
    return listing(system.keys, system.unknowns[indices])


def equations(system: System, indices: Indices) -> str:
    return listing(system.keys, system.equations.cells[indices])


def failed_check(keys: Keys, node: int, where: str = "") -> str:
    label = keys.label(node).rstrip(".")
    quoted = f'"{label}" ' if label else ""
    return f"The check {quoted}fails {where}in {keys.describe(node)}."


def agreeing(indices: Indices, one: str, several: str) -> str:
    return one if len(indices) == 1 else several
