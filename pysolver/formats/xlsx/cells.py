"""Read a worksheet's cells in bulk, and remember where they stand so that they can be patched."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, compress, repeat
from typing import Any, NamedTuple, TypeVar
from xml.etree.ElementTree import Element

from pysolver.book.address import (
    MAX_COLUMN,
    MAX_ROW,
    Area,
    Cell,
    Position,
    column_number,
    parse_area,
)
from pysolver.book.snapshot import ErrorValue, Sheet, Value
from pysolver.formats.xlsx import limits, markup
from pysolver.formats.xlsx.archive import PIECE_BYTES
from pysolver.formats.xlsx.canonical import canonical
from pysolver.formats.xlsx.markup import Damaged
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.strings import read_inline_string, read_text

_CELL = re.compile(
    r'<c r="([A-Z]++)([0-9]++)"([^<>]*+)>(?:(?<=/>)|'
    r"(?:<f([^<>]*+)>(?:(?<=/>)|([^<]*+)</f>))?+"
    r'(?:<v(?: xml:space="preserve")?+>([^<]*+)</v>'
    r"|<is>((?:[^<]++|<(?!/is>|c |!))*+)</is>)?+</c>)"
)
_STRIDE = _CELL.groups + 1
_ATTRIBUTES = re.compile(r'(?: [\w:.-]++="[^"<>]*+")*+ ?/?')
_ATTRIBUTE = re.compile(r' ([\w:.-]+)="([^"]*)"')
_ROW = r'\s*+<row r="[0-9]{1,7}"(?: [\w:.-]++="[^"<>]*+")*+ ?'
_ROWS = re.compile(rf"(?:{_ROW}(?:/>|>[\s\0]*+</row>))*+\s*+")
_ERRORS = {error.value: error for error in ErrorValue}

_Result = TypeVar("_Result")


class _Unexpected(Exception):
    """The XML is not spelt as the patterns expect, though it may be sound."""


class _Memo(dict[Any, _Result]):
    """A cache whose hits cost no Python call."""

    def __init__(self, function: Callable[[Any], _Result]) -> None:
        self._function = function

    def __missing__(self, key: Any) -> _Result:
        result = self[key] = self._function(key)
        return result


class RowRun(NamedTuple):
    """A run of whole rows."""

    text: str
    positions: list[Position]
    """One for each `<c `."""
    slots: list[Position]
    """One for each `<v>`."""
    not_numbers: list[Position]
    """The cells that cannot take a number just by having the text of a `<v>` replaced."""


@dataclass
class SheetXml:
    head: str
    blocks: list[RowRun]
    tail: str
    outline: Element
    """The worksheet without its rows."""


def attributes_of(text: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(text))


class CellReader:
    """Reads the sheets of one workbook, which share its strings and its allowance of cells."""

    def __init__(self, strings: list[str], dates_from_1904: bool) -> None:
        self._dates_from_1904 = dates_from_1904
        self._cell_count = 0
        self._rows = _Memo(lambda digits: _within(int(digits[:9]), MAX_ROW))
        self._columns = _Memo(lambda letters: _within(column_number(letters[:4]), MAX_COLUMN))
        by_type: dict[str | None, Callable[[str], Value]] = {
            "n": float,
            "s": lambda index: _refuse(index) if "-" in index else strings[int(index)],
            "str": read_text,
            "inlineStr": read_inline_string,
            "b": lambda text: text.strip().lower() in ("1", "true"),
            "e": lambda text: _ERRORS.get(text.strip(), ErrorValue.VALUE),
            "d": self._serial_date,
        }
        self._converters = _Memo(lambda text: by_type.get(_checked(text).get("t", "n"), _refuse))

    def read(self, name: str, package: Package, part: str) -> tuple[Sheet, SheetXml]:
        counted = self._cell_count
        try:
            return self._read(name, package.pieces(part))
        except _Unexpected:
            self._cell_count = counted
        text = canonical(package.text(part))
        starts = range(0, len(text), PIECE_BYTES)
        try:
            return self._read(name, (text[start : start + PIECE_BYTES] for start in starts))
        except _Unexpected:
            raise Damaged("its cells are not laid out as a worksheet's") from None

    def _count(self, cells: int) -> None:
        self._cell_count += cells
        limits.require_within(limits.MAX_CELLS, self._cell_count, "cells")

    def _read(self, name: str, pieces: Iterator[str]) -> tuple[Sheet, SheetXml]:
        runs = _whole_rows(pieces)
        head, opening, first = next(runs).partition("<sheetData>")
        if not opening or "<!" in head:
            raise _Unexpected
        head += opening
        sheet = Sheet(name)
        formulas = _FormulaReader(sheet)
        blocks = []
        for run in chain([first], runs):
            rows, closing, rest = run.partition("</sheetData>")
            blocks.append(self._read_block(sheet, formulas, rows))
            if closing:
                break
        tail = closing + rest + "".join(runs)
        outline = markup.parse(head + tail)
        formulas.finish()
        self._count(sum(area.height * area.width - 1 for area in sheet.arrays.values()))
        return sheet, SheetXml(head, blocks, tail, outline)

    def _read_block(self, sheet: Sheet, formulas: _FormulaReader, text: str) -> RowRun:
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise _Unexpected
        pieces = _CELL.split(text)
        gaps, letters, digits, attributes, kinds, texts, contents, inline = (
            pieces[i::_STRIDE] for i in range(_STRIDE)
        )
        if not _ROWS.fullmatch("\0".join(gaps)):
            if "<v/>" in text or "<v />" in text:
                text = text.replace("<v/>", "<v></v>").replace("<v />", "<v></v>")
                return self._read_block(sheet, formulas, text)
            raise _Unexpected
        self._count(len(letters))
        rows, columns = map(self._rows.__getitem__, digits), map(self._columns.__getitem__, letters)
        positions = list(zip(rows, columns, strict=True))
        converters = list(map(self._converters.__getitem__, attributes))
        formulas.add(positions, kinds, texts)

        has_slot = list(map(operator.is_not, contents, repeat(None)))
        takes_number = map(operator.and_, has_slot, map(operator.is_, converters, repeat(float)))
        not_numbers = list(compress(positions, map(operator.not_, takes_number)))
        if any(inline):
            contents = [a or b for a, b in zip(inline, contents, strict=True)]
        _store_values(sheet, positions, converters, contents)
        return RowRun(text, positions, list(compress(positions, has_slot)), not_numbers)

    def _serial_date(self, text: str) -> float:
        text = text.strip().removeprefix("T")
        time_alone = text[2:3] == ":"
        moment = datetime.fromisoformat(f"1899-12-30T{text}" if time_alone else text)
        days = (moment.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1)
        if time_alone or 0 <= days < 1:
            return days
        if self._dates_from_1904:
            return days - 1462
        # Spreadsheets count a 29 February 1900, which never was.
        return days - 1 if days < 61 else days


def require_few_enough_cells(package: Package, parts: list[str]) -> None:
    """A first look at a large book, so that too large a one is refused before it fills memory."""
    if sum(map(package.size, parts)) > limits.MAX_CELLS * len("<c/>"):
        cells = 0
        for piece in chain.from_iterable(map(package.pieces, parts)):
            cells += sum(map(piece.count, ("<c ", "<c>", "<c/", ":c ")))
            limits.require_within(limits.MAX_CELLS, cells, "cells")


def _whole_rows(pieces: Iterable[str]) -> Iterator[str]:
    """The same text, cut only where a row ends."""
    waiting: list[str] = []
    for piece in pieces:
        rows, closing, rest = piece.rpartition("</row>")
        if closing:
            yield "".join([*waiting, rows, closing])
            waiting.clear()
        waiting.append(rest)
    yield "".join(waiting)


def _checked(attributes: str) -> dict[str, str]:
    if not _ATTRIBUTES.fullmatch(attributes):
        raise _Unexpected
    return attributes_of(attributes)


def _within(number: int, last: int) -> int:
    if not 1 <= number <= last:
        raise Damaged("a cell's address is outside the sheet")
    return number


def _refuse(text: str) -> Value:
    raise ValueError(text)


def _store_values(
    sheet: Sheet,
    positions: list[Position],
    converters: list[Callable[[str], Value]],
    contents: list[str | None],
) -> None:
    try:
        values = list(map(operator.call, compress(converters, contents), filter(None, contents)))
    except (ValueError, IndexError):
        for position, convert, content in zip(positions, converters, contents, strict=True):
            try:
                if content:
                    convert(content)
            except (ValueError, IndexError):
                cell = Cell(sheet.name, *position)
                raise Damaged(f"{cell} stores {str(content)[:40]!r}, which is no value") from None
        raise
    if not math.isfinite(sum(filter(float.__instancecheck__, values))):  # type: ignore[arg-type]
        values = [ErrorValue.NUM if type(v) is float and v - v != 0 else v for v in values]
    sheet.values.update(zip(compress(positions, contents), values, strict=True))
    if "" in contents:
        # An empty <v> is no value, unless the cell says that its formula gave text.
        for position, convert, content in zip(positions, converters, contents, strict=True):
            if content == "" and convert is read_text:
                sheet.values[position] = ""


class _FormulaReader:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._special = _Memo(self._if_special)
        self._masters: dict[str | None, Position] = {}
        self._early_copies: list[tuple[Position, str | None]] = []

    @staticmethod
    def _if_special(text: str | None) -> dict[str, str] | None:
        attributes = _checked(text or "")
        return attributes if attributes.get("t", "normal") != "normal" else None

    def add(self, positions: list[Position], kinds: list[str], texts: list[str | None]) -> None:
        """`kinds` are the attributes of each cell's `<f>`, as text."""
        sheet, masters = self._sheet, self._masters
        found = list(filter(None, texts))
        joined = "\0".join(["", *found])
        if "&" in joined or "_x" in joined or "\0=" in joined:
            found = [read_text(text).removeprefix("=") for text in found]
        sheet.formulas.update(zip(compress(positions, texts), found, strict=True))
        if not any(map(self._special.__getitem__, set(kinds))):
            return
        special = list(map(self._special.__getitem__, kinds))
        for position, attributes, text in zip(positions, special, texts, strict=True):
            if attributes is None:
                continue
            if attributes["t"] != "shared":
                self._add_array(position, attributes)
                continue
            group = attributes.get("si")
            if text:
                if "ref" in attributes or group not in masters:
                    masters[group] = position
            elif group in masters:
                sheet.copies[position] = masters[group]
            else:
                self._early_copies.append((position, group))

    def finish(self) -> None:
        for position, group in self._early_copies:
            if group not in self._masters:
                cell = Cell(self._sheet.name, *position)
                raise Damaged(f"{cell} shares a formula that is not there")
            self._sheet.copies[position] = self._masters[group]

    def _add_array(self, position: Position, attributes: dict[str, str]) -> None:
        sheet = self._sheet
        area = parse_area(attributes.get("ref", "")[:40], sheet.name)
        area = area or Area.of(Cell(sheet.name, *position))
        if attributes["t"] == "dataTable":
            sheet.formulas[position] = _data_table(area)
        if position in sheet.formulas:
            sheet.arrays[position] = area


def _data_table(area: Area) -> str:
    """A function that nobody knows, of the formulas and trial values along the table's edges."""
    top, left = max(area.top - 1, 1), max(area.left - 1, 1)
    above = area._replace(top=top, left=left, bottom=top)
    beside = area._replace(left=left, right=left)
    return f"TABLE({above.local()},{beside.local()})"
