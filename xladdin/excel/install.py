"""Put the add-in where Excel loads it at start-up, take it away again, and check it."""

from __future__ import annotations

import csv
import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from pysolver.errors import BadInput, FileError
from xladdin.desk.install_checks import InstallCheck, python_link
from xladdin.excel.build import build_addin, xlwings_file
from xladdin.excel.launcher import XLWINGS_VERSION

_INSTALL = "cgesheet addin install"
_AGAIN = f"Close Excel and run `{_INSTALL}`."
_NO_EXCEL = "Excel runs on Windows and Mac only."
_INSTEAD = f"For the same buttons in Calc, run `{_INSTALL} --libreoffice`."
_SCRIPT = f"xlwings-{XLWINGS_VERSION}.applescript"
# Excel would read these as its own syntax somewhere between the settings file and the shell.
_UNQUOTABLE = '"%|\r\n'


@dataclass(frozen=True)
class Places:
    addin: Path
    settings: Path
    key: str
    encoding: str
    """VBA reads text files in the system's old code page."""
    script: Path | None = None


def system() -> str:
    return sys.platform


def places() -> Places | None:
    if system() == "win32":
        home = Path(os.environ.get("USERPROFILE") or Path.home())
        roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
        return Places(
            roaming / "Microsoft/Excel/XLSTART/cgesheet.xlam",
            home / ".cgesheet/cgesheet.conf",
            "INTERPRETER_WIN",
            "mbcs" if os.name == "nt" else "cp1252",
        )
    if system() == "darwin":
        library = Path.home() / "Library"
        office = library / "Group Containers/UBF8T346G9.Office/User Content.localized"
        return Places(
            office / "Startup.localized/Excel/cgesheet.xlam",
            library / "Containers/com.microsoft.Excel/Data/cgesheet.conf",
            "INTERPRETER_MAC",
            "mac_roman",
            library / "Application Scripts/com.microsoft.Excel" / _SCRIPT,
        )
    return None


def install() -> str:
    where = _required_places()
    files = {where.settings: _settings(where), where.addin: build_addin()}
    if where.script:
        files[where.script] = xlwings_file(_SCRIPT).read_bytes()
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # Excel locks a loaded add-in, and an unchanged one need not be written.
            if not path.is_file() or path.read_bytes() != content:
                path.write_bytes(content)
        except OSError as error:
            raise FileError(f"Cannot write {path}: {error.strerror}. {_AGAIN}") from None
    return (
        f"Installed {where.addin}. It runs {sys.executable}.\n"
        "Restart Excel: the ribbon then has a cgesheet tab."
    )


def remove() -> str:
    """The AppleScript stays: it is xlwings' own, and other add-ins may use it."""
    where = _required_places()
    present = [path for path in (where.addin, where.settings) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise FileError(f"Cannot remove {path}: {error.strerror}. Close Excel first.") from None
    if where.settings.parent.name == ".cgesheet":
        with suppress(OSError):
            where.settings.parent.rmdir()
    return "Removed the add-in. Restart Excel." if present else "The add-in was not installed."


def status() -> list[InstallCheck]:
    where = places()
    if where is None:
        return [InstallCheck("Excel", _NO_EXCEL, _INSTEAD)]
    found = version("xlwings")
    if found != XLWINGS_VERSION:
        mend = f"Run `pip install xlwings=={XLWINGS_VERSION}`, then `{_INSTALL}`."
        return [InstallCheck("xlwings", f"version {found}", mend)]
    links = [
        InstallCheck("xlwings", f"version {found}"),
        _file_link("Add-in", where.addin, build_addin()),
    ]
    if where.script:
        links.append(_file_link("AppleScript", where.script, xlwings_file(_SCRIPT).read_bytes()))
    interpreter = _interpreter(where)
    if interpreter is None:
        return [
            *links,
            InstallCheck("Settings", f"{where.settings} names no Python", f"Run `{_INSTALL}`."),
        ]
    python = python_link(interpreter, "xladdin.excel.entry", _INSTALL)
    return [*links, InstallCheck("Settings", str(where.settings)), python]


def _required_places() -> Places:
    where = places()
    if where is None:
        raise BadInput(f"{_NO_EXCEL} {_INSTEAD}")
    return where


def _settings(where: Places) -> bytes:
    with suppress(UnicodeEncodeError):
        if not set(sys.executable) & set(_UNQUOTABLE):
            return f'"{where.key}","{sys.executable}"\r\n'.encode(where.encoding)
    raise BadInput(
        f"Excel cannot start {sys.executable}, because of the characters in that path. Make the "
        "Python environment in a folder whose path has only plain letters, digits and spaces."
    )


def _interpreter(where: Places) -> str | None:
    with suppress(OSError, UnicodeError, csv.Error):
        for row in csv.reader(where.settings.read_text(where.encoding).splitlines()):
            if len(row) == 2 and row[0].upper() == where.key:
                return row[1]
    return None


def _file_link(name: str, path: Path, fresh: bytes) -> InstallCheck:
    if not path.is_file():
        return InstallCheck(name, f"{path} is missing", _AGAIN)
    if path.read_bytes() != fresh:
        return InstallCheck(name, f"{path} is damaged or from another version", _AGAIN)
    return InstallCheck(name, str(path))
