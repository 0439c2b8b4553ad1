"""Put the add-in where Excel loads it at start-up, take it away again, and check it."""

from __future__ import annotations

import csv
import ntpath
import os
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from pysolver.errors import BadInput, FileError
from xladdin.desk.install_checks import InstallCheck, python_link
from xladdin.excel.build import build_addin, xlwings_file
from xladdin.excel.command import WINDOWS, mac_command
from xladdin.excel.launcher import XLWINGS_VERSION
from xladdin.excel.places import SCRIPT, Places, places_on

_INSTALL = "cgesheet addin install"
_AGAIN = f"Close Excel and run `{_INSTALL}`."
_NO_EXCEL = "Excel runs on Windows and Mac only."
_INSTEAD = f"For the same buttons in Calc, run `{_INSTALL} --libreoffice`."
_REDIRECTED = (
    "this Python comes from the Microsoft Store, so Windows keeps the add-in in a private folder "
    "where Excel does not look"
)
_OTHER_PYTHON = (
    f"Install Python from python.org or with conda, install cgesheet in it, and run `{_INSTALL}` "
    "there."
)
_ENTRY = "xladdin.excel.entry"
# Excel would read these as its own syntax somewhere on the way to the shell.
_UNQUOTABLE = '"%|\r\n'


def system() -> str:
    return sys.platform


def places() -> Places | None:
    return places_on(system())


def install() -> str:
    where = required_places()
    settings = _settings(where)
    files = {where.addin: _addin(where), where.settings: settings}
    if where.script:
        files[where.script] = xlwings_file(SCRIPT).read_bytes()
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # Excel locks a loaded add-in, and an unchanged one need not be written.
            if not path.is_file() or path.read_bytes() != content:
                path.write_bytes(content)
        except OSError as error:
            raise FileError(f"Cannot write {path}: {error.strerror}. {_AGAIN}") from None
        if _is_redirected(path):
            path.unlink()  # it would hide a real one from this Python
            raise BadInput(f"Nothing was installed: {_REDIRECTED}. {_OTHER_PYTHON}")
    return (
        f"Installed {where.addin}. It runs {sys.executable}.\n"
        "Restart Excel: the ribbon then has a cgesheet tab."
    )


def remove() -> str:
    """The AppleScript stays: it is xlwings' own, and other add-ins may use it."""
    where = required_places()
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
    links = [InstallCheck("xlwings", f"version {found}"), _addin_link(where)]
    if not where.script:
        return [*links, python_link(sys.executable, _ENTRY, _INSTALL, _windows_command)]
    links.append(_file_link("AppleScript", where.script, xlwings_file(SCRIPT).read_bytes()))
    interpreter = _interpreter(where)
    if interpreter is None:
        return [
            *links,
            InstallCheck("Settings", f"{where.settings} names no Python", f"Run `{_INSTALL}`."),
        ]
    python = python_link(
        interpreter, _ENTRY, _INSTALL, lambda code, _log: mac_command(interpreter, code)
    )
    return [*links, InstallCheck("Settings", str(where.settings)), python]


def _addin(where: Places) -> bytes:
    return build_addin() if where.script else build_addin(sys.executable, sys.base_prefix)


def _addin_link(where: Places) -> InstallCheck:
    if _is_redirected(where.addin):
        return InstallCheck("Add-in", _REDIRECTED, _OTHER_PYTHON)
    return _file_link("Add-in", where.addin, _addin(where))


def _is_redirected(path: Path) -> bool:
    """A folder that is only a link to another place is as good as any."""
    real = [part.lower() for part in Path(os.path.realpath(path)).parts]
    return "packages" in real and "localcache" in real and "LocalCache" not in path.parts


def _windows_command(code: str, log: Path) -> str:
    fields = {"python": sys.executable, "home": sys.base_prefix, "addin": "cgesheet.xlam"}
    shell, _, rest = WINDOWS.format(code=code, handle=0, logFile=log, **fields).partition(" ")
    return f"{ntpath.expandvars(shell)} {rest}"


def required_places() -> Places:
    where = places()
    if where is None:
        raise BadInput(f"{_NO_EXCEL} {_INSTEAD}")
    return where


def _settings(where: Places) -> bytes:
    """On Windows they serve only an add-in that was made by `addin build`."""
    paths = sys.executable if where.script else sys.executable + sys.base_prefix
    if not set(paths) & set(_UNQUOTABLE):
        with suppress(UnicodeEncodeError):
            return f'"{where.key}","{sys.executable}"\r\n'.encode(where.encoding)
        if not where.script:
            return b""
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
        return InstallCheck(name, f"{path} is damaged, or from another version or Python", _AGAIN)
    return InstallCheck(name, str(path))
