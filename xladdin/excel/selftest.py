"""The selftest's workbook in Excel. Its buttons are pressed by the add-in's own VBA."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from xladdin.desk import store
from xladdin.desk.selftest import Failure
from xladdin.excel import install
from xladdin.excel.connection import windows_app, xlwings
from xladdin.excel.desk import UNATTENDED, ExcelDesk, explain_busy, open_copy
from xladdin.excel.tasks import Tasks


class ExcelScratch:
    def __init__(self, tasks: Tasks, program: str) -> None:
        self._tasks, self.program = tasks, program
        self._note_before: object = None

    def desk(self) -> ExcelDesk:
        return ExcelDesk(self._tasks.app.books[self._tasks.book], self._tasks)

    def press(self, button: str) -> None:
        self._tasks.app.books[self._tasks.book].activate()
        self._note_before = store.load(store.LAST_CLICK)
        if trouble := self._tasks("Press", "", button):
            raise Failure(trouble)

    def is_working(self) -> bool:
        """On Windows the VBA has waited. A Mac's click saves its note, then clears the bar."""
        return self._tasks.mac and (
            store.load(store.LAST_CLICK) == self._note_before
            or str(self._tasks.app.status_bar).startswith("cgesheet")
        )

    def count_charts(self, sheet: str) -> int:
        return int(self._tasks("CountCharts", sheet))


@contextmanager
def open_scratch(model: Path) -> Iterator[ExcelScratch]:
    where = install.required_places()
    mac = where.script is not None
    with ExitStack() as stack:
        app, how = _running_excel(mac), "which was running"
        if app is None:
            app, how = xlwings.App(visible=True), "which the selftest started"
            stack.callback(_quit_if_unused, app, len(app.books))
            if not mac:  # Excel loads no add-in when a program starts it
                app.api.Workbooks.Open(str(where.addin))
        tasks = Tasks(app, where.addin.name, mac)
        program = f"Excel {_version(tasks)}, {how}"
        folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        template = Path(shutil.copyfile(model, Path(folder, "cgesheet-selftest.xlsx")))
        tasks = replace(tasks, book=open_copy(template, tasks))
        stack.callback(tasks, "Discard")
        scratch = ExcelScratch(tasks, program)
        store.save(UNATTENDED, scratch.desk().identity())
        stack.callback(store.save, UNATTENDED, None)
        yield scratch


def _running_excel(mac: bool) -> Any:
    app = xlwings.apps.active
    return app if mac or app is None else windows_app(app.hwnd)


def _version(tasks: Tasks) -> str:
    try:
        return tasks("Version")
    except Exception as error:
        raise Failure(
            explain_busy(error)
            or f"Excel has not loaded this add-in ({error}). Restart Excel. If there is still no "
            "cgesheet tab, look under File > Options > Add-ins > Disabled Items, and in the "
            "Trust Center's macro settings."
        ) from error


def _quit_if_unused(app: Any, books_at_start: int) -> None:
    """Quitting saves nothing, and the user may have opened a workbook there meanwhile."""
    if len(app.books) <= books_at_start:
        app.quit()
