"""Which sheet's model is solved, and the ways in which Solver's dialog gets filled in."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import pysolver
from harness.libreoffice import convert
from pysolver import BadInput
from tests.support.books import MemoryHost, snapshot, write_book
from tests.support.solver import column, optimum, point, posed, solve, stored

MARKET = {"A1": 1, "B1": "=120*A1^-0.5-15*A1"}
PLAN = {"B1": "=3*A1+2*A2", "C1": "=A1+A2"}
MODELS = {
    "market": (MARKET, {"opt": "$B$1", "typ": 3, "val": 0}),
    "no root": ({"A1": 1, "B1": "=A1^2+1"}, {"opt": "$B$1", "typ": 3, "val": 0}),
    "error": ({"A1": 1, "B1": "=A1/0"}, {"opt": "$B$1", "typ": 3, "val": 0}),
    "fit": ({"A1": 1, "B1": "=(A1-1)^2+(A1-5)^2"}, {"opt": "$B$1", "typ": 2}),
    "damaged": (MARKET, {"adj": "#REF!"}),
    "plan": (PLAN, {"adj": "$A$1:$A$2", "opt": "$B$1", "typ": 1, "neg": 1, "num": 1}
             | {"lhs1": "$C$1", "rel1": 1, "rhs1": 4}),
}  # fmt: skip


def book(first, second, active):
    names = stored("$A$1", **MODELS[first][1]) | stored("$A$1", sheet="T", **MODELS[second][1])
    sheets = {"S": MODELS[first][0], "T": MODELS[second][0], "Notes": {"A1": "Read me"}}
    return MemoryHost(replace(snapshot(sheets, names), active_sheet=active))


@pytest.mark.parametrize(
    ("second", "active", "sheet", "written"),
    [
        ("market", "T", None, {"S!A1": 4, "T!A1": 4}),
        ("market", "Notes", None, {"S!A1": 4, "T!A1": 4}),
        ("market", "S", "t", {"T!A1": 4}),
        ("plan", "S", None, {"S!A1": 4}),
        ("plan", "T", None, {"T!A1": 4, "T!A2": 0}),
        ("plan", "S", "T", {"T!A1": 4, "T!A2": 0}),
        ("fit", "T", None, {"T!A1": 3}),
        ("no root", "S", None, {"S!A1": 4}),
        ("error", "S", None, {"S!A1": 4}),
        ("damaged", "S", None, {"S!A1": 4}),
        ("damaged", "Notes", None, {"S!A1": 4}),
    ],
)
def test_the_sheet_that_is_solved(second, active, sheet, written):
    host = book("market", second, active)
    pysolver.solve(host, sheet=sheet)
    (edits,) = host.applied
    assert {str(cell): value for cell, value in edits.values.items()} == approx(written)
    assert pysolver.check(host, sheet=sheet).holds


@pytest.mark.parametrize(
    ("second", "active", "sheet", "words"),
    [
        ("plan", "Notes", None, "active sheet, Notes, has no Solver model. These sheets have one"),
        ("plan", "S", "Notes", "The sheet Notes has no Solver model"),
        ("plan", "S", "Note", "no sheet Note. Did you mean Notes"),
        ("damaged", "T", None, "on sheet T has #REF!"),
    ],
)
def test_no_other_sheet_is_guessed(second, active, sheet, words):
    with pytest.raises(BadInput, match=words):
        pysolver.solve(book("market", second, active), sheet=sheet)


def test_a_session_follows_the_sheet():
    session = pysolver.Session(book("market", "plan", "S"))
    found = [session.solve(sheet=each, dry_run=True).objective for each in ("T", None, "T")]
    assert found == approx([12, 0, 12])


def test_a_file_gives_its_active_sheet_and_keeps_its_model_through_xls_and_ods(tmp_path):
    names = stored("$A$1", **MODELS["market"][1])
    rules = ("$C$1", "<=", "4.5"), ("$A$1:$A$2", "int", '"integer"'), ("$A$1", "<=", "T!$D$1/2")
    names |= stored("$A$1,$A$2", *rules, sheet="T", opt="$B$1", typ=1, neg=1)
    path = write_book(tmp_path / "book.xlsx", {"S": MARKET, "T": PLAN | {"D1": 6}}, names)
    saved = openpyxl.load_workbook(path)
    saved.active = 1
    for name in saved["T"].defined_names.values():
        name.hidden = True
    saved.save(path)
    old = []
    for suffix in ("xls", "ods"):
        (other,) = convert([path], tmp_path / "old", suffix)
        with pytest.raises(BadInput, match="soffice --headless --convert-to xlsx"):
            pysolver.solve(other)
        old.append(other.rename(other.with_stem(suffix)))
    assert pysolver.solve(path).objective == 11
    for each in convert(old, tmp_path / "new", "xlsx"):
        assert pysolver.solve(each, sheet="T").values == {"T!A1": 3, "T!A2": 1}, each


@pytest.mark.parametrize(
    ("rule", "option", "least"),
    [
        ("$A$1 >= -2", 1, -2),
        ("$A$1 >= $C$1", 1, -2),
        ("$A$1 >= 2*S!$C$1", 1, -4),
        ("A1 >= -2", 1, 0),
        ("$C$1 <= $A$1", 1, 0),
        ("$A$1 >= $C$2", 1, 0),
        ("A1 >= -2", None, 0),
        ("A1 >= -2", 0, -2),
    ],
)
def test_what_lifts_the_sign_option(rule, option, least):
    """As OpenSolver's own tests record Solver's behaviour."""
    cells = {"C1": -2, "C2": "=A2-5"}
    assert optimum("min", "A1", [1, 0], rule, cells=cells, neg=option).objective == least


def test_formulas_and_text_in_variable_cells_give_way_with_a_note():
    cells, names = posed("max", "SUM(A1:A3)", ["=C1", "-", None], "$A$1:$A$3 <= $C$1:$C$3")
    host = MemoryHost(snapshot({"S": cells | column("C", [1, 2, 3])}, names))
    solution = pysolver.solve(host)
    assert "S!A1:A2 hold formulas or text" in solution.notes[0]
    assert [host.value(f"S!A{row}") for row in (1, 2, 3)] == [1, 2, 3]
    assert (1, 1) not in host.book.sheets["S"].formulas


def test_a_row_against_a_column_with_a_caption_and_a_gap():
    cells = {"C1": "=A1", "D1": "=A2", "E1": 2, "E2": 3, "F1": "Total", "F3": "=A1+A2"}
    rules = "$C$1:$D$1 <= $E$1:$E$2", "$F$1:$F$3 <= 4", "$F$1:$F$3 >= 1"
    assert point(optimum("max", "2*A1+A2", [0, 0], *rules, cells=cells)) == [2, 2]


@pytest.mark.parametrize("word", ["entier", '"Ganzzahlig"', "#NAME?", None])
def test_the_word_for_integer_may_be_in_any_language(word):
    assert optimum("max", "A1", [0], "A1 <= 2.5", "$A$1 int", rhs2=word).objective == 2


def test_a_model_without_an_aim_is_minimised_as_in_opensolver():
    assert optimum("max", "A1", [2], "A1 <= 3", "A1 >= 1", typ=None).objective == 1


PROFIT = "max", "5*A1+4*A2", "6*A1+4*A2 <= 24", "A1+2*A2 <= 6"


@pytest.mark.parametrize(
    ("start", "more", "holds", "words"),
    [
        ([3, 1.5], [], True, "is 21, which is the global optimum"),
        ([1, 1], [], False, "is 9, which is not the best: a solve reaches 21"),
        ([5, 0], [], False, "1 of 2 constraints does not hold:\n  S!Y1: off by 6"),
        ([-1, 1], [], False, "S!A1 >= 0, by Solver's option"),
        ([3, 1.5], ["$A$1:$A$2 int"], False, "A whole number is wanted in S!A2"),
        ([3, 1.5], ["A1 >= 9"], False, "The model is infeasible"),
    ],
)
def test_check_says_whether_the_values_are_feasible_and_best(start, more, holds, words):
    cells, names = posed(*PROFIT[:2], start, *PROFIT[2:], *more, neg=1)
    host = MemoryHost(snapshot({"S": cells}, names))
    report = pysolver.check(host)
    assert words in report.summary()
    assert report.holds is holds
    assert not host.applied


def test_inputs_can_be_changed_and_swept():
    cells, names = posed(*PROFIT[:2], [0, 0], "6*A1+4*A2 <= $C$1", PROFIT[3], neg=1)
    cells["C1"] = 24
    assert solve(cells, names, changes="S!C1=28").objective == 24
    host = MemoryHost(snapshot({"S": cells}, names))
    swept = pysolver.sweep(host, over="S!C1=24,28", of="S!Z1", dry_run=True)
    assert swept.table()["S!Z1"].tolist() == [21, 24]
    with pytest.raises(BadInput, match="Use finite steps"):
        pysolver.elasticities(host, to="S!C1", of="S!Z1")
