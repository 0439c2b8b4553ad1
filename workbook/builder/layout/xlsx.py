"""Write laid-out pages as an .xlsx file. The same pages always give the same bytes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from io import BytesIO
from pathlib import Path

from pysolver.book.address import Area, Position
from pysolver.book.edits import Computed, Edits
from pysolver.book.results import ResultCell
from pysolver.book.snapshot import Value
from pysolver.formats.xlsx.generated.drawing import write_drawing
from pysolver.formats.xlsx.namespaces import namespaces_of
from pysolver.formats.xlsx.reader import read_document
from pysolver.formats.xlsx.writer import patched
from workbook.builder.layout.page import FITTED, Page

Cached = Mapping[str, Mapping[Position, Value | None]]

_CREATED = datetime(2026, 1, 1)
_FORMATS = ((1e7, "#,##0"), (1e3, "#,##0.0"), (100, "#,##0.00"), (0.01, "0.0000"))


def write_xlsx(
    path: Path, title: str, pages: Sequence[Page], names: Mapping[str, Area], cached: Cached
) -> None:
    """An empty workbook takes the pages as any other would. Charts come with `draw_charts`."""
    import xlsxwriter

    empty = BytesIO()
    with xlsxwriter.Workbook(empty, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": _CREATED})
        book.set_size(2400, 1400)
        book.set_tab_ratio(85)
        for page in pages:
            book.add_worksheet(page.name)
    edits = as_edits([replace(page, charts=[]) for page in pages], names, cached)
    path.write_bytes(patched(read_document(path, empty.getvalue()), edits))


def as_edits(pages: Sequence[Page], names: Mapping[str, Area], cached: Cached) -> Edits:
    computed: Computed = {name: dict(values.items()) for name, values in cached.items()}
    for page in pages:
        known = computed.setdefault(page.name, {})
        fit_formats(page, known)
        computed[page.name] = {p: known.get(p) for p, c in page.cells.items() if c.formula}
    defined: dict[str, str | None] = {name: area.absolute() for name, area in names.items()}
    return Edits(names=defined, sheets=[*pages], computed=computed)


def draw_charts(path: Path, pages: Sequence[Page]) -> None:
    """As on result sheets, so that all charts look alike; XlsxWriter has no bubble chart."""
    if not any(page.charts for page in pages):
        return
    document = read_document(path, path.read_bytes())
    package = document.package.copy()
    spaces = namespaces_of(package.tree(document.workbook_part))
    for page in pages:
        part = document.sheet_parts[page.name]
        if drawing := write_drawing(package, spaces, part, page, document.snapshot):
            text = package.text(part)
            body = text[text.index("<worksheet") : text.rindex("</worksheet>")]
            package.put(part, [body, f'<drawing r:id="{drawing}"/></worksheet>'])
    path.write_bytes(package.to_bytes())


def fit_formats(page: Page, cached: Mapping[Position, Value | None]) -> None:
    """Give each row, or group of rows, as many decimals as suit its largest figure."""
    groups: dict[int, dict[Position, ResultCell]] = {}
    for position, cell in page.cells.items():
        if cell.number_format == FITTED:
            groups.setdefault(page.decimals_as.get(position[0], position[0]), {})[position] = cell
    for cells in groups.values():
        values = (
            cell.value if cell.formula is None else cached.get(p) for p, cell in cells.items()
        )
        size = max((abs(value) for value in values if isinstance(value, float)), default=0)
        shown = next(
            (shown for least, shown in _FORMATS if size >= least * (1 - 1e-9)),
            "0.000000" if size > 1e-7 else "0.0000",
        )
        for position, cell in cells.items():
            page.cells[position] = ResultCell(cell.value, cell.style, shown, cell.formula)
