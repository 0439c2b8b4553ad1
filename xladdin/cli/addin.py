"""`cgesheet addin`: install, remove, check or build the Excel add-in or the Calc extension."""

from __future__ import annotations

import argparse
import sys
import time
from importlib import import_module
from pathlib import Path
from types import ModuleType

from pysolver.errors import BadInput, FileError
from xladdin.cli.terminal import Commands


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "addin",
        help="put the buttons into Excel or LibreOffice Calc",
        description="Manage the Excel add-in or, with --libreoffice, the Calc extension.",
    )
    verbs = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    for name, handler, purpose in (
        ("install", _install, "install the buttons and point them at this Python"),
        ("remove", _remove, "take the buttons out again"),
        ("status", _status, "check each link from button to solver; exit 1 if one is broken"),
    ):
        verb = verbs.add_parser(name, help=purpose, description=purpose)
        verb.add_argument("--libreoffice", action="store_true", help="Calc instead of Excel")
        verb.set_defaults(handler=handler)
    build = verbs.add_parser("build", help="write the add-in to a file, without installing it")
    build.add_argument("file", type=Path, metavar="FILE", help="FILE.xlam or FILE.oxt")
    build.set_defaults(handler=_build)


def _installer(arguments: argparse.Namespace) -> ModuleType:
    return import_module(f"xladdin.{'calc' if arguments.libreoffice else 'excel'}.install")


def _install(arguments: argparse.Namespace) -> int:
    print(_installer(arguments).install())
    return 0


def _remove(arguments: argparse.Namespace) -> int:
    print(_installer(arguments).remove())
    return 0


def _status(arguments: argparse.Namespace) -> int:
    from xladdin.desk import store

    links = _installer(arguments).status()
    for link in links:
        print(f"{'BROKEN' if link.mend else 'ok':8}{link.name}: {link.found}")
        if link.mend:
            print(f"{'':8}{link.mend}")
    if note := store.load(store.LAST_CLICK):
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(note["finished"]))
        print(f"\nLast click ({note['button']} in {note['program']}, {when}): {note['message']}")
        if note["fault"]:
            print(f"The details are in {store.folder() / store.LAST_CLICK}.json.")
    return 1 if any(link.mend for link in links) else 0


def _build(arguments: argparse.Namespace) -> int:
    path: Path = arguments.file
    if path.suffix.lower() == ".xlam":
        from xladdin.excel.build import build_addin, require_plain_name

        require_plain_name(path.name)
        content, runs = build_addin(), "the Python that `cgesheet addin install` sets"
    elif path.suffix.lower() == ".oxt":
        from xladdin.calc.build import build_extension

        content, runs = build_extension(), sys.executable
    else:
        raise BadInput(f"{path} must end in .xlam (for Excel) or .oxt (for LibreOffice).")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {path}. Its buttons run {runs}.")
    return 0
