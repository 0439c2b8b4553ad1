"""What an Excel button runs, through xlwings' RunPython."""

from __future__ import annotations

import sys
from dataclasses import replace

from xladdin.actions.click import click
from xladdin.desk.resident_link import Link
from xladdin.excel.connection import windows_app, xlwings
from xladdin.excel.desk import ExcelDesk, explain_busy
from xladdin.excel.tasks import Tasks


def main(button: str) -> None:
    try:
        desk = clicked_desk(sys.argv[1:])
        click(button, desk, lambda: _start_panel(desk))
    except Exception as error:
        # No message box could be had from Excel. The VBA shows what Python leaves on exit.
        sys.exit(explain_busy(error) or f"cgesheet cannot reach Excel: {error}")


def clicked_desk(arguments: list[str]) -> ExcelDesk:
    """RunPython passes the add-in's name as --wb and, on Windows only, Excel's window as --hwnd."""
    given = dict(argument.partition("=")[::2] for argument in arguments)
    mac = "--hwnd" not in given
    app = xlwings.apps.active if mac else windows_app(int(given["--hwnd"]))
    tasks = Tasks(app, given["--wb"], mac)
    name = tasks("Clicked")
    return ExcelDesk(app.books[name], replace(tasks, book=name), clicked=True)


def _start_panel(desk: ExcelDesk) -> Link:
    from xladdin.excel.resident import described, start_for

    return start_for(described(*desk.book_and_addin))
