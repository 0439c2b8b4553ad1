"""The commands, tables and Python of the three pages on studies really run."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

import pysolver
import workbook
from tests.support.books import MemoryHost, rows, snapshot, write_book
from xladdin.cli.main import main

DOCS = Path(__file__).parents[3] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def typed(text, corner):
    """The cells of the first table that starts with this word."""
    lines = re.search(rf"^\| {corner} \|.*\n(\|.*\n)+", text, re.MULTILINE)[0].splitlines()
    table = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]
    del table[1]
    return rows(
        *([float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in r] for r in table)
    )


@pytest.mark.parametrize("name", ["scenarios", "dynamics", "analysis"])
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page(name)
    if name == "dynamics":
        corners = {"Model": "Model", "Dynamics": "Path", "Scenarios": "Key"}
        sheets = {sheet: typed(text, corner) for sheet, corner in corners.items()}
        write_book("growth.xlsx", sheets, {"Variables": "Model!$B$6", "Residuals": "Model!$B$7"})
    elif name == "analysis":
        workbook.new("cgemini", "study.xlsx")
    commands = re.findall(r"^cgesheet (.*)$", text, re.MULTILINE)
    assert commands and [main(shlex.split(line)) for line in commands] == [0] * len(commands)
    Path("example.py").write_text(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1])
    names = runpy.run_path("example.py")
    if name == "dynamics":
        for scenario, saving in (("Thrift", 0.25), ("Baseline", 0.2)):
            output = 1.04 * (0.9 * 1.1 + saving * 1.02 * 1.1**0.3) ** 0.3
            assert names["runs"].value(scenario, "Y", 2022) == pytest.approx(output)
            assert f"{output:.4f}" in text


def test_the_typed_sheets_fit_cgemini(cgemini_snapshot):
    sheets = {"Scenarios": page("scenarios"), "Uncertainty": page("analysis")}
    own = snapshot({name: typed(text, "Key") for name, text in sheets.items()})
    own.sheets, own.names = cgemini_snapshot.sheets | own.sheets, cgemini_snapshot.names
    runs = pysolver.run(MemoryHost(own), dry_run=True)
    assert runs.converged and runs.change_table().loc["SGOV", "Same deficit"] == 0
    drawn = pysolver.sensitivity(MemoryHost(own), draws=2, workers=1, dry_run=True)
    assert [each.key for each in drawn.uncertain] == ["REL", "MEL", "CEL"] and drawn.solved == 2
