"""The installed command, in a folder whose name has spaces, & and letters outside the code page."""

import csv
import json
import locale
import os
import sys

import pytest

from tests.support.books import rows, write_book
from tests.support.two_sectors import equilibrium
from tests.windows.support import SCRIPTS, cgesheet, economy, run


def test_this_windows_has_the_western_code_page():
    """With UTF-8 as its code page, the other tests would prove little."""
    assert locale.getpreferredencoding() == "cp1252"


def test_the_readmes_first_result(folder):
    book, python = folder / "első.xlsx", [sys.executable, "-m", "cgesheet"]
    run([*python, "new", "cgemini", book])
    printed = run([*python, "solve", book, "--set", "PWM*=1.02", "-o", "kész.xlsx", "--json"])
    assert json.loads(printed.stdout)["values"]["GINV"] == pytest.approx(4396.58934395, rel=1e-9)
    cgesheet("check", "kész.xlsx")


@pytest.mark.parametrize("name", [r".\plain.xlsx", r"R&D\Győr.xlsx", r"two words\O'Neil.xlsx"])
def test_the_suggested_command_works_in_cmd(folder, name, monkeypatch):
    (folder / name).parent.mkdir(exist_ok=True)
    suggested = cgesheet("new", "walras-cassel", name).stdout.rpartition("try: ")[2].strip()
    monkeypatch.setenv("PATH", f"{SCRIPTS};{os.environ['PATH']}")
    assert "equations" in run(suggested, shell=True).stdout


def test_both_pipes_carry_utf8(folder):
    names = {"Variables": "S!$B$1", "Residuals": "S!$B$2"}
    write_book("b.xlsx", {"S": rows(["Győr", 1], ["Přerov", "=B1-2"])}, names)
    assert "Přerov" in cgesheet("check", "b.xlsx", status=1).stdout
    assert "Győr" in cgesheet("solve", "b.xlsx", "--set", "Győr=3", status=2).stderr


def test_scenarios(folder):
    book = economy(folder / "b.xlsx", Scenarios=[["Key", "Bővülés"], ["LS", 120]])
    values = json.loads(cgesheet("run", book, "--json").stdout)["scenarios"]["Bővülés"]["values"]
    assert values == pytest.approx(equilibrium(labour=120), rel=1e-9)


def test_workers_are_started_as_windows_starts_them(folder):
    study = ["sensitivity", economy(folder / "b.xlsx"), "--vary", "KS=55:165", "--json"]
    printed = run([sys.executable, "-m", "cgesheet", *study, "--workers", "2"]).stdout
    mean = json.loads(printed)["results"]["w"]["level"]["mean"]
    assert mean == pytest.approx(equilibrium()["w"], abs=0.01)  # the wage is linear in KS


def test_a_table_in_the_central_european_code_page(folder):
    table = ";Győr;Přerov;Target\r\ntőke;1;1;1,5\r\nmunka;1;1;4,5\r\nTarget;2;4;\r\n"
    (folder / "tábla.csv").write_bytes(table.encode("cp1250"))
    cgesheet("balance", "tábla.csv", "--encoding", "cp1250", "--method", "ras", "-o", "kész.csv")
    header, *lines = csv.reader((folder / "kész.csv").read_text("utf-8-sig").splitlines())
    assert header == ["", "Győr", "Přerov", "Target"]
    assert lines[0][0] == "tőke"
    assert [float(cell) for cell in lines[0][1:3]] == pytest.approx([1.5 * 2 / 6, 1.5 * 4 / 6])
