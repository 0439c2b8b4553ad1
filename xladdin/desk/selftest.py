"""Work the buttons on scratch copies of two models, and look at the cells after each click."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import pysolver
import workbook
from pysolver.book.address import Cell, parse_area
from pysolver.book.algebra import ALGEBRA, algebra_table
from pysolver.book.edits import Edits
from pysolver.book.snapshot import Snapshot, Value
from pysolver.errors import BadInput, CgesheetError
from xladdin.desk import store
from xladdin.desk.live import LiveDesk

PATIENCE_SECONDS = 300

_RESULTS = "CompaRes"
_NEW_ROW = {"kind": "switch", "name": "SELFTEST", "statement": "off: No; on: Yes"}
_SOLVED_BELOW, _UNSOLVED_ABOVE = 1e-12, 1e-6  # of the sum of squared residuals


class Failure(BadInput):
    """A step did not end as it should."""


class Scratch(Protocol):
    """The scratch workbook, open in Excel or Calc."""

    program: str
    """Its name and version."""

    def desk(self) -> LiveDesk: ...

    def press(self, button: str) -> None:
        """Through the installed add-in. It may return before the click has ended."""
        ...

    def is_working(self) -> bool:
        """Whether the click is still under way."""
        ...

    def count_charts(self, sheet: str) -> int: ...


Opener = Callable[[Path], AbstractContextManager[Scratch]]


@dataclass(frozen=True)
class Step:
    name: str
    found: str
    ok: bool = True


def run(open_scratch: Opener) -> Iterator[Step]:
    """Each step builds on the last, so the first failure ends them."""
    paths = {each.name: each.path for each in workbook.models()}
    name = ""
    try:
        with ExitStack() as stack:
            if last_click := store.load(store.LAST_CLICK):  # the user may want to report it
                stack.callback(store.save, store.LAST_CLICK, last_click)
            for model, checklist in (("cgemini", _Solving), ("blank", _Rebuilding)):
                name = "Open a scratch workbook"
                with open_scratch(paths[model]) as scratch:
                    yield Step(name, f"{model} in {scratch.program}")
                    name = "Read the workbook"
                    for name, step in checklist(scratch).steps().items():
                        yield Step(name, step())
                    name = "Close the scratch workbook"
    except CgesheetError as error:
        yield Step(name, str(error), ok=False)
    except Exception as error:  # whatever the program raises belongs in the report
        yield Step(name, f"{type(error).__name__}: {error}", ok=False)


class _Checklist(ABC):
    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        book = self._before = scratch.desk().snapshot()
        self._unknowns = _named(book, "Variables")
        (self._total,) = _named(book, "TotalResidual")
        self._benchmark = self._levels()

    @abstractmethod
    def steps(self) -> dict[str, Callable[[], str]]: ...

    def _click(self, button: str, good_news: bool = True) -> str:
        start = time.time()
        self._scratch.press(button)
        while self._scratch.is_working():
            _require(time.time() < start + PATIENCE_SECONDS, "The click did not end.")
            time.sleep(0.1)
        note: dict[str, Any] = store.load(store.LAST_CLICK) or {}
        _require(
            note.get("button") == button and note["finished"] >= start,
            "The button did not start cgesheet's Python, or that stopped early.",
        )
        _require(not note["fault"], str(note["fault"]))
        _require(note["ok"] == good_news, f"It said: {note['message']}")
        return note["message"]

    def _levels(self) -> dict[Cell, Value | None]:
        return self._scratch.desk().values(self._unknowns)

    def _residual(self) -> float:
        """As the program itself calculates it."""
        total = self._scratch.desk().values([self._total])[self._total]
        if not isinstance(total, float):
            raise Failure(f"The total residual in {self._total} is {total}, and not a number.")
        return total

    def _require_solved(self) -> float:
        total = self._residual()
        _require(total < _SOLVED_BELOW, f"The total residual is {total:.3g}, where 0 is due.")
        return total

    def _require_unsolved(self) -> float:
        total = self._residual()
        _require(total > _UNSOLVED_ABOVE, "The residuals did not move with the input.")
        return total


class _Solving(_Checklist):
    def __init__(self, scratch: Scratch) -> None:
        super().__init__(scratch)
        book = self._before
        inputs = book.sheets["ParSimu"]
        row = min(row for (row, _), value in inputs.values.items() if value == "PWM")
        self._price = Cell(inputs.name, *min(at for at in inputs.formulas if at[0] == row))
        self._link = book.formula(self._price)

    def steps(self) -> dict[str, Callable[[], str]]:
        return {
            "Raise an import price": self._change,
            "Check": self._check,
            "Solve": self._solve,
            "Undo": self._undo,
            "Solve with an error in a cell": self._solve_with_an_error,
            "Reset to benchmark": self._reset,
            "Write a result sheet twice": self._write_results,
        }

    def _change(self) -> str:
        self._require_solved()
        self._scratch.desk().apply(Edits({self._price: 1.02}))
        return f"the total residual is {self._require_unsolved():.2g}"

    def _check(self) -> str:
        self._click("check", good_news=False)
        selected = self._scratch.desk().selection()
        _require([area.sheet for area in selected] == ["Acta"], "It did not jump to an equation.")
        return f"it jumped to {selected[0]}"

    def _solve(self) -> str:
        message = self._click("solve")
        _require(self._levels() != self._benchmark, "No unknown has changed.")
        total = self._require_solved()
        return f"{message.splitlines()[0]} The spreadsheet's total residual is {total:.2g}."

    def _undo(self) -> str:
        self._click("undo_solve")
        _require(self._levels() == self._benchmark, "The unknowns are not as they were.")
        self._require_unsolved()
        return "the unknowns are as they were"

    def _solve_with_an_error(self) -> str:
        self._click("solve")  # which gives Reset some unknowns to take back
        solved = self._levels()
        self._scratch.desk().apply(Edits(formulas={self._price: "1/0"}))
        message = self._click("solve", good_news=False)
        _require(str(self._price) in message, f"It did not name {self._price}, but said: {message}")
        _require(self._levels() == solved, "It changed the unknowns.")
        return f"it named {self._price}, and wrote nothing"

    def _reset(self) -> str:
        self._click("reset")
        link = self._scratch.desk().snapshot().formula(self._price)
        _require(link == self._link, f"{self._price} is not linked to its benchmark again.")
        self._require_solved()
        return "the input is linked again, and the equations hold"

    def _write_results(self) -> str:
        sheets = set(self._scratch.desk().snapshot().sheets) | {_RESULTS}
        self._scratch.desk().apply(Edits({Cell(_RESULTS, 1, 1): "stale"}))
        counts = []
        for _ in range(2):
            desk = self._scratch.desk()
            pysolver.run(desk)
            _require(not desk.warnings, " ".join(desk.warnings))
            counts.append(self._scratch.count_charts(_RESULTS))
        book = self._scratch.desk().snapshot()
        _require(book.value(Cell(_RESULTS, 1, 1)) != "stale", f"{_RESULTS} was not written.")
        _require(0 < counts[0] == counts[1], f"It drew {counts[0]} charts, then had {counts[1]}.")
        _require(set(book.sheets) == sheets, "A spare sheet was left behind.")
        return f"{_RESULTS} has {counts[0]} charts"


class _Rebuilding(_Checklist):
    def steps(self) -> dict[str, Callable[[], str]]:
        return {"Rebuild with a new switch": self._rebuild, "Undo the rebuild": self._undo_rebuild}

    def _rebuild(self) -> str:
        table = algebra_table(self._before.sheet(ALGEBRA))
        if table is None:
            raise Failure(f"The sheet {ALGEBRA} was not read as a table.")
        columns = {heading: column for column, heading in table.columns.items()}
        typed = {Cell(ALGEBRA, max(table.rows) + 1, columns[k]): t for k, t in _NEW_ROW.items()}
        self._scratch.desk().apply(Edits(dict(typed)))
        self._click("rebuild")
        book = self._scratch.desk().snapshot()
        inputs, old = book.sheets["ParSimu"], self._before.sheets["ParSimu"]
        _require(_NEW_ROW["name"] in inputs.values.values(), "The switch is not on ParSimu.")
        _require(len(inputs.choices) == len(old.choices) + 1, "The switch has no drop-down.")
        _require(list(book.sheets) == list(self._before.sheets), "The list of sheets has changed.")
        (self._total,) = _named(book, "TotalResidual")
        self._require_solved()
        return "it is on ParSimu with its drop-down, and the equations hold"

    def _undo_rebuild(self) -> str:
        self._click("undo_solve")
        book = self._scratch.desk().snapshot()
        for name, sheet in self._before.sheets.items():
            _require(book.sheets[name].formulas == sheet.formulas, f"{name} is not as it was.")
        _require(self._levels() == self._benchmark, "The unknowns are not as they were.")
        return "every formula is as it was"


def _named(book: Snapshot, name: str) -> list[Cell]:
    defined = book.name(name)
    area = parse_area(defined.formula) if defined else None
    if area is None:
        raise Failure(f"The name {name} was not read as a range of cells.")
    return list(area.cells())


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)
