"""Optimal policy, and Solver's models, in the page."""

import openpyxl
import pytest
from playwright.sync_api import expect

from harness.browser import click, pick
from tests.support.books import rows, write_book
from tests.support.panel import column
from tests.support.solver import posed, stored


def test_the_tax_that_raises_most_under_a_condition(page, show, tmp_path):
    cells = rows(["tax", 1], ["sales", 1], ["market", "=B2-(10-2*B1)"], ["revenue", "=B1*B2"])
    names = {"Variables": "S!$B$2", "Residuals": "S!$B$3"}
    book = write_book(tmp_path / "tax.xlsx", {"S": cells}, names)
    show(book)
    page.get_by_role("link", name="Optimise").click()
    pick(page, "Objective", "revenue")
    pick(page, "Inputs to choose", "tax")
    page.get_by_label("Lowest, for tax").fill("0")
    click(page, "Optimise")
    assert column(page, "Inputs changed", "To") == pytest.approx({"tax": 2.5})
    assert openpyxl.load_workbook(book)["S"]["B1"].value == 1

    pick(page, "Conditions", "sales")
    page.get_by_label("Condition on sales").select_option("at least")
    page.get_by_label("Limit for sales").fill("-25")
    page.get_by_label("Unit for sales").select_option("% change")
    click(page, "Optimise and keep")
    assert column(page, "Binding constraints", "Shadow price") == pytest.approx({"S!B2": -1})
    assert openpyxl.load_workbook(book)["S"]["B1"].value == pytest.approx(2)


def test_solvers_model_is_simulated(page, show, tmp_path):
    cells, names = posed("max", "5*A1+4*A2", [0, 0], "6*A1+4*A2 <= 24", "A1+2*A2 <= 6", neg=1)
    names |= stored("$A$1", ("$A$1", "<=", 7), sheet="T", opt="$B$1", typ=1)
    show(write_book(tmp_path / "plan.xlsx", {"S": cells, "T": {"B1": "=2*A1"}}, names))
    prices = column(page, "Binding constraints", "Shadow price")
    assert prices == pytest.approx({"S!Y1": 0.75, "S!Y2": 0.5})
    page.get_by_text("More options").first.click()
    page.get_by_label("Solver's sheet").fill("T")
    expect(page.get_by_text("to 14, with 1 variable")).to_be_visible()
