"""Reach a running Excel. Import xlwings from here, so that it can end no other Excel."""

from __future__ import annotations

import atexit
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import xlwings

__all__ = ["impatient", "windows_app", "xlwings"]

_WINDOWS_ENGINE = "xlwings._xlwindows"
# xlwings repeats a call that Excel rejects without pause, and by default for ever.
_ATTEMPTS_ON_BUSY_EXCEL = 20_000

# As Python ends, xlwings would kill each Excel that shows no workbook. The Mac's hook is another
# function, which gives the status bar back, and it stays.
if _WINDOWS_ENGINE in sys.modules:
    atexit.unregister(sys.modules[_WINDOWS_ENGINE].cleanup)


def windows_app(window: int) -> Any:
    """The Excel that owns this window."""
    engine: Any = import_module(_WINDOWS_ENGINE)
    engine.N_COM_ATTEMPTS = _ATTEMPTS_ON_BUSY_EXCEL
    return xlwings.App(impl=engine.App(xl=window))


@contextmanager
def impatient() -> Iterator[None]:
    """Inside, a call that a busy Excel rejects fails at once."""
    engine: Any = sys.modules.get(_WINDOWS_ENGINE)
    if engine:
        engine.N_COM_ATTEMPTS = 1
    try:
        yield
    finally:
        if engine:
            engine.N_COM_ATTEMPTS = _ATTEMPTS_ON_BUSY_EXCEL
