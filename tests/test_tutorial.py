"""The tutorial, typed in from its own tables, prints what it shows. Its figures are right."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import pysolver
from tests.support.algebra import HEADER, algebra_book, editing
from xladdin.cli.main import main

TEXT = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEP = re.compile(
    r"((?:^\| [a-z].*\n)+)|^\$ cgesheet (.*)\n((?:[^$`].*\n|\n)*)|On Data, type", re.M
)


def type_rows(path, table):
    lines = (line.strip("|").split("|") for line in table.splitlines())
    rows = [[cell.strip().strip("`") or None for cell in line] for line in lines]
    if not path.exists():
        algebra_book(path, rows, HEADER[:4])
        return
    with editing(path) as edit:
        known = {(row[0].value, row[1].value) for row in edit.book["Algebra"].rows}
        for row in rows:
            edit.state(*row[1:3]) if tuple(row[:2]) in known else edit.add(row)


def wage_by_hand(labour, capital, tax):
    """The one price that clears the labour market, with the rent at 1."""
    output = labour + capital

    def excess(wage):
        cost = ((labour * wage**0.2 + capital) / output) ** 5
        made = output / output.sum() / ((1 + tax) * cost)
        made *= (wage * labour.sum() + capital.sum()) / (1 - made @ (tax * cost))
        return made @ (labour / output * (cost / wage) ** 0.8) - labour.sum()

    return brentq(excess, 0.5, 2, xtol=1e-14)


def test_each_command_prints_what_the_tutorial_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    path, commands = Path("economy.xlsx"), 0
    for table, command, shown in STEP.findall(TEXT):
        if table:
            type_rows(path, table)
        elif command:
            status, commands = main(shlex.split(command)), commands + 1
            printed = "".join(capsys.readouterr())
            assert [line for line in shown.splitlines() if line not in printed.splitlines()] == []
            assert status == (2 if "mistake" in shown else 0)
        else:
            with editing(path) as edit:
                edit.cell("Data", "L0", "steel").value = 10
                edit.cell("Data", "K0", "steel").value = 40
    assert commands == 7
    wage = wage_by_hand(np.array([60, 30, 10]), np.array([40, 70, 40]), np.array([0.2, 0, 0]))
    assert pysolver.solve(path, changes="T[food]=0.2").values["W"] == pytest.approx(wage)
