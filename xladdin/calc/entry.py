"""What a Calc button starts: `python -m xladdin.calc.entry VERSION BUTTON`, served over pipes."""

from __future__ import annotations

import json
import os
import sys
from typing import Any, BinaryIO

from xladdin.actions.click import click
from xladdin.calc.desk import CalcDesk
from xladdin.calc.sources import version
from xladdin.desk.live import Refused
from xladdin.desk.protocol import Cancelled, Outcome


class Pipe:
    def __init__(self, replies: BinaryIO, calls: BinaryIO) -> None:
        self._replies = replies
        self._calls = calls

    def __call__(self, part: str, method: str, *arguments: object) -> Any:
        self._calls.write(json.dumps([part, method, arguments]).encode("ascii") + b"\n")
        self._calls.flush()
        if method == "book":
            import numpy  # noqa: F401  (the solver needs it next; it loads while Calc reads)
        line = self._replies.readline()
        if not line:
            raise SystemExit("LibreOffice has closed.")
        reply = json.loads(line)
        if "cancelled" in reply:
            raise Cancelled
        if "error" in reply:
            raise Refused(f"Calc reports: {reply['error']}")
        return reply["result"]


def main(extension_version: str, button: str) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as on the command line
    # The pipe gets a descriptor of its own, so that a stray print cannot get into it.
    calls = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    desk = CalcDesk(Pipe(sys.stdin.buffer, calls))
    if extension_version == version():
        click(button, desk)
    else:
        message = (
            "The extension is from another version of cgesheet. Close LibreOffice, and run "
            "`cgesheet addin install --libreoffice` again."
        )
        desk.tell(Outcome(message, ok=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
