"""Links to another workbook, as a file and as a running Excel spell them."""

import pytest

import pysolver
from pysolver.book.address import Area
from pysolver.book.snapshot import ExcelTable
from tests.support.books import MemoryHost, snapshot

NAMES = {"Variables": "S!$A$1", "Residuals": "S!$B$1", "Rate": "Data!$A$1"}


def solved(link):
    """The link last gave 49. This book's own Data!A1, Rate and Rates[Now] are 4."""
    cells = {"A1": 1, "B1": "=A1^2-C1", "C1": f"={link}"}
    book = snapshot({"S": cells, "Data": {"A1": 4}, "Two.Parts": {"A1": 4}, "Own.xlsx": {}}, NAMES)
    book.tables.append(ExcelTable("Rates", Area("Data", 1, 1, 1, 1), ("Now",), header_rows=0))
    book.sheets["S"].values[1, 3] = 49.0
    host = MemoryHost(book)
    assert pysolver.solve(host).converged
    return host.value("S!A1")


@pytest.mark.parametrize(
    "link",
    [
        "[1]Data!$A$1",
        "[1]!Rate",
        "[Other.xlsx]Data!$A$1",
        "[Book2]Data!A1",
        "[Q1_2024.xlsx]Data!Rate",
        "SUM([Győr.xlsx]Data!$A:$A)",
        "'[Other book.xlsx]Data'!$A$1",
        r"'C:\Data\[Other.xlsx]Data'!$A$1",
        "Other.xlsx!Rate",
        "Other.XLS!Unknown_here",
        "'Other book.xlsm'!Rate",
        r"'C:\Data\Other.xlsb'!Rate",
        "SUM(Other.xlsx!Rates[Now])",
    ],
)
def test_a_link_gives_the_value_that_its_cell_shows(link):
    assert solved(link) == pytest.approx(7)


@pytest.mark.parametrize(
    "own", ["Data!Rate", "Two.Parts!A1", "Two.Parts!Rate", "Own.xlsx!Rate", "SUM(Rates[Now])"]
)
def test_the_books_own_cells_are_not_taken_for_links(own):
    assert solved(own) == pytest.approx(2)
