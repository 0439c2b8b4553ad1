from pathlib import Path

import pytest

import pysolver
import workbook
from pysolver.errors import BadInput
from tests.support import two_sectors
from tests.support.books import MemoryHost, rows, snapshot, write_book
from tests.support.latex import assert_well_formed
from xladdin.cli.main import main

FORMAT1 = Path(__file__).parents[2] / "released" / "format1"


def test_a_book_without_algebra_gives_its_equations_over_indices():
    text = workbook.latex(FORMAT1 / "CGEMini.xlsx")
    assert_well_formed(text)
    # The paper's M10 and M11, each once for all sectors.
    assert text.count(r"\mathit{XDT}_{j} = \sum_{i \in \mathit{S2}} \mathit{XD}_{j , i}") == 1
    assert r"\textit{S2}} & C, I, O \\" in text
    assert r"\fit{1}{\mathit{GINV}} & GINV & Gross investment (VarSimu!D8) \\" in text


def test_an_element_that_was_edited_is_not_hidden_behind_the_others():
    sheet = rows(
        [None, "a", "b", "c"],
        ["X", 1, 1, 1],
        ["D", 2, 3, 4],
        ["gap", "=B2-B3", "=C2-C3", "=D2-2*D3"],
    )
    names = {"Variables": "S!B2:D2", "Residuals": "S!B4:D4"}
    text = workbook.latex(MemoryHost(snapshot({"S": sheet}, names)))
    assert "X_{i} - D_{i} = 0" in text
    assert r"\textit{S2}} & a, b \\" in text
    assert r"X_{\mathrm{c}} - 2 \cdot D_{\mathrm{c}} = 0" in text


def test_hostile_labels_stay_text():
    sheet = rows([r"\input{x} 50% }", 1], ["gap $", r'=IF(B1="\end{document}",0,B1-1)'])
    names = {"Variables": "S!B1", "Residuals": "S!B2"}
    text = workbook.latex(MemoryHost(snapshot({"S": sheet}, names)))
    assert_well_formed(text)
    assert r"\input" not in text
    assert text.count(r"\end{document}") == 1


def test_solvers_model_on_a_chosen_sheet_has_its_objective_and_whole_numbers():
    sheet = rows(["x", 1], ["y", 1], ["gain", "=3*B1+B2"], ["used", "=B1+B2"])
    solver = {"adj": "S!B1:B2", "opt": "S!B3", "typ": "1", "num": "2"}
    solver |= {"lhs1": "S!B4", "rel1": "1", "rhs1": "4", "lhs2": "S!B1", "rel2": "4", "rhs2": "0"}
    names = {
        f"{name}!solver_{part}": text.replace("S!B", f"{name}!$B$").replace(":B", ":$B$")
        for name in "AB"
        for part, text in solver.items()
    }
    host = MemoryHost(snapshot({"A": sheet, "B": sheet}, names))
    text = workbook.latex(host, sheet="A")
    assert r"\text{ maximise } 3 \cdot x + y" in text
    assert r"x + y \leq 4" in text
    assert "The variables in A!B1 are whole numbers." in text
    assert pysolver.explain(host, "B!gain").state == "The objective, to be maximised."


def test_a_book_with_no_equations_is_refused():
    with pytest.raises(BadInput, match="Residuals"):
        workbook.latex(MemoryHost(snapshot({"S": {"A1": "=1"}})))


def test_the_command_prints_or_saves_and_never_writes_over_a_workbook(tmp_path, capsys):
    book = str(write_book(tmp_path / "own.xlsx", two_sectors.sheets(), two_sectors.NAMES))
    assert main(["latex", book]) == 0
    printed = capsys.readouterr().out
    assert main(["latex", book, "-o", str(tmp_path / "own.tex")]) == 0
    assert (tmp_path / "own.tex").read_text(encoding="utf-8") == printed
    assert main(["latex", book, "-o", book]) == 2
    assert ".tex" in capsys.readouterr().err
