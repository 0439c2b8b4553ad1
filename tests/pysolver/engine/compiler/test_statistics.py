"""Statistical and financial functions against LibreOffice, and the rules of SUBTOTAL."""

import math

import openpyxl
import pytest
import xlsxwriter

from harness import libreoffice
from pysolver.book.snapshot import ErrorValue
from pysolver.engine.calculator import Calculator
from pysolver.formats.xlsx.reader import read_snapshot
from tests.support.evaluation import values
from tests.support.functions import CELLS, SMOOTH

OTHERS = """RANK(A2,A1:B3) RANK.EQ(A2,A1:C3,1) FACT(5.5) COMBIN(30,12) NPER(0,-2,9) STDEV(A1)
VARP(C1:C3) MEDIAN(C1:C3) CORREL(A1:A3,A1:A2) SLOPE(A1:A3,{1;1;1}) NORMSINV(1) IRR(A1:A3)
NORMDIST(1,0,0,TRUE) SMALL(A1:A3,4) GEOMEAN(B1:B3) IRR({-100,230,-132},0.05)
IRR({-100,230,-132},0.25) IRR({-100,60,70,-1}) RATE(360,-600,100000) IPMT(0.1,1,5,100,0,1)
SUBTOTAL(2,A1:E3) SUBTOTAL(3,A1:E3) SUBTOTAL(12,A1:A3) SUBTOTAL(9,T!A:A) SUBTOTAL(109,T!A:A)
SUBTOTAL(1,T!A2:A9) SUBTOTAL(104,T!A2:A9) SUBTOTAL(9,U!A2:A4)""".split()  # noqa: SIM905


def test_values_agree_with_libreoffice(tmp_path):
    formulas = [*SMOOTH, *OTHERS]
    with xlsxwriter.Workbook(tmp_path / "b.xlsx", {"use_future_functions": True}) as book:
        sheet, hidden, filtered = map(book.add_worksheet, "STU")
        for address, content in CELLS.items():
            sheet.write(address, content)
        sheet.write_column("H1", ["=" + formula for formula in formulas])
        hidden.write_column("A1", ["Sales", 1, 20, "=2*SUBTOTAL(9,A2:A3)", 4, "=SUM(A2:A3)"])
        hidden.set_row(2, options={"hidden": True})
        filtered.write_column("A1", ["Sales", 1, 20, 4])
        filtered.autofilter("A1:A4")
        filtered.filter_column("A", "x < 10")
        filtered.set_row(2, options={"hidden": True})
    (judged,) = libreoffice.recalculate([tmp_path / "b.xlsx"], tmp_path / "judged")
    theirs = [cell.value for cell in openpyxl.load_workbook(judged, data_only=True)["S"]["H"]]
    ours = values(Calculator(read_snapshot(tmp_path / "b.xlsx")), "H:H")

    def by_formula(found):
        """The two programs name some errors differently, so all count as infinite."""
        plain = [math.inf if isinstance(each, str | ErrorValue) else each for each in found]
        return dict(zip(formulas, plain, strict=True))

    assert by_formula(ours) == pytest.approx(by_formula(theirs), rel=1e-9, abs=1e-9)
    assert math.inf not in [by_formula(ours)[formula] for formula in SMOOTH]
