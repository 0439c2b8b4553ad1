"""Keep the buttons working when LibreOffice is started with our Python environment active.

A Linux distribution's LibreOffice embeds the system's Python, which takes the first `python3` on
the PATH for its home. In an environment it then misses its `uno` module, and no Python extension
loads. A path file in our environment shows it the way. Other programs pass over that file.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

_SYSTEM_PYTHON = "/usr/bin/python3"
_FILE = "cgesheet-libreoffice.pth"
_WHERE_IS_UNO = "import os, sys, uno; print(sys.version_info[1], os.path.dirname(uno.__file__))"
_LINE = (
    "import os, sys; os.path.realpath('/proc/self/exe').endswith(('/soffice.bin', '/unopkg.bin', "
    "'/uno.bin')) and sys.path.append({folder!a})\n"
)


def add_signpost() -> None:
    if sys.platform != "linux" or sys.prefix == "/usr" or not os.path.exists(_SYSTEM_PYTHON):
        return
    command = [_SYSTEM_PYTHON, "-I", "-c", _WHERE_IS_UNO]
    minor, _, folder = subprocess.run(command, capture_output=True, text=True).stdout.partition(" ")
    if folder and os.access(sys.prefix, os.W_OK):
        path = Path(sys.prefix, f"lib/python3.{minor}/site-packages", _FILE)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_LINE.format(folder=folder.strip()), encoding="ascii")


def remove_signpost() -> None:
    for path in _signposts(Path(sys.prefix)):
        path.unlink()


def misleading_environment() -> Path | None:
    """The virtual environment on the PATH, if LibreOffice would lose its way in it."""
    first = shutil.which("python3") if sys.platform == "linux" else None
    home = Path(first).parent.parent if first else None
    return home if home and (home / "pyvenv.cfg").exists() and not _signposts(home) else None


def plain_environment() -> dict[str, str]:
    """For LibreOffice's own programs: the system's Python comes first."""
    variables = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    if sys.platform == "linux":
        variables["PATH"] = os.pathsep.join([os.path.dirname(_SYSTEM_PYTHON), *os.get_exec_path()])
    return variables


def _signposts(home: Path) -> list[Path]:
    return list(home.glob(f"lib/python3.*/site-packages/{_FILE}"))
