"""The part of a Desk that is the same in every program: edits go in blocks, all or none."""

from __future__ import annotations

import math
import time
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.differences import changed_constants, changed_formulas, changed_frame
from pysolver.book.edits import Edits
from pysolver.book.results import ResultSheet
from pysolver.book.shift import shift_formula
from pysolver.book.snapshot import DefinedName, ErrorValue, Sheet, Snapshot, Value
from pysolver.book.validations import Validation, validations_of
from pysolver.common.progress import Progress
from pysolver.errors import BadInput
from xladdin.desk.belongings import (
    ARRAY,
    Belongings,
    Reference,
    Relocation,
    links_of,
    own_references,
    plan_relocation,
)
from xladdin.desk.blocks import blocks, bounds, grid
from xladdin.desk.changes import LaidOut, Overwritten, WayBack
from xladdin.desk.contents import Contents, Formula, content_at, contents_of, result_contents
from xladdin.desk.protocol import Cancelled, Desk, Outcome

if TYPE_CHECKING:
    from pysolver.model.compilations import Compilations

Constant = float | str | bool
Step = Callable[[], None]

_PROGRESS_INTERVAL = 0.1
_OBSTACLES = {
    "locked": "{area} is locked, and its sheet is protected. Unprotect the sheet, or unlock "
    "the cells, and try again.",
    "protected": "The sheet {area.sheet} is protected, so it cannot be replaced. Unprotect it "
    "and try again.",
    "array": "{area} meets an array formula, whose cells cannot be changed one by one.",
    "filtered": "The sheet {area.sheet} has a filter on, and Excel misplaces blocks that are "
    "written across filtered rows. Clear the filter and try again.",
    "structure": "The workbook's structure is protected, so the sheet {area.sheet} cannot be "
    "written. Unprotect the workbook and try again.",
    "read-only": "The workbook is open for reading only. Switch to editing and try again.",
}


class Refused(BadInput):
    """The spreadsheet program would not do what was asked."""


class Steps(NamedTuple):
    undo: list[Step]
    """They take the work back."""
    finish: list[Step]
    """They cannot be taken back, and so come last."""


class LiveDesk(Desk):
    program: str
    compilations: Compilations | None = None
    opens_workbooks = True

    def __init__(self) -> None:
        self.watcher: Progress | None = None
        """Takes the lines of progress, in place of the status bar."""
        self.sheets_written: list[str] = []
        self.changes: list[Overwritten | LaidOut] = []
        self.warnings: list[str] = []
        """What was left out of the result sheets, for the closing message."""
        self.seconds: dict[str, float] = defaultdict(float)
        self.first_read: float | None = None
        self._seen: Snapshot | None = None
        self._progress_due = 0.0

    def snapshot(self) -> Snapshot:
        self.first_read = self.first_read or time.time()
        self.progress("Reading the workbook")
        with self._timed("read"):
            self._recalculate()
            self._seen = self._read_book()
            # Otherwise a mere change of sheet would count as an edit of the workbook.
            if any(each.name.casefold() == "solver_adj" for each in self._seen.names):
                self._seen.active_sheet = next((area.sheet for area in self.selection()), None)
        return self._seen

    def values(self, cells: Iterable[Cell]) -> dict[Cell, Value | None]:
        cells = list(cells)
        with self._timed("read"):
            sheets = {area.sheet: self._read(area) for area in bounds(cells)}
        return {cell: sheets[cell.sheet].values.get(cell.position) for cell in cells}

    def progress(self, line: str) -> None:
        if self.watcher:
            self.watcher(line)
        elif time.monotonic() >= self._progress_due:
            self._show_status(f"cgesheet: {line}")
            self._progress_due = time.monotonic() + _PROGRESS_INTERVAL

    def apply(self, edits: Edits) -> None:
        if not edits:
            return
        book = self._seen or self.snapshot()
        results = [_under_present_name(result, book) for result in edits.sheets]
        wanted = contents_of(edits)
        replaced = {result.name for result in results}
        kept = [cell for cell in wanted if cell.sheet not in replaced]
        self.progress("Writing the results")
        with self._timed("write"):
            _require_finite(wanted)
            for result in results:
                _require_finite(result_contents(result))
            _require_unchanged(book, self._read_book())
            self._require_writable(kept, [*replaced, *edits.dropped], book)
            before = {cell: content_at(book.sheets[cell.sheet], cell.position) for cell in kept}
            with self._paused(redrawing=bool(results or edits.dropped)):
                moved = self._relocation(book, edits)
                with self._all_or_none() as steps:
                    self._make_room(results, book, moved, steps)
                    self._define_names(edits.names, book, steps)
                    for result in results:
                        self._write(result_contents(result), emptied=True)
                        self._validate(validations_of(result))
                    steps.undo.append(partial(self._restore, before))
                    after = self._write(wanted)
                    spelt = self._relocate(moved, steps) if moved else []
                    self._dress(results)
                    if moved and moved.links:
                        self._belongings().link(moved.links)
                    steps.finish.extend(partial(self._delete_sheet, name) for name in edits.dropped)
            self._recalculate()
        self._seen = None
        self.sheets_written += [result.name for result in results]
        if edits.way_back and (follower := edits.follower()) and moved:
            book = self.snapshot()
            now = [*spelt, *own_references(book, follower)]
            self.changes.append(LaidOut(edits.way_back, book, moved.traces(now)))
        elif any(after[cell] != before[cell] for cell in kept):
            self.changes.append(Overwritten(before, {cell: after[cell] for cell in kept}, book))

    def explain_known(self, error: Exception) -> str | None:
        """Words for an error that the program is known to give."""
        return None

    def explain(self, error: Exception) -> str:
        """Words for an error that is not one of ours."""
        return self.explain_known(error) or (
            f"cgesheet met a fault of its own ({type(error).__name__}: {error}). "
            "`cgesheet addin status` shows where the details are; please report it."
        )

    def _require_writable(self, cells: list[Cell], sheets: list[str], book: Snapshot) -> None:
        by_sheet = defaultdict(list)
        for area in blocks(cells):
            if area.sheet not in book.sheets:
                raise Refused(f"The workbook has no sheet called {area.sheet}.")
            if any(_overlap(area, array) for array in book.sheets[area.sheet].arrays.values()):
                raise Refused(_OBSTACLES["array"].format(area=area))
            by_sheet[area.sheet].append(area)
        for sheet, areas in by_sheet.items():
            if found := self._obstacle_to_cells(sheet, areas):
                raise Refused(_OBSTACLES[found[0]].format(area=found[1]))
        for sheet in sheets:
            self.require_room(sheet)

    def require_room(self, sheet: str) -> None:
        if kind := self._obstacle_to_sheet(sheet):
            raise Refused(_OBSTACLES[kind].format(area=Area(sheet, 1, 1, 1, 1)))

    def _relocation(self, book: Snapshot, edits: Edits) -> Relocation | None:
        if edits.moves is None or (follower := edits.follower()) is None:
            return None
        traces = edits.traces if isinstance(edits, WayBack) else ()
        moved = plan_relocation(book, self._belongings(), follower, traces)
        for kind, sheet, key, _ in moved.changed:
            area = parse_area(key, sheet) if kind == ARRAY else None
            if area and (found := self._obstacle_to_cells(sheet, [area])):
                raise Refused(_OBSTACLES[found[0]].format(area=found[1]))
        edits.report(follower.losses)
        return moved

    def _make_room(
        self, results: list[ResultSheet], book: Snapshot, moved: Relocation | None, steps: Steps
    ) -> None:
        """An old sheet is emptied, never deleted: that would break the formulas that read it."""
        delete_charts = self._belongings().delete_our_charts if moved else self._delete_first_charts
        names = [result.name for result in results]
        spares = {
            n: f"cgesheet {time.time_ns():x}{i}" for i, n in enumerate(names) if n in book.sheets
        }
        for name in (*(name for name in names if name not in spares), *spares.values()):
            self._add_sheet(name)
            steps.undo.append(partial(self._delete_sheet, name))
        for name, spare in spares.items():
            old_charts = self._set_aside(name, spare)
            steps.undo.append(partial(self._put_back, name, spare, old_charts))
            self._empty(name)
            steps.finish.append(partial(delete_charts, name, old_charts))
            steps.finish.append(partial(self._delete_sheet, spare))
        if moved and moved.notes:
            sources = (old._replace(sheet=spares.get(old.sheet, old.sheet)) for old in moved.notes)
            self._belongings().carry_notes(list(zip(sources, moved.notes.values(), strict=True)))

    def _define_names(self, names: dict[str, str | None], book: Snapshot, steps: Steps) -> None:
        """A name goes only at the end, since the formulas that use it would not find it again."""
        for name, formula in names.items():
            old = book.name(name)
            if formula is None:
                steps.finish.append(partial(self._define, name, None))
            elif old is None or old.formula != formula:
                steps.undo.append(partial(self._define, name, old.formula if old else None))
                self._define(name, formula)

    def _relocate(self, moved: Relocation, steps: Steps) -> list[Reference]:
        """Gives the references as the program then spells them."""
        if not (changed := moved.changed):
            return []
        program = self._belongings()
        steps.undo.append(partial(program.repoint, list(changed)))
        program.repoint([old._replace(text=text) for old, text in changed.items()])
        return program.references([])

    def _dress(self, results: list[ResultSheet]) -> None:
        if any(result.charts or result.heat_maps for result in results):
            self._recalculate()  # they read the values
        for result in results:
            with self._dispensable(f"Charts or formatting are missing from {result.name}"):
                if result.links:
                    self._belongings().link(links_of(result))
                self._decorate(result)

    @contextmanager
    def _all_or_none(self) -> Iterator[Steps]:
        steps = Steps([], [])
        try:
            yield steps
        except BaseException as error:
            failures = [failure for step in reversed(steps.undo) if (failure := _attempt(step))]
            if failures:
                raise Refused(
                    f"{self.program} stopped taking changes ({self._reason(error)}), and the old "
                    f"contents could not all be put back ({self._reason(failures[0])}). "
                    "Check the workbook, or close it without saving."
                ) from error
            if not isinstance(error, Exception):
                raise
            raise Refused(
                f"{self.program} did not take the changes: {self._reason(error)}. "
                "The workbook is as it was."
            ) from error
        for step in steps.finish:
            step()

    @contextmanager
    def _dispensable(self, loss: str) -> Iterator[None]:
        """The numbers of a long study are worth more than its looks."""
        try:
            yield
        except Cancelled:
            raise
        except Exception as error:
            self.warnings.append(f"{loss} ({self._reason(error)}). The numbers are complete.")

    def _reason(self, error: BaseException) -> str:
        return str(error).rstrip(".") or type(error).__name__

    def _write(self, contents: Contents, emptied: bool = False) -> Contents:
        """Returns the cells as read back, since a refused write can be silent."""
        constants: dict[Cell, Constant] = {}
        formulas: dict[Cell, str] = {}
        for cell, item in contents.items():
            if isinstance(item, Formula | ErrorValue):
                formulas[cell] = item.text if isinstance(item, Formula) else item.value
            elif item is not None:
                constants[cell] = item if isinstance(item, str | bool) else float(item)
        for area in blocks(cell for cell, item in contents.items() if item is None):
            self._clear(area)
        (self._fill if emptied else self._write_blocks)(constants, formulas)
        found = self._contents(contents)
        for cell, item in contents.items():
            if not _as_written(found[cell], item):
                raise Refused(f"{cell} does not hold what was written to it")
        return found

    def _write_blocks(self, constants: dict[Cell, Constant], formulas: dict[Cell, str]) -> None:
        for area in blocks(constants):
            self._write_constants(area, grid(area, constants))
        for area in blocks(formulas):
            self._write_formulas(area, grid(area, formulas))

    def _restore(self, before: Contents) -> None:
        now = self._contents(before)
        self._write({cell: item for cell, item in before.items() if now[cell] != item})

    def _contents(self, cells: Iterable[Cell]) -> Contents:
        cells = list(cells)
        sheets = {area.sheet: self._read(area) for area in bounds(cells)}
        return {cell: content_at(sheets[cell.sheet], cell.position) for cell in cells}

    @contextmanager
    def _timed(self, phase: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[phase] += time.perf_counter() - start

    @abstractmethod
    def tell(self, outcome: Outcome | None) -> None:
        """End the click: give the status bar back, and show the outcome if there is one."""

    @abstractmethod
    def _show_status(self, line: str) -> None: ...

    @abstractmethod
    def _recalculate(self) -> None:
        """Bring stale formulas up to date, under manual calculation too."""

    @abstractmethod
    def _paused(self, redrawing: bool) -> AbstractContextManager[object]:
        """No calculation and no screen updates inside; the user's settings afterwards."""

    @abstractmethod
    def _read_book(self) -> Snapshot: ...

    @abstractmethod
    def _read(self, area: Area) -> Sheet:
        """Values and formulas alone."""

    @abstractmethod
    def _obstacle_to_cells(self, sheet: str, areas: list[Area]) -> tuple[str, Area] | None:
        """A key of `_OBSTACLES`, and where it applies."""

    @abstractmethod
    def _obstacle_to_sheet(self, sheet: str) -> str | None:
        """A key of `_OBSTACLES`, if the sheet cannot be added or replaced."""

    @abstractmethod
    def _clear(self, area: Area) -> None: ...

    @abstractmethod
    def _write_constants(self, area: Area, rows: list[list[Constant]]) -> None: ...

    @abstractmethod
    def _write_formulas(self, area: Area, rows: list[list[str]]) -> None: ...

    @abstractmethod
    def _fill(self, constants: dict[Cell, Constant], formulas: dict[Cell, str]) -> None:
        """The cells of one empty sheet, in as few calls as may be."""

    @abstractmethod
    def _validate(self, rules: list[Validation]) -> None: ...

    @abstractmethod
    def _belongings(self) -> Belongings: ...

    @abstractmethod
    def _define(self, name: str, formula: str | None) -> None:
        """None removes the name, if it is there."""

    @abstractmethod
    def _add_sheet(self, sheet: str) -> None: ...

    @abstractmethod
    def _delete_sheet(self, sheet: str) -> None: ...

    @abstractmethod
    def _set_aside(self, sheet: str, spare: str) -> int:
        """Copy cells, formats and sizes to the spare sheet. Returns the number of charts."""

    @abstractmethod
    def _put_back(self, sheet: str, spare: str, charts: int) -> None:
        """Copy them back, and delete all charts but the first so many."""

    @abstractmethod
    def _empty(self, sheet: str) -> None:
        """Remove cells, formats and sizes, but not charts."""

    @abstractmethod
    def _delete_first_charts(self, sheet: str, count: int) -> None: ...

    @abstractmethod
    def _decorate(self, result: ResultSheet) -> None:
        """All of a result sheet but its cells' contents, links and validations."""


def defined_name(name: str, formula: str, sheet: str | None, seen_from: Cell) -> DefinedName:
    """Both programs spell a name's relative references as seen from some cell other than A1."""
    return DefinedName(name, shift_formula(formula, 1 - seen_from.row, 1 - seen_from.column), sheet)


def _under_present_name(result: ResultSheet, book: Snapshot) -> ResultSheet:
    old = book.sheet(result.name)
    return replace(result, name=old.name) if old else result


def _require_finite(contents: Contents) -> None:
    for cell, item in contents.items():
        if isinstance(item, float) and not math.isfinite(item):
            raise Refused(f"{cell} would become {item}, which no cell can hold.")


def _require_unchanged(old: Snapshot, now: Snapshot) -> None:
    """Results of other inputs than the workbook now holds would be wrong."""
    if part := changed_frame(old, now):
        edit = f"There was a change to {part}"
    elif cells := changed_formulas(old, now) or changed_constants(old, now):
        edit = f"{cells[0]} was edited or moved"
    else:
        return
    raise Refused(f"{edit} while cgesheet was working, so nothing was written. Try again.")


def _as_written(found: object, wanted: object) -> bool:
    if isinstance(wanted, Formula):
        # A program respells formulas, and Calc's truth values are the formulas TRUE() and FALSE().
        return isinstance(found, Formula | ErrorValue | bool)
    if isinstance(wanted, float) and isinstance(found, float):
        return abs(found - wanted) < 1e-307  # Excel has no denormal numbers
    if isinstance(wanted, str) and isinstance(found, str):
        return found.splitlines() == wanted.splitlines()
    return found == wanted


def _overlap(one: Area, other: Area) -> bool:
    rows = max(one.top, other.top) <= min(one.bottom, other.bottom)
    return rows and max(one.left, other.left) <= min(one.right, other.right)


def _attempt(step: Step) -> Exception | None:
    try:
        step()
    except Exception as error:
        return error
    return None
