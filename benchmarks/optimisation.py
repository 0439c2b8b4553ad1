"""A linear model of 10,000 variables against HiGHS alone, and DICE against finite differences.

    python -m benchmarks.optimisation [DICE_2013_Excel.xlsm]

DICE is Nordhaus' own workbook, which the repository anthofflab/MimiDICE2013.jl keeps.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter
from scipy import optimize
from xlsxwriter.utility import xl_col_to_name

import pysolver
from benchmarks.solver_models import Held, Saved
from benchmarks.timing import print_table, time_command, time_libreoffice
from pysolver.formats.xlsx.reader import read_snapshot
from pysolver.model.model import Model
from pysolver.optimisation.problem import Problem

CGESHEET = Path(sys.executable).with_name("cgesheet")
SIZE = 100

# The same transport problem from arrays, with HiGHS's own defaults.
_DIRECT = """
import sys, highspy, numpy as np
costs, supplies, demands = np.load(sys.argv[1]).values()
size, highs = len(supplies), highspy.Highs()
highs.setOptionValue("output_flag", False)
cells = np.arange(size * size)
highs.passModel(
    size * size, 2 * size, 2 * size * size, 1, 1, 0.0, costs.ravel(), 0.0 * cells, np.inf + cells,
    np.append(0 * supplies, demands), np.append(supplies, np.inf + demands),
    2 * cells, np.column_stack([cells // size, size + cells % size]).ravel(),
    np.ones(2 * size * size), 0 * cells,
)
highs.run()
assert abs(highs.getObjectiveValue() / float(sys.argv[2]) - 1) < 1e-9
"""


def _write_transport(path: Path, costs: np.ndarray, supplies: np.ndarray, demands: np.ndarray):
    last, total, limit = (xl_col_to_name(SIZE + k) for k in (-1, 0, 1))
    block = f"$A$1:${last}${SIZE}"
    with xlsxwriter.Workbook(path) as book:
        plan, table = book.add_worksheet("Plan"), book.add_worksheet("Costs")
        for k in range(SIZE):
            name = xl_col_to_name(k)
            table.write_row(k, 0, costs[k])
            plan.write_row(k, SIZE, [f"=SUM(A{k + 1}:{last}{k + 1})", supplies[k]])
            plan.write_column(SIZE, k, [f"=SUM({name}1:{name}{SIZE})", demands[k]])
        plan.write(SIZE, SIZE, f"=SUMPRODUCT({block},Costs!{block})")
        ranges = {
            "adj": block,
            "opt": f"${total}${SIZE + 1}",
            "lhs1": f"${total}$1:${total}${SIZE}",
            "rhs1": f"${limit}$1:${limit}${SIZE}",
            "lhs2": f"$A${SIZE + 1}:${last}${SIZE + 1}",
            "rhs2": f"$A${SIZE + 2}:${last}${SIZE + 2}",
        }
        names = {name: f"Plan!{text}" for name, text in ranges.items()}
        for name, text in (names | {"typ": 2, "num": 2, "rel1": 1, "rel2": 3, "neg": 1}).items():
            book.define_name(f"Plan!solver_{name}", f"={text}")


def _transport(folder: Path) -> None:
    random = np.random.default_rng(0)
    data = random.uniform(1, 100, (SIZE, SIZE)), *random.uniform([[60], [50]], 100, (2, SIZE))
    book, arrays = folder / "transport.xlsx", folder / "transport.npz"
    _write_transport(book, *data)
    np.savez(arrays, *data)
    least = pysolver.solve(book, dry_run=True).objective
    timings = {
        "`cgesheet solve`, file to solved file": time_command(
            [CGESHEET, "solve", book, "-o", folder / "solved.xlsx"]
        ),
        "Python and HiGHS, from arrays": time_command(
            [sys.executable, "-c", _DIRECT, arrays, repr(least)]
        ),
        "LibreOffice opens and recalculates once": time_libreoffice(book, 1),
    }
    ours = next(iter(timings.values())).seconds
    print_table(
        [f"transport, {SIZE * SIZE:,} variables", "seconds", "MB", "times ours"],
        ([name, t.seconds, t.megabytes, t.seconds / ours] for name, t in timings.items()),
    )


def _dice(path: str, sheet: str = "Base") -> None:
    """Both start from the saved values moved by up to a half, with the file already read."""
    saved = Saved(read_snapshot(path), sheet)
    book, began = saved.moved(), time.process_time()
    ours = pysolver.solve(Held(book), sheet=sheet)
    own_seconds, began = time.process_time() - began, time.process_time()
    model = Model(book, sheet=sheet)
    problem = Problem(model.calculator, model.contract.main.solver_models[0].programme)
    assert not len(problem.rows)
    peer = optimize.minimize(
        lambda point: problem.values(point)[0],
        problem.clipped(problem.start),
        method="SLSQP",
        bounds=optimize.Bounds(problem.box.lower, problem.box.upper),
    )
    seconds = time.process_time() - began
    print_table(
        [f"DICE 2013, sheet {sheet}", "objective", "CPU seconds", "times ours"],
        [
            ["`pysolver.solve`", f"{ours.objective:.6f}", own_seconds, 1.0],
            ["SLSQP with finite differences", f"{-peer.fun:.6f}", seconds, seconds / own_seconds],
            ["as saved in the workbook", f"{-(saved.objective({}) or np.nan):.6f}", "", ""],
        ],
    )


def main(dice: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        _transport(Path(folder))
    if dice:
        print()
        _dice(dice)


if __name__ == "__main__":
    main(*sys.argv[1:])
