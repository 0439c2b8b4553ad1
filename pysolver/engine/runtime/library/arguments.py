"""What such a function is given, and what it gives."""

from __future__ import annotations

from pysolver.book.snapshot import Value

Matrix = list[list[Value | None]]


class _Omitted:
    """An argument that is left out."""


OMITTED = _Omitted()
Argument = Matrix | Value | _Omitted | None


def elements(argument: Argument) -> list[Argument]:
    return [v for row in argument for v in row] if isinstance(argument, list) else [argument]


def single(argument: Argument) -> Argument:
    """A range of one cell as its value."""
    found = elements(argument)
    return found[0] if len(found) == 1 else argument


def are_numbers(*arguments: Argument) -> bool:
    return all(isinstance(value, float) for each in arguments for value in elements(each))
