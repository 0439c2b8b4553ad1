"""Solve, check and reset on small books whose answers are known in closed form."""

import math

import openpyxl
import pytest

import pysolver
from harness.libreoffice import recalculate
from pysolver.book.address import Area, Cell
from tests.support.books import MemoryHost, rows, snapshot, write_book

NAMES = {"Variables": "VarSimu!$B$1:$B$2", "Residuals": "Acta!$B$1:$B$2", "Checks": "Acta!$B$4"}


def market():
    """Demand A/p^e meets supply S*p, so that p = (A/S)^(1/(1+e))."""
    return {
        "Data": rows(["q0", 8], ["e", 2]),
        "ParBase": rows(["A", "=Data!B1"], ["S", "=Data!B1"], ["mode", 1]),
        "VarBase": rows(["p", 1], ["q", "=Data!B1"]),
        "ParSimu": rows(["A", "=ParBase!B1"], ["S", "=ParBase!B2"], ["mode", "=ParBase!B3"]),
        "VarSimu": rows(["p", 1], ["q", 8], ["sales", "=B1*B2"]),
        "Acta": rows(
            ["demand", "=VarSimu!B2-ParSimu!B1/VarSimu!B1^Data!B2"],
            ["supply", "=VarSimu!B2-IF(ParSimu!B3=1,VarSimu!B1,1)*ParSimu!B2"],
            [],
            ["The price is below 3", "=VarSimu!B1<3"],
        ),
        "Indicators": rows(["revenue", "=VarSimu!B3"]),
    }


@pytest.fixture
def host():
    book = snapshot(market(), NAMES)
    book.sheets["ParSimu"].choices.append((Area("ParSimu", 3, 2, 3, 2), '"1,2"'))
    return MemoryHost(book)


def test_a_shock_is_solved_and_reported_beside_the_benchmark(host):
    solution = pysolver.solve(host, changes="A*=8", show=["sales", "ParBase!A"])
    assert solution.converged and solution.max_residual < 1e-14
    assert solution.values == pytest.approx({"p": 2, "q": 16, "sales": 32, "ParBase!A": 8})
    assert solution.headline_table().loc["revenue"].tolist()[1:] == pytest.approx([8, 32])
    assert list(solution.residual_table().index) == ["demand", "supply"]
    assert host.value("VarSimu!B3") == pytest.approx(32)


def test_a_factor_keeps_the_link_and_compounds_until_reset(host):
    link = Cell("ParSimu", 1, 2)
    pysolver.solve(host, changes="A*=2")
    assert pysolver.solve(host, changes="A*=4").values["p"] == pytest.approx(2)
    assert host.book.formula(link) == "ParBase!B1*2*4"
    again = pysolver.solve(host, changes="A*=4", reset=True)
    assert again.values["p"] == pytest.approx(4 ** (1 / 3))
    assert host.book.formula(link) == "ParBase!B1*4"


def test_a_factor_applies_to_a_whole_sum():
    sheets = {"S": rows(["x", 1], ["a", "=1+2"], ["gap", "=B1-B2"])}
    host = MemoryHost(snapshot(sheets, {"Variables": "S!$B$1", "Residuals": "S!$B$3"}))
    assert pysolver.solve(host, changes="a*=2").values["x"] == pytest.approx(6)
    assert pysolver.check(host).holds


def test_reset_restores_links_and_unknowns(host):
    pysolver.solve(host, changes=["A=64", "mode=2"])
    pysolver.reset(host)
    assert host.book.formula(Cell("ParSimu", 1, 2)) == "ParBase!B1"
    assert [host.value(f"VarSimu!B{row}") for row in (1, 2, 3)] == [1, 8, 8]


def test_a_change_on_data_recalibrates_and_says_so(host):
    solution = pysolver.solve(host, changes="q0=10")
    assert solution.values == pytest.approx({"p": 1, "q": 10})
    assert "recalibrated" in solution.summary() and "ParSimu" in solution.summary()
    assert "recalibrated" not in pysolver.solve(host, changes="A*=2").summary()


def test_a_plain_solve_writes_only_the_unknowns(host):
    pysolver.solve(host)
    (edits,) = host.applied
    assert set(map(str, edits.values)) == {"VarSimu!B1", "VarSimu!B2"} and not edits.formulas


def test_a_swap_finds_the_input_and_saves_it(host):
    solution = pysolver.solve(host, swaps="p=S", changes="p=2")
    assert solution.values == pytest.approx({"p": 2, "q": 2, "S": 1})
    assert host.value("ParSimu!B2") == pytest.approx(1) and pysolver.check(host).holds


def test_a_swapped_input_reaches_through_a_factor(host):
    solution = pysolver.solve(host, swaps="q=q0", changes=["A*=8", "q=5"])
    assert solution.values == pytest.approx({"p": 2, "q": 5, "q0": 2.5})


def test_a_failed_check_is_a_warning_with_its_label(host):
    solution = pysolver.solve(host, changes="A*=64")
    assert solution.converged
    assert "The price is below 3" in solution.warnings[0] and "Acta!B4" in solution.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"changes": "p=2"}, r"p \(VarSimu!B1\) is an unknown"),
        ({"changes": "sales=2"}, "is a result"),
        ({"changes": "mode=3"}, "Choose from 1, 2"),
        ({"changes": "mode*=2"}, "not a number that can be multiplied"),
        ({"changes": "A=1,5"}, "takes a number"),
        ({"changes": "A=nan"}, "takes a number"),
        ({"changes": "A*=x"}, "factor must be a number"),
        ({"changes": "A"}, "is not a change"),
        ({"show": "saless"}, "Did you mean sales"),
        ({"swaps": "A=S"}, "not one of the unknowns"),
        ({"swaps": "p=q"}, "is an unknown"),
        ({"swaps": "p=mode"}, "not a number that can be solved for"),
        ({"swaps": ["p=A", "p=S"]}, "held by another swap"),
        ({"swaps": "p"}, "is not a swap"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(host, options, message):
    with pytest.raises(pysolver.BadInput, match=message):
        pysolver.solve(host, **options)
    assert not host.applied


def test_an_empty_cell_can_be_set_by_its_address():
    sheets = {"S": {"A1": 1, "B1": "=A1-3-C9"}}
    host = MemoryHost(snapshot(sheets, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}))
    assert pysolver.solve(host, changes="S!C9=4").values == {"S!A1": pytest.approx(7)}
    assert host.value("S!C9") == 4


def test_a_number_stored_as_text_draws_a_warning():
    sheets = {"S": {"A1": 1, "A2": "5", "A3": 2, "B1": "=A1-SUM(A2:A3)"}}
    book = snapshot(sheets, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})
    assert "S!A2" in pysolver.solve(MemoryHost(book)).warnings[0]


def test_a_calibration_system_is_solved_first_and_then_held():
    sheets = {"S": rows(["k", 1], ["x", 1], ["fit", "=B1^2-B5"], ["gap", "=B2-B1-1"], ["d", 9])}
    names = {"Variables": "S!$B$2", "Residuals": "S!$B$4"}
    names |= {"Calibration_Variables": "S!$B$1", "Calibration_Residuals": "S!$B$3"}
    host = MemoryHost(snapshot(sheets, names))
    assert pysolver.solve(host, changes="d=16").values == pytest.approx({"k": 4, "x": 5})
    assert host.value("S!B1") == pytest.approx(4)


def test_check_lists_the_worst_equation_first(host):
    host.book.sheets["VarSimu"].values[1, 2] = 2.0
    report = pysolver.check(host)
    assert not report.holds
    assert [(r.key, r.value) for r in report.failing] == [("demand", 6), ("supply", -8)]


def test_a_formula_that_the_equations_do_not_need_never_stops_a_solve():
    others = {"D1": "=MYSTERY(A1)", "D2": "=D2+1", "D3": "=1/0", "D4": "=)(", "D5": "=[1]S!A1"}
    sheets = {"S": {"A1": 1, "B1": "=A1^2-2", **others}}
    book = snapshot(sheets, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})
    book.sheets["S"].values[1, 4] = 99.0
    host = MemoryHost(book)
    assert pysolver.solve(host).values["S!A1"] == pytest.approx(math.sqrt(2))
    assert host.value("S!D1") is None


def test_libreoffice_finds_the_values_that_we_saved(tmp_path):
    book, solved = write_book(tmp_path / "market.xlsx", market(), NAMES), tmp_path / "solved.xlsx"
    before = book.read_bytes()
    pysolver.solve(book, output=solved, changes=["A*=8", "S=1"])
    assert book.read_bytes() == before
    (recomputed,) = recalculate([solved], tmp_path / "out")
    ours, theirs = (openpyxl.load_workbook(f, data_only=True) for f in (solved, recomputed))
    assert theirs["VarSimu"]["B1"].value == pytest.approx(4)
    for sheet in ours:
        for mine, other in zip(sheet.values, theirs[sheet.title].values, strict=True):
            assert mine == pytest.approx(other, abs=1e-12)


def test_a_chain_of_100_000_cells():
    chain = {f"A{row}": f"=A{row - 1}*1.00001" for row in range(2, 100_001)}
    sheets = {"S": {"A1": 1, **chain, "B1": "=A100000-500"}}
    book = snapshot(sheets, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})
    solution = pysolver.solve(MemoryHost(book), dry_run=True)
    assert solution.values["S!A1"] == pytest.approx(500 / 1.00001**99_999, rel=1e-10)
