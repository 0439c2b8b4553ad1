"""A swap that holds a formula, and not an unknown. Income is KS / 0.55 in the two-sector book."""

import numpy as np
import pytest

import pysolver
from tests.support import growth
from tests.support.books import MemoryHost, snapshot
from tests.support.two_sectors import equilibrium, host


def solved(**typed):
    book = host(**typed)
    assert pysolver.solve(book).converged
    return book


def test_a_target_finds_the_input_and_the_saved_book_holds():
    book = solved()
    solution = pysolver.solve(book, swaps="income=KS", changes="income*=1.1", show="income")
    assert solution.values == pytest.approx(equilibrium(capital=121) | {"KS": 121, "income": 220})
    assert (solution.unknowns, solution.equations) == (6, 6)
    assert book.value("Model!B5") == pytest.approx(121) and pysolver.check(book).holds
    assert book.value("Model!B12") == pytest.approx(220)


def test_it_is_held_where_it_stood_before_the_shock_touched_it():
    scenarios = [["Key", "rent", "aimed"], ["r", 2, 2], ["income", None, "*1.5"]]
    book = solved(Scenarios=[*scenarios, ["Swap", "income=KS", "income=KS"]])
    runs = pysolver.run(book, dry_run=True).scenarios
    assert runs["rent"].solves[0].values["KS"] == pytest.approx(55)
    assert runs["aimed"].solves[0].values["KS"] == pytest.approx(82.5)
    for options in ({"scenario": "rent"}, {"swaps": "income=KS", "changes": "r=2"}):
        assert pysolver.solve(book, **options, dry_run=True).values["KS"] == pytest.approx(55)
    plain = solved(Scenarios=[["Key", "rent"], ["r", 2]])
    values = pysolver.solve(plain, scenario="rent", swaps="income=KS").values
    assert values["KS"] == pytest.approx(55)


def test_studies_can_vary_the_target():
    options = {"of": ["KS", "w"], "swaps": "income=KS", "dry_run": True}
    table = pysolver.elasticities(solved(), to=["income", "LS", "r"], **options).table()
    assert table.to_numpy() == pytest.approx(np.array([[1, 0, -1], [1, -1, 0]]), abs=1e-12)
    swept = pysolver.sweep(solved(), over="income=100:300:3", **options).table()
    assert swept["KS"].tolist() == pytest.approx([55, 110, 165])
    split = pysolver.decompose(solved(), changes=["income=300", "LS=100"], **options).to_json()
    parts = split["decomposition"]["KS"]["parts"]
    assert list(parts.values()) == pytest.approx([55, 0], abs=1e-6)


def test_over_periods_it_follows_the_baseline():
    rows = ["Key", "thrift"], ["s", 0.1], ["Swap", "K_NEXT=aid"]
    book = MemoryHost(snapshot(growth.sheets(*rows), growth.NAMES))
    periods = pysolver.run(book, dry_run=True).scenarios["thrift"].periods
    for year, solve in enumerate(periods.values()):
        assert solve.values["Y"] == pytest.approx(growth.output(year))
        assert solve.values["aid"] == pytest.approx(0.1 * growth.output(year))
    assert len(periods) == len(growth.YEARS)
    loaded = pysolver.solve(book, scenario="thrift", period="2023", dry_run=True)
    assert loaded.values["aid"] == pytest.approx(0.1 * growth.output(3))


def test_what_cannot_be_held_or_set_is_refused():
    solution = pysolver.solve(solved(), swaps="income=LS", changes="income*=1.1")
    assert not solution.converged and "income" in solution.message
    with pytest.raises(pysolver.BadInput, match="does not depend on them"):
        pysolver.solve(solved(), swaps="LS=KS")
    with pytest.raises(pysolver.BadInput, match="solved for by a swap"):
        pysolver.solve(solved(), swaps="income=KS", changes="KS=3")
