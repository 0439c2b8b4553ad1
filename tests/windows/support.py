"""Run the installed command, and hold a file as other programs do."""

import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import win32file
from pip._vendor.distlib.scripts import ScriptMaker

from tests.support import two_sectors
from tests.support.books import write_book
from tests.support.windows.excel import PATIENCE

ROOT = Path(__file__).parents[2]
SCRIPTS = Path(sys.executable).parent


def run(command, status=0, **options):
    """Output that is not UTF-8 is an error."""
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE, **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, done.stdout + done.stderr
    return done


def cgesheet(*arguments, status=0):
    return run([SCRIPTS / "cgesheet.exe", *arguments], status)


def economy(path, **sheets):
    return write_book(path, two_sectors.sheets(**sheets), two_sectors.NAMES)


def unknowns(book):
    """Those of `economy`, in the stand-in's workbook."""
    cells = {"p[food]": "B8", "p[cloth]": "C8", "Y[food]": "B9", "Y[cloth]": "C9", "w": "B10"}
    return {key: book.range(f"Model!{cell}").Value for key, cell in cells.items()}


def program(path, code):
    """Make an .exe file that runs this Python code."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, f"{path.stem}.py").write_text(f"#!python\n{code}", "utf-8")
        ScriptMaker(folder, str(path.parent)).make(f"{path.stem}.py")
    return path


def held(path, share=win32file.FILE_SHARE_READ):
    """By default as Excel holds a workbook: others may only read it."""
    access = win32file.GENERIC_READ | win32file.GENERIC_WRITE
    return closing(
        win32file.CreateFile(str(path), access, share, None, win32file.OPEN_EXISTING, 0, 0)
    )
