"""The study commands as a person and a program see them."""

import json

import openpyxl
import pytest

from tests.support import growth, two_sectors
from tests.support.books import write_book
from tests.support.two_sectors import equilibrium
from xladdin.cli.main import main


@pytest.fixture
def book(tmp_path):
    sheets = two_sectors.sheets(
        Scenarios=[["Key", "more", "bad"], ["LS", "*1.25", "x"], ["KS", 220]]
    )
    return write_book(tmp_path / "book.xlsx", sheets, two_sectors.NAMES)


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.setenv("CGESHEET_DEBUG", "1")

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments else out + err

    return run


def sheets_of(path):
    return openpyxl.load_workbook(path).sheetnames[2:]


def test_run_reports_each_scenario_as_solve_does(run, book):
    status, report = run("run", book, "--json", "--show", "income")
    more, bad = report["scenarios"].values()
    assert status == 1 and sheets_of(book) == ["CompaRes"]
    assert more["values"] == pytest.approx(equilibrium(112.5, 220) | {"income": 400})
    assert (bad["converged"], bad["max_residual"], bad["stop"]) == (False, None, "not tried")
    solved = run("solve", book, "--scenario", "more", "--dry-run", "--json")[1]
    assert solved.keys() <= more.keys()
    status, text = run("run", book, "--scenario", "more")
    assert status == 0 and "+60.000%" in text
    assert run("run", book, "--scenario", "bad")[0] == 2


def test_a_dynamic_run_has_its_periods(run, tmp_path):
    path = write_book(tmp_path / "growth.xlsx", growth.sheets(), growth.NAMES)
    status, report = run("run", path, "--json")
    periods = report["scenarios"]["Baseline"]["periods"]
    assert status == 0 and list(periods) == growth.YEARS
    assert periods["2025"]["values"]["Y"] == pytest.approx(growth.output(5))
    assert f"{growth.output(5):.6g}" in run("run", path)[1]


def test_elasticities_are_saved_only_when_asked(run, book):
    command = "elasticities", book, "--of", "w", "Y", "--to", "LS"
    before = book.read_bytes()
    table = run(*command, "--json")[1]["elasticities"]
    assert {key: row["LS"] for key, row in table.items()} == pytest.approx(
        {"w": -1, "Y[food]": 0.6, "Y[cloth]": 0.3}
    )
    assert book.read_bytes() == before
    assert run(*command, "--save")[0] == 0 and sheets_of(book) == ["Elasticities"]
    assert run(*command, "--exchange", "w=KS")[0] == 2


def test_decompose_sensitivity_and_sweep_print_and_save(run, book, tmp_path):
    split = run("decompose", book, "--scenario", "more", "--json")[1]["decomposition"]["w"]
    assert [split["start"], split["end"], sum(split["parts"].values())] == pytest.approx(
        [1, 1.6, 0.6]
    )
    options = "--vary", "KS=55:165", "--draws", 32, "--workers", 1, "--json"
    spread = run("sensitivity", book, *options)[1]
    assert spread["results"]["w"]["level"]["mean"] == pytest.approx(1, abs=0.01)
    out = tmp_path / "out.xlsx"
    status, text = run(
        "sweep", book, "--over", "LS=45,180", "--of", "w", "--sheet", "Mine", "-o", out
    )
    assert status == 0 and ["180", "0.5"] in [line.split() for line in text.splitlines()]
    assert sheets_of(out) == [*sheets_of(book), "Mine"] == ["Decomposition", "Sensitivity", "Mine"]
