"""What all verbs share when they talk to a person or a program."""

from __future__ import annotations

import argparse
import io
import json
import math
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from pysolver.common.progress import Progress, quiet
from pysolver.common.wording import format_table as format_table

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = Any

DECIMAL_MARKS: dict[str, Literal[".", ","]] = {"point": ".", "comma": ",", ".": ".", ",": ","}
_SILENT_SECONDS = 0.5


def add_reading_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--sheet", help="the sheet that holds the table")
    add(
        "--select",
        metavar="WHICH",
        help="one of several tables: its number, its range, or words of its title such as CZ,2010",
    )
    add("--encoding", help="of a CSV file that does not say, such as cp1250 or iso-8859-2")
    add("--decimal", choices=DECIMAL_MARKS, metavar="point|comma", help="the decimal mark")


def set_output_encoding() -> None:
    """A user's labels may have letters that the code page lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a console all of Unicode, but a file or a pipe only its old code page.
            widen = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if widen else None, errors="backslashreplace")


@contextmanager
def progress_line() -> Iterator[Progress]:
    """One line on standard error that rewrites itself; only for long work on a terminal."""
    if not sys.stderr.isatty():
        yield quiet
        return
    started = time.monotonic()
    width = shutil.get_terminal_size().columns - 1
    shown = False

    def show(line: str) -> None:
        nonlocal shown
        if time.monotonic() - started > _SILENT_SECONDS:
            shown = True
            print("\r" + line[:width].ljust(width), end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)


def report(text: str, arguments: argparse.Namespace) -> None:
    """Words for a person. With `--json` they leave standard output to the object."""
    print(text, file=sys.stderr if getattr(arguments, "json", False) else sys.stdout)


def print_json(document: object) -> None:
    """Strict JSON: a number that is not finite becomes null."""
    print(json.dumps(_finite(document), allow_nan=False))


def _finite(item: object) -> object:
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_finite(value) for value in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item
