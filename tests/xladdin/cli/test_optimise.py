"""Solver's models and optimal policy on the command line."""

import json

import pytest

import workbook
from tests.support.books import write_book
from tests.support.solver import posed
from xladdin.cli.main import main


@pytest.mark.parametrize(
    ("objective", "rule", "status", "stop"),
    [
        ("A1", "A1 <= 2.5", 0, "solved"),
        ("A1", "A1 <= -1", 1, "infeasible"),
        ("A1", "A1 >= 1", 1, "unbounded"),
        ("A1^2", "A1 <= 2.5", 2, None),
    ],
)
def test_the_status_and_the_json(objective, rule, status, stop, tmp_path, capfd):
    cells, names = posed("max", objective, [0], rule, "$A$1 int", neg=1)
    book, output = write_book(tmp_path / "book.xlsx", {"S": cells}, names), tmp_path / "out.xlsx"
    assert main(["solve", str(book), "--sheet", "S", "-o", str(output), "--json"]) == status
    printed = json.loads(capfd.readouterr().out or "{}")
    assert (printed.get("stop"), printed.get("objective")) == (stop, None if status else 2)
    assert output.exists() == (status == 0)


def test_a_policy_in_a_shipped_model_is_what_a_swap_finds(tmp_path, capsys):
    """The least income tax that pays for more government consumption pays for just that."""
    book = str(tmp_path / "book.xlsx")
    workbook.new("government", book)

    def values(verb, *words):
        assert main([verb, book, *words, "--dry-run", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["values"]

    swapped = values("solve", "--swap", "G=t_h", "--set", "G*=1.1")
    chosen = values(
        "optimise", "--minimise", "t_h", "--over", "t_h=0:0.6", "--subject-to", "G>=1.1*BASE"
    )
    assert chosen == pytest.approx(swapped, rel=1e-6)
