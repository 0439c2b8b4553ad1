"""`cgesheet addin`: install, remove, test or build the Excel add-in or the Calc extension."""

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
        ("selftest", _selftest, "work the buttons on a scratch workbook; exit 1 if a step fails"),
    ):
        verb = verbs.add_parser(name, help=purpose, description=purpose)
        verb.add_argument("--libreoffice", action="store_true", help="Calc instead of Excel")
        verb.set_defaults(handler=handler)
    build = verbs.add_parser("build", help="write the add-in to a file, without installing it")
    build.add_argument("file", type=Path, metavar="FILE", help="FILE.xlam or FILE.oxt")
    build.set_defaults(handler=_build)


def _module(arguments: argparse.Namespace, name: str = "install") -> ModuleType:
    return import_module(f"xladdin.{'calc' if arguments.libreoffice else 'excel'}.{name}")


def _install(arguments: argparse.Namespace) -> int:
    print(_module(arguments).install())
    return 0


def _remove(arguments: argparse.Namespace) -> int:
    print(_module(arguments).remove())
    return 0


def _status(arguments: argparse.Namespace) -> int:
    from xladdin.desk import store

    links = _module(arguments).status()
    for link in links:
        _report("BROKEN" if link.mend else "ok", link.name, link.found, link.mend)
    if note := store.load(store.LAST_CLICK):
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(note["finished"]))
        print(f"\nLast click ({note['button']} in {note['program']}, {when}): {note['message']}")
        if note["fault"]:
            print(f"The details are in {store.folder() / store.LAST_CLICK}.json.")
    return 1 if any(link.mend for link in links) else 0


def _selftest(arguments: argparse.Namespace) -> int:
    import platform
    from importlib.metadata import version

    from xladdin.desk import selftest

    print(", ".join(f"{name} {version(name)}" for name in ("cgesheet", "numpy", "scipy")))
    print(f"Python {platform.python_version()} on {platform.platform()}\n", flush=True)
    links = _module(arguments).status()
    for link in links:
        _report("FAILED" if link.mend else "ok", link.name, link.found, link.mend)
    passed = not any(link.mend for link in links)
    if passed:
        for step in selftest.run(_module(arguments, "selftest").open_scratch):
            _report("ok" if step.ok else "FAILED", step.name, step.found)
            passed = passed and step.ok
    print(
        "\nThe selftest passed."
        if passed
        else "\nThe selftest FAILED, and went no further. If you cannot mend it, send us this "
        "report. It holds nothing from your workbooks."
    )
    return 0 if passed else 1


def _report(verdict: str, name: str, found: str, mend: str | None = None) -> None:
    lines = f"{name}: {found}\n{mend or ''}".splitlines()
    print(f"{verdict:8}" + f"\n{'':8}".join(filter(None, lines)), flush=True)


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
