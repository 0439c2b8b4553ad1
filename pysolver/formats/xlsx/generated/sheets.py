"""Add generated sheets to a workbook, or put them in the place of their older versions."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement

from pysolver.book.address import Area, Position, a1
from pysolver.book.results import ResultCell, ResultSheet
from pysolver.book.snapshot import Sheet, Snapshot
from pysolver.errors import BadInput
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.cell_xml import MAX_TEXT_CHARACTERS, cell_xml, formula_xml
from pysolver.formats.xlsx.generated.drawing import write_drawing
from pysolver.formats.xlsx.generated.rules import conditional_formats, links, merges, validations
from pysolver.formats.xlsx.generated.styles import StyleWriter
from pysolver.formats.xlsx.namespaces import BEFORE_NAMES, OFFICE_TYPE, namespaces_of
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.reader import Document, sheet_names
from pysolver.formats.xlsx.strings import StringWriter

_SHEET_NAME = re.compile(r"(?!')[^\[\]:*?/\\\x00-\x1f]{1,31}(?<!')")
_MARGINS = '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>'
# The labels of sets stay text even where they look like numbers.
_QUIET = (
    '<ignoredErrors><ignoredError sqref="A1:XFD1048576" numberStoredAsText="1"/></ignoredErrors>'
)
_PRINT_AREA = "_xlnm.Print_Area"
_COLUMNS_A_PAGE = 25


def write_result_sheets(
    package: Package,
    document: Document,
    strings: StringWriter,
    results: Sequence[ResultSheet],
    after: Snapshot,
) -> None:
    """`after` is the workbook with all edits made and fresh values."""
    spaces = namespaces_of(package.tree(document.workbook_part))
    styles = StyleWriter(package, document.workbook_part)
    for result in {result.name.casefold(): result for result in results}.values():
        sheet = after.sheet(result.name)
        assert sheet, "the edited workbook holds every result sheet"
        if sheet.name in document.sheet_parts:
            part, old = document.sheet_parts[sheet.name], document.sheet_xml[sheet.name].outline
            package.unlink(part)
        else:
            part, old = _add_tab(package, document.workbook_part, sheet.name), Element("worksheet")
        drawing = write_drawing(package, spaces, part, result, after)
        text = [
            f'<worksheet xmlns="{spaces.sheet}" xmlns:r="{spaces.relationships}">',
            *_layout(result, old),
            "<sheetData>",
            *_rows(result, sheet, styles, strings),
            "</sheetData>",
            *merges(result),
            *conditional_formats(result, sheet, styles),
            *validations(result),
            *links(result),
            _MARGINS,
            _page_setup(result),
            _QUIET,
            f'<drawing r:id="{drawing}"/>' if drawing else "",
            "</worksheet>",
        ]
        package.put(part, ["".join(text)])
        if result.hidden or result.printed_columns:
            _tell_workbook(package.edit(document.workbook_part), sheet.name, result)


def _tell_workbook(workbook: Element, name: str, result: ResultSheet) -> None:
    """What the workbook's own part says of a sheet."""
    tabs = list(markup.child(workbook, "sheets", ()))
    place = [markup.from_coded(tab.get("name", "")) for tab in tabs].index(name)
    if result.hidden:
        tabs[place].set("state", "hidden")
    if result.printed_columns:
        names = markup.child(workbook, "definedNames", BEFORE_NAMES)
        own = {"name": _PRINT_AREA, "localSheetId": str(place)}
        names[:] = [each for each in names if not own.items() <= each.attrib.items()]
        area = Area(name, 1, 1, max(row for row, _ in result.cells) + 1, result.printed_columns)
        SubElement(names, "definedName", own).text = markup.to_coded(area.absolute())


def _page_setup(result: ResultSheet) -> str:
    pages = 1 + (result.printed_columns or len(result.widths)) // _COLUMNS_A_PAGE
    turn = "portrait" if result.portrait else "landscape"
    return f'<pageSetup paperSize="9" orientation="{turn}" fitToWidth="{pages}" fitToHeight="0"/>'


def _add_tab(package: Package, workbook_part: str, name: str) -> str:
    """At the end, because names that belong to a sheet know it by its place."""
    workbook = package.edit(workbook_part)
    if not _SHEET_NAME.fullmatch(name):
        raise BadInput(
            f"A sheet cannot be called {name!r}. Use 1 to 31 characters, none of [ ] : * ? / \\, "
            "and no apostrophe at either end."
        )
    if name.casefold() in map(str.casefold, sheet_names(workbook)):
        raise BadInput(f"The results go on a sheet called {name}. Rename the tab of that name.")
    relationships = namespaces_of(workbook).relationships
    pattern = posixpath.join(posixpath.dirname(workbook_part), "worksheets/sheet{}.xml")
    part = package.new_part(pattern, f"{OFFICE_TYPE}spreadsheetml.worksheet+xml")
    tabs = markup.child(workbook, "sheets", ())
    numbers = [int(number) for tab in tabs if (number := tab.get("sheetId", "")).isdecimal()]
    tab = SubElement(tabs, "sheet", name=markup.to_coded(name))
    tab.set("sheetId", str(max(numbers, default=0) + 1))
    if workbook.get("xmlns:r") != relationships:
        tab.set("xmlns:r", relationships)
    tab.set("r:id", package.link(workbook_part, f"{relationships}/worksheet", part))
    return part


def _layout(result: ResultSheet, old: Element) -> Iterator[str]:
    """The old sheet passes on its tab's colour, its name in macros, and being selected."""
    properties = Element("sheetPr")
    if code_name := next((each.get("codeName") for each in old.iterfind("sheetPr")), None):
        properties.set("codeName", code_name)
    properties.extend(old.findall("sheetPr/tabColor"))
    if result.tab_colour and not len(properties):
        SubElement(properties, "tabColor", rgb=f"FF{result.tab_colour}")
    SubElement(properties, "pageSetUpPr", fitToPage="1")
    yield markup.serialise(properties)
    rows, columns = zip((1, 1), *result.cells, strict=True)
    yield f'<dimension ref="A1:{a1(max(rows), max(columns))}"/>'
    selected = any(view.get("tabSelected") in ("1", "true") for view in old.iter("sheetView"))
    yield f'<sheetViews><sheetView showGridLines="0" tabSelected="{selected:d}" workbookViewId="0">'
    yield _pane(result.freeze or (1, 1))
    yield '</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>'
    if result.widths:
        yield "<cols>"
        for column, characters in sorted(result.widths.items()):
            # The stored width includes five pixels of padding, at seven to a character.
            width = min(characters + 5 / 7, 255)
            yield f'<col min="{column}" max="{column}" width="{width:.4f}" customWidth="1"/>'
        yield "</cols>"


def _pane(first_scrolling: Position) -> str:
    rows, columns = first_scrolling[0] - 1, first_scrolling[1] - 1
    if not rows and not columns:
        return ""
    active = ("bottom" if rows else "top") + ("Right" if columns else "Left")
    splits = (f' xSplit="{columns}"' if columns else "") + (f' ySplit="{rows}"' if rows else "")
    return (
        f'<pane{splits} topLeftCell="{a1(*first_scrolling)}" activePane="{active}" state="frozen"/>'
        f'<selection pane="{active}"/>'
    )


def _rows(
    result: ResultSheet, sheet: Sheet, styles: StyleWriter, strings: StringWriter
) -> Iterator[str]:
    positions = sorted({*result.cells, *sheet.values, *sheet.formulas})
    rows = {row: list(cells) for row, cells in groupby(positions, key=lambda cell: cell[0])}
    plain = ResultCell()
    for row in sorted({*rows, *result.heights}):
        height = result.heights.get(row)
        size = "" if height is None else f' ht="{min(height, 409):g}" customHeight="1"'
        yield f'<row r="{row}"{size}>'
        for position in rows.get(row, ()):
            cell = result.cells.get(position, plain)
            value, formula = sheet.values.get(position), sheet.formulas.get(position)
            stays_text = False
            if isinstance(value, str):
                value = value[:MAX_TEXT_CHARACTERS]
                stays_text = not formula and value.startswith(("=", "+", "-", "@", "'"))
            look = result.look(position, cell.style)
            style = styles.cell_style(look, cell.number_format, stays_text)
            element = formula_xml(formula) if formula else None
            yield cell_xml(position, f' s="{style}"', value, element, strings)
        yield "</row>"
