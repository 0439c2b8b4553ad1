"""The parts of a scenario's effect: they add up, and each is its integral along the path."""

import math

import pytest

import pysolver
from tests.support.two_sectors import host


@pytest.mark.parametrize("order", [1, -1])
def test_the_parts_are_the_integrals_in_any_order(order):
    book = host(Scenarios=[["Key", "growth"], *[["KS", "*1.5"], ["LS", 180]][::order]])
    table = pysolver.decompose(book, scenario="growth", of="w").table()
    # On the path the wage is (1 + t/2) / (1 + t).
    capital = 0.5 * math.log(2)
    expected = {"KS*1.5": capital, "LS=180": -0.25 - capital, "Total": -0.25}
    assert table.loc["w"].to_dict() == pytest.approx(expected, rel=1e-6)


def test_the_parts_add_up_to_what_solve_finds(cgemini):
    changes = ["PWM*=1.1", "TG*=1.05", "OPTW=1032"]
    result = pysolver.decompose(cgemini, changes=changes, dry_run=True)
    solved = pysolver.solve(cgemini, changes=changes, dry_run=True).headlines
    assert result.shocks == changes[:2]
    effects = [each.value - each.benchmark for each in solved]
    assert result.parts.sum(axis=1) == pytest.approx(effects, rel=1e-8, abs=1e-8)
    assert result.table().loc["CGOV", "PWM*=1.1"] == pytest.approx(0, abs=1e-8)


def test_without_a_scenario_the_shocks_on_parsimu_are_split(cgemini):
    changes = ["PWM*=1.02", "TG*=1.05"]
    given = pysolver.decompose(cgemini, changes=changes, of="GDP", dry_run=True).table()
    pysolver.solve(cgemini, changes=changes)
    typed = pysolver.decompose(cgemini, of="GDP", dry_run=True).table()
    assert typed[["PWM", "TG", "Total"]].to_numpy() == pytest.approx(given.to_numpy(), rel=1e-6)


def test_a_switch_with_an_effect_of_its_own_gets_its_own_part(cgemini):
    changes = ["OPTV=2231", "PWM*=1.02"]
    table = pysolver.decompose(cgemini, changes=changes, of="GDP", dry_run=True).table()
    base, switched, both = (
        pysolver.solve(cgemini, changes=changes[:count], show="GDP", dry_run=True).values["GDP"]
        for count in range(3)
    )
    assert table.loc["GDP"].to_dict() == pytest.approx(
        {"Switches": switched - base, "PWM*=1.02": both - switched, "Total": both - base}
    )


def test_a_target_is_a_shock_like_any_other():
    book = host()
    pysolver.solve(book)
    result = pysolver.decompose(book, swaps="w=LS", changes=["w=2", "KS*=2"], of="LS")
    assert result.start == pytest.approx([90]) and result.end == pytest.approx([90])
    assert result.parts[0] == pytest.approx([-90 * math.log(2), 90 * math.log(2)], rel=1e-6)


def test_no_change_and_no_path_are_reported():
    with pytest.raises(pysolver.BadInput, match="no change of a number"):
        pysolver.decompose(host())
    with pytest.raises(pysolver.NoSolution, match="100% of LS=-5"):
        pysolver.decompose(host(), changes=["LS=-5", "KS*=2"])
