"""The buttons on shipped models that need more than a plain solve, and Check's diagnoses."""

from functools import cache

import pytest

from pysolver.formats.xlsx.host import FileHost
from pysolver.model.model import Model
from tests.support import hungary1994
from tests.support.books import rows, write_book
from workbook.catalog import find
from xladdin.cli.main import main

GMR = find("gmr").path


@cache
def model_of(path):
    return Model(FileHost(path).snapshot())


def cell(seat, path, key):
    (node,) = model_of(path).find(key)
    return seat.document.cell(model_of(path).cell(node))


def total_residual(seat):
    return seat.document.uno.NamedRanges.getByName("TotalResidual").ReferredCells.Value


def test_solve_finds_the_permit_price_of_a_cap_and_drops_it_when_the_cap_is_slack(sit):
    book, seat = hungary1994.BOOK, sit(hungary1994.BOOK)
    for key, _, value in (change.partition("=") for change in hungary1994.CHANGES["so2_cap"]):
        cell(seat, book, key).Formula = value
    expected = {key: hungary1994.EXPECTED["so2_cap"][key] for key in ("GENVTX[SO]", "X[ENERG]")}
    assert min(expected.values()) > 0

    assert seat.press("solve").startswith("Solved") and seat.ok
    assert {key: cell(seat, book, key).Value for key in expected} == pytest.approx(expected)
    assert total_residual(seat) < 1e-15

    cell(seat, book, "EMREDU[SO]").Value = -0.5
    assert seat.press("solve").startswith("Solved") and seat.ok
    assert cell(seat, book, "GENVTX[SO]").Value == pytest.approx(0, abs=1e-12)


def test_solve_recalibrates_gmr_before_it_solves(sit):
    seat = sit(GMR)
    old = cell(seat, GMR, "ParBase!tau_bar").Value
    cell(seat, GMR, "Data!transport_share").Value = 0.07
    cell(seat, GMR, "shock[Tolna]").Value = 0.05
    calibration = seat.document.uno.NamedRanges.getByName("Calibration_Residuals").ReferredCells

    def worst():
        return max(abs(value) for (value,) in calibration.DataArray if value != "")

    assert worst() > 1e-9
    assert seat.press("solve").startswith("Solved") and seat.ok
    assert worst() < 1e-15 and total_residual(seat) < 1e-15
    assert cell(seat, GMR, "ParBase!tau_bar").Value > old


def test_a_model_saved_by_excel_solver_is_solved_with_excels_order_of_signs(sit):
    solver = {"adj": "S!$A$1", "opt": "S!$B$1", "typ": "3", "val": "0", "num": "0", "neg": "2"}
    names = {f"S!solver_{name}": formula for name, formula in solver.items()}
    seat = sit({"S": {"B1": "=-2^2+2^2^3+10^-2-A1"}}, names)
    assert seat.press("solve").startswith("Solved") and seat.ok
    assert seat.values("S!A1:B1") == pytest.approx([68.01, 0])
    seat.press("undo_solve")
    assert seat.values("S!A1") == [""]


PRICES = rows(
    *([name, start] for name, start in (("pa", 1.4), ("pb", 0.7), ("w", 2), ("r", 0.9))),
    ["profit_a", "=B1-B3^0.25*B4^0.75"],
    ["profit_b", "=B2-B3^0.75*B4^0.25"],
    ["capital", "=100-50*(B3+B4)/B4"],
    ["labour", "=100-50*(B3+B4)/B3"],
)
WORDY = "A condition whose author has described it at very great length, to leave no doubt at all"


@pytest.mark.parametrize(
    "cells, words",
    [
        ({}, "no numeraire"),
        ({"A9": "numeraire", "B9": "=B3-1"}, "Walras' law"),
        ({"B7": "=B3-1", "B8": "=B3^2-4"}, "compete for"),
        ({"B8": "=C8", "C8": "=B8/D8"}, "circular reference"),
        ({"B8": "=B3-C8", "C8": "=1/D8"}, "#DIV/0! starts in S!C8"),
        ({"B8": None}, "4 unknowns but only 3 equations"),
        ({f"A{row}": f"{WORDY} {WORDY} ({row})" for row in range(5, 9)}, "no numeraire"),
    ],
)
def test_check_says_what_the_command_says(sit, tmp_path, capsys, cells, words):
    sheet = {place: item for place, item in (PRICES | cells).items() if item is not None}
    names = {"Variables": "S!$B$1:$B$4", "Residuals": "S!$B$5:$B$9"}
    path = write_book(tmp_path / "faulty.xlsx", {"S": sheet}, names)
    assert main(["check", str(path)]) != 0
    printed = "".join(capsys.readouterr()).removeprefix("cgesheet: ").strip()
    seat = sit(path)
    assert seat.press("check") == printed and words in printed and not seat.ok
