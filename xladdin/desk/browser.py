"""Open the panel in the user's browser. Its key must be on no command line, which all can read."""

from __future__ import annotations

import html
import shutil
import tempfile
import threading
from pathlib import Path

_SECONDS_TO_START = 5
_SECONDS_KEPT = 120


class Signposts:
    """Private files that send a browser on to an address."""

    def __init__(self) -> None:
        self._folders: list[str] = []

    def to(self, address: str) -> str:
        # Ubuntu's browsers are snaps, which see neither /tmp nor a hidden folder.
        home = Path.home() if (Path.home() / "snap").is_dir() else None
        self._folders.append(folder := tempfile.mkdtemp(prefix="cgesheet-panel-", dir=home))
        file, target = Path(folder, "panel.html"), html.escape(address)
        file.write_text(
            '<!doctype html><meta charset="utf-8"><title>cgesheet</title>'
            f'<meta http-equiv="refresh" content="0;url={target}">'
            f'<a href="{target}">Open the panel</a>'
        )
        expiry = threading.Timer(_SECONDS_KEPT, shutil.rmtree, [folder, True])
        expiry.daemon = True
        expiry.start()
        return file.as_uri()

    def remove(self) -> None:
        while self._folders:
            shutil.rmtree(self._folders.pop(), ignore_errors=True)


def open_in_browser(signpost: str) -> bool:
    """Some browsers are waited for until they close. One that is still running has started."""
    import webbrowser

    opened: list[bool] = []
    thread = threading.Thread(target=lambda: opened.append(webbrowser.open(signpost)), daemon=True)
    thread.start()
    thread.join(_SECONDS_TO_START)
    return thread.is_alive() or any(opened)
