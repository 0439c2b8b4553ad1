"""Small files that outlive a click, in the user's own cache folder."""

from __future__ import annotations

import hashlib
import json
import os
import sys
import time
from pathlib import Path
from typing import Any

LAST_CLICK = "last-click"

_KEEP_SECONDS = 7 * 24 * 3600


def folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "cgesheet")
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/cgesheet"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "cgesheet")


def name_for(kind: str, identity: str) -> str:
    """Of one open workbook's file of this kind."""
    return f"{kind}-{hashlib.sha256(identity.encode()).hexdigest()[:32]}"


def load(name: str) -> Any:
    """None if the file is missing or damaged."""
    try:
        return json.loads((folder() / f"{name}.json").read_bytes())
    except (OSError, ValueError):
        return None


def remove(name: str) -> None:
    (folder() / f"{name}.json").unlink(missing_ok=True)


def save(name: str, document: object) -> None:
    """Files from more than a week ago go: they hold users' figures."""
    folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    for old in folder().glob("*.json"):
        if old.stat().st_mtime < time.time() - _KEEP_SECONDS:
            old.unlink(missing_ok=True)
    draft = folder() / f"{name}.{os.getpid()}.json"
    draft.write_text(json.dumps(document), encoding="utf-8")
    draft.replace(folder() / f"{name}.json")
