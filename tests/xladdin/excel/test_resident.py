"""Waiting for a busy Excel, and letting go of it. `tests/windows` has the same over real COM."""

import weakref
from types import SimpleNamespace

import pytest

from pysolver.errors import BadInput
from xladdin.excel import resident
from xladdin.resident.workplace import Workplace


class ExcelBusyError(Exception):
    pass


class Book:
    name = "Book1"

    def __init__(self, app):
        self.app = app


class Excel:
    pid = 7

    def __init__(self):
        self.rejections, self.is_open, self.given = 0, True, weakref.WeakSet()

    @property
    def books(self):
        if self.rejections:
            self.rejections -= 1
            raise ExcelBusyError
        self.given.add(book := Book(self))
        return [book] if self.is_open else []

    def macro(self, _name):
        return lambda *_: "+"


@pytest.fixture
def excel(monkeypatch):
    excel = Excel()
    monkeypatch.setattr(resident, "xlwings", SimpleNamespace(apps=[excel]))
    monkeypatch.setattr("xladdin.excel.desk.WindowsScreen", lambda app: None)
    monkeypatch.setattr("xladdin.resident.workplace._SECONDS_BETWEEN_LOOKS", 0.01)
    return excel


WORKBOOK = resident.ExcelWorkbook(7, "cgesheet.xlam", "Book1", mac=False)


def done(work):
    workplace = Workplace(WORKBOOK)
    job = workplace.start(work)
    workplace.serve(is_wanted=lambda: False)
    return job


def test_a_busy_excel_is_waited_for_and_the_wait_is_said(excel):
    excel.rejections, lines = 3, []
    assert WORKBOOK.is_open()
    assert WORKBOOK.desk(lines.append).identity() == WORKBOOK.identity
    assert len(lines) == 2 and "Finish the cell" in lines[0]


def test_the_wait_has_a_deadline(excel, monkeypatch):
    monkeypatch.setattr(resident, "PATIENCE_SECONDS", 0.0)
    excel.rejections = 10**6
    with pytest.raises(BadInput, match="Excel is busy"):
        done(lambda _: None).result()


@pytest.mark.parametrize("work", [lambda bench: 1, lambda bench: 1 / 0])
def test_no_object_of_excels_outlives_a_job(excel, work):
    job = done(work)
    assert job.wait(0) and not excel.given


def test_the_panel_ends_with_its_workbook_and_says_so(excel):
    workplace, excel.is_open = Workplace(WORKBOOK), False
    early = workplace.start(lambda _: None)
    workplace.serve()
    for job in (early, workplace.start(lambda _: None)):
        with pytest.raises(BadInput, match="no longer open in Excel"):
            job.result()
