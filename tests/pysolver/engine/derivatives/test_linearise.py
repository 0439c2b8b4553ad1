"""Jacobians of whole workbooks against central differences, on each path through the code."""

from pathlib import Path

import numpy as np
import pytest

import pysolver
from harness import sparse_model, trade_model
from pysolver.formats.xlsx.reader import read_snapshot
from pysolver.numerics.linear import Factors
from pysolver.studies.prepare import prepared_model

CGEMINI = Path(__file__).parents[4] / "workbook" / "CGEMini.xlsx"


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    trade_model.write_workbook(trade_model.invent(20, 4), folder / "trade.xlsx")
    sparse_model.write_workbook(40, 50, folder / "grid.xlsx")
    return {"cgemini": CGEMINI, "trade": folder / "trade.xlsx", "grid": folder / "grid.xlsx"}


@pytest.mark.parametrize(
    ("name", "changes", "swaps", "dense", "hubs"),
    [
        ("cgemini", [], [], True, 0),
        ("cgemini", ["REL=1", "OPTIN=2", "OPTR=10313"], [], True, 0),
        ("cgemini", ["TG*=1.3"], ["GINV=CG0[MANUFA]"], True, 0),
        ("trade", [], [], True, 0),
        ("grid", [], [], False, 1),
    ],
)
def test_the_jacobian_matches_differences(books, name, changes, swaps, dense, hubs):
    problem = prepared_model(read_snapshot(books[name]), changes, swaps).system().problem
    random = np.random.default_rng(0)
    start = problem.begin()
    point = start * random.uniform(0.97, 1.03, len(start))
    direction = point * random.normal(size=len(point))
    ahead, behind = (problem.values(point + step * direction) for step in (1e-6, -1e-6))
    problem.values(point)
    sizes, jacobian = problem.sizes(), problem.jacobian()
    expected = (ahead - behind) / 2e-6 / sizes

    assert jacobian.dot(direction) / sizes == pytest.approx(expected, abs=1e-7)
    assert isinstance(jacobian.reduced.matrix, np.ndarray) == dense
    assert jacobian.reduced.hubs == hubs
    change = jacobian.dot(direction)
    assert change / sizes == pytest.approx(expected, abs=1e-7)
    assert Factors(jacobian, point).solve(change) == pytest.approx(direction, rel=1e-6, abs=1e-7)


def test_the_trade_model_agrees_with_a_solver_written_for_it(books):
    solution = pysolver.solve(books["trade"], dry_run=True)
    expected = trade_model.solve_with_numpy(trade_model.invent(20, 4))
    assert list(solution.values.values()) == pytest.approx(expected, rel=1e-10)
