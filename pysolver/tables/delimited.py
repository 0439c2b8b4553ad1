"""Read and write CSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice

from pysolver.book.snapshot import Value
from pysolver.errors import FileError
from pysolver.tables.decoding import decode
from pysolver.tables.grid import Grid
from pysolver.tables.labels import FORMULA_STARTS

# The comma comes last: it also stands inside numbers and labels, which the others seldom do.
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 60
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_AS_TEXT = re.compile(r'="([^"]*)"')


def parse_csv(data: bytes, file: str, encoding: str | None) -> Grid:
    text, notes = decode(data, file, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _clean_fields(text, candidate))
    rows: list[list[Value | None]] = []
    lines: list[int] = []
    # The last line is our own: if it does not come out alone, a quote was left open.
    reader = csv.reader(
        io.StringIO(text + "\n\nend", newline=""), delimiter=separator, skipinitialspace=True
    )
    line = 1
    try:
        for fields in reader:
            rows.append([_field(field) for field in fields])
            lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        rows.append([])
        lines.append(line)
    if rows.pop() != ["end"]:
        raise FileError(f"{file}, line {lines[-1]} opens a quotation mark that is never closed.")
    filled = [i for i, row in enumerate(rows) if any(row)]
    if len(filled) > 2 and rows[filled[0]] == [rows[i][0] for i in filled[1:]]:
        rows[filled[0]].insert(0, None)  # R writes a square table with no corner
    width = max((len(rows[i]) for i in filled), default=0)
    padded = [rows[i] + [None] * (width - len(rows[i])) for i in filled]
    numbers = [lines[i] for i in filled]
    return Grid(padded, numbers, range(1, width + 1), file, separator=separator, notes=notes)


def format_csv(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """Commas, decimal points and UTF-8, with a byte-order mark where Excel needs one."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_written(v) for v in row] for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _written(value: str | float | None) -> str:
    if isinstance(value, str):
        # A spreadsheet program would run such a label; the apostrophe keeps it text.
        return "'" + value if value.startswith(FORMULA_STARTS) else value
    return "" if value is None or value != value else f"{value + 0.0:.15g}"


def _field(text: str) -> str | None:
    text = text.strip()
    if text[:2] == '="' and (quoted := _AS_TEXT.fullmatch(text)):
        return quoted[1] or None
    return text or None


def _clean_fields(text: str, separator: str) -> int:
    """How many fields this separator gives that hold no likelier one."""
    others = set(_SEPARATORS[:-1]) - {separator}
    lines = (line for line in io.StringIO(text[:1_000_000], newline="") if line.strip())
    reader = csv.reader(islice(lines, _SAMPLE_LINES), delimiter=separator, skipinitialspace=True)
    try:
        rows = [row for row in reader if len(row) > 1]
    except csv.Error:
        return 0
    return sum(others.isdisjoint(field.strip()) for row in rows for field in row)
