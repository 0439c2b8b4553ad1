"""A Calc document for the panel. The click's own process stays, since it has the pipe to Calc."""

from __future__ import annotations

import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from pysolver.common.progress import Progress
from xladdin.calc.desk import CalcDesk, Call
from xladdin.desk.live import Refused
from xladdin.desk.resident_link import Link, link_to_file

SERVE = "serve"
"""In place of a button: serve the panel, and open no browser."""
_SECONDS_TO_ANSWER = 20


class CalcWorkbook:
    program = "Calc"
    title: str
    path: str | None

    def __init__(self, call: Call, is_first_release: bool = False) -> None:
        self._call, self._is_first_release = call, is_first_release
        self.identity = CalcDesk(call).identity()
        self.title, self.path = (
            ("The workbook", None) if is_first_release else call("window", "file")
        )

    def desk(self, progress: Progress) -> CalcDesk:
        return CalcDesk(self._call, self._is_first_release)

    def is_open(self) -> bool:
        with suppress(Refused):
            self._call("sheets", "obstacle", "Sheet1")
            return True
        return False

    def release(self) -> None:
        """Calc's objects stay in the extension."""


def ask_calc_to_serve(path: Path) -> Link | None:
    """None if no running Calc has both this file and the extension."""
    from xladdin.calc.build import address
    from xladdin.calc.install import find_program

    if (office := find_program("soffice")) is None:
        return None
    # A second LibreOffice hands its arguments to the first. With no first one, it must not stay.
    request = address(f"{SERVE}-{os.fsencode(path.resolve()).hex()}")
    command = [
        str(office),
        "--nologo",
        "--norestore",
        "--nodefault",
        "--terminate_after_init",
        request,
    ]
    deadline = time.monotonic() + _SECONDS_TO_ANSWER
    with suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(command, capture_output=True, timeout=_SECONDS_TO_ANSWER, check=False)
    while not (link := link_to_file(path)) and time.monotonic() < deadline:
        time.sleep(0.1)
    return link
