"""The verbs on one workbook, which is compiled again only when a formula or a name has changed."""

from __future__ import annotations

from typing import Any

import pysolver
from pysolver.book.host import Book


class Session:
    def __init__(self, book: Book) -> None:
        self._book = book

    def __getattr__(self, verb: str) -> Any:
        return lambda **options: getattr(pysolver, verb)(self._book, **options)
