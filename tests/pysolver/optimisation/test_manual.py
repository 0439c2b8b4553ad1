"""The examples on the two pages print what the pages show."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support.books import write_book
from tests.support.solver import stored
from xladdin.cli.main import main

DOCS = Path(__file__).parents[3] / "docs"
RULES = ("$B$3", "<=", 24), ("$B$4", "<=", 6)
BOOKS = {
    "optimisation": ("Plan", stored("$B$1:$B$2", *RULES, sheet="Plan", opt="$B$5", typ=1, neg=1)),
    "policy": ("Trade", {"Variables": "Trade!$B$3:$B$4", "Residuals": "Trade!$B$5:$B$6"}),
}


def rounded(text):
    """Without the line on saving, and the layout and last digits."""
    words = re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.5g}", text.split("Saved")[0])
    return words.split()


@pytest.mark.parametrize("page", BOOKS)
def test_the_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text, (sheet, names) = (DOCS / f"{page}.md").read_text(encoding="utf-8"), BOOKS[page]
    cells = {
        f"{letter}{row}": float(item) if item.isdigit() else item
        for row, rest in re.findall(r"^\| (\d) \|(.*)\|$", text, re.MULTILINE)
        for letter, item in zip("AB", (each.strip(" `") for each in rest.split("|")), strict=True)
        if item
    }
    write_book(f"{sheet.lower()}.xlsx", {sheet: cells}, names)
    examples = re.findall(r"\$ cgesheet (.*?)\n(.*?)```", text, re.DOTALL)
    assert examples
    for command, shown in examples:
        assert main(shlex.split(command)) == 0
        assert rounded(capsys.readouterr().out) == rounded(shown)
