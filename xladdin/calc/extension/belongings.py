"""Find and change what a document holds beside its cells: charts, rules, notes and links."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from .office import chart_shapes, constant, corners, items, range_of, ranges_of, shapes
from .spelling import with_calcs_sheets, with_excels_sheets

_LOST = "#REF!"
_ONE_CELL = re.compile(r"(\$[A-Z]+\$\d+):\1(?!\d)")


class _Holder(NamedTuple):
    kind: str
    key: str
    native: str
    change: Callable[[str], object]


class Belongings:
    def __init__(self, document: Any) -> None:
        self._document = document

    def references(self, charts_only: list[str], ours: str) -> list[list[str]]:
        found = []
        for sheet in items(self._document.Sheets):
            name = sheet.Name
            holders = self._in_charts(sheet, ours) if name in charts_only else self._holders(sheet)
            texts = ((each, with_excels_sheets(each.native)) for each in holders)
            found += [[each.kind, name, each.key, text] for each, text in texts if "!" in text]
        return found

    def repoint(self, references: list[list[str]]) -> None:
        for name in {each[1] for each in references}:
            wanted = {(kind, key): text for kind, on, key, text in references if on == name}
            for holder in list(self._holders(self._document.Sheets.getByName(name))):
                text = wanted.get((holder.kind, holder.key))
                if text is not None:
                    # The user may have set Calc to Excel's spelling.
                    is_excels = "!" in holder.native.replace(_LOST, "").split('"')[0]
                    holder.change(text if is_excels else with_calcs_sheets(text))

    def things(self, name: str) -> list[list[str]]:
        sheet = self._document.Sheets.getByName(name)
        charts = chart_shapes(sheet)
        found = [["note", self._address(each.Position)] for each in items(sheet.Annotations)]
        found += [["chart", _title(each)] for each in charts]
        found += [["shape", each.Name] for each in shapes(sheet) if each not in charts]
        found += [["pivot table", each] for each in sheet.DataPilotTables.ElementNames]
        for cell, field in _link_fields(sheet):
            address, _, location = field.URL.partition("#")
            location = location if address else with_excels_sheets(location)
            found.append(["link", self._address(cell.CellAddress), address, location])
        return found

    def link(self, links: list[list[Any]]) -> None:
        """Calc's link is the text of a cell, so a number or a formula has it only as a property."""
        for area, address, location in links:
            place = location if address else with_calcs_sheets(location).lstrip("$")
            url = f"{address}#{place}" if place else address
            cell = range_of(self._document, area).getCellByPosition(0, 0)
            if cell.Type.value == "TEXT":
                field = self._document.createInstance("com.sun.star.text.TextField.URL")
                field.URL, field.Representation = url, cell.String
                cell.setString("")
                cell.insertTextContent(cell.createTextCursor(), field, False)
            else:
                cell.Hyperlink = url

    def delete_charts(self, name: str, among_first: int, ours: str) -> None:
        sheet = self._document.Sheets.getByName(name)
        for shape in chart_shapes(sheet)[:among_first]:
            if _title(shape).startswith(ours):
                sheet.Charts.removeByName(shape.PersistName)

    def _address(self, position: Any) -> str:
        cell = self._document.Sheets.getByIndex(0).getCellByPosition(position.Column, position.Row)
        return f"{cell.Columns.ElementNames[0]}{position.Row + 1}"

    def _holders(self, sheet: Any) -> Iterator[_Holder]:
        yield from self._in_charts(sheet)
        for rules in sheet.ConditionalFormats.getConditionalFormats():
            for index, rule in enumerate(items(rules)):
                for field in ("Formula1", "Formula2"):
                    if hasattr(rule, field):
                        key, change = f"{rules.ID} {index} {field}", partial(setattr, rule, field)
                        yield _Holder("conditional format", key, getattr(rule, field), change)
        for alike in items(sheet.getUniqueCellFormatRanges()):
            rule = alike.getPropertyValue("Validation")
            if rule.getPropertyValue("Type").value != "ANY":
                areas = [[sheet.Name, *corners(each)] for each in alike.getRangeAddresses()]
                for field in ("Formula1", "Formula2"):
                    change = partial(self._revalidate, areas, field)
                    key = json.dumps([field, areas[0]])
                    yield _Holder("data validation", key, getattr(rule, field), change)
        for index, (_, field) in enumerate(_link_fields(sheet)):
            if field.URL.startswith("#"):
                yield _Holder("link", str(index), field.URL[1:], partial(_lead_to, field))
        for table in items(sheet.DataPilotTables):
            source = table.getSourceRange()
            area = [self._document.Sheets.getByIndex(source.Sheet).Name, *corners(source)]
            native = range_of(self._document, area).AbsoluteName
            yield _Holder("pivot table", table.Name, native, partial(self._feed, table))

    def _in_charts(self, sheet: Any, but: str | None = None) -> Iterator[_Holder]:
        for shape in chart_shapes(sheet):
            if but and _title(shape).startswith(but):
                continue
            yield from _sequences(sheet, shape.PersistName)

    def _revalidate(self, areas: list[list[Any]], field: str, native: str) -> None:
        cells = ranges_of(self._document, areas)
        rule = cells.getPropertyValue("Validation")
        setattr(rule, field, native)
        cells.setPropertyValue("Validation", rule)

    def _feed(self, table: Any, native: str) -> None:
        if native == _LOST:
            raise ValueError(f"the pivot table {table.Name} would have no source")
        table.setSourceRange(self._document.Sheets.getCellRangesByName(native)[0].RangeAddress)


@contextmanager
def keeping_texts_of_charts(document: Any) -> Iterator[None]:
    """When a sheet goes, Calc turns a series' fixed name into a reference to the first cell."""
    sheets = items(document.Sheets)
    charts = [(sheet, name) for sheet in sheets for name in sheet.Charts.getElementNames()]
    fixed = [
        (chart[0].Name, each)
        for chart in charts
        for each in _sequences(*chart)
        if each.native.startswith('"')
    ]
    yield
    for sheet, holder in fixed:
        if document.Sheets.hasByName(sheet):
            holder.change(holder.native)


def _sequences(sheet: Any, chart: str) -> Iterator[_Holder]:
    drawing = sheet.Charts.getByName(chart).getEmbeddedObject()
    if drawing.hasInternalDataProvider():
        return
    for index, labelled in enumerate(drawing.getUsedData().getDataSequences()):
        for part in ("Values", "Label"):
            old = getattr(labelled, part)
            if old is not None:
                native = _ONE_CELL.sub(r"\1", old.SourceRangeRepresentation)
                change = partial(_plot, drawing, labelled, part)
                yield _Holder("chart", f"{chart} {index} {part}", native, change)


def _title(shape: Any) -> str:
    return shape.Name or shape.PersistName


def _link_fields(sheet: Any) -> Iterator[tuple[Any, Any]]:
    rich = sheet.queryContentCells(constant("sheet.CellFlags.FORMATTED"))
    for cell in rich.getCells().createEnumeration():
        yield from ((cell, field) for field in items(cell.TextFields) if hasattr(field, "URL"))


def _lead_to(field: Any, native: str) -> None:
    field.URL = "#" + native.lstrip("$")


def _plot(drawing: Any, labelled: Any, part: str, native: str) -> None:
    """A chart cannot hold a broken reference, so it gets one as text."""
    left = ";".join(each for each in native.split(";") if each != _LOST)
    data = drawing.getDataProvider().createDataSequenceByRangeRepresentation(left or f'"{_LOST}"')
    data.Role = getattr(labelled, part).Role
    setattr(labelled, part, data)
