"""The teaching ladder's committed workbooks, solved without being written."""

import pysolver
from workbook.catalog import find

RUNGS = (
    "walras-cassel",
    "walras-cassel-io",
    "cobb-douglas",
    "cobb-douglas-io",
    "ces-johansen",
    "government",
    "two-region",
)
SECTORS = ("agr", "ind", "ser")


def book_of(name):
    return find(name).path


def attempt(name, *changes, **options):
    return pysolver.solve(book_of(name), changes=changes, dry_run=True, **options)


def solved(name, *changes, **options):
    """The values of a solution that passes every check."""
    solution = attempt(name, *changes, **options)
    assert solution.converged, solution.message
    assert solution.warnings == []
    return solution.values
