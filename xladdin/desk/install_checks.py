"""The chain from a button to the solver, one link at a time, for `addin status`."""

from __future__ import annotations

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# Keep the working folder, which may be a stranger's, and PYTHON* variables off the import path.
ISOLATION = ("-E", "-P")


@dataclass(frozen=True)
class InstallCheck:
    name: str
    found: str
    mend: str | None = None
    """What to do about it; None if the link holds."""


def python_link(interpreter: str, module: str, install: str) -> InstallCheck:
    """Start the interpreter as a click would, and import what a click needs."""
    if not Path(interpreter).is_file():
        return InstallCheck("Python", f"{interpreter} is missing", f"Run `{install}`.")
    command = [interpreter, *ISOLATION, "-c", f"import numpy, {module}"]
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return InstallCheck("Python", f"{interpreter} does not run: {error}", f"Run `{install}`.")
    if run.returncode:
        reason = (run.stderr.strip().splitlines() or ["no message"])[-1]
        return InstallCheck(
            "Python",
            f"{interpreter} cannot load cgesheet: {reason}",
            f"Install cgesheet in it with pip, then run `{install}`.",
        )
    if not _same_environment(Path(interpreter), Path(sys.executable)):
        return InstallCheck(
            "Python",
            f"the buttons run {interpreter}, but this is {sys.executable}",
            f"Run `{install}` to make them use this one.",
        )
    return InstallCheck("Python", interpreter)


def _same_environment(one: Path, other: Path) -> bool:
    # The folder decides: every venv's python is a link to the same base program.
    return one.parent.resolve() == other.parent.resolve()
