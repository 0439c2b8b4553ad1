"""These tests need Windows' CPython. `.ci/windows` runs them under Wine."""

import faulthandler
import os
import sys

import pytest
import win32gui

from tests.support.windows import com
from tests.support.windows.excel import PATIENCE, Excel
from tests.windows.support import economy

# Otherwise a child process starts Wine's desktop, which keeps the child's pipes open for ever.
win32gui.GetDesktopWindow()


@pytest.fixture(autouse=True)
def watchdog(capfd):
    """A test that hangs inside Windows ends the run, and shows where it stood."""
    with capfd.disabled():
        terminal = os.dup(sys.__stderr__.fileno())
    faulthandler.dump_traceback_later(PATIENCE + 60, exit=True, file=terminal)
    yield
    faulthandler.cancel_dump_traceback_later()
    os.close(terminal)


@pytest.fixture(autouse=True)
def profile(tmp_path, monkeypatch):
    """A user's own folders, with the characters that trouble cmd.exe."""
    home = tmp_path / "Zoë O'Neil & Co"
    places = {"USERPROFILE": "", "APPDATA": "AppData/Roaming", "LOCALAPPDATA": "AppData/Local"}
    for variable, place in places.items():
        (home / place).mkdir(parents=True, exist_ok=True)
        monkeypatch.setenv(variable, str(home / place))
    return home


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder. Code page 1252 has neither ő nor ř."""
    path = tmp_path / "Győr & Přerov"
    path.mkdir()
    monkeypatch.chdir(path)
    return path


@pytest.fixture
def excel():
    program = Excel()
    yield program
    program.quit()
    faults, com.faults[:] = list(com.faults), []
    assert not faults, faults[0]


@pytest.fixture
def book(excel, folder):
    """Open in the stand-in, under a name that must never reach a shell."""
    return excel.open(economy(folder / "Győr & O'Neil %PATH%.xlsx"))
