"""A hopeless search ends after a few times the work of a solve, counted in factorisations."""

import pytest

import pysolver
from pysolver.book.address import a1
from pysolver.numerics import work
from tests.support.books import MemoryHost, snapshot

SIDE = 60


def towns(sign):
    """Towns on a grid trade with their neighbours. With negative supplies no market can clear."""
    area, prices, markets = f"$A$1:${a1(1, SIDE)[:-1]}${SIDE}", {}, {}
    for row in range(1, SIDE + 1):
        for column in range(1, SIDE + 1):
            near = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
            own, inside = f"P!{a1(row, column)}", [p for p in near if min(p) and max(p) <= SIDE]
            shipped = "".join(f"-LN(P!{a1(*place)}/{own})" for place in inside)
            prices[a1(row, column)] = 1
            markets[a1(row, column)] = (
                f"={sign}(1+SIN(ROW()*COLUMN())/3)-{own}^-1.5*I!$A$1^0.5{shipped}"
            )
    sheets = {"P": prices, "M": markets, "I": {"A1": f"=AVERAGE(P!{area})"}}
    return MemoryHost(snapshot(sheets, {"Variables": f"P!{area}", "Residuals": f"M!{area}"}))


@pytest.fixture
def factorisations(monkeypatch):
    sizes, charge = [], work.charge_sparse_factors
    monkeypatch.setattr(work, "charge_sparse_factors", lambda *a: sizes.append(a) or charge(*a))
    return sizes


def test_the_search_is_cut_short_unless_asked_to_go_on(factorisations):
    assert pysolver.solve(towns("")).converged
    cut = pysolver.solve(towns("-"))
    count = len(factorisations)
    whole = pysolver.solve(towns("-"), keep_trying=True)
    assert not cut.converged and "keep_trying=True" in cut.message
    assert not whole.converged and "keep_trying=True" not in whole.message
    assert count < (len(factorisations) - count) * 0.75
