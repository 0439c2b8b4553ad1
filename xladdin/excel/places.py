"""Where Excel looks for the add-in and its settings, and where it may read."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from xladdin.excel.launcher import XLWINGS_VERSION

SCRIPT = f"xlwings-{XLWINGS_VERSION}.applescript"


@dataclass(frozen=True)
class Places:
    addin: Path
    settings: Path
    key: str
    encoding: str
    """VBA reads text files in the system's old code page."""
    script: Path | None = None
    """Only the Mac has one."""


def group_container() -> Path:
    """The one folder on a Mac that Excel's sandbox lets it read without asking."""
    return Path.home() / "Library/Group Containers/UBF8T346G9.Office"


def places_on(system: str) -> Places | None:
    if system == "win32":
        home = Path(os.environ.get("USERPROFILE") or Path.home())
        roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
        return Places(
            roaming / "Microsoft/Excel/XLSTART/cgesheet.xlam",
            home / ".cgesheet/cgesheet.conf",
            "INTERPRETER_WIN",
            "mbcs" if os.name == "nt" else "cp1252",
        )
    if system == "darwin":
        library = Path.home() / "Library"
        return Places(
            group_container() / "User Content.localized/Startup.localized/Excel/cgesheet.xlam",
            library / "Containers/com.microsoft.Excel/Data/cgesheet.conf",
            "INTERPRETER_MAC",
            "mac_roman",
            library / "Application Scripts/com.microsoft.Excel" / SCRIPT,
        )
    return None
