"""The two studies (the thesis' chapter 6): support for growth poles, and new roads."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from workbook.builder import SHARE, Bounds, Model
from workbook.gmr.country import Country

POLE_EXTRAS = (10, 20, 30, 40, 50)
CENTRE_EXTRAS = (-60, -30, 30, 60, 90)
"""Per cent more support, the second on top of P20."""
_ROAD_OPENS = 4


def centre_scenario(extra: int) -> str:
    return f"P20 BPPE{extra:+d}" if extra else "P20"


def declare_policies(m: Model) -> None:
    m.section("Shocks")
    m.parameter("ROAD = 0", "1 opens the links listed on Links", bounds=SHARE)
    m.parameter("SUPPORT = 0", "1 pays out the development support")
    m.parameter("P = 0", "Per cent more of it for the poles, paid for by all others")
    m.parameter("BPPE = 0", "Then per cent more for the centre, paid for by the rest")
    m.parameter("shock[i] = 0", "TFP shock that acts at once: 0.01 is 1%", bounds=Bounds(low=-1))
    m.parameter("gain[i] = 0", "TFP shock that builds up over YEARS", bounds=Bounds(low=-1))


def declare_shocks(m: Model) -> None:
    m.section("Shocks")
    m.define(
        "cut = P / 100 * RATIO(SUM(i, pole[i] * N[i]), SUM(i, (1 - pole[i]) * N[i]), 0)",
        "Share of their support that the other regions give up to the poles",
    )
    m.define(
        "cut_rest = BPPE / 100 * "
        "RATIO(SUM(i, centre[i] * N[i]), SUM(i, (1 - pole[i] - centre[i]) * N[i]), 0)",
        "Share of what is left that the rest give up to the centre",
    )
    m.define(
        "support[i] = SUPPORT * IF(pole[i] > 0, 1 + P / 100, "
        "(1 - cut) * IF(centre[i] > 0, 1 + BPPE / 100, 1 - cut_rest))",
        "Support per head; 1 is the even split",
    )
    for name, year, meaning in (
        ("TFPSHOCK", "t", "This year's TFP shock"),
        ("TFPSHOCK_next", "t + 1", "Next year's TFP shock"),
    ):
        m.define(
            f"{name}[i] = shock[i] + (gain[i] + k * support[i]) * MIN({year}, YEARS) / YEARS",
            meaning,
        )
    m.check(
        "No region's support is negative, and it adds up",
        "AND(SMIN(i, support[i]) >= 0, ABS(SUM(i, support[i] * N[i]) / NTOT - SUPPORT) < 1e-9)",
    )


def declare_scenarios(m: Model, country: Country) -> None:
    m.scenario("P0", {"SUPPORT": 1}, description="Support spread evenly per head")
    pole, central = (np.isin(country.regions, each) for each in (country.poles, country.centre))
    people = country.population
    pole_extras = _affordable(POLE_EXTRAS, people[pole].sum(), people[~pole].sum())
    for extra in pole_extras:
        more = f"{extra}% more for the growth poles"
        m.scenario(f"P{extra}", {"SUPPORT": 1, "P": extra}, description=more)
    if 20 in pole_extras:
        rest = people[~pole & ~central].sum()
        for extra in _affordable(CENTRE_EXTRAS, people[central].sum(), rest):
            m.scenario(
                centre_scenario(extra),
                {"SUPPORT": 1, "P": 20, "BPPE": extra},
                description=f"Then {abs(extra)}% {'more' if extra > 0 else 'less'} for the centre",
            )
        for rule in ("growth", "size"):
            m.scenario(
                f"P20 by {rule}",
                {"SUPPORT": 1, "P": 20, "rule": rule},
                description=f"P20, with labour and capital shared out by the rule {rule}",
            )
    m.scenario(
        "Motorway",
        {"ROAD": 1},
        description="The links listed on Links open",
        start=country.first_year + _ROAD_OPENS,
    )


def _affordable(extras: Iterable[int], receivers: float, payers: float) -> list[int]:
    """The extras that leave those who pay for them some support of their own."""
    if not (receivers and payers):
        return []
    return [extra for extra in extras if extra * receivers < 100 * payers]
