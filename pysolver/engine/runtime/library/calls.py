"""Compute one call: by our own rule for the function, or by the library where it is trusted."""

from __future__ import annotations

from pysolver.engine.runtime.library import formulas_library, trust
from pysolver.engine.runtime.library.arguments import Argument, Matrix
from pysolver.engine.runtime.library.own_functions import OWN_DATES, OWN_FUNCTIONS


def needs_dates(name: str) -> bool:
    """These count days from 1900, as most workbooks do."""
    return name in trust.OF_DATES | OWN_DATES | {"TEXT"}


def call(name: str, arguments: list[Argument]) -> Matrix | None:
    """None if nothing here is known to give Excel's result."""
    if name in OWN_FUNCTIONS:
        try:
            return OWN_FUNCTIONS[name](*arguments)
        except (ArithmeticError, TypeError, ValueError):  # Outside the function's domain.
            return None
    name = trust.OLD_NAMES.get(name, name)
    given = trust.trusted_arguments(name, arguments) if name in trust.TRUSTED else None
    return None if given is None else formulas_library.call(name, given)
