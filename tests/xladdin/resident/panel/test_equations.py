"""The views Explain and Equations, in Chromium."""

from playwright.sync_api import expect

from harness.browser import click, settle
from tests.support.books import rows, write_book
from tests.support.panel import downloaded


def explain(page, key):
    page.get_by_label("Key or address").fill(key)
    click(page, "Explain")


def test_a_workbook_with_no_model_is_walked_through_by_its_keys(show, page, tmp_path):
    hostile = "an <img src=x onerror=alert(1)>"
    sheet = rows([hostile, 3], ["half", "=B1/2"], ["y", "=IF(B2>1,B2^2,0)"])
    show(write_book(tmp_path / "plain.xlsx", {"S": sheet}), "explain")
    explain(page, "y")
    expect(page.get_by_role("region", name="Branches")).to_contain_text("1.5 > 1")
    page.locator("math").first.get_by_role("button", name="Explain S!B2").press("Enter")
    expect(page.locator("mfrac")).to_have_text(hostile + "2")
    page.get_by_role("group", name="The way here").get_by_role("button", name="y").click()
    expect(page.locator(".subject h2")).to_have_text("y")
    explain(page, "hlaf")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean half")


def test_the_equations_are_filtered_downloaded_and_explained(show, page, shipped):
    show(shipped("government"), "equations")
    settle(page)
    source = downloaded(page, page.get_by_role("button", name="Download as LaTeX"))
    assert source.endswith(b"\\end{document}\n")
    page.get_by_label("Filter").fill("COST[")
    expect(page.locator(".statement:visible")).to_have_count(1)
    page.get_by_role("button", name="COST[").click()
    expect(page.locator(".subject")).to_contain_text("COST")
    expect(page.locator(".subject")).to_contain_text("hold")


def test_ces_opens_to_its_parametric_form(show, page, shipped):
    show(shipped("cgemini"), "explain")
    explain(page, "EK[RAWMAT]")
    stated = page.locator(".statement")
    powers = stated.locator("msup, msubsup").count()
    stated.get_by_role("button", name="Write out CES").click()
    expect(stated.locator("math")).not_to_contain_text("CES")
    assert stated.locator("msup, msubsup").count() == powers + 3
    stated.get_by_role("button", name="Abbreviate again").click()
    expect(stated.locator("math")).to_contain_text("CES")
