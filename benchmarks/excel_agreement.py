"""Compare the engine, function by function, with the values that Excel saved in workbooks.

    python -m benchmarks.excel_agreement FOLDER [--all] [--show FUNCTION]

Each formula is computed from Excel's own values of the cells that it reads, so a difference is
counted where it starts. `--all` gives every call that the engine lacks to the `formulas` library,
trusted or not, which is how the trusted ones are chosen.
"""

from __future__ import annotations

import argparse
import math
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from pysolver.book.snapshot import ErrorValue, Value
from pysolver.engine.calculator import Calculator
from pysolver.engine.compiler.functions import every_function
from pysolver.engine.runtime.library import calls, formulas_library
from pysolver.engine.runtime.library.own_functions import OWN_FUNCTIONS
from pysolver.engine.runtime.store import CIRCULAR, UNKNOWN, Store
from pysolver.errors import BadInput
from pysolver.formats.xlsx.reader import read_snapshot

_CALL = re.compile(r'"(?:[^"]|"")*"|\'[^\']*\'|(?:_xl\w+\.)*([A-Z][A-Z0-9.]*)\(')
_TOLERANCE = 1e-9
# Excel finds these by a search, which it ends at about this accuracy.
_SEARCHED, _SEARCH_TOLERANCE = {"IRR", "XIRR", "RATE"}, 1e-7


@dataclass(frozen=True)
class Outcome:
    place: str
    formula: str
    excel: Value
    ours: Value | None
    """None if the engine refuses the formula."""

    @property
    def functions(self) -> set[str]:
        """Those that the library serves, if there are any; else the engine's own."""
        called = set(filter(None, _CALL.findall(self.formula)))
        return (called - every_function().keys()) or called or {"operators"}

    @property
    def verdict(self) -> str:
        ours, excel = self.ours, self.excel
        if ours is None:
            return "refused"
        if isinstance(ours, float) and isinstance(excel, float):
            share, least = (
                (_SEARCH_TOLERANCE,) * 2 if self.functions & _SEARCHED else (_TOLERANCE, 1e-15)
            )
            return "agree" if math.isclose(ours, excel, rel_tol=share, abs_tol=least) else "differ"
        if isinstance(ours, ErrorValue):
            # An error stops a solve, whichever it is.
            return "agree" if isinstance(excel, ErrorValue) else "error"
        return "agree" if type(ours) is type(excel) and ours == excel else "differ"


def outcomes(path: Path) -> Iterator[Outcome]:
    saved = read_snapshot(path)
    sheets = {
        name: replace(s, values={p: v for p, v in s.values.items() if not s.is_computed(p)})
        for name, s in saved.sheets.items()
    }
    calculator = Calculator(replace(saved, sheets=sheets))
    cells = calculator.cells
    nodes = np.flatnonzero(cells.computed)
    calculator.require(nodes)
    excel = {n: v for n in nodes.tolist() if (v := saved.value(cells.cell(n))) is not None}
    for node, value in excel.items():
        calculator.set(node, value)
    pinned = calculator.refresh()
    # With every cell at Excel's value, one more run of each step gives the cells' own results.
    for step in calculator.plan(np.ones(len(calculator.graph), np.bool_)).steps:
        store = Store(pinned.numbers.copy(), pinned.tags.copy(), pinned.texts, pinned._text_codes)
        own = [node for node in step.nodes[step.nodes < cells.count].tolist() if node in excel]
        with np.errstate(all="ignore"):
            step.run(store)
        for node in own:
            cell, sheet = cells.cell(node), saved.sheets[cells.cell(node).sheet]
            anchors = [p for p, area in sheet.arrays.items() if area.holds(*cell.position)]
            formula = sheet.formula(anchors[0] if anchors else cell.position) or ""
            is_known = store.tags[node] not in (UNKNOWN, CIRCULAR)
            value = store.value(node) if is_known else None
            yield Outcome(f"{path.name} {cell}", formula, excel[node], value)


def saved_by_excel(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as package:
            return b"Excel" in package.read("docProps/app.xml") and b"fileVersion" in package.read(
                "xl/workbook.xml"
            )
    except (KeyError, zipfile.BadZipFile):
        return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--show", nargs="*", help="list the differences, or those of these")
    options = parser.parse_args()
    totals, by_function = Counter[str](), defaultdict[str, Counter[str]](Counter)
    with patch.object(calls, "call", formulas_library.call if options.all else calls.call):
        for path in filter(saved_by_excel, sorted(options.folder.rglob("*.xlsx"))):
            try:
                found = list(outcomes(path))
            except BadInput as error:
                print(f"Not read: {error}")
                continue
            totals["workbooks"] += 1
            for each in found:
                totals[each.verdict] += 1
                for name in each.functions:
                    by_function[name][each.verdict] += 1
                is_shown = options.show is not None and each.verdict in ("differ", "error")
                if is_shown and (not options.show or each.functions & set(options.show)):
                    print(
                        f"{each.verdict} {each.place} ={each.formula}: {each.excel!r},",
                        f"not {each.ours!r}",
                    )
    for name, counts in sorted(by_function.items()):
        kind = (
            "engine"
            if name in every_function() or name == "operators"
            else "own"
            if name in OWN_FUNCTIONS
            else "library"
        )
        print(f"{name:20}{kind:9}", *(f"{verdict} {n}" for verdict, n in sorted(counts.items())))
    print(dict(totals))


if __name__ == "__main__":
    main()
