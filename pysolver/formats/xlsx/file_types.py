"""Tell what kind of file we were given, and say what to do when it is not a workbook of ours."""

from __future__ import annotations

from pathlib import Path

from pysolver.errors import FileError
from pysolver.formats.xlsx import archive
from pysolver.formats.xlsx.markup import Damaged
from pysolver.formats.xlsx.package import CONTENT_TYPES, Package

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SUFFIXES = {
    "spreadsheetml.sheet.main+xml": ".xlsx",
    "spreadsheetml.template.main+xml": ".xltx",
    "sheet.macroenabled.main+xml": ".xlsm",
    "template.macroenabled.main+xml": ".xltm",
    "addin.macroenabled.main+xml": ".xlam",
}


def open_package(path: Path, data: bytes) -> tuple[Package, str]:
    """The file's parts and the name of its workbook part. Content decides, not the file's name."""
    if not data.startswith(b"PK"):
        raise _not_a_zip(path, data)
    try:
        package = Package(archive.read_members(data))
    except archive.Encrypted:
        raise _encrypted(path) from None
    if "content.xml" in package and "META-INF/manifest.xml" in package:
        raise _convertible(path, "an OpenDocument (.ods) file")
    main = package.links("", "officeDocument")
    if not main or CONTENT_TYPES not in package:
        if "xl/workbook.xml" in package:
            raise Damaged("its list of parts is missing")
        raise _foreign(path, "a zip file of something else")
    part = main[0].part
    if part.lower().endswith(".bin"):
        raise _convertible(path, "a binary (.xlsb) workbook")
    if package.tree(part).tag != "workbook":
        raise _foreign(path, "another kind of Office document")
    return package, part


def fitting_suffix(package: Package, workbook_part: str) -> str:
    """Excel refuses a file whose name and content disagree."""
    content_type = package.content_type(workbook_part).lower()
    return next((s for ending, s in _SUFFIXES.items() if content_type.endswith(ending)), ".xlsx")


def _not_a_zip(path: Path, data: bytes) -> FileError:
    if not data:
        return FileError(f"{path} is empty (0 bytes). Save or download the workbook again.")
    if data.startswith(_COMPOUND_FILE):
        names = ("EncryptedPackage", "EncryptionInfo")
        if any(name.encode("utf-16-le") in data for name in names):
            return _encrypted(path)
        if path.suffix.lower() in _SUFFIXES.values():
            return _convertible(path, "encrypted, or an old .xls workbook under a new name")
    if data.startswith(_COMPOUND_FILE) or path.suffix.lower() == ".xls":
        return _convertible(path, "an Excel 97-2003 (.xls) workbook")
    if path.suffix.lower() in (".ods", ".fods"):
        return _convertible(path, "an OpenDocument (.ods) file")
    if path.suffix.lower() in (".csv", ".tsv"):
        return _foreign(path, "CSV text, which holds no formulas or names")
    return _foreign(path, "another kind of file, or damaged")


def _encrypted(path: Path) -> FileError:
    return FileError(
        f"{path} is encrypted. Open it with its password and save a copy without one "
        "(in Excel: File > Info > Protect Workbook > Encrypt with Password)."
    )


def _convertible(path: Path, kind: str) -> FileError:
    return FileError(
        f"{path} is {kind}. Convert it to .xlsx: open it in Excel or LibreOffice and use "
        f'File > Save As, or run: soffice --headless --convert-to xlsx "{path}"'
    )


def _foreign(path: Path, kind: str) -> FileError:
    return FileError(
        f"{path} is not an .xlsx workbook: it is {kind}. Give a workbook that Excel or "
        "LibreOffice saved as .xlsx or .xlsm."
    )
