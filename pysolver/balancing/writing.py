"""Save results as CSV files or as new sheets, overwriting nothing unasked."""

from __future__ import annotations

import io
import os
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from pysolver.balancing.result import Balanced
from pysolver.balancing.sheet import free_name, result_sheet
from pysolver.book.edits import Edits
from pysolver.book.host import Host
from pysolver.common.atomic import require_writable, write_atomically
from pysolver.common.doors import remedy
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput, FileError
from pysolver.formats.opening import open_host
from pysolver.tables.delimited import format_csv
from pysolver.tables.sources import WORKBOOK_SUFFIXES

_MOST_SHEET_CELLS = 300_000


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def destination(
    source: Path | None, output: FilePath | None, suffix: str, force: bool
) -> Path | None:
    """Where the result goes: a workbook gains sheets, and anything else gets a file beside it."""
    if output is not None:
        path = Path(output)
    elif source is None:
        return None
    elif is_workbook(source):
        path = source
    else:
        source = Path(os.path.abspath(source)) if source.is_dir() else source
        path = source.with_name(f"{source.stem}_balanced{suffix}")
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise FileError(f"{path} cannot be written. Name an .xlsx or a .csv file.")
    gains_sheets = (
        source and is_workbook(source) and os.path.realpath(path) == os.path.realpath(source)
    )
    if not gains_sheets:
        require_free(path, force)
    return path


def require_free(path: Path, force: bool) -> None:
    require_writable(path)
    if path.exists() and not force:
        advice = remedy(
            command="Give another name with -o, or --force to replace it",
            python="Give another name as `output`, or force=True to replace it",
            panel="Move or rename that file",
        )
        raise FileError(f"{path} already exists. {advice}.")


def save_csv(result: Balanced, path: Path) -> Balanced:
    """The same layout as the input, targets included."""
    rows: list[list[str | float | None]] = [[result.corner, *result.column_labels]]
    rows += [
        [x, *cells] for x, cells in zip(result.row_labels, result.values.tolist(), strict=True)
    ]
    if not np.isnan(result.column_targets).all():
        rows.append(["Target", *result.column_targets.tolist()])
    if not np.isnan(result.row_targets).all():
        for row, target in zip(rows, ["Target", *result.row_targets.tolist(), None], strict=False):
            row.append(target)
    write_atomically(path, format_csv(rows))
    return replace(result, output=path)


def add_sheets(
    tables: Mapping[str, Balanced], host: Host, *, reuse: bool = False
) -> dict[str, Balanced]:
    """Each table on a sheet of its own. Unless `reuse`, a name that is taken gains a number."""
    for table in tables.values():
        if table.values.size > _MOST_SHEET_CELLS:
            advice = remedy(
                command="Write it as CSV with -o FILE.csv",
                python='Write it as CSV with output="FILE.csv"',
                panel="Save the table as CSV, and give that file to the panel's Balance form",
            )
            raise BadInput(
                f"A result sheet takes a table of up to {_MOST_SHEET_CELLS:,} cells, and this one "
                f"has {table.values.size:,}. {advice}."
            )
    taken = [] if reuse else list(host.snapshot().sheets)
    names = {wanted: free_name(wanted, taken) for wanted in tables}
    host.apply(Edits(sheets=[result_sheet(tables[key], name) for key, name in names.items()]))
    return {key: replace(tables[key], sheet=name) for key, name in names.items()}


def save_workbook(
    tables: Mapping[str, Balanced], source: Path | None, path: Path
) -> dict[str, Balanced]:
    """A copy of the source with the new sheets if it is a workbook; else those sheets alone."""
    if source is not None and is_workbook(source):
        saved = add_sheets(tables, open_host(source, path))
    else:
        with tempfile.TemporaryDirectory() as folder:
            blank = Path(folder, "blank.xlsx")
            blank.write_bytes(_blank_workbook(next(iter(tables))))
            saved = add_sheets(tables, open_host(blank, path), reuse=True)
    return {name: replace(table, output=path) for name, table in saved.items()}


def _blank_workbook(sheet: str) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.add_worksheet(sheet)
    return data.getvalue()
