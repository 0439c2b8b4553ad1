"""A workbook that was saved by a release still solves, and all its scenarios run."""

from pathlib import Path

import pytest

import pysolver
from harness.libreoffice import recalculate
from pysolver.formats.xlsx.host import FileHost
from workbook import rebuild_book

BOOKS = Path(__file__).with_name("format1")
SHOCKS = {"CGEMini": "PWM*=1.02", "Government": "t_h=0.2", "Hungary1994": "PWM*=1.02"}


def test_shocked_books_solve_and_libreoffice_agrees(tmp_path):
    solutions = {
        name: pysolver.solve(
            BOOKS / f"{name}.xlsx", changes=shock, output=tmp_path / f"{name}.xlsx"
        )
        for name, shock in SHOCKS.items()
    }
    for path in recalculate(sorted(tmp_path.glob("*.xlsx")), tmp_path / "again"):
        solution, book = solutions[path.stem], FileHost(path).snapshot()
        assert solution.converged and solution.iterations and not solution.warnings
        assert [book.value(cell) for cell in solution.residual_cells] == pytest.approx(
            [0] * len(solution.residual_cells), abs=1e-12
        )
    # As Révész and Zalai's model gives it in an independent solution.
    assert solutions["CGEMini"].values["GINV"] == pytest.approx(4396.58934395, rel=1e-9)


@pytest.mark.parametrize("name", SHOCKS)
def test_scenarios_run(name):
    comparison = pysolver.run(BOOKS / f"{name}.xlsx", dry_run=True)
    assert comparison.converged and not comparison.warnings


@pytest.mark.parametrize("name", ["Government", "Standard"])
def test_a_book_with_algebra_shows_no_edit_by_hand_and_solves_alike_once_rebuilt(name, tmp_path):
    """If this fails, teach Rebuild the earlier layout. Do not write these books again."""
    old, new = BOOKS.with_name("algebra") / f"{name}.xlsx", tmp_path / "rebuilt.xlsx"
    assert rebuild_book(old, new).warnings == []
    shock = SHOCKS.get(name, "pwm*=1.01")
    before, after = (pysolver.solve(each, changes=shock, dry_run=True) for each in (old, new))
    assert before.converged and not before.warnings
    assert after.values == pytest.approx(before.values, abs=1e-9)
