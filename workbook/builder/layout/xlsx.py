"""Write laid-out pages as an .xlsx file. The same pages always give the same bytes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from pysolver.book.address import Area, Position, quote_sheet
from pysolver.book.results import ResultCell, Style
from pysolver.book.snapshot import ErrorValue, Value
from pysolver.formats.xlsx.generated.drawing import write_drawing
from pysolver.formats.xlsx.namespaces import namespaces_of
from pysolver.formats.xlsx.reader import read_document
from workbook.builder.algebra.declarations import Bounds
from workbook.builder.layout.page import FITTED, Mark, Page

Cached = Mapping[str, Mapping[Position, Value | None]]

_CREATED = datetime(2026, 1, 1)
_FORMATS = ((1e7, "#,##0"), (1e3, "#,##0.0"), (100, "#,##0.00"), (0.01, "0.0000"))
_HEAT_MAP = {"type": "3_color_scale", "mid_type": "num", "mid_value": 0}
_HEAT_MAP |= {"min_color": "#6C9BD2", "mid_color": "#FFFFFF", "max_color": "#E47C6F"}
_TAB_COLOURS = {"Data": "FFC000", "ParSimu": "FFC000", "Scenarios": "FFC000"}
_TAB_COLOURS |= {"Dynamics": "FFC000", "VarSimu": "70AD47", "Indicators": "70AD47"}


def write_xlsx(
    path: Path, title: str, pages: Sequence[Page], names: Mapping[str, Area], cached: Cached
) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": _CREATED})
        book.set_size(2400, 1400)
        book.set_tab_ratio(85)
        formats = _Formats(book)
        for page in pages:
            sheet = book.add_worksheet(page.name)
            _write_frame(sheet, page)
            _write_cells(sheet, page, formats, cached.get(page.name, {}))
            _write_rules(sheet, page, formats)
        for name, area in names.items():
            book.define_name(name, "=" + area.absolute())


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


class _Formats:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.known: dict[tuple[Style, str, bool, str | None, str | None], Any] = {}
        self.marks = {
            mark: book.add_format(
                {"font_color": f"#{mark.value[0]}", "bg_color": f"#{mark.value[1]}"}
            )
            for mark in Mark
        }
        self.marks[Mark.RETYPED].set_num_format("#,##0.0;-#,##0.0;0")

    def get(
        self, style: Style, number_format: str, wrap: bool, align: str | None, fill: str | None
    ) -> Any:
        key = style, number_format, wrap, align, fill
        if key not in self.known:
            look = style.value
            self.known[key] = made = self.book.add_format(
                {
                    "bold": look.bold,
                    "italic": look.italic,
                    "font_size": look.size,
                    "font_color": f"#{look.colour}",
                    "text_wrap": wrap or look.wrap,
                    "num_format": number_format,
                    "valign": "top",
                }
            )
            if fill or look.fill:
                made.set_bg_color(f"#{fill or look.fill}")
            if style is Style.INPUT:
                made.set_border(1)
                made.set_border_color("#E7DFC0")
            if align == "indented":
                made.set_align("left")
                made.set_indent(1)
            elif align or look.align:
                made.set_align(align or look.align)
        return self.known[key]


def _write_frame(sheet: Any, page: Page) -> None:
    for column, width in page.widths.items():
        sheet.set_column(column - 1, column - 1, width)
    for row, height in page.heights.items():
        sheet.set_row(row - 1, height)
    if page.freeze:
        sheet.freeze_panes(page.freeze[0] - 1, page.freeze[1] - 1)
    if page.name in _TAB_COLOURS:
        sheet.set_tab_color(f"#{_TAB_COLOURS[page.name]}")
    sheet.hide_gridlines(2)
    if page.name != "Start":
        sheet.set_landscape()
    if page.printed_columns:
        sheet.print_area(0, 0, page.row, page.printed_columns - 1)
    sheet.set_paper(9)
    sheet.fit_to_pages(1 + (page.printed_columns or len(page.widths)) // 25, 0)
    # The labels of sets stay text even where they look like numbers.
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write_cells(
    sheet: Any, page: Page, formats: _Formats, cached: Mapping[Position, Value | None]
) -> None:
    _fit_formats(page, cached)
    aligned = dict.fromkeys(page.to_the_right, "right")
    aligned |= dict.fromkeys(page.indented, "indented")

    def format_of(position: Position, cell: ResultCell) -> Any:
        wrap, fill = position in page.wrapped, page.fills.get(position)
        return formats.get(cell.style, cell.number_format, wrap, aligned.get(position), fill)

    for area in page.merges:
        first = area.top, area.left
        sheet.merge_range(*_corners(area), "", format_of(first, page.cells[first]))
    merged = {cell.position for area in page.merges for cell in list(area.cells())[1:]}
    for position, cell in page.cells.items():
        if position in merged:
            continue
        row, column, look = position[0] - 1, position[1] - 1, format_of(position, cell)
        if cell.formula is not None:
            value = cached.get(position)
            shown = str(value) if isinstance(value, ErrorValue) else value
            sheet.write_formula(row, column, cell.formula, look, "" if shown is None else shown)
        elif position in page.links:
            target = f"internal:{quote_sheet(page.links[position])}!A1"
            sheet.write_url(row, column, target, None, cell.value)
        elif isinstance(cell.value, str):
            sheet.write_string(row, column, cell.value, look)
        else:
            sheet.write(row, column, cell.value, look)


def _fit_formats(page: Page, cached: Mapping[Position, Value | None]) -> None:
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


def _write_rules(sheet: Any, page: Page, formats: _Formats) -> None:
    for area, formula, mark in page.rules:
        rule = {"type": "formula", "criteria": "=" + formula, "format": formats.marks[mark]}
        sheet.conditional_format(*_corners(area), rule)
    for area in page.heat_maps:
        sheet.conditional_format(*_corners(area), _HEAT_MAP)
    for area, formula in page.alerts:
        rule = {"type": "formula", "criteria": "=" + formula, "format": formats.marks[Mark.BAD]}
        sheet.conditional_format(*_corners(area), rule)
    for area, codes in page.choices:
        message = "Pick one of the codes explained under the switch."
        choice = {"validate": "list", "source": list(codes), "error_message": message}
        if isinstance(codes, str):
            choice = {"validate": "list", "source": codes}
        sheet.data_validation(*_corners(area), choice)
    for area, bounds in page.limits:
        sheet.data_validation(*_corners(area), {"validate": "decimal", **_limit(bounds)})


def _limit(bounds: Bounds) -> dict[str, object]:
    low, high = bounds.low, bounds.high
    if bounds.ends_only:
        message = f"Type {low:g} or {high:g}."
        return {"validate": "list", "source": [low, high], "error_message": message}
    if low is not None and high is not None:
        message = f"Type a number from {low:g} to {high:g}."
        return {"criteria": "between", "minimum": low, "maximum": high, "error_message": message}
    sign, value = (">", low) if low is not None else ("<", high)
    criteria = sign if bounds.strict else sign + "="
    words = {">": "above", ">=": "of at least", "<": "below", "<=": "of at most"}[criteria]
    message = f"Type a number {words} {value:g}."
    return {"criteria": criteria, "value": value, "error_message": message}


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.top - 1, area.left - 1, area.bottom - 1, area.right - 1
