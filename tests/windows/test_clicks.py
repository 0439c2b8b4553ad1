"""From the ribbon's VBA through cmd.exe, xlwings and COM, and back to the cells."""

import pytest

from pysolver.formats.xlsx.host import FileHost
from pysolver.model.model import Model
from tests.support.books import rows, write_book
from tests.support.two_sectors import equilibrium
from tests.windows.support import ROOT, unknowns


def test_check_solve_and_undo(excel, book):
    start = unknowns(book)
    assert "do not hold" in excel.click("check")
    assert book.Selection.Row in (14, 15, 16)
    assert excel.click("solve").startswith("Solved 5 equations")
    assert unknowns(book) == pytest.approx(equilibrium(), rel=1e-9)
    assert excel.click("undo_solve").startswith("Undone: 5 cells")
    assert unknowns(book) == start
    assert "cmd.exe" in excel.shell.commands[0]
    assert excel.application.StatusBar is False and excel.application.ScreenUpdating


def test_cgemini_is_solved_as_published_and_reset(excel):
    path = ROOT / "workbook/CGEMini.xlsx"
    book = excel.open(path)
    model = Model(FileHost(path).snapshot())
    (investment,) = (book.range(str(model.cell(node))) for node in model.find("GINV"))
    prices = [book.range(str(model.cell(node))) for node in model.find("PWM")]
    benchmark, links = investment.Value, [price.Formula for price in prices]
    for price in prices:
        price.Formula += "*1.02"
    assert excel.click("solve").startswith("Solved 307 equations")
    assert investment.Value == pytest.approx(4396.58934395, rel=1e-9)
    excel.click("reset")
    assert investment.Value == pytest.approx(benchmark, rel=1e-12)
    assert [price.Formula for price in prices] == links


def test_letters_outside_the_code_page_reach_the_message(excel, folder):
    names = {"Variables": "Győr!$B$1", "Residuals": "Győr!$B$2"}
    cells = rows(["ár", 1], ["tőke_přebytek", "=B1-2"])
    excel.open(write_book(folder / "b.xlsx", {"Győr": cells}, names))
    message = excel.click("check")
    assert "tőke_přebytek" in message and "Győr" in message


def test_a_link_to_another_open_workbook_keeps_its_value(excel, book):
    book.range("Model!B4").Value = 120
    book.cells.sheets["Model"].formulas[4, 2] = "[Other.xlsx]Data!$A$1"
    assert excel.click("solve").startswith("Solved")
    assert unknowns(book) == pytest.approx(equilibrium(labour=120), rel=1e-9)


def test_a_click_outlasts_a_busy_moment(excel, book):
    excel.reject(200, after="Pause")
    assert excel.click("solve").startswith("Solved")
    assert excel.rejected == 200
    assert unknowns(book) == pytest.approx(equilibrium(), rel=1e-9)


def test_an_excel_that_stays_busy_is_given_up_on_in_words(excel, book):
    start = unknowns(book)
    excel.reject(after="Names")
    assert "Excel is busy" in excel.click("solve")
    assert unknowns(book) == start


def test_a_choice_is_made_in_a_real_dialog(excel, book):
    book.range("Model!B7").Select()
    assert "Variables already covers" in excel.click("mark_variables", "Add the selection")
    assert book.Names("Variables_2").RefersTo == "=Model!$B$7"
    assert book.Names("Variables").RefersTo == "=Model!$B$8:$C$10"
