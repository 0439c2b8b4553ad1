"""The code that is copied into the extension."""

from __future__ import annotations

import zlib
from pathlib import Path

FIRST_RELEASE = "1.287981923"
"""The version of an extension that still works, though it lacks some calls."""


def sources() -> dict[str, bytes]:
    folder = Path(__file__).with_name("extension")
    return {path.name: path.read_bytes() for path in sorted(folder.glob("*.py"))}


def version() -> str:
    """Changes whenever that code does, so that an outdated extension is noticed."""
    return f"1.{zlib.crc32(b''.join(sources().values()))}"
