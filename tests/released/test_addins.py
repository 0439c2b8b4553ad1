"""An add-in that was installed from a release works with today's package.

`format1` has that release's extension, the VBA that we add to xlwings' own, and the patches that
we make to that.
"""

import json
import sys
import zipfile
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from harness.office import running_office, wait_for
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves
from pysolver.errors import BadInput
from tests.released.format1.launcher import patched
from tests.support import vba
from tests.support.books import write_book
from tests.support.panel_client import PanelClient
from tests.support.seats import ExcelSeat
from tests.xladdin.desk.test_desks import results
from xladdin.excel.build import xlwings_file

RELEASED = Path(__file__).with_name("format1")
ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}


def installed_here(path):
    """An installer writes its own interpreter's path into the extension."""
    with zipfile.ZipFile(RELEASED / "cgesheet.oxt") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name.endswith("settings.json"):
                content = content.replace(b'"python"', json.dumps(sys.executable).encode())
            new.writestr(name, content)
    return path


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    home = tmp_path_factory.mktemp("released")
    extension = installed_here(home / "cgesheet.oxt")
    with running_office(home, screen=(1280, 720), extension=extension) as office:
        yield office


@pytest.fixture
def book(calc, tmp_path):
    yield calc.open(write_book(tmp_path / "root.xlsx", *ROOT))
    calc.close_all()


def test_the_released_extension_solves_and_undoes(calc, book):
    for button, value in (("solve", 2), ("undo_solve", 1)):
        with calc.outcome() as note:
            book.dispatch(button)
        assert note["ok"], note["message"]
        assert book.cell("S!A1").Value == pytest.approx(value)


def test_the_released_extension_opens_the_panel(calc, book):
    with calc.outcome():
        book.dispatch("sweep")
    client = PanelClient(calc.browser_address())
    assert client.view == "sweep" and "result" in client.job("simulate", write=True)
    assert book.cell("S!A1").Value == pytest.approx(2)
    swept = client.job("sweep", over=["S!C1=1:9:3"], of=["S!A1"], write=True)["result"]
    assert not any("missing" in line for line in swept["warnings"])
    assert book.sheet("Sweep").Charts.Count
    book.uno.close(True)
    wait_for(client.has_ended, "the panel to end")


@pytest.mark.parametrize("system", ["windows", "mac"])
def test_the_released_vba_solves_and_undoes(book, system, tmp_path, monkeypatch):
    with zipfile.ZipFile(RELEASED / "vba.zip") as archive:
        ours = {Path(name).stem: archive.read(name).decode() for name in archive.namelist()}
    with ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as template:
        modules = {"xlwings": patched(template.get_module("xlwings")), **ours}
    monkeypatch.setattr(vba, "addin_modules", lambda: modules)
    monkeypatch.setattr(vba, "runnable_modules", vba.runnable_modules.__wrapped__)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    seat = ExcelSeat(book, "Book1", system)
    for button, value in (("solve", 2), ("undo_solve", 1)):
        message = seat.press(button)
        assert seat.ok, message
        assert seat.values("S!A1") == [pytest.approx(value)]
    with seat.reachable():
        desk = seat.desk()
        desk.apply(Edits(sheets=[results(["line"])]))
        assert not desk.warnings and len(seat.charts("Out")) == 1
        with pytest.raises(BadInput, match=r"out of date\. Run  cgesheet addin install"):
            desk.apply(Edits(sheets=[results([], scale=2.0)], moves=Moves()))
    assert seat.values("Out!B2") == [-2]
