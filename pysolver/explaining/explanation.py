"""What `explain` gives back."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from typing import TYPE_CHECKING, Any, Literal

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.common.display import Displayed
from pysolver.common.wording import counted, format_table, remarks
from pysolver.explaining.writing import figure
from pysolver.studies.outputs import VANISHING, symbol_of

if TYPE_CHECKING:
    import pandas as pd

_WIDTH, _TERM_WIDTH, _MEANING_WIDTH = 100, 60, 36
_MOST_LINES = 20
_NOISE = 1e-11
_BREAK = re.compile(r"(?<! [-+=]) |[*/]")


@dataclass(frozen=True)
class Line:
    """A term or a key, with its values."""

    text: str
    benchmark: Value | None
    value: Value | None
    address: str = ""
    meaning: str = ""
    depth: int = 0
    """A term belongs to the nearest line above it of a lower depth."""

    @property
    def change(self) -> float | None:
        if not (isinstance(self.benchmark, float) and isinstance(self.value, float)):
            return None
        difference = self.value - self.benchmark
        return difference if abs(difference) > _NOISE * max(1, abs(self.benchmark)) else 0.0

    @property
    def percent(self) -> float | None:
        """None where it would mislead: from a benchmark near zero, or across zero."""
        base, change = self.benchmark, self.change
        if change is None or not isinstance(base, float) or abs(base) <= VANISHING:
            return None
        return 100 * change / base + 0.0 if change / base >= -1 - VANISHING else None


@dataclass(frozen=True)
class Branch:
    test: str
    """A condition, or a MIN or a MAX."""
    outcome: str
    """`true` or `false`, or the argument that is taken."""
    values: str
    """The test in figures."""
    at_benchmark: str
    """The outcome there, if it is another."""


@dataclass(frozen=True)
class Use:
    """An equation that holds the cell."""

    key: str
    address: str
    meaning: str
    through: str
    """The formula by which it gets there; empty if the equation reads it itself."""
    active: bool
    """False if it stands only in a branch that is not taken."""


@dataclass(repr=False)
class Explanation(Displayed):
    key: str
    kind: Literal["equation", "formula", "unknown", "input", "equations", "cells"]
    address: str
    meaning: str = ""
    state: str = ""
    """A sentence on what it is, and how it stands."""
    holds: bool | None = None
    formula: str = ""
    """With only the branches that are taken. Of several cells, that of the first."""
    full_formula: str = ""
    branches: list[Branch] = field(default_factory=list)
    terms: list[Line] = field(default_factory=list)
    """The cell, or each side, with its terms below it. Of several cells, each of them."""
    keys: list[Line] = field(default_factory=list)
    """The cells that the formula reads."""
    equations: list[Use] = field(default_factory=list)
    read_by: list[Line] = field(default_factory=list)
    """The formulas that read it, besides the equations."""
    notes: list[str] = field(default_factory=list)
    has_benchmark: bool = False

    def summary(self) -> str:
        place = self.key if self.key == self.address else f"{self.key} ({self.address})"
        sections = [
            [f"{place}: {self.meaning}" if self.meaning else place, *_wrapped(self.state, "")],
            _wrapped(self.formula),
            _headed("Branches", _cut([_branch(each) for each in self.branches])),
            self._table("Term" if self.kind in ("equation", "formula") else "", self.terms),
            self._table("Key", self.keys),
            _headed("With all its branches", _wrapped(self.full_formula))
            if self.full_formula != self.formula
            else [],
            _headed(f"It is in {counted(len(self.equations), 'equation')}", self._uses()),
            self._table("Read by", self.read_by),
            remarks([], self.notes),
        ]
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def _table(self, title: str, lines: Sequence[Line]) -> list[str]:
        columns = {
            title: ["  " * e.depth + _clipped(e.text, _TERM_WIDTH - 2 * e.depth) for e in lines],
            "Meaning": [_clipped(each.meaning, _MEANING_WIDTH) for each in lines],
            "Cell": [each.address if title != "Term" else "" for each in lines],
            "Benchmark": [figure(each.benchmark) for each in lines],
            "Value": [figure(each.value) for each in lines],
            "Change": [_change(each) for each in lines],
        }
        shown = [[heading, *cells] for heading, cells in columns.items() if any(cells)]
        texts = [at for at, column in enumerate(shown) if column[0] in (title, "Meaning", "Cell")]
        return format_table(list(zip(*shown, strict=True)), texts).splitlines()

    def _uses(self) -> list[str]:
        rows = []
        for _, like in groupby(self.equations, lambda e: (symbol_of(e.key), e.meaning, e.active)):
            first, *others = like
            more = f" and {len(others):,} more" if others else ""
            way = f"through {first.through}" if first.through else ""
            way = way if first.active else f"in a branch not taken {way}"
            rows.append((f"  {first.key}{more}", first.address, _clipped(first.meaning, 44), way))
        return _cut(format_table(rows, range(4)).splitlines())

    def to_json(self) -> dict[str, Any]:
        found = {name: item for name, item in vars(self).items() if not name.startswith("_")}
        for name in ("terms", "keys", "read_by"):
            found[name] = [_line_as_json(line) for line in found[name]]
        return found | {name: list(map(vars, found[name])) for name in ("branches", "equations")}

    def table(self) -> pd.DataFrame:
        """The terms."""
        import pandas as pd

        columns = ["text", "depth", "benchmark", "value", "change", "percent"]
        return pd.DataFrame(map(_line_as_json, self.terms), columns=columns).set_index("text")


def _line_as_json(line: Line) -> dict[str, Any]:
    found = {**vars(line), "change": line.change, "percent": line.percent}
    return {
        name: str(item) if isinstance(item, ErrorValue) else item for name, item in found.items()
    }


def _change(line: Line) -> str:
    if line.percent is not None:
        return f"{round(line.percent, 2) + 0.0:+.2f}%"
    return "" if line.change is None else f"{line.change:+,.4g}" if line.change else "0"


def _branch(branch: Branch) -> str:
    verb = "is" if branch.outcome in ("true", "false") else "takes"
    values = f" ({branch.values})" if branch.values else ""
    earlier = f"; at the benchmark: {branch.at_benchmark}" if branch.at_benchmark else ""
    return "\n".join(_wrapped(f"{branch.test} {verb} {branch.outcome}{values}{earlier}"))


def _headed(title: str, lines: list[str]) -> list[str]:
    return [f"{title}:", *lines] if lines else []


def _cut(lines: list[str]) -> list[str]:
    rest = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"  and {rest:,} more lines"] if rest > 1 else lines


def _clipped(text: str, width: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else text[: width - 3] + "..."


def _wrapped(text: str, indent: str = "  ") -> list[str]:
    """A line ends where the fewest brackets are open, in its second half."""
    lines: list[str] = []
    while len(margin := 3 * indent if lines else indent) + len(text) > _WIDTH:
        room = _WIDTH - len(margin)
        depths = list(accumulate((sign in "([") - (sign in ")]") for sign in text[:room]))
        ends = [match.end() for match in _BREAK.finditer(text, room // 2, room)] or [room]
        end = min(reversed(ends), key=lambda at: (depths[at - 1], text[at] not in "+-="))
        lines.append(margin + text[:end].rstrip())
        text = text[end:]
    return [*lines, margin + text] if text else lines
