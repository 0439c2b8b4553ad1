"""Optimal policy, against closed forms."""

import pytest
from pytest import approx

import pysolver
from pysolver import BadInput, Stop
from tests.support.books import MemoryHost, rows, snapshot

pytestmark = pytest.mark.usefixtures("few_other_starts")

# A large importer. Demand is 20 - 2*p at home, and the foreign supply is pw^e.
TARIFF = rows(
    ["t", 0.0],
    ["e", 2],
    ["pw", 1],
    ["M", 1],
    ["supply", "=B4-B3^B2"],
    ["demand", "=B4-(20-2*B3*(1+B1))"],
    ["revenue", "=B1*B3*B4"],
    ["welfare", "=B4^2/4+B7"],
    ["spare", 3],
)
NAMES = {"Variables": "S!$B$3:$B$4", "Residuals": "S!$B$5:$B$6"}


def importer():
    return MemoryHost(snapshot({"S": TARIFF}, NAMES))


@pytest.mark.parametrize(("elasticity", "span"), [(0.8, "0:3"), (2, ":"), (5, "0:")])
def test_the_optimal_tariff_is_the_inverse_of_the_foreign_elasticity(elasticity, span):
    host = importer()
    found = pysolver.optimise(host, maximise="welfare", over=f"t={span}", changes=f"e={elasticity}")
    assert found.values["t"] == approx(1 / elasticity, rel=1e-6)
    assert "local optimum" in found.message
    assert host.value("S!B1") == found.values["t"]
    assert host.value("S!B8") == found.objective
    assert pysolver.check(host).holds


# Two emitters, whose abatement costs are a^2 and 2*b^2, each abate until the margin is their tax.
CAP = rows(
    [None, "north", "south"],
    ["TAX", 0.0, 0.0],
    ["ABATED", 1, 1],
    ["margin", "=2*B3-B2", "=4*C3-C2"],
    [],
    ["EMITTED", "=100-B3-C3"],
    ["COST", "=B3^2+2*C3^2"],
)


@pytest.mark.parametrize("cap", ["EMITTED<=70", "EMITTED <= 0.7*BASE", "EMITTED=70"])
def test_the_cheapest_taxes_that_meet_a_cap_are_equal_to_its_shadow_price(cap):
    host = MemoryHost(
        snapshot({"S": CAP}, {"Variables": "S!$B$3:$C$3", "Residuals": "S!$B$4:$C$4"})
    )
    found = pysolver.Session(host).optimise(minimise="COST", over="TAX=0:100", subject_to=cap)
    assert [found.values[f"TAX[{each}]"] for each in ("north", "south")] == approx([40, 40])
    assert found.objective == approx(600)
    assert found.optimum.shadow_prices == approx({"EMITTED": -40})


def test_an_input_at_the_end_of_its_range_is_pointed_out():
    found = pysolver.optimise(importer(), maximise="welfare", over="t=0:0.2")
    assert found.values["t"] == 0.2
    assert found.optimum.reduced_costs["t"] > 0
    assert "at the high end" in found.notes[0]


def test_the_top_of_a_laffer_curve_lies_before_the_market_closes():
    cells = rows(["t", 0.1], ["Q", 1], ["market", "=MIN(B2,B2-(10-2*B1))"], ["R", "=B1*B2"])
    host = MemoryHost(snapshot({"S": cells}, {"Variables": "S!$B$2", "Residuals": "S!$B$3"}))
    assert pysolver.optimise(host, maximise="R", over="t=0:50").values["t"] == approx(2.5)


def test_a_workbook_without_equations_is_optimised_as_it_is():
    host = MemoryHost(snapshot({"S": {"B1": "=A1*(8-A1)"}}))
    assert pysolver.optimise(host, maximise="B1", over="A1=0:").objective == approx(16)
    assert host.value("S!A1") == approx(4)


def test_a_condition_that_no_policy_meets_is_named_and_nothing_is_written():
    host = importer()
    found = pysolver.optimise(host, maximise="welfare", over="t=0:0.1", subject_to="M<=1")
    assert found.stop is Stop.INFEASIBLE
    assert "M (S!B4) <= 1" in found.message
    assert "t (S!B1) <= 0.1, by its range" in found.message
    assert not host.applied


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"over": "t"}, "is not a range"),
        ({"over": "t=0,1:0,5"}, "is not a range"),
        ({"over": "t=2:1"}, "low end is above"),
        ({"over": "pw=0:1"}, "is an unknown"),
        ({"over": ["t=0:1", "spare=0:1"]}, "No equation, condition or objective reads spare"),
        ({"maximise": "welfar"}, "Did you mean welfare"),
        ({"maximise": "spare"}, "depends neither"),
        ({"maximise": "Variables"}, "must be one cell"),
        ({"minimise": "M"}, "Name one objective"),
        ({"subject_to": "M"}, "is not a condition"),
        ({"subject_to": "M<=0,5"}, "is not a condition"),
    ],
)
def test_slips_are_refused(options, words):
    with pytest.raises(BadInput, match=words):
        pysolver.optimise(importer(), **{"maximise": "welfare", "over": "t=0:1"} | options)
