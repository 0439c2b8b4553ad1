import openpyxl
import pytest
from playwright.sync_api import expect

from harness.browser import click, pick
from tests.support.books import rows, write_book
from tests.support.panel import column


def test_the_panel_opens_on_a_book_without_a_model_and_seeks_a_goal(page, show, tmp_path):
    cells = rows(["price", 10], ["volume", 250], ["profit", "=B1*B2-1800"])
    book = write_book(tmp_path / "shop.xlsx", {"S": cells})
    show(book)
    expect(page.get_by_role("heading", name="Goal seek")).to_be_visible()
    pick(page, "Targets", "S!B3")
    page.get_by_label("Target for profit").fill("800")
    pick(page, "Cells to change", "price")
    click(page, "Seek")
    assert column(page, "Cells changed", "To") == pytest.approx({"price": 10.4, "profit": 800})
    assert openpyxl.load_workbook(book)["S"]["B1"].value == 10
    click(page, "Seek and keep")
    assert openpyxl.load_workbook(book)["S"]["B1"].value == pytest.approx(10.4)
    page.get_by_role("link", name="Simulate").click()
    expect(page.get_by_role("heading", name="This workbook has no model")).to_be_visible()


def test_a_damaged_model_of_solvers_does_not_keep_goal_seek_shut(page, show, tmp_path):
    names = {"S!solver_adj": "S!$A$1", "S!solver_opt": "S!#REF!"}
    show(write_book(tmp_path / "b.xlsx", {"S": {"A1": 1, "B1": "=4*A1"}}, names))
    pick(page, "Targets", "S!B1")
    page.keyboard.insert_text("10")
    pick(page, "Cells to change", "S!A1")
    click(page, "Seek")
    assert column(page, "Cells changed", "To")["S!A1"] == pytest.approx(2.5)
    page.get_by_role("link", name="Check").click()
    expect(page.get_by_role("alert")).to_contain_text("#REF!")


def test_a_book_of_circular_references_is_simulated(page, show, tmp_path):
    cells = rows(["spending", 100], ["income", "=B3+B1"], ["consumption", "=50+0.8*B2"])
    show(write_book(tmp_path / "loop.xlsx", {"S": cells}))
    levels = column(page, "All results", "Result")
    assert levels == pytest.approx({"income": 750, "consumption": 650})
