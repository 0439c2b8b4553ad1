import openpyxl
import pytest
from playwright.sync_api import expect

import pysolver
from harness.browser import change, click, go, pick
from pysolver.book.address import Area
from tests.support import two_sectors
from tests.support.books import rows, write_book
from tests.support.panel import column, drawn
from tests.support.two_sectors import equilibrium
from xladdin.resident.bench import Bench


def sheets_of(book):
    return openpyxl.load_workbook(book).sheetnames


def test_scenarios_are_compared_and_one_is_loaded(page, show, tmp_path):
    scenarios = [["Key", "Labour", "Capital", "Neither"], ["LS", 100], ["KS", None, "*2"]]
    sheets = two_sectors.sheets(Scenarios=scenarios)
    book = write_book(tmp_path / "b.xlsx", sheets, two_sectors.NAMES)
    show(book, "run_scenarios")
    page.get_by_label("Neither").uncheck()
    click(page, "Compare")
    assert column(page, "Levels", "Capital") == pytest.approx(equilibrium(capital=220))
    assert drawn(page, "w")[0]["x"] == pytest.approx([-10, 100])
    assert "CompaRes" not in sheets_of(book)
    click(page, "Compare and write the sheet")
    assert "CompaRes" in sheets_of(book)

    go(page, "Load")
    page.get_by_label("Scenario", exact=True).select_option(label="Capital")
    click(page, "Load into the workbook")
    assert pysolver.check(book).holds
    assert pysolver.solve(book, dry_run=True).values == pytest.approx(equilibrium(capital=220))


def test_a_sweep_of_one_input_and_of_two(page, show, strangers):
    before = strangers.read_bytes()
    show(strangers, "sweep")
    pick(page, "Inputs to sweep", "LS")
    page.get_by_label("Points, for LS").fill("3")
    click(page, "Run")
    wages = [equilibrium(labour)["w"] for labour in (81, 90, 99)]
    assert drawn(page, "w")[0]["y"] == pytest.approx(wages)
    assert drawn(page, "w")[0]["x"] == [-10, 0, 10]
    assert strangers.read_bytes() == before

    pick(page, "Inputs to sweep", "KS")
    page.get_by_label("Unit for KS").select_option("list")
    page.get_by_label("Values of KS").fill("; ".join(map(str, range(100, 200, 10))))
    pick(page, "Results", "w")
    page.get_by_text("More options").click()
    page.get_by_label("Sheet to write").fill("Grid")
    click(page, "Run and write the sheet")
    expect(page.locator(".heatmaplayer image")).to_be_visible()
    assert drawn(page, "w")[0]["z"][-1][0] == pytest.approx(equilibrium(81, 190)["w"])
    assert "Grid" in sheets_of(strangers)


def test_stop_ends_a_study_and_nothing_is_written(page, show, strangers):
    before = strangers.read_bytes()
    show(strangers, "sweep")
    pick(page, "Inputs to sweep", "LS")
    page.get_by_label("Points, for LS").fill("100000")
    page.get_by_role("button", name="Run and write the sheet").click()
    expect(page.locator(".progress")).to_contain_text("of 100,000")
    assert 0 < float(page.get_by_role("progressbar").get_attribute("value")) < 1
    click(page, "Stop")
    expect(page.get_by_role("alert")).to_have_text("Stopped. Nothing was written.")
    assert strangers.read_bytes() == before


def test_sensitivity_takes_its_distributions_and_options(page, show, strangers):
    vary = ["LS*=uniform(0.8,1.2)", "KS*=normal(1,0.1)"]
    options = {"draws": 16, "seed": 7, "interval": 0.5, "workers": 1, "dry_run": True}
    wanted = pysolver.sensitivity(strangers, vary=vary, **options).table()
    show(strangers, "sensitivity")
    pick(page, "Uncertain inputs", "LS")
    pick(page, "Uncertain inputs", "KS")
    page.get_by_label("Distribution of KS").select_option("normal")
    page.get_by_text("More options").click()
    for label, text in {"Draws": "16", "Seed": "7", "Interval": "0,5", "Processes": "1"}.items():
        page.get_by_label(label, exact=True).fill(text)
    click(page, "Run and write the sheet")
    assert column(page, "Levels", "Upper") == pytest.approx(wanted["upper"].to_dict())
    assert "Sensitivity" in sheets_of(strangers)


def test_a_decomposition_and_elasticities(page, show, strangers):
    wanted = pysolver.decompose(strangers, changes=["LS*=1.1", "KS*=0.8"], dry_run=True).table()
    show(strangers, "decompose")
    change(page, "LS", "10")
    change(page, "KS", "-20")
    click(page, "Run")
    assert column(page, "Parts", wanted.columns[1]) == pytest.approx(wanted.iloc[:, 1].to_dict())

    go(page, "Elasticities")
    click(page, "Run")
    expect(page.get_by_role("alert")).to_have_text('Fill in "Inputs" first.')
    pick(page, "Inputs", "LS")
    click(page, "Run")
    found = column(page, "Elasticities", "LS")
    assert (found["w"], found["Y[food]"]) == pytest.approx((-1, two_sectors.ALPHA["food"]))
    assert sheets_of(strangers) == ["Model"]


@pytest.mark.parametrize(
    ("view", "row", "column", "symbol", "key"),
    [("elasticities", 2, 3, "alpha", "alpha[cloth]"), ("swap", 9, 2, "Y", "Y[food]")],
)
def test_a_form_starts_from_the_selected_cell(
    page, show, strangers, monkeypatch, view, row, column, symbol, key
):
    monkeypatch.setattr(Bench, "selection", lambda _: [Area("Model", row, column, row, column)])
    show(strangers, view)
    expect(page.get_by_label(f"Element of {symbol}")).to_have_value(key)


def test_an_elasticity_of_a_negative_result_is_not_drawn_as_a_rise(page, show, tmp_path):
    model = rows(["up", 1], ["down", 1], ["a", 2], ["e1", "=B1-B3^2"], ["e2", "=B2+B3"])
    names = {"Variables": "S!$B$1:$B$2", "Residuals": "S!$B$4:$B$5"}
    show(write_book(tmp_path / "b.xlsx", {"S": model}, names), "elasticities")
    pick(page, "Inputs", "a")
    click(page, "Run")
    assert drawn(page, "Responses")[0]["x"] == pytest.approx([2])
    expect(page.locator(".state.wary")).to_contain_text("below 0, such as down")
