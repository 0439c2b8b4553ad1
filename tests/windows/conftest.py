"""These tests need Windows' CPython. `.ci/windows` runs them under Wine."""

import pytest
import win32gui

from harness.windows import com
from harness.windows.excel import Excel

# Otherwise a child process starts Wine's desktop, which keeps the child's pipes open for ever.
win32gui.GetDesktopWindow()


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
