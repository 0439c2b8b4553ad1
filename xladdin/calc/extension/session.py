"""One click: start cgesheet's Python, and answer its calls, one JSON line each, until it ends.

A thread waits on the pipe and hands each call to the main thread, so the window stays alive.
"""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.awt import XCallback

from .belongings import Belongings
from .cells import Cells
from .office import create
from .sheets import Sheets
from .window import Window, path_of

_MEND = "Run `cgesheet addin status --libreoffice` in a terminal to see how to mend it."

_running: dict[str, Session] = {}


def press(context: Any, button: str) -> None:
    """`serve-HEX` comes from `cgesheet open`, and names the workbook by its path."""
    desktop = create(context, "frame.Desktop")
    button, _, path = button.partition("-")
    document = _opened_from(desktop, bytes.fromhex(path)) if path else desktop.getCurrentComponent()
    if document is None:
        return
    window = Window(context, document)
    earlier = _running.get(document.RuntimeUID)
    if earlier is not None:
        if window.confirm("cgesheet is still working on this workbook. Stop it?"):
            earlier.stop_wanted = True
        return
    window.begin()
    settings = json.loads(Path(__file__).with_name("settings.json").read_bytes())
    try:
        Session(context, document, window, [*settings["command"], button], settings["path"])
    except OSError as error:
        window.tell(f"cgesheet cannot start {settings['command'][0]}: {error}. {_MEND}", False)


def _opened_from(desktop: Any, path: bytes) -> Any:
    for document in desktop.Components.createEnumeration():
        with suppress(OSError):
            own = path_of(document) if hasattr(document, "Sheets") else None
            if own and os.path.samefile(own, path):
                return document
    return None


def environment(folders: list[str]) -> dict[str, str]:
    """Ours, without what points a Python at LibreOffice's own libraries."""
    private = ("PYTHON", "LD_LIBRARY_PATH", "DYLD_", "__PYVENV_LAUNCHER__")
    kept = {key: value for key, value in os.environ.items() if not key.startswith(private)}
    return {**kept, "PATH": os.pathsep.join([*folders, kept.get("PATH", os.defpath)])}


class Session(unohelper.Base, XCallback):
    def __init__(
        self, context: Any, document: Any, window: Window, command: list[str], folders: list[str]
    ) -> None:
        self.stop_wanted = False
        self._told = False
        self._key = document.RuntimeUID
        self._window = window
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (closed when the session ends)
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            cwd=os.path.dirname(command[0]),
            env=environment(folders),
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._cells = Cells(context, document)
        self._parts = {
            "cells": self._cells,
            "sheets": Sheets(context, document, self._cells),
            "belongings": Belongings(document),
            "window": window,
        }
        self._main_thread = create(context, "awt.AsyncCallback")
        _running[self._key] = self
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        for line in self._process.stdout or ():
            self._main_thread.addCallback(self, line.decode("ascii", "replace"))
        self._process.wait()
        self._main_thread.addCallback(self, "")

    def notify(self, line: str) -> None:
        if not line:
            self._end()
            return
        try:
            reply = self._answer(*json.loads(line))
        except Exception as error:
            reply = {"error": getattr(error, "Message", "") or str(error) or type(error).__name__}
        assert self._process.stdin is not None
        with suppress(OSError):  # it has died, and `_end` will say so
            self._process.stdin.write(json.dumps(reply).encode("ascii") + b"\n")
            self._process.stdin.flush()

    def _answer(self, part: str, method: str, arguments: list[Any]) -> dict[str, Any]:
        if method == "tell":
            self._told = True
            self._release()
        elif self.stop_wanted and method in ("status", "pause"):
            return {"cancelled": True}
        return {"result": getattr(self._parts[part], method)(*arguments)}

    def _release(self) -> None:
        if _running.get(self._key) is self:
            del _running[self._key]

    def _end(self) -> None:
        self._release()
        with self._errors, suppress(Exception):  # the workbook may have been closed
            self._cells.resume()
            if not self._told:
                self._errors.seek(0)
                lines = self._errors.read().decode("utf-8", "replace").strip().splitlines()
                reason = lines[-1] if lines else f"exit status {self._process.returncode}"
                self._window.tell(f"cgesheet's Python stopped early ({reason}). {_MEND}", False)
