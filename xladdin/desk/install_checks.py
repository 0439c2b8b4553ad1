"""The chain from a button to the solver, one link at a time, for `addin status`."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# Keep the working folder, which may be a stranger's, and PYTHON* variables off the import path.
ISOLATION = ("-E", "-P")
SOLVED = "cgesheet solved its trial system"

Command = Callable[[str, Path], str | list[str]]
"""From Python code, and a file for its errors, to the command line that a click would start."""

_PATIENCE_SECONDS = 300
# What a program has when the desktop starts it. All else may come from the terminal alone.
_FROM_THE_DESKTOP = (
    *("HOME", "USER", "LOGNAME", "LANG", "LC_", "TMP", "TEMP", "APPDATA", "LOCALAPPDATA"),
    *("SYSTEM", "WINDIR", "COMSPEC", "PATHEXT", "PROGRAM", "PROCESSOR_", "NUMBER_OF_PROCESSORS"),
)


@dataclass(frozen=True)
class InstallCheck:
    name: str
    found: str
    mend: str | None = None
    """What to do about it; None if the link holds."""


def library_folders(interpreter: str) -> list[str]:
    """Where conda's numpy on Windows finds its libraries, if they are on the PATH at its start."""
    home = Path(interpreter).parent
    folders = (home / "Library" / end for end in ("mingw-w64/bin", "usr/bin", "bin"))
    return [str(folder) for folder in folders if folder.is_dir()]


def python_link(
    interpreter: str, module: str, install: str, command: Command | None = None
) -> InstallCheck:
    """Start the interpreter as a click would, import what a click needs, and solve."""
    if not Path(interpreter).is_file():
        return InstallCheck("Python", f"{interpreter} is missing", f"Run `{install}`.")
    code = f"import {module}; from xladdin.desk.trial import main; main()"
    try:
        if command:
            status, said = _run(command, code, [])
        else:
            plain = [interpreter, *ISOLATION, "-c", code]
            status, said = _run(lambda *_: plain, code, library_folders(interpreter))
    except subprocess.TimeoutExpired:
        return InstallCheck("Python", f"{interpreter} does not finish", f"Run `{install}`.")
    except OSError as error:
        return InstallCheck("Python", f"{interpreter} does not run: {error}", f"Run `{install}`.")
    if status or SOLVED not in said:
        reason = said[-1] if said and said[-1] != SOLVED else _exit_code(status)
        return InstallCheck(
            "Python",
            f"{interpreter} cannot solve when it is started as a click starts it: {reason}",
            "A click has none of your terminal's settings. Install cgesheet with pip in a new "
            f"virtual environment (`python -m venv`), and run `{install}` there.",
        )
    if not _same_environment(Path(interpreter), Path(sys.executable)):
        return InstallCheck(
            "Python",
            f"the buttons run {interpreter}, but this is {sys.executable}",
            f"Run `{install}` to make them use this one.",
        )
    return InstallCheck("Python", f"{interpreter} solves a small system")


def _run(command: Command, code: str, folders: list[str]) -> tuple[int, list[str]]:
    """With no pipes: a process that the child leaves behind would keep them open."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        logs = Path(folder, "shell.log"), Path(folder, "python.log")
        with logs[0].open("wb") as errors:
            status = subprocess.call(
                command(code, logs[1]),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                env=_bare_environment(folders),
                timeout=_PATIENCE_SECONDS,
            )
        said = "\n".join(log.read_text(errors="replace") for log in logs if log.exists())
    return status, said.strip().splitlines()


def _bare_environment(folders: list[str]) -> dict[str, str]:
    kept = {k: value for k, value in os.environ.items() if k.upper().startswith(_FROM_THE_DESKTOP)}
    root = os.environ.get("SYSTEMROOT")
    system = rf"{root}\System32;{root}" if os.name == "nt" else os.defpath
    return kept | {"PATH": os.pathsep.join([*folders, system])}


def _exit_code(status: int) -> str:
    """Windows' codes for a crash are known by their hexadecimal form."""
    return f"it left no message, and exit code {hex(status) if status > 255 else status}"


def _same_environment(one: Path, other: Path) -> bool:
    # The folder decides: every venv's python is a link to the same base program.
    return one.parent.resolve() == other.parent.resolve()
