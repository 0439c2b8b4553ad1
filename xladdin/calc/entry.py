"""What a Calc button starts: `python -m xladdin.calc.entry VERSION BUTTON`, served over pipes."""

from __future__ import annotations

import json
import os
import sys
from typing import TYPE_CHECKING, Any, BinaryIO

from xladdin.actions.click import click
from xladdin.calc.desk import CalcDesk
from xladdin.calc.resident import SERVE, CalcWorkbook
from xladdin.calc.sources import FIRST_RELEASE, version
from xladdin.desk.live import Refused
from xladdin.desk.protocol import Cancelled, Outcome

if TYPE_CHECKING:
    from xladdin.desk.resident_link import Link
    from xladdin.resident.service import Service

_CLOSED = "LibreOffice has closed."
_OUTDATED = (
    "The extension is from another version of cgesheet. Close LibreOffice, and run "
    "`cgesheet addin install --libreoffice` again."
)


class Pipe:
    def __init__(self, replies: BinaryIO, calls: BinaryIO) -> None:
        self._replies = replies
        self._calls = calls

    def __call__(self, part: str, method: str, *arguments: object) -> Any:
        try:
            self._calls.write(json.dumps([part, method, arguments]).encode("ascii") + b"\n")
            self._calls.flush()
        except OSError:
            raise SystemExit(_CLOSED) from None
        if method == "book":
            import numpy  # noqa: F401  (the solver needs it next; it loads while Calc reads)
        line = self._replies.readline()
        if not line:
            raise SystemExit(_CLOSED)
        reply = json.loads(line)
        if "cancelled" in reply:
            raise Cancelled
        if "error" in reply:
            raise Refused(f"Calc reports: {reply['error']}")
        return reply["result"]


def main(extension_version: str, button: str) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as on the command line
    # The pipes get descriptors of their own, out of the reach of a stray print or a browser.
    pipe = Pipe(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    is_first_release = extension_version == FIRST_RELEASE
    desk, services = CalcDesk(pipe, is_first_release), list["Service"]()

    def start_panel() -> Link:
        from xladdin.resident.service import Service

        services.append(Service(CalcWorkbook(pipe, is_first_release)))
        return services[0].announce()

    if extension_version not in (version(), FIRST_RELEASE):
        desk.tell(Outcome(_OUTDATED, ok=False))
    elif button == SERVE:
        start_panel()
        desk.tell(None)
    else:
        click(button, desk, start_panel)
    for service in services:
        service.serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
