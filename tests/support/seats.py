"""A user in front of a live workbook, in Calc or in the stand-in for Excel."""

import re
import zipfile
from contextlib import nullcontext

import pytest

from harness.office import CalcCalls, Person
from pysolver.book.address import Area
from pysolver.formats.xlsx.host import FileHost
from tests.support.excel import Excel
from tests.support.vba import ComError
from xladdin.actions.click import click
from xladdin.calc.desk import CalcDesk
from xladdin.calc.extension.office import used_range
from xladdin.desk import store
from xladdin.desk.live import Refused
from xladdin.resident.workplace import Workplace

mac_too = pytest.mark.parametrize("program", ["calc", "windows", "mac"])
"""For tests of what differs on the Mac: reading values, refused writes and questions."""


class OpenWorkbook:
    title, program, path = "Book1", "the program", None

    def __init__(self, seat):
        self.desk = lambda progress: seat.desk()
        self.identity = seat.desk().identity()

    def is_open(self):
        return True

    def release(self):
        pass


class Seat:
    def __init__(self, document):
        self.document = document
        self.person = Person()
        self.calls = []

    def press(self, button, *answers):
        """Returns the closing message; `ok` then says whether it was good news."""
        self.person.answers = list(answers)
        self.calls.clear()
        self._press(button)
        note = store.load(store.LAST_CLICK)
        assert note["fault"] is None, note["fault"]
        assert not self.person.answers, f"{note['message']} Not asked for: {self.person.answers}"
        self.ok = note["ok"]
        return note["message"]

    def job(self, work):
        """What the panel does for a request. Returns the result, or raises."""
        self.workplace = Workplace(OpenWorkbook(self))
        job = self.workplace.start(work)
        self.workplace.start(lambda _: self.workplace.close())
        with self.reachable():
            self.workplace.serve()
        return job.result()

    def reachable(self):
        return nullcontext()

    def verb(self, name, **options):
        return self.job(lambda bench: getattr(bench.session, name)(**options))

    def values(self, area):
        return [value for row in self.document.range(area).getDataArray() for value in row]

    def contents(self):
        return {sheet.Name: used_range(sheet).FormulaArray for sheet in self.document.uno.Sheets}

    def contents_shown(self, sheet):
        return used_range(self.document.sheet(sheet)).DataArray

    def assert_shows(self, path, sheet):
        """This sheet is in front, with the values that it has in the file, and all its charts."""
        found = {
            (row, column): value
            for row, values in enumerate(self.contents_shown(sheet), 1)
            for column, value in enumerate(values, 1)
            if value != ""
        }
        saved = FileHost(path).snapshot().sheets[sheet].values
        assert found == {
            place: pytest.approx(value, rel=1e-8, abs=1e-8) if isinstance(value, float) else value
            for place, value in saved.items()
            if value != ""
        }
        with zipfile.ZipFile(path) as parts:
            charts = [parts.read(n) for n in parts.namelist() if re.match("xl/charts/[^/]*$", n)]
        assert len(self.charts(sheet)) == sum(f"{sheet}!".encode() in chart for chart in charts)
        assert self.document.view.ActiveSheet.Name == sheet


class CalcSeat(Seat):
    _before_write = None

    def desk(self):
        extension = CalcCalls(self.document, self.person)

        def call(part, method, *arguments):
            self.calls.append(method)
            if method.startswith("write") and self._before_write:
                self._before_write(Area(*arguments[0]))
            return extension(part, method, *arguments)

        return CalcDesk(call)

    def _press(self, button):
        click(button, self.desk())

    def refuse_writes_to(self, area):
        def refuse(target):
            if str(target) == area:
                raise Refused("Calc reports: no")

        self._before_write = refuse

    def charts(self, sheet):
        return list(self.document.sheet(sheet).Charts)


class ExcelSeat(Seat):
    def __init__(self, document, name, system):
        super().__init__(document)
        self.excel = Excel(self.person, mac=system == "mac")
        self.book = self.excel.application.open(document, name)
        self.calls = self.excel.calls

    def desk(self):
        return self.excel.desk()

    def reachable(self):
        return self.excel.as_engine()

    def _press(self, button):
        self.excel.press(button)

    def refuse_writes_to(self, area):
        def refuse(target):
            if str(target) == area:
                raise ComError("Application-defined or object-defined error")

        self.excel.before_write = refuse

    def charts(self, sheet):
        return [each.Chart for each in self.book.Worksheets(sheet).ChartObjects]
