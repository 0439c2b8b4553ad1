"""A modeller's slips in one small workbook, as the command line reports them."""

import pytest

from tests.support.books import rows, write_book
from xladdin.cli.main import main

# Two goods from labour alone. C6 and the like are gaps in the named blocks.
ECONOMY = rows(
    [None, "food", "cloth"],
    ["a", 2, 4],
    ["share", 0.5, 0.5],
    ["p", 1, 1],
    ["X", 1, 1],
    ["w", 1],
    ["Household income", "=80*B6"],
    ["profit", "=B4-B2*$B6", "=C4-C2*$B6"],
    ["market", "=B5-B3*$B7/B4", "=C5-C3*$B7/C4"],
    ["Labour market", "=SUMPRODUCT(B2:C2,B5:C5)-80"],
    ["numeraire", "=B6-1"],
    ["Shares add up to 1", "=B3+C3=1"],
    ["Food is dear", "=B4>100"],
)
NAMES = {"Variables": "S!$B$4:$C$6", "Residuals": "S!$B$8:$C$11", "Checks": "S!$B$12:$B$13"}


@pytest.fixture
def run(tmp_path, capsys):
    def run(verb, changes):
        cells = {cell: value for cell, value in (ECONOMY | changes).items() if value is not None}
        path = write_book(tmp_path / "book.xlsx", {"S": cells}, NAMES)
        before, status = path.read_bytes(), main([verb, str(path)])
        assert status == 0 or path.read_bytes() == before
        return status, "".join(capsys.readouterr())

    return run


def test_a_cell_without_a_key_goes_by_its_label(run):
    status, text = run("solve", {"A9": "goods"})
    assert status == 0
    assert 'The equation "Labour market" (S!B10) follows from' in text


@pytest.mark.parametrize(
    ("verb", "changes", "status", "words"),
    [
        ("solve", {"C5": None}, 1, "Variables has nothing in S!C5, which the equations read."),
        ("check", {"C4": None}, 2, "Variables has nothing in S!C4, which the equations read."),
        ("check", {"C5": "1"}, 1, "Variables has text in S!C5, which the equations read."),
        ("solve", {"B8": 0, "B10": None}, 2, "Residuals has no formula in S!B8."),
        ("solve", {"B11": "=B6=1"}, 2, "numeraire (S!B11) gives TRUE or FALSE"),
        ("solve", {"B7": "=ROUND(80*B6/7,0)*7"}, 1, '"Household income" (S!B7) applies ROUND'),
        ("solve", {"B3": 0.4}, 1, 'The check "Shares add up to 1" fails in S!B12.'),
        ("check", {"B3": 0.4}, 1, 'The check "Shares add up to 1" fails in S!B12.'),
    ],
)
def test_a_slip_is_named_once_and_nothing_else_is_blamed(run, verb, changes, status, words):
    found, text = run(verb, changes)
    assert (found, text.count(words)) == (status, 1), text
    assert "S!C6" not in text
    assert verb == "check" or "Food is dear" not in text


def test_a_residual_that_a_switch_turns_off_is_no_comparison(run):
    assert run("solve", {"C11": "=IF(B2>5,B4-1)"})[0] == 0
