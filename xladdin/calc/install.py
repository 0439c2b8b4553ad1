"""Add the extension to LibreOffice, remove it, and check it, through LibreOffice's `unopkg`."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pysolver.errors import BadInput
from xladdin.calc import environments
from xladdin.calc.build import IDENTIFIER, RUNS, build_extension
from xladdin.calc.sources import version
from xladdin.desk.install_checks import InstallCheck, python_link

_INSTALL = "cgesheet addin install --libreoffice"
_GET_LIBREOFFICE = "Install LibreOffice, or put its program folder on the PATH."
_GET_PYTHON = "On Debian and Ubuntu, LibreOffice also needs the package python3-uno."


def install() -> str:
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "cgesheet.oxt")
        package.write_bytes(build_extension())
        _change("add", "--force", str(package))
    environments.add_signpost()
    whom = " for all users" if _shared() else ""
    return (
        f"Installed the extension{whom}. It runs {sys.executable}.\n"
        "Restart LibreOffice: Calc then has the cgesheet toolbars and menu."
    )


def remove() -> str:
    environments.remove_signpost()
    if _listing() is None:
        return "The extension was not installed."
    _change("remove", IDENTIFIER)
    return "Removed the extension. Restart LibreOffice."


def status() -> list[InstallCheck]:
    program = find_program("unopkg")
    if program is None:
        return [InstallCheck("LibreOffice", "not found", _GET_LIBREOFFICE)]
    links = [InstallCheck("LibreOffice", str(program))]
    listing = _listing()
    if listing is None:
        return [*links, InstallCheck("Extension", "not installed", f"Run `{_INSTALL}`.")]
    if "is registered: yes" not in listing or "is registered: no" in listing:
        mend = f"Enable it under Tools > Extension Manager, or run `{_INSTALL}`. {_GET_PYTHON}"
        links.append(InstallCheck("Extension", "installed, but not enabled", mend))
    elif not re.search(rf"Version: {re.escape(version())}\s", listing):
        links.append(
            InstallCheck("Extension", "from another version of cgesheet", f"Run `{_INSTALL}`.")
        )
    else:
        links.append(InstallCheck("Extension", "installed and enabled"))
    links.append(_python_link(listing))
    if (stray := environments.misleading_environment()) and _uses_system_python(program):
        found = f"LibreOffice's own Python cannot start while {stray} is active"
        mend = f"Start LibreOffice from the desktop, or run `{_INSTALL}` in that environment."
        links.append(InstallCheck("Terminal", found, mend))
    return links


def _python_link(listing: str) -> InstallCheck:
    interpreter = re.search(re.escape(RUNS) + r"(.+)", listing)
    if interpreter is None:
        return InstallCheck(
            "Python", "the extension does not say which it runs", f"Run `{_INSTALL}`."
        )
    return python_link(interpreter[1].strip(), "xladdin.calc.entry", _INSTALL)


def _uses_system_python(unopkg: Path) -> bool:
    return not unopkg.with_name("python").exists()


def find_program(name: str) -> Path | None:
    """One of LibreOffice's."""
    folders = [Path(found).resolve().parent for found in [shutil.which("soffice")] if found]
    folders += [
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
        Path.home() / "Applications/LibreOffice.app/Contents/MacOS",
        *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
    ]
    search = os.pathsep.join([os.environ.get("PATH", ""), *map(str, folders)])
    found = shutil.which(name, path=search)
    return Path(found).resolve() if found else None


def _shared() -> bool:
    """unopkg lets root install for all users only."""
    return sys.platform != "win32" and os.geteuid() == 0


def _unopkg(verb: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    program = find_program("unopkg")
    if program is None:
        raise BadInput(f"LibreOffice was not found. {_GET_LIBREOFFICE}")
    command = [str(program), verb, *(["--shared"] if _shared() else []), *arguments]
    try:
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env=environments.plain_environment(),
            timeout=180,
        )
    except subprocess.TimeoutExpired:
        raise BadInput("LibreOffice did not answer. Close it and try again.") from None


def _change(verb: str, *arguments: str) -> None:
    run = _unopkg(verb, *arguments)
    if run.returncode:
        said = " ".join((run.stderr + run.stdout).split())
        raise BadInput(
            f"LibreOffice could not {verb} the extension. Close LibreOffice and try again. "
            f"{_GET_PYTHON} It said: {said}"
        )


def _listing() -> str | None:
    run = _unopkg("list", IDENTIFIER)
    # On Windows unopkg writes UTF-16.
    return None if run.returncode else run.stdout.replace("\0", "")
