"""The Desk of an Excel workbook, reached through xlwings."""

from __future__ import annotations

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pysolver.book.address import Area, Cell
from pysolver.book.results import ResultSheet
from pysolver.book.shift import shift_formula
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.book.validations import Validation
from xladdin.desk import store
from xladdin.desk.blocks import bounds, grid
from xladdin.desk.live import Constant, LiveDesk
from xladdin.desk.protocol import Cancelled, Outcome
from xladdin.excel.belongings import ExcelBelongings
from xladdin.excel.places import group_container
from xladdin.excel.reading import area_at, bands, read_area, read_book
from xladdin.excel.screen import MacScreen, WindowsScreen
from xladdin.excel.tasks import Tasks, as_typed, batches

UNATTENDED = "unattended"
"""In the store: the identity of the selftest's workbook, whose messages nobody would close."""

_LONGEST_TEXT_AMONG_FORMULAS = 255
_HIDDEN = (0, 2)  # Excel's numbers for hidden and very hidden
_TESTS = {
    "list": 0,
    "between": 1,
    "greaterThan": 5,
    "lessThan": 6,
    "greaterThanOrEqual": 7,
    "lessThanOrEqual": 8,
}
# A rejected COM call, Excel in edit mode, and an Apple event that timed out.
_BUSY_CODES = ("-2147418111", "-2147417846", "-2146777998", "-1712")


def explain_busy(error: BaseException) -> str | None:
    if type(error).__name__ == "ExcelBusyError" or any(code in str(error) for code in _BUSY_CODES):
        return (
            "Excel is busy and does not answer. Finish the cell that you are typing, close any "
            "open dialog, and click again."
        )
    return None


def identity_of(pid: int, book: str) -> str:
    """One Excel never has two workbooks of the same name open."""
    return f"Excel {pid} {book}"


def open_copy(path: Path, tasks: Tasks) -> str:
    """Returns the new workbook's name."""
    if not tasks.mac:
        return tasks("OpenCopy", "", str(path.resolve()))
    group_container().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="cgesheet-", dir=group_container()) as folder:
        return tasks("OpenCopy", "", str(shutil.copyfile(path, Path(folder, path.name))))


class ExcelDesk(LiveDesk):
    program = "Excel"

    def __init__(self, book: Any, tasks: Tasks, *, clicked: bool = False) -> None:
        """During a click Windows' Excel is blocked, and Esc stops the work."""
        super().__init__()
        self._book = book
        self._app = book.app
        self._tasks = tasks
        self._screen = MacScreen(self._app) if tasks.mac else WindowsScreen(self._app)
        self._stoppable = clicked and not tasks.mac

    @property
    def book_and_addin(self) -> tuple[Any, str]:
        return self._book, self._tasks.addin

    def identity(self) -> str:
        return identity_of(self._app.pid, self._tasks.book)

    def selection(self) -> list[Area]:
        return [area_at(sheet, address) for sheet, address in self._tasks.records("Selection")]

    def select(self, area: Area) -> None:
        sheet = self._book.sheets[area.sheet]
        if sheet.visible in _HIDDEN:
            if self._obstacle_to_sheet(area.sheet) == "structure":
                return  # it cannot be shown, and the message names the cell
            sheet.visible = True
        sheet.activate()
        self._range(area).select()

    def choose(self, question: str, options: Sequence[str]) -> int:
        chosen = self._screen.choose(question, options)
        if chosen is None:
            raise Cancelled
        return chosen

    def open_new(self, path: Path) -> None:
        open_copy(path, self._tasks)

    def explain_known(self, error: Exception) -> str | None:
        return explain_busy(error)

    def _reason(self, error: BaseException) -> str:
        # A COM error prints as a tuple of codes, with Excel's own words inside.
        details = getattr(error, "excepinfo", None)
        words = explain_busy(error) or (details[2] if details else None)
        return words.rstrip(".") if words else super()._reason(error)

    def tell(self, outcome: Outcome | None) -> None:
        self._app.status_bar = False
        if outcome and store.load(UNATTENDED) != self.identity():
            self._screen.tell(outcome)

    def _range(self, area: Area) -> Any:
        return self._book.sheets[area.sheet].range(area.local())

    def _show_status(self, line: str) -> None:
        if self._stoppable and self._screen.escape_pressed():
            raise Cancelled
        self._app.status_bar = line[:220] + ("   (hold Esc to stop)" if self._stoppable else "")

    def _recalculate(self) -> None:
        self._app.calculate()

    @contextmanager
    def _paused(self, redrawing: bool) -> Iterator[None]:
        # The VBA keeps the old settings, so that it can restore them even if Python is killed.
        try:
            self._tasks("Pause")
            yield
        finally:
            self._tasks("Resume")

    def _read_book(self) -> Snapshot:
        return read_book(self._book, self._tasks)

    def _read(self, area: Area) -> Sheet:
        return read_area(self._book.sheets[area.sheet], area, self._tasks)

    def _obstacle_to_cells(self, sheet: str, areas: list[Area]) -> tuple[str, Area] | None:
        for batch in batches(area.local() for area in areas):
            if obstacles := self._tasks.records("CellObstacle", sheet, ",".join(batch)):
                kind, address = obstacles[0]
                return kind, area_at(sheet, address)
        return None

    def _obstacle_to_sheet(self, sheet: str) -> str | None:
        return self._tasks("SheetObstacle", "", sheet) or None

    def _clear(self, area: Area) -> None:
        self._range(area).clear_contents()

    def _write_constants(self, area: Area, rows: list[list[Constant]]) -> None:
        self._range(area).raw_value = [list(map(_literal, row)) for row in rows]

    def _write_formulas(self, area: Area, rows: list[list[str]]) -> None:
        self._range(area).formula = [list(map(as_typed, row)) for row in rows]

    def _fill(self, constants: dict[Cell, Constant], formulas: dict[Cell, str]) -> None:
        """Whole bands of rows, gaps and all."""
        long = {
            cell: item
            for cell, item in constants.items()
            if isinstance(item, str) and len(item) >= _LONGEST_TEXT_AMONG_FORMULAS
        }
        typed = {cell: _literal(item) for cell, item in constants.items() if cell not in long}
        typed |= {cell: as_typed(formula) for cell, formula in formulas.items()}
        with_gaps = defaultdict[Cell, Constant](str, typed)
        for area in bounds(typed):
            for band in bands(area, self._tasks):
                self._range(band).formula = grid(band, with_gaps)
        self._write_blocks(dict(long), {})

    def _validate(self, rules: list[Validation]) -> None:
        for rule in rules:
            operands = list(rule.operands)
            if rule.test == "list":
                operands = [rule.operands if isinstance(rule.operands, str) else rule.entries()]
            test = _TESTS[rule.test], rule.advice, operands[0], operands[-1]
            self._tasks("Validate", rule.area.sheet, rule.area.local(), *test)

    def _belongings(self) -> ExcelBelongings:
        return ExcelBelongings(self._tasks, self._define)

    def _define(self, name: str, formula: str | None) -> None:
        if formula is None:
            self._tasks("Undefine", "", name)
            return
        if shift_formula(formula, 1, 1) != formula:  # Excel takes it as seen from the active cell
            row, column = self._tasks.records("Names")[0]
            formula = shift_formula(formula, int(row) - 1, int(column) - 1)
        self._tasks("Define", "", name, as_typed(formula))

    def _add_sheet(self, sheet: str) -> None:
        self._tasks("AddSheet", "", sheet)

    def _delete_sheet(self, sheet: str) -> None:
        self._tasks("DeleteSheet", sheet)

    def _set_aside(self, sheet: str, spare: str) -> int:
        return int(self._tasks("SetAside", sheet, spare))

    def _put_back(self, sheet: str, spare: str, charts: int) -> None:
        self._tasks("PutBack", sheet, spare, charts)

    def _empty(self, sheet: str) -> None:
        self._tasks("Empty", sheet)

    def _delete_first_charts(self, sheet: str, count: int) -> None:
        self._tasks("DeleteCharts", sheet, count)

    def _decorate(self, result: ResultSheet) -> None:
        from xladdin.excel.drawing import decorate

        sheet = self._book.sheets[result.name]
        decorate(sheet, result, self._tasks, self.values, self._dispensable)


def _literal(item: Constant) -> Constant:
    """Excel reads text as if it were typed, unless an apostrophe comes first."""
    return f"'{item}" if isinstance(item, str) else item
