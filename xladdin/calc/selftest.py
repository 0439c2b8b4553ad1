"""The selftest's workbook in a Calc of its own, with no window and the user's extensions.

A button works on whichever document is in front, so the user's own Calc is left alone.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from xladdin.calc.build import address
from xladdin.calc.desk import CalcDesk
from xladdin.calc.environments import plain_environment
from xladdin.calc.install import find_program
from xladdin.desk.live import Refused
from xladdin.desk.selftest import PATIENCE_SECONDS, Failure

_DRIVER = Path(__file__).with_name("selftest_driver.py")
_SECONDS_TO_CLOSE = 20


class CalcScratch:
    def __init__(self, driver: subprocess.Popen[bytes], log: IO[bytes], model: Path) -> None:
        self._driver, self._log = driver, log
        self.program = "LibreOffice " + self._call("office", "open", model.resolve().as_uri())

    def desk(self) -> CalcDesk:
        return CalcDesk(self._call)

    def press(self, button: str) -> None:
        self._call("office", "dispatch", address(button))

    def is_working(self) -> bool:
        return self._call("office", "shows_progress")

    def count_charts(self, sheet: str) -> int:
        return self._call("office", "count_charts", sheet)

    def _call(self, part: str, method: str, *arguments: object) -> Any:
        assert self._driver.stdin and self._driver.stdout
        deadline = threading.Timer(PATIENCE_SECONDS, self._driver.kill)
        deadline.start()
        try:
            with suppress(OSError):  # it has ended, and its log says why
                self._driver.stdin.write(json.dumps([part, method, arguments]).encode() + b"\n")
                self._driver.stdin.flush()
            line = self._driver.stdout.readline()
        finally:
            deadline.cancel()
        if not line:
            self._log.seek(0)
            said = self._log.read().decode(errors="replace").strip().splitlines()
            raise Failure(f"LibreOffice does not answer: {said[-1] if said else 'no message'}")
        reply = json.loads(line)
        if "error" in reply:
            raise Refused(f"Calc reports: {reply['error']}")
        return reply["result"]


@contextmanager
def open_scratch(model: Path) -> Iterator[CalcScratch]:
    office = find_program("soffice")
    if not office:
        raise Failure("LibreOffice was not found. Install it, or put its folder on the PATH.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        extensions = "user/uno_packages"
        if (_users_profile() / extensions).is_dir():
            shutil.copytree(_users_profile() / extensions, folder / "profile" / extensions)
        log = stack.enter_context(tempfile.TemporaryFile())
        pipe, profile = f"cgesheet{uuid.uuid4().hex}", (folder / "profile").as_uri()
        command = [
            str(office),
            f"-env:UserInstallation={profile}",
            f"--accept=pipe,name={pipe};urp;",
        ]
        command += ["--headless", "--norestore", "--nodefault"]
        stack.enter_context(_process(command, subprocess.DEVNULL, log))
        command = [_offices_python(office.parent), "-B", str(_DRIVER), pipe]
        driver = stack.enter_context(_process(command, subprocess.PIPE, log))
        yield CalcScratch(driver, log, Path(shutil.copy(model, folder)))


@contextmanager
def _process(command: list[str], streams: int, log: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    """The driver closes Calc when its input ends."""
    process = subprocess.Popen(
        command, stdin=streams, stdout=streams, stderr=log, env=plain_environment()
    )
    try:
        yield process
    finally:
        try:
            process.communicate(timeout=_SECONDS_TO_CLOSE)
        except subprocess.TimeoutExpired:
            process.terminate()


def _offices_python(programs: Path) -> str:
    """Only it has the bridge to LibreOffice. A Linux distribution's uses the system's."""
    search = os.pathsep.join(map(str, [programs, programs.parent / "Resources"]))
    return shutil.which("python", path=search) or "/usr/bin/python3"


def _users_profile() -> Path:
    if given := os.environ.get("UserInstallation"):  # noqa: SIM112  (LibreOffice's own spelling)
        return Path(url2pathname(urlsplit(given).path))
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home(), "LibreOffice/4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice/4")
