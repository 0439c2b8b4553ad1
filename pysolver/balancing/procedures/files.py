"""Run a procedure on named tables: the sheets of a workbook, or the files in a folder."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pysolver.balancing import reading, writing
from pysolver.balancing.problem import Frame, Label, Problem
from pysolver.balancing.procedures.transformation import transformation_matrix
from pysolver.balancing.procedures.two_matrix import Bound, balance_two_matrices
from pysolver.balancing.procedures.update import update_table
from pysolver.balancing.result import Estimate
from pysolver.common.doors import option
from pysolver.common.paths import FilePath
from pysolver.common.wording import listed
from pysolver.errors import BadInput, FileError
from pysolver.tables import (
    Labels,
    ReadOptions,
    Record,
    Records,
    Source,
    read_grids,
    read_matrix,
    read_records,
)
from pysolver.tables.labels import loose
from pysolver.tables.records import Columns

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_PRODUCT = {"product": ("code", "label", "sector")}


def run_procedure(
    procedure: str,
    data: FilePath,
    *,
    output: FilePath | None = None,
    force: bool = False,
    dry_run: bool = False,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    **settings: Any,
) -> Estimate:
    """Run "two-matrix", "update" or "transformation", passing on its `settings`.

    A workbook gains a sheet for each result. A folder's results go to FOLDER_balanced.xlsx.
    An `output` without a suffix is a folder of CSV files.
    """
    procedures = {"two-matrix": _two_matrix, "update": _update, "transformation": _transformation}
    names = list(procedures)
    chosen = names[Labels(names).index(procedure, "procedure", option("--procedure"))]
    source = Path(data)
    tables = _Tables(source, ReadOptions(None, encoding, decimal))
    estimate = procedures[chosen](tables, settings)
    estimate = replace(estimate, notes=(*estimate.notes, *tables.notes()))
    if dry_run:
        return estimate
    if output is not None and not writing.is_workbook(Path(output)):
        return _save_folder(estimate, Path(output), force)
    path = writing.destination(source, output, ".xlsx", force)
    assert path is not None
    sheets = {
        f"{name} result": replace(table, notes=(*table.notes, *estimate.notes))
        for name, table in estimate.tables.items()
    }
    saved = writing.save_workbook(sheets, source, path).values()
    named = zip(estimate.tables.items(), saved, strict=True)
    results = {name: replace(new, notes=old.notes) for (name, old), new in named}
    return replace(estimate, tables=results, output=path)


def _save_folder(estimate: Estimate, folder: Path, force: bool) -> Estimate:
    if folder.suffix and not folder.is_dir():
        raise BadInput(f"There are several results, so {folder} must be an .xlsx file or a folder.")
    paths = {
        name: folder / f"{loose(name).replace(' ', '_')}_result.csv" for name in estimate.tables
    }
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise FileError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    for path in paths.values():
        writing.require_free(path, force)
    saved = {name: writing.save_csv(estimate[name], path) for name, path in paths.items()}
    return replace(estimate, tables=saved, output=folder)


class _Tables:
    def __init__(self, source: Path, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._records: list[Records] = []
        found: list[tuple[str, Source]]
        if source.is_dir():
            files = sorted(source.iterdir())
            found = [(path.stem, path) for path in files if path.suffix.lower() in _TABLE_SUFFIXES]
        else:
            found = [(grid.sheet, grid) for grid in read_grids(source, options) if grid.sheet]
        self._found = found

    def has(self, name: str) -> bool:
        return bool(self._called(name))

    def frame(self, name: str) -> Frame:
        return self.problem(name).start

    def problem(self, name: str) -> Problem:
        return Problem(*reading.with_targets(read_matrix(self._get(name), self._options)))

    def records(self, name: str, columns: Columns, optional: Columns = ()) -> Records:
        self._records.append(
            read_records(self._get(name), columns, self._options, optional=optional)
        )
        return self._records[-1]

    def notes(self) -> list[str]:
        return [note for records in self._records for note in records.notes]

    def _called(self, name: str) -> list[Source]:
        return [source for label, source in self._found if loose(label) == loose(name)]

    def _get(self, name: str) -> Source:
        sources = self._called(name)
        if len(sources) != 1:
            raise BadInput(
                f"{self._source} needs one table called {name}: a sheet if it is a workbook, a "
                f"CSV file if it is a folder. It has {listed(n for n, _ in self._found) or 'none'}."
            )
        return sources[0]


def _two_matrix(tables: _Tables, settings: dict[str, Any]) -> Estimate:
    domestic = tables.frame("Domestic")
    figures = {"output": (), "imports": (), "value added": ()}
    products = tables.records("Products", _PRODUCT | figures, ["group"])
    lines = products.keyed("product").values()
    vectors: dict[str, Any] = {
        name.replace(" ", "_"): {line.text("product"): line.number(name) for line in lines}
        for name in figures
    }
    blocks: dict[str, Any] = {
        f"{name}_blocks": tables.frame(f"{name} blocks")
        for name in ("domestic", "import")
        if tables.has(f"{name} blocks") or products.has("group")
    }
    bounds, exceptions = [], []
    if tables.has("Bounds"):
        records = tables.records("Bounds", reading.CELL_COLUMNS, ["of", "per", "lower", "upper"])
        records.refuse_other_figures(["lower", "upper"])
        bounds = [_bound(record, domestic) for record in records]
    if tables.has("Exceptions"):
        records = tables.records("Exceptions", reading.CELL_COLUMNS)
        exceptions = [reading.cell_of(record, domestic) for record in records]
    return balance_two_matrices(
        domestic,
        tables.frame("Imports"),
        groups=_groups(products),
        bounds=bounds,
        may_be_negative=exceptions,
        **vectors | blocks | settings,
    )


def _bound(record: Record, frame: Frame) -> Bound:
    lower, upper = record.optional_number("lower"), record.optional_number("upper")
    words: dict[str, Any] = {
        column: allowed[Labels(allowed).index(record.text(column), "choice", record.where(column))]
        for column, allowed in (
            ("of", ("domestic", "imports", "total")),
            ("per", ("row", "column")),
        )
        if record.text(column)
    }
    limits = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return Bound(*reading.cell_of(record, frame), *limits, **words)


def _groups(records: Records) -> dict[Label, Label]:
    return {line.text("product"): line.text("group") for line in records.keyed("product").values()}


def _update(tables: _Tables, settings: dict[str, Any]) -> Estimate:
    return update_table(tables.problem("Domestic"), tables.frame("Imports"), **settings)


def _transformation(tables: _Tables, settings: dict[str, Any]) -> Estimate:
    layers = {name: tables.problem(name) for name in ("duties", "taxes") if tables.has(name)}
    groups = None
    if tables.has("Groups"):
        groups = _groups(tables.records("Groups", _PRODUCT | {"group": ()}))
    return transformation_matrix(tables.problem("Flows"), groups=groups, **layers | settings)
