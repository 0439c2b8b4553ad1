"""The verb `open`."""

from __future__ import annotations

import argparse
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from xladdin.cli.solve import add_book
from xladdin.cli.terminal import Commands

if TYPE_CHECKING:
    from xladdin.desk.resident_link import Link
    from xladdin.resident.workplace import OpenWorkbook

_NO_BROWSER = "No web browser could be started. Open this address in one:"


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "open",
        help="work on a workbook in the browser: shocks, results, charts and studies",
        description="Serve the panel on this machine alone, and open it in the browser. It works "
        "on the open workbook if Excel or Calc has it, and else on the file.",
    )
    add_book(parser)
    parser.add_argument(
        "--no-browser", action="store_true", help="print the address, and open no browser"
    )
    parser.set_defaults(handler=_open)


def _open(arguments: argparse.Namespace) -> int:
    from pysolver.common.atomic import holder
    from pysolver.formats.opening import open_host
    from xladdin.desk.resident_link import link_to_file
    from xladdin.resident.service import Service

    path = Path(arguments.book)
    program = holder(path) if path.is_file() else None
    link = link_to_file(path) or (_in_calc(path) if program == "LibreOffice" else None)
    if link:
        address = link.ask(address=True)["address"]
        _show(address, None if arguments.no_browser else link.ask(signpost="")["signpost"])
        print(
            f"The panel works on the open workbook {path.name}, and ends with it.", file=sys.stderr
        )
        return 0
    live = _in_excel(path) if path.is_file() else None
    if live is None:
        open_host(
            path
        ).snapshot()  # A file that cannot be read is refused here, and not on the page.
    service = Service(live or path)
    if live:
        service.announce()
    address = service.panel.address()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    _show(address, None if arguments.no_browser else service.signposts.to(address))
    if program and not live:
        print(
            f"Warning: {path} is open in {program}, which cgesheet cannot reach. The panel works "
            f"on the file as it was last saved. To work on the open workbook, click Panel there.",
            file=sys.stderr,
        )
    where = f"{path.name} in Excel" if live else f"the file {path}"
    print(f"The panel works on {where}. Press Ctrl+C to end it.", file=sys.stderr, flush=True)
    with suppress(KeyboardInterrupt):
        service.serve()
    return 0


def _in_calc(path: Path) -> Link | None:
    from xladdin.calc.resident import ask_calc_to_serve

    return ask_calc_to_serve(path)


def _in_excel(path: Path) -> OpenWorkbook | None:
    if sys.platform not in ("win32", "darwin"):
        return None
    from xladdin.excel.resident import workbook_of

    return workbook_of(path)


def _show(address: str, signpost: str | None) -> None:
    from xladdin.desk.browser import open_in_browser

    if signpost and open_in_browser(signpost):
        return
    if signpost:
        print(_NO_BROWSER, file=sys.stderr)
    print(address, flush=True)
