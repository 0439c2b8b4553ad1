"""The economy of by-hand.md, typed in from its tables, gives the answers that it promises."""

import json
import re
import shlex
from pathlib import Path

import pytest

import pysolver
from tests.support.books import write_book
from xladdin.cli.main import main

TEXT = (Path(__file__).parents[1] / "docs" / "by-hand.md").read_text(encoding="utf-8")
NAMES = dict(re.findall(r"^\| `(\w+)` \| `(Model!.*)` \|$", TEXT, re.MULTILINE))


def typed_cells():
    cells = {}
    for row, rest in re.findall(r"^\| (\d+) \|(.*)$", TEXT, re.MULTILINE):
        for column, entry in zip("ABC", rest.split("|"), strict=False):
            if text := entry.strip(" `"):
                cells[column + row] = float(text) if text[0].isdigit() else text
    return cells


def test_the_commands_give_the_promised_answers(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_book("economy.xlsx", {"Model": typed_cells()}, NAMES)
    results = []
    for line in re.findall(r"^cgesheet (.*)$", TEXT, re.MULTILINE):
        main([*shlex.split(line, comments=True), "--json"])
        results.append(json.loads(capsys.readouterr().out))
    before, solved, more_labour, held_wage = results
    assert not before["holds"] and not solved["warnings"]
    assert solved["values"] == pytest.approx(
        {"p[food]": 1, "p[cloth]": 1, "Y[food]": 100, "Y[cloth]": 100, "w": 1}
    )
    assert more_labour["values"]["w"] == pytest.approx(1 / 1.1)
    assert held_wage["values"]["LS"] == pytest.approx(72)


def test_the_classic_mistake_is_named(tmp_path):
    cells = typed_cells() | {"A19": "capital", "B19": "=SUM(B14:C14)-B5"}
    names = NAMES | {"Variables_rent": "Model!$B$6", "Residuals_capital": "Model!$B$19"}
    solution = pysolver.solve(write_book(tmp_path / "a.xlsx", {"Model": cells}, names))
    assert not solution.converged and "numeraire" in solution.message
