"""Which cells a verb changed, from what to what. Keys are a guess, so every verb says it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pysolver.book.address import Cell, places
from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.wording import counted

_MOST_SYMBOLS, _MOST_CELLS = 12, 3


@dataclass(frozen=True)
class ChangedCell:
    """For a cell that a study varies, `before` and `after` are the ends of its range."""

    key: str
    cell: Cell
    before: Value | None
    after: Value | None

    def __str__(self) -> str:
        place = self.key if self.key == str(self.cell) else f"{self.key} ({self.cell})"
        before, after = _shown(self.before), _shown(self.after)
        return f"{place} at {after}" if before == after else f"{place} from {before} to {after}"


def changes_as_json(changed: Iterable[ChangedCell]) -> list[dict[str, Any]]:
    def plain(value: Value | None) -> object:
        return str(value) if isinstance(value, ErrorValue) else value

    return [
        {"key": c.key, "address": str(c.cell), "from": plain(c.before), "to": plain(c.after)}
        for c in changed
    ]


def changes_as_lines(changed: Sequence[ChangedCell], opening: str = "Changed") -> list[str]:
    """One line for each symbol. A variable that a swap holds where it was has its own word."""
    held = [each for each in changed if opening == "Changed" and each.before == each.after]
    moved = [each for each in changed if each not in held] if held else changed
    return [f"{opening} {p}." for p in phrases(moved)] + [f"Held {p}." for p in phrases(held)]


def phrases(changed: Sequence[ChangedCell]) -> list[str]:
    """One for each symbol, without a verb."""
    by_symbol: dict[tuple[str, str], list[ChangedCell]] = defaultdict(list)
    for each in changed:
        by_symbol[
            each.cell.sheet, each.key.partition("[")[0] if "!" not in each.key else ""
        ].append(each)
    groups, lines = list(by_symbol.values()), []
    for group in groups[:_MOST_SYMBOLS]:
        shown = group if len(group) <= _MOST_CELLS else group[:1]
        line = ", ".join(map(str, shown))
        if shown is not group:
            line += f" and the rest of {places(each.cell for each in group)} ({len(group):,} cells)"
        lines.append(line)
    if rest := sum(map(len, groups[_MOST_SYMBOLS:])):
        lines.append(counted(rest, "more cell"))
    return lines


def _shown(value: Value | None) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.7g}"
    return (
        "empty" if value is None else str(value).upper() if isinstance(value, bool) else str(value)
    )
