"""Rebuild and Undo in the page, on a file."""

import pytest
from playwright.sync_api import expect

from harness.browser import change, click, go, settle
from harness.libreoffice import recalculate
from pysolver.book.address import Cell
from pysolver.book.edits import Edits
from pysolver.formats.xlsx.host import FileHost
from pysolver.formats.xlsx.reader import read_snapshot
from tests.support.algebra import algebra_book


def retype(book, sheet, row, column, content):
    FileHost(book).apply(Edits({Cell(sheet, row, column): content}))


def test_a_book_of_only_algebra_is_built_solved_and_taken_back(page, show, tmp_path):
    book = algebra_book(tmp_path / "book.xlsx")
    retype(book, "Algebra", 12, 3, "P[I] = W / AA[I]")
    show(book)
    click(page, "Rebuild")
    page.get_by_role("button", name="Algebra!C12").click()
    expect(page.get_by_role("dialog")).to_contain_text("AA[I]")
    page.get_by_role("button", name="Close").click()

    retype(book, "Algebra", 12, 3, "P[I] = W / A[I]")
    unbuilt = book.read_bytes()
    click(page, "Rebuild")
    click_undo(page, "as before Rebuild")
    assert book.read_bytes() == unbuilt
    go(page, "Rebuild")
    click(page, "Rebuild")
    go(page, "Simulate")
    change(page, "Productivity", "100")
    settle(page)
    click(page, "Keep")
    assert pytest.approx(120) in list(read_snapshot(book).sheets["VarSimu"].values.values())

    retype(book, "Algebra", 2, 4, "Edited since")
    book.write_bytes(recalculate([book], tmp_path / "saved")[0].read_bytes())
    click_undo(page, "as before Simulate")
    click_undo(page, "as before Rebuild")
    left = read_snapshot(book)
    assert list(left.sheets) == ["Algebra"] and not left.names
    assert left.value(Cell("Algebra", 2, 4)) == "Edited since"


def click_undo(page, words):
    go(page, "Undo")
    click(page, "Undo")
    expect(page.locator(".report")).to_contain_text(words)


def test_work_at_risk_goes_only_with_a_tick_that_lasts_once(page, show, tmp_path):
    book = algebra_book(tmp_path / "book.xlsx")
    show(book, "rebuild")
    click(page, "Rebuild")
    edited = min(read_snapshot(book).sheets["VarBase"].formulas)
    retype(book, "VarBase", *edited, 5.0)
    click(page, "Rebuild")
    expect(page.locator(".report .bad")).to_contain_text(str(Cell("VarBase", *edited)))
    tick = page.get_by_label("Rebuild anyway")
    tick.check()
    click(page, "Rebuild")
    expect(tick).not_to_be_checked()
    assert edited in read_snapshot(book).sheets["VarBase"].formulas
