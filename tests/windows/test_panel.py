"""A study button leaves a process behind, which serves the panel until the workbook closes."""

import re
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener, url2pathname

import pytest
import win32api
import win32con
import win32process

from tests.support.two_sectors import equilibrium
from tests.windows.support import cgesheet, program, unknowns
from xladdin.desk.resident_link import link_to_file


class Resident:
    def __init__(self, book, browsed):
        signpost = Path(url2pathname(urlsplit(browsed).path))
        self.address = re.search(r'href="([^"]+)"', signpost.read_text())[1]
        self.link = link_to_file(Path(book.FullName))
        pid = int(re.search(r"pyc-(\d+)-", self.link.address)[1])  # Python names its pipes so
        self.process = win32api.OpenProcess(win32con.PROCESS_ALL_ACCESS, False, pid)

    def exit_code(self):
        code = win32process.GetExitCodeProcess(self.process)
        return None if code == win32con.STILL_ACTIVE else code

    def compilations(self):
        return self.link.ask(ping=True)["compilations"]


@pytest.fixture
def resident(excel, book, tmp_path, monkeypatch):
    browsed = tmp_path / "browsed"
    code = f"import sys, pathlib; pathlib.Path({str(browsed)!r}).write_text(sys.argv[1])"
    monkeypatch.setenv("BROWSER", str(program(tmp_path / "browser.exe", code)))
    assert excel.click("sweep") == ""
    excel.wait_for(lambda: browsed.exists() and browsed.read_text(), "the browser")
    found = Resident(book, browsed.read_text())
    yield found
    if found.exit_code() is None:
        win32api.TerminateProcess(found.process, 1)


def test_the_click_returns_and_solve_goes_through_the_process_until_the_book_closes(
    excel, book, resident
):
    assert resident.exit_code() is None and excel.application.StatusBar is False
    page = excel.during(build_opener(ProxyHandler({})).open, resident.address, timeout=60)
    assert b"cgesheet" in page.read()
    printed = excel.during(cgesheet, "open", book.FullName, "--no-browser").stdout
    assert urlsplit(printed.strip()).netloc == urlsplit(resident.address).netloc

    assert not resident.compilations()
    assert excel.click("solve").startswith("Solved")
    compiled = resident.compilations()
    book.range("Model!B4").Value = 120
    assert excel.click("solve").startswith("Solved")
    assert unknowns(book) == pytest.approx(equilibrium(labour=120), rel=1e-9)
    assert compiled and resident.compilations() == compiled
    assert excel.click("undo_solve").startswith("Undone")
    assert unknowns(book) == pytest.approx(equilibrium(), rel=1e-9)

    book.Close()
    excel.wait_for(lambda: resident.exit_code() is not None, "the process to end")
    assert resident.exit_code() == 0


def test_the_process_outlasts_a_busy_excel_but_not_one_that_quits(excel, book, resident):
    excel.reject(12)  # several looks at whether the workbook is open
    excel.wait_for(lambda: excel.rejected == 12 or resident.exit_code() is not None, "its looks")
    assert excel.click("solve").startswith("Solved")
    assert resident.compilations()
    excel.quit()
    excel.wait_for(lambda: resident.exit_code() is not None, "the process to end")
    assert resident.exit_code() == 0
