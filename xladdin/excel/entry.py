"""What an Excel button runs, through xlwings' RunPython."""

from __future__ import annotations

import sys
from dataclasses import replace
from importlib import import_module
from typing import Any

import xlwings

from xladdin.actions.click import click
from xladdin.excel.desk import ExcelDesk, explain_busy
from xladdin.excel.tasks import Tasks

# xlwings repeats a call that Excel rejects without pause, and by default for ever.
_ATTEMPTS_ON_BUSY_EXCEL = 20_000


def main(button: str) -> None:
    try:
        click(button, clicked_desk(sys.argv[1:]))
    except Exception as error:
        # No message box could be had from Excel. The VBA shows what Python leaves on exit.
        sys.exit(explain_busy(error) or f"cgesheet cannot reach Excel: {error}")


def clicked_desk(arguments: list[str]) -> ExcelDesk:
    """RunPython passes the add-in's name as --wb and, on Windows only, Excel's window as --hwnd."""
    given = dict(argument.partition("=")[::2] for argument in arguments)
    mac = "--hwnd" not in given
    app = xlwings.apps.active if mac else _windows_app(int(given["--hwnd"]))
    tasks = Tasks(app, given["--wb"], mac)
    name = tasks("Clicked")
    return ExcelDesk(app.books[name], replace(tasks, book=name))


def _windows_app(window: int) -> Any:
    engine: Any = import_module("xlwings._xlwindows")
    engine.N_COM_ATTEMPTS = _ATTEMPTS_ON_BUSY_EXCEL
    return xlwings.App(impl=engine.App(xl=window))
