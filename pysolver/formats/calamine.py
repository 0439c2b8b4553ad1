"""Read the values of an .xls, .xlsb or .ods workbook. Its formulas and names are not read."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from pysolver.book.snapshot import ErrorValue, Sheet, Snapshot, Value
from pysolver.errors import FileError

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLS_RECORDS = re.compile(
    rb"(?P<sheet>\x09\x08\x10\x00\x00\x06\x10\x00)"
    rb"|\x06\x00..(?P<formula>...\x00)..\x02\x00.\x00\x00\x00\xff\xff"
    rb"|\x05\x02\x08\x00(?P<constant>...\x00)...\x01",
    re.DOTALL,
)
_Fault = tuple[int, int, int]
"""The number of a worksheet from 0, and a row and a column from 1."""


def can_read(data: bytes) -> bool:
    """Content decides, not the file's name."""
    is_zip = data.startswith(b"PK\x03\x04")
    marks = (b"opendocument.spreadsheet", b"META-INF/manifest.xml", b"xl/workbook.bin")
    return data.startswith(_COMPOUND_FILE) or (is_zip and any(mark in data for mark in marks))


def read_values(data: bytes, file: str) -> Snapshot:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        cells = [book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names]
        faults = list(_xls_faults(data) if data.startswith(_COMPOUND_FILE) else _ods_faults(data))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in the library is no Exception
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
            raise FileError(f"{file} has a password. Save a copy without one.") from None
        raise FileError(
            f"{file} is damaged, or is no spreadsheet. If Excel or LibreOffice can open it, save "
            "it there as .xlsx."
        ) from None
    sheets = [
        Sheet(
            name,
            {
                (i, j): _value(cell)
                for i, row in enumerate(rows, 1)
                for j, cell in enumerate(row, 1)
                if cell != ""
            },
        )
        for name, rows in zip(names, cells, strict=True)
    ]
    # The library gives an error value as an empty cell, which a table would read as 0.
    for sheet, row, column in faults:
        if 0 <= sheet < len(sheets):
            sheets[sheet].values.setdefault((row, column), ErrorValue.VALUE)
    return Snapshot({sheet.name: sheet for sheet in sheets})


def _value(cell: object) -> Value:
    if isinstance(cell, bool | str):
        return cell
    return float(cell) if isinstance(cell, int | float) else str(cell)


def _xls_faults(data: bytes) -> Iterator[_Fault]:
    sheet = -1
    for record in _XLS_RECORDS.finditer(data):
        if record["sheet"]:
            sheet += 1
        else:
            row, column = struct.unpack("<HH", record["formula"] or record["constant"])
            yield sheet, row + 1, column + 1


def _ods_faults(data: bytes) -> Iterator[_Fault]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b'value-type="error"' not in content:
        return
    for sheet, table in enumerate(ElementTree.fromstring(content).iter(f"{_TABLE}table")):
        row = 1
        for line in table.iter(f"{_TABLE}table-row"):
            column = 1
            for cell in line:
                if any(k.endswith("value-type") and v == "error" for k, v in cell.attrib.items()):
                    yield sheet, row, column
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row += int(line.get(f"{_TABLE}number-rows-repeated", 1))
