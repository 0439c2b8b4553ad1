"""The panel on a workbook that is open in a real Calc, started by its buttons or the command."""

import json
from pathlib import Path

import pytest

from harness.office import cgesheet, running_office, wait_for
from tests.support.books import write_book
from tests.support.panel_client import PanelClient
from xladdin.desk.resident_link import Link

ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}


@pytest.fixture(scope="module")
def screen(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("screen"), screen=(1280, 720)) as office:
        yield office


@pytest.fixture
def calc(screen, monkeypatch):
    yield screen
    screen.close_all()
    wait_for(lambda: not records(screen), "the panels to end")


def records(calc):
    return list(Path(calc.environment["XDG_CACHE_HOME"]).glob("cgesheet/panel-*.json"))


def panel_of(calc, book, label):
    with calc.outcome() as note:
        book.click(label)
    assert note["ok"], note["message"]
    return PanelClient(calc.browser_address())


def test_solve_uses_the_panels_model_and_the_panel_ends_with_the_workbook(calc, tmp_path):
    book = calc.open(write_book(tmp_path / "book.xlsx", *ROOT))
    client = panel_of(calc, book, "Sweep")
    assert client.view == "sweep" and client.post("hello")["program"] == "Calc"
    (record,) = records(calc)
    link = Link(**json.loads(record.read_text()))
    assert link.ask(ping=True) == {"compilations": []}

    for square, root in ((9, 3), (81, 9)):
        book.cell("S!C1").Value = square
        with calc.outcome() as note:
            book.click("Solve")
        assert note["ok"] and book.cell("S!A1").Value == pytest.approx(root)
        assert len(link.ask(ping=True)["compilations"]) == 1
    with calc.outcome() as note:
        book.click("Undo solve")
    assert "before Solve" in note["message"] and book.cell("S!A1").Value == pytest.approx(3)

    again = panel_of(calc, book, "Panel")
    assert (again.port, again.view) == (client.port, "")
    book.uno.close(True)
    wait_for(client.has_ended, "the panel to end")


def test_open_finds_the_workbook_that_calc_has_with_its_unsaved_edits(calc, tmp_path):
    path = write_book(tmp_path / "Ann's R&D-é.xlsx", *ROOT)
    book = calc.open(path, as_copy=False)
    other = calc.open(write_book(tmp_path / "other.xlsx", *ROOT), as_copy=False)
    other.focus()
    book.cell("S!C1").Value, saved = 49, path.read_bytes()

    done = cgesheet(calc.environment, "open", path, "--no-browser")

    assert done.returncode == 0, done.stderr
    client = PanelClient(done.stdout.splitlines()[0])
    assert client.post("hello")["title"] == path.name
    assert "result" in client.job("simulate", write=True)
    assert book.cell("S!A1").Value == pytest.approx(7) and other.cell("S!A1").Value == 1
    assert path.read_bytes() == saved
    assert cgesheet(calc.environment, "open", path, "--no-browser").stdout == done.stdout
