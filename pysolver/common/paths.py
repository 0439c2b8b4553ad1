"""What may name a file, and how a command spells it."""

from __future__ import annotations

import os
import re
import shlex
import sys

FilePath = str | os.PathLike[str]


def quoted(path: FilePath) -> str:
    """A path as the user must type it. Only double quotes suit both cmd.exe and PowerShell."""
    text = os.fspath(path)
    if sys.platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w\\/:.-]+", text) else f'"{text}"'
