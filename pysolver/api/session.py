"""The verbs on one workbook, which stays compiled between them."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from pysolver.api import (
    decomposition,
    elasticities,
    explain,
    optimise,
    scenarios,
    seek,
    sensitivity,
    solve,
    sweep,
)
from pysolver.api.opening import KeptBook
from pysolver.book.host import Book

_Options = ParamSpec("_Options")
_Result = TypeVar("_Result")


def _on_the_book(
    verb: Callable[Concatenate[Book, _Options], _Result],
) -> Callable[Concatenate[Session, _Options], _Result]:
    @wraps(verb)
    def method(session: Session, /, *args: _Options.args, **options: _Options.kwargs) -> _Result:
        return verb(session._book, *args, **options)

    return method


class Session:
    """The verbs of `pysolver` without their first argument. Use it from one thread at a time.

    Each verb sees the workbook as it then stands, and gives what the plain function would give.
    Only the formulas that have changed are compiled again.
    """

    def __init__(self, book: Book) -> None:
        if isinstance(book, str | os.PathLike):
            book = os.path.abspath(book)  # It stays the same file if the working folder changes.
        self._book = book if isinstance(book, KeptBook) else KeptBook(book)

    @property
    def compilations(self) -> list[str]:
        """Why the whole workbook was compiled, each time that it was."""
        return list(self._book.compilations.reasons)

    check = _on_the_book(solve.check)
    explain = _on_the_book(explain.explain)
    reset = _on_the_book(solve.reset)
    solve = _on_the_book(solve.solve)
    seek = _on_the_book(seek.seek)
    optimise = _on_the_book(optimise.optimise)
    run = _on_the_book(scenarios.run)
    elasticities = _on_the_book(elasticities.elasticities)
    decompose = _on_the_book(decomposition.decompose)
    sensitivity = _on_the_book(sensitivity.sensitivity)
    sweep = _on_the_book(sweep.sweep)
