"""Goal seek, on workbooks with a model and without. Expected values are closed forms."""

import pytest

import pysolver
from tests.support.books import MemoryHost, rows, snapshot, write_book
from xladdin.cli.main import main

SHOP = rows(
    ["price", 10],
    ["volume", 250],
    ["profit", "=B1*B2-1800"],
    ["sales", "=B1*B2"],
    ["note", "cheap"],
    ["margin", "=B3/B4+B9"],
    ["spare", 3],
)
MARKET = {"A1": 1, "A2": 0, "B1": "=120/(A1+A2)", "B2": "=10*A1", "C1": "=B1-B2", "D1": "=A2*B1"}


def host_of(cells=SHOP, names=None):
    return MemoryHost(snapshot({"S": cells}, names))


@pytest.mark.parametrize(
    ("targets", "by", "expected"),
    [
        ("profit=800", "price", {"B1": 10.4, "B3": 800}),
        ("B3=0", "B1", {"B1": 7.2}),
        ("S!B3*=1.5", "S!B2", {"B2": 285}),
        ("margin=50%", "price", {"B1": 14.4}),
        ("margin=1", "B9", {"B9": 0.72}),
        (["profit=1200", "margin=0.5"], ["B9", "volume"], {"B2": 300, "B9": 0.1}),
    ],
)
def test_a_workbook_without_a_model(targets, by, expected):
    host = host_of()
    solution = pysolver.seek(host, targets=targets, by=by)
    assert solution.converged and solution.warnings == []
    assert {cell: host.value(f"S!{cell}") for cell in expected} == pytest.approx(expected)
    assert host.book.sheets["S"].formulas == host_of().book.sheets["S"].formulas


def test_ranges_of_targets_and_of_cells():
    host = host_of(rows([1, "=A1+A2"], [1, "=2*A2"]))
    pysolver.Session(host).seek(targets="S!B1:B2=10", by=["A2", "A1"])
    assert (host.value("S!A1"), host.value("S!A2")) == pytest.approx((5, 5))


def test_on_the_command_line_and_by_a_swap(tmp_path, capsys):
    path = str(write_book(tmp_path / "b.xlsx", {"S": SHOP}))
    assert main(["seek", path, "--target", "profit=800", "--by", "price"]) == 0
    assert "price (S!B1) from 10 to 10.4" in capsys.readouterr().out
    assert main(["solve", path, "--swap", "S!B3=S!B2", "--set", "S!B3=1320"]) == 0
    assert "volume (S!B2) from 250 to 300" in capsys.readouterr().out
    assert main(["solve", path]) == 2
    assert "use cgesheet seek" in capsys.readouterr().err


def solver(kind, **more):
    names = {"adj": "S!$A$1", "opt": "S!$C$1", "typ": str(kind), "val": "0"} | more
    return {f"S!solver_{name}": text for name, text in names.items()}


@pytest.mark.parametrize("names", [{"Variables": "S!$A$1", "Residuals": "S!$C$1"}, solver(3)])
@pytest.mark.parametrize("target", ["D1=30", "A1=3"])
def test_the_equilibrium_holds(names, target):
    host = host_of(MARKET, names)
    assert pysolver.seek(host, targets=target, by="A2").converged
    assert (host.value("S!A1"), host.value("S!A2")) == pytest.approx((3, 1))


@pytest.mark.parametrize(
    ("names", "by", "expected"),
    [(solver(1), "A2", 3), (solver(3, opt="#REF!"), "A2", 3), (solver(3), "A1", 4)],
)
def test_solvers_other_models_play_no_part(names, by, expected):
    host = host_of(MARKET, names)
    solution = pysolver.seek(host, targets="B1=30", by=by)
    assert host.value(f"S!{by}") == pytest.approx(expected)
    assert "played no part" in solution.notes[0]


@pytest.mark.parametrize(
    ("formula", "target", "low", "high"),
    [
        ("=ROUND(A1*1.25,2)", 50, 39.996, 40.004),
        ("=CEILING(A1,5)", 20, 15.001, 20),
        ("=0.3*MAX(0,A1-5000)", 600, 7000, 7000),
        ("=IF(A1>-3,1,A1^2)", 25, -5, -5),
        ("=MAX(0,100-A1^2/4)", 0, 20, 1000),
        ("=VLOOKUP(A1,{0,1;20,2;30,3},2)", 2, 20, 29.9999),
    ],
)
def test_rounding_and_plateaus_do_not_stop_the_search(formula, target, low, high):
    host = host_of({"A1": 10, "B1": formula})
    assert pysolver.seek(host, targets=f"B1={target}", by="A1").converged
    assert host.value("S!B1") == pytest.approx(target)
    assert low - 1e-9 <= host.value("S!A1") <= high + 1e-9


def test_several_rounded_targets():
    host = host_of({"A1": 3, "A2": 1, "B1": "=ROUND(A1*A2,2)", "B2": "=ROUND(A1-A2,2)"})
    assert pysolver.seek(host, targets=["B1=10", "B2=5"], by="S!A1:A2").converged
    assert (host.value("S!B1"), host.value("S!B2")) == (10, 5)


def test_solvers_target_on_rounded_money():
    host = host_of({"A1": 10, "C1": "=ROUND(A1*1.25,2)"}, solver(3, val="50"))
    assert pysolver.solve(host).converged
    assert host.value("S!C1") == 50


def test_a_jump_over_the_target_is_located():
    solution = pysolver.seek(host_of({"A1": 1, "B1": "=INT(A1)"}), targets="B1=7.5", by="A1")
    assert not solution.converged and "from 7 to 8, where S!A1 passes 8" in solution.message


@pytest.mark.parametrize("formula", ["=1/A1", "=EXP(-A1)", "=A1^2+1E-12", "=1/(A1-5)"])
def test_a_result_that_only_nears_its_target_does_not_meet_it(formula):
    assert not pysolver.seek(host_of({"A1": 1, "B1": formula}), targets="B1=0", by="A1").converged


def test_a_target_out_of_reach_writes_nothing():
    host = host_of({"A1": 3, "B1": "=A1^2"})
    solution = pysolver.seek(host, targets="B1=-1", by="A1")
    assert solution.message.startswith("Could not meet 1 target.") and not host.applied


@pytest.mark.parametrize(
    ("targets", "by", "words"),
    [
        ("price=5", "profit", r"price \(S!B1\) holds no formula"),
        ("profit=5", "sales", "holds a formula, which would be lost"),
        ("profit=5", "S!B5", "holds no number"),
        ("profit=5", "spare", "No target depends on spare"),
        ("profit=5", ["price", "volume"], "1 target and 2 cells"),
        (["profit=5", "B3=6"], ["price", "volume"], "named twice"),
        ("profit", "price", "is not a target"),
        ("profit=1,5", "price", "decimal point"),
        ("proft=5", "price", "profit"),
        ([], "price", "at least one target"),
    ],
)
def test_slips_are_named(targets, by, words):
    with pytest.raises(pysolver.BadInput, match=words):
        pysolver.seek(host_of(), targets=targets, by=by)
