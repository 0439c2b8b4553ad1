"""How many of the Solver models in a folder of workbooks reach the objective that was saved.

    python -m benchmarks.solver_models FOLDER [WORD]

The folder is searched for .xlsx and .xlsm files; none is changed. With WORD, only models whose file
or sheet has it in its name are solved. A model counts if its saved values meet its constraints to
Solver's usual precision. It is solved from those values, and from values moved by up to a half.
Constraints and objectives are read here from the cells' values, and not by the solver's own reader.
"""

import random
import re
import sys
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pysolver
from pysolver.book.address import Cell, parse_area
from pysolver.book.edits import Edits, edited
from pysolver.book.snapshot import DefinedName, Sheet, Snapshot
from pysolver.engine.calculator import recalculate
from pysolver.formats.xlsx.reader import read_snapshot

PRECISION = 1e-6
_AREA = re.compile(r"(?:'[^']*'|[^,()'])+")


class Held:
    """A workbook in memory, which takes the values that a solve writes."""

    def __init__(self, book: Snapshot) -> None:
        self.book, self.written = book, {}

    def snapshot(self) -> Snapshot:
        return self.book

    def apply(self, edits: Edits) -> None:
        fresh = (edits.computed or {}).items()
        self.written = {Cell(s, *at): v for s, values in fresh for at, v in values.items()}
        self.written |= edits.values


class Saved:
    """One sheet's model."""

    def __init__(self, book: Snapshot, sheet: str) -> None:
        self.book, self.sheet = book, sheet
        own = (each for each in book.names if each.sheet == sheet)
        self.names = {each.name.lower().removeprefix("solver_"): each.formula for each in own}

    def cells(self, name: str) -> list[Cell]:
        text = self.names.get(name, "")
        text = getattr(self.book.name(text, self.sheet), "formula", text)
        areas = [parse_area(part, self.sheet) for part in _AREA.findall(text)]
        is_range = all(area and area.sheet in self.book.sheets for area in areas)
        return [cell for area in areas for cell in area.cells()] if is_range else []

    def objective(self, written: dict) -> float | None:
        """To be made small. None if a constraint is broken, or the model cannot be read."""
        try:
            return self._objective(written)
        except (KeyError, ValueError, TypeError, IndexError):
            return None

    def _objective(self, written: dict) -> float | None:
        def numbers(name: str) -> list[float]:
            if cells := self.cells(name):
                return [float(written.get(c, self.book.value(c)) or 0) for c in cells]
            try:
                return [float(self.names[name])]
            except ValueError:
                return [self._computed(self.names[name], written)]

        pairs, floored = [], set()
        for k in range(1, int(self.names.get("num", 0)) + 1):
            left, kind = numbers(f"lhs{k}"), int(self.names[f"rel{k}"])
            if kind == 6:
                pairs += zip(sorted(left), [2] * len(left), range(1, len(left) + 1), strict=True)
            elif kind > 3:
                pairs += [(a, 2, round(a) if kind == 4 else float(a > 0.5)) for a in left]
            else:
                right = numbers(f"rhs{k}")
                right *= len(left) // len(right)
                pairs += zip(left, [kind] * len(left), right, strict=True)
                floored |= set(self.cells(f"lhs{k}") if kind == 3 else ())
        if self.names.get("neg", "1") == "1":
            values = zip(self.cells("adj"), numbers("adj"), strict=True)
            pairs += [(value, 3, 0) for cell, value in values if cell not in floored]
        aim, value = self.names.get("typ", "2"), numbers("opt")[0] if "opt" in self.names else 0.0
        if aim == "3":
            pairs.append((value, 2, numbers("val")[0]))
        for a, kind, b in pairs:
            breach = {1: a - b, 2: abs(a - b), 3: b - a}[kind]
            if breach > PRECISION * max(1, abs(b)):
                return None
        return {"1": -value, "3": 0.0}.get(aim, value)

    def _computed(self, formula: str, written: dict) -> float:
        """A right side that is an expression."""
        constants = {c: v for c, v in written.items() if self.book.formula(c) is None}
        book = edited(self.book, Edits(constants))
        sheets = book.sheets | {"(side)": Sheet("(side)", formulas={(1, 1): "Side"})}
        book = replace(book, sheets=sheets, names=[*book.names, DefinedName("Side", formula)])
        return float(recalculate(book)["(side)"][1, 1])

    def moved(self) -> Snapshot:
        draw = random.Random(0)
        values = {cell: self.book.value(cell) for cell in self.cells("adj")}
        moved = {c: v * draw.uniform(0.5, 1.5) for c, v in values.items() if isinstance(v, float)}
        return edited(self.book, Edits(moved))


def attempt(model: Saved, book: Snapshot, saved: float | None) -> tuple[str, str]:
    """The outcome in a word, and the details."""
    host, began = Held(book), time.process_time()
    try:
        solution = pysolver.solve(host, sheet=model.sheet)
    except pysolver.BadInput as error:
        return "integer" if "nonlinear integer" in str(error) else "refused", str(error)
    if not solution.converged:
        return solution.stop.value, solution.message
    value = Saved(book, model.sheet).objective(host.written)
    proof = solution.optimum.proof if solution.optimum else "feasible"
    details = f"{solution.objective} ({proof}, {time.process_time() - began:.1f} s)"
    if value is None:
        return "BROKEN", details
    if saved is None:
        return "solved", details
    return "as good" if value <= saved + PRECISION * max(1, abs(saved)) else "WORSE", details


def main(folder: str, word: str = "") -> None:
    counts: Counter[str] = Counter()
    for path in sorted(Path(folder).rglob("*.xls[xm]")):
        book = read_snapshot(path)
        sheets = [n.sheet for n in book.names if n.name.lower() == "solver_adj" and n.sheet]
        sheets = [sheet for sheet in sheets if word in f"{path} {sheet}"]
        counts["workbooks"] += bool(sheets)
        for sheet in sheets:
            model = Saved(book, sheet)
            saved = model.objective({})
            outcomes = [attempt(model, book, saved)]
            counts["models"] += 1
            if saved is not None:
                outcomes.append(attempt(model, model.moved(), saved))
                counts["with a feasible answer saved"] += 1
                for start, (outcome, _) in zip(("saved", "moved"), outcomes, strict=True):
                    counts[f"from the {start} values: {outcome}"] += 1
            held = "infeasible" if saved is None else f"{abs(saved):.10g}"
            shown = " | ".join(f"{a}: {' '.join(b.split())[:150]}" for a, b in outcomes)
            print(f"{path.name} {sheet}: saved {held} | {shown}", flush=True)
    for name, count in sorted(counts.items(), key=lambda item: item[0].startswith("from")):
        print(f"{count:5} {name}")


if __name__ == "__main__":
    main(*sys.argv[1:])
