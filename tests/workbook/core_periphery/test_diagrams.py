"""The shipped diagrams, and redrawing them as the sheet says."""

import shlex
import shutil

import numpy as np
import pytest

from harness import libreoffice
from pysolver.book.snapshot import ErrorValue
from pysolver.formats.xlsx.host import FileHost
from tests.support.core_periphery import BOOK, break_point, short_run, sustain_point
from xladdin.cli.main import main


def cells(path, sheet):
    return FileHost(path).snapshot().sheets[sheet].values


def branches(values):
    """The points (T, lambda) of the stable and of the unstable series."""
    rows = {value: row for (row, column), value in values.items() if column == 1}
    stable, unstable = rows["The stable branches"], rows["The unstable branches"]
    return [
        [(values[row, 3], values[row, 2]) for row in span if (row, 2) in values]
        for span in (range(stable + 2, unstable), range(unstable + 2, max(values)[0] + 1))
    ]


def gap(share, cost, sigma=5, mu=0.4):
    costs = cost ** (1 - np.eye(2))
    first, second = short_run([share, 1 - share], [1, 1], costs, sigma, mu)["omega"]
    return first - second


def require_tomahawk(values, sigma, mu):
    assert values[3, 1] == "Up to date."
    stable, unstable = branches(values)
    sustain, breaking = sustain_point(sigma, mu), break_point(sigma, mu)
    ends = [(1, 1), (sustain, 1), (1, 0), (sustain, 0), (breaking, 0.5)]
    assert np.array(stable[:5]) == pytest.approx(np.array(ends))
    assert stable[5][0] > sustain
    assert np.array(unstable[:2]) == pytest.approx(np.array([(1, 0.5), (breaking, 0.5)]))
    assert [share for _, share in unstable[2:]] == pytest.approx(np.linspace(1, 0, 101))
    for cost, share in unstable[2:]:
        assert breaking - 1e-9 <= cost <= sustain + 1e-9
        assert gap(share, cost, sigma, mu) == pytest.approx(0, abs=1e-9)


def test_the_wage_gap_curves_equal_a_separate_solution():
    values = cells(BOOK, "WageGap")
    rows = [row for (row, column), x in values.items() if column == 1 and isinstance(x, float)]
    assert len(rows) == 41
    for row in rows:
        expected = [gap(values[row, 1], cost) for cost in (1.5, 1.7, 2.1)]
        assert [values[row, column] for column in (2, 3, 4)] == pytest.approx(expected, abs=1e-9)


def test_the_shipped_bifurcation_is_the_tomahawk():
    require_tomahawk(cells(BOOK, "Bifurcation"), 5, 0.4)


def test_a_change_hides_the_old_curve_until_the_sheets_commands_redraw_it(tmp_path):
    book = str(shutil.copy(BOOK, tmp_path / "mine.xlsx"))
    assert main(["solve", book, "--set", "sigma=10", "--set", "mu=0.7"]) == 0
    values = cells(book, "Bifurcation")
    assert values[3, 1].startswith("OUT OF DATE")
    assert all(isinstance(cost, ErrorValue) for cost, s in branches(values)[1] if s != 0.5)

    (commands,) = (text for text in values.values() if str(text).startswith("cgesheet "))
    for command in commands.splitlines():
        assert main([book if w == "FILE.xlsx" else w for w in shlex.split(command)[1:]]) == 0
    require_tomahawk(cells(book, "Bifurcation"), 10, 0.7)
    (recomputed,) = libreoffice.recalculate([book], tmp_path / "out")
    require_tomahawk(cells(recomputed, "Bifurcation"), 10, 0.7)


def test_a_black_hole_has_stable_cores_and_an_unstable_spread_throughout(tmp_path):
    book = str(tmp_path / "hole.xlsx")
    assert main(["solve", str(BOOK), "-o", book, "--set", "sigma=1.1", "--set", "mu=0.9"]) == 0
    values = cells(book, "Bifurcation")
    stable, unstable = branches(values)
    assert values[3, 1].startswith("A black hole")
    assert stable[1][0] == stable[4][0] == stable[5][0] == unstable[1][0] > 1
