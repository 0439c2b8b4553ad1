"""A model is written, given a tax and given a sector. The answers are worked out by hand."""

import json
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import pysolver
import workbook
from harness import libreoffice
from pysolver.errors import ModelError
from pysolver.formats.xlsx.host import FileHost
from tests.support import ooxml
from tests.support.algebra import ECONOMY, algebra_book, editing, error_cells, values_of
from workbook import NotationError, rebuild_book
from xladdin.cli.main import main


def solved(path, *changes, show=()):
    solution = pysolver.solve(path, changes=changes, show=show, dry_run=True)
    assert solution.converged, solution.message
    assert solution.warnings == []
    return solution.values


def test_a_sheet_of_algebra_alone_becomes_a_whole_model(economy, tmp_path):
    sheets = {"Start", "Data", "ParBase", "VarBase", "ParSimu", "VarSimu", "Acta", "Scenarios"}
    assert sheets <= FileHost(economy).snapshot().sheets.keys()
    assert set(ooxml.findings(economy)) <= set(ooxml.findings(algebra_book(tmp_path / "bare.xlsx")))
    values = solved(economy, "A[food]=2", show="EV")
    expected = {"P[food]": 0.5, "P[cloth]": 1, "C[food]": 120, "C[cloth]": 40}
    assert values == pytest.approx(expected | {"EV": 100 / 0.7 - 100})
    assert pysolver.run(economy).scenarios["My scenario"].converged


@pytest.mark.parametrize("seed", range(4))
def test_rows_may_stand_in_any_order(tmp_path, seed):
    rows = [*ECONOMY, ("function", "HALF(x)", "x/2"), ("indicator", "H", "HALF(Y)")]
    rows += [
        ("set", "U", 'UNION(I, "idle")'),
        ("indicator", "C"),
        ("parameter", 'A["food"]', "2/2"),
    ]
    random.Random(seed).shuffle(rows)
    rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows))
    values = solved(path, "A[food]*=2", show="H")
    assert (values["C[food]"], values["C[cloth]"], values["H"]) == pytest.approx((120, 40, 50))


def test_a_tax_is_three_new_rows_and_two_edited_ones(tmp_path):
    with editing(path := workbook.new("blank", tmp_path / "b.xlsx")) as edit:
        edit.add(
            ("parameter", "T[I]", 0, "Tax rate"),
            ("define", "REV", "SUM(I, T[I]*W/A[I]*C[I])", "Revenue"),
            ("indicator", "REV"),
        )
        edit.state("COST[I]", "P[I] = (1 + T[I]) * W / A[I]")
        edit.state("INCOME", "Y = W*LS + REV")
    assert "Algebra has changed" in pysolver.solve(path, dry_run=True).warnings[0]
    assert "Algebra has changed" in pysolver.check(path).warnings[0]
    assert rebuild_book(path).warnings == []
    # All labour is used, and the ratio of demands follows the ratio of prices.
    ratio = 60 / 40 * 1.2**-0.5
    food = 100 * ratio / (1 + ratio)
    values = solved(path, "T[food]=0.2", show="REV")
    assert (values["C[food]"], values["REV"]) == pytest.approx((food, 0.2 * food))


def test_a_tax_in_the_government_model(tmp_path):
    with editing(path := workbook.new("government", tmp_path / "b.xlsx")) as edit:
        edit.add(
            ("parameter", "tc", 0, "Tax on consumption"),
            ("define", "TC", "tc * SUM(m, p[m]*X[m])", "Its revenue"),
        )
        edit.state("DEMAND[m]", "X[m] = beta[m] / SUM(n, beta[n]) * IC / ((1 + tc)*p[m])")
        edit.state("BUDGET", "G = SUM(m, TS[m]) + TH + TC + r*DEF")
        edit.state('SAM["gov","hh"]', "TH + TC")
    rebuild_book(path)
    values = solved(path, "tc=0.1", show="TC")
    assert values["TC"] == pytest.approx(values["IC"] / 11)
    assert values["G"] > solved(path)["G"] + 20


NEW_SECTOR = {"L0[m]": 10, "K0[m]": 5, "TS0[m]": 1, "XI0[m]": 0, "XG0[m]": 2}


def test_a_sector_is_one_more_label_and_its_data(tmp_path):
    with editing(path := workbook.new("government", tmp_path / "b.xlsx")) as edit:
        edit.state("m n", "agr, mine, ind, ser")
        for name, figure in NEW_SECTOR.items():
            edit.state(name, figure)
        edit.state("IO0[m,n]", 1)
    report = rebuild_book(path)
    assert report.missing == []
    values = solved(path, show="SAM[mine,Total]")
    assert [values["Y[mine]"], values["SAM[mine,Total]"]] == pytest.approx([4 + 10 + 5 + 1] * 2)
    assert values["Y[agr]"] == pytest.approx(5 + 8.5 + 5 + 1 + 19.8 + 17.2 + 10.6)
    dearer = solved(path, "t[mine]=1", show=["CPI", "beta"])
    index = np.prod(
        [dearer[f"p[{m}]"] ** dearer[f"beta[{m}]"] for m in ("agr", "mine", "ind", "ser")]
    )
    assert dearer["CPI"] == pytest.approx(index)
    assert all(each.converged for each in pysolver.run(path).scenarios.values())


def test_a_sector_without_data_gives_marked_cells_and_solves_once_they_are_filled(tmp_path):
    with editing(path := workbook.new("government", tmp_path / "b.xlsx")) as edit:
        edit.state("m n", "agr, ind, ser, mine")
    report = rebuild_book(path)
    assert len(report.missing) == 7 + len(NEW_SECTOR)
    assert f"L0[mine] ({values_of(path).address('Data', 'L0', 'mine')})" in report.summary()
    (copy,) = libreoffice.recalculate([path], tmp_path / "out")
    assert error_cells(path) == error_cells(copy) == []
    assert "Not ready" in values_of(copy).row("Start", "Model")[1].value
    with pytest.raises(ModelError, match="lacks 12 figures"):
        pysolver.solve(path)
    assert rebuild_book(copy).missing == report.missing
    with editing(path) as edit:
        for cell in report.missing:
            edit.book[cell.sheet].cell(*cell.position).value = 1
        for name, figure in NEW_SECTOR.items():
            edit.cell("Data", name[:-3], "mine").value = figure
    assert solved(path)["Y[mine]"] == pytest.approx(20)
    assert rebuild_book(path).warnings == []
    assert solved(path)["Y[mine]"] == pytest.approx(20)
    formulas = [f for s in FileHost(path).snapshot().sheets.values() for f in s.formulas.values()]
    assert not any("Missing" in formula for formula in formulas)


def test_a_new_column_typed_on_data_is_taken(economy):
    with editing(economy) as edit:
        edit.state("I J", "food, cloth, steel")
        last = edit.cell("Data", "C0", "cloth")
        last.offset(-1, 1).value, last.offset(0, 1).value = "steel", 25
    assert rebuild_book(economy).missing == []
    assert solved(economy)["C[steel]"] == pytest.approx(25)


def test_an_old_list_gives_no_figure_to_a_new_element(economy):
    with editing(economy) as edit:
        edit.state("I J", "cloth, steel")
    assert [str(c) for c in rebuild_book(economy, force=True).missing] == ["Data!G6"]


def test_a_statement_fills_only_what_data_lacks_and_says_so(economy):
    with editing(economy) as edit:
        edit.cell("Data", "C0", "food").value = 70
        edit.state("I J", "food, cloth, steel")
        edit.state("C0[I]", "60, 40, 5")
    (warning,) = rebuild_book(economy).warnings
    assert "C0[food] stays 70" in warning
    assert [solved(economy)[f"C[{i}]"] for i in ("food", "steel")] == pytest.approx([70, 5])


def test_a_flow_that_stops_being_zero_becomes_an_unknown_at_the_next_rebuild(tmp_path):
    rows = [
        ("set", "I", "a, b"),
        ("data", "M0[I]", "2, 0"),
        ("parameter", "k", 1),
        ("variable", "M[I]", "M0[I]", "", "M0[I] > 0"),
        ("equation", "E[I]", "LN(M[I]/M0[I]) + M[I] = M0[I]*k", "", "M0[I] > 0"),
    ]
    rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows))
    assert solved(path) == {"M[a]": 2}
    with editing(path) as edit:
        edit.cell("Data", "M0", "b").value = 3
    with pytest.raises(ModelError, match="rebuild_book"):
        pysolver.solve(path)
    assert rebuild_book(path).warnings == []
    root = brentq(lambda m: np.log(m / 3) + m - 6, 1, 9)
    assert solved(path, "k=2")["M[b]"] == pytest.approx(root)


def test_a_switch_with_more_codes_than_a_drop_down_holds_has_none(tmp_path):
    codes = ", ".join(f"closure_number_{k}" for k in range(20))
    rows = [*ECONOMY, ("switch", "many", codes), ("switch", "few", "on, off")]
    rebuild_book(path := algebra_book(tmp_path / "b.xlsx", rows))
    assert [text for _, text in FileHost(path).snapshot().sheets["ParSimu"].choices] == ['"on,off"']


def test_a_book_of_the_first_release_says_that_it_has_no_algebra(tmp_path, capsys):
    old = next((Path(__file__).parents[3] / "released" / "format1").rglob("*.xlsx"))
    path = shutil.copy(old, tmp_path / "old.xlsx")
    assert main(["rebuild", str(path)]) == 2
    assert "has no sheet Algebra" in capsys.readouterr().err
    assert path.read_bytes() == old.read_bytes()
    with pytest.raises(NotationError, match="solves as it is"):
        rebuild_book(path, force=True)


def test_the_command_writes_elsewhere_and_reports_as_json(tmp_path, capsys):
    before = (path := algebra_book(tmp_path / "a.xlsx")).read_bytes()
    assert main(["rebuild", str(path), "-o", str(tmp_path / "b.xlsx"), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["unknowns"], report["equations"], report["missing"]) == (4, 4, [])
    assert path.read_bytes() == before
    assert solved(tmp_path / "b.xlsx")["C[food]"] == 60
