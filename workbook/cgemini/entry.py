"""CGEMini for the catalog: on the shipped data, or on a user's table."""

from __future__ import annotations

from pysolver.common.paths import FilePath
from pysolver.common.progress import Progress, quiet
from pysolver.tables import ReadOptions
from workbook.builder import Model
from workbook.cgemini.economy import fitted_hungary
from workbook.cgemini.model import model_of


def cgemini(
    data: FilePath | None = None,
    mapping: FilePath | None = None,
    imports: FilePath | None = None,
    options: ReadOptions | None = None,
    report: Progress = quiet,
) -> Model:
    """The catalog's builder."""
    if data is None:
        return model_of(fitted_hungary())
    from workbook.cgemini.own_data.book import from_table

    return from_table(data, mapping, imports, options, report)
