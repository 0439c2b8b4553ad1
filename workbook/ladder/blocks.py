"""The parts of an economy that several rungs share."""

from __future__ import annotations

from workbook.builder import NOT_NEGATIVE, POSITIVE, Model
from workbook.builder.algebra.declarations import Values
from workbook.ladder.rung import Rung
from workbook.ladder.technology import Technology, declare_firms

SHARE_OF_SPENDING = "beta[m] / SUM(n, beta[n])"
"""Over their sum, so that the budget still adds up when one weight is changed alone."""


def declare_tastes(m: Model) -> None:
    m.data(
        "beta[m]",
        "Weight in utility; over their sum, the share of spending",
        (0.061, 0.315, 0.624),
        unit="share",
        origin="Table 4-4",
        bounds=NOT_NEGATIVE,
        shock=True,
    )


def declare_supplies(m: Model, index: str, labour: Values, capital: Values, origin: str) -> None:
    for name, meaning, values in (
        ("LS", "Labour supply", labour),
        ("KS", "Capital supply", capital),
    ):
        m.data(
            name + index,
            meaning,
            values,
            unit="quantity",
            origin=origin,
            bounds=POSITIVE,
            shock=True,
        )


def declare_numeraire(m: Model) -> None:
    m.section("Numeraire")
    m.parameter("r = 1", "Return on capital: every price is measured against it", bounds=POSITIVE)


def declare_firms_with_inputs(m: Rung, technology: Technology, tax: str = "") -> None:
    """`tax` is a factor on value added, with its multiplication sign."""
    declare_firms(m, technology, "eta", "Value added per unit of output")
    m.implicit(
        "4-11" if technology.rigid else "4-28",
        "PRICE",
        "Price equals cost",
        f"p[m] = {tax}eta[m] + SUM(n, p[n] * A[n,m])",
        "Price",
        note=f"Value added{' and its tax' if tax else ''}, plus the goods used up. Each price "
        "depends on all the others; solving them together does the work of the Leontief inverse.",
        start="p[m] = 1",
    )
    m.derived("IO[m,n] = A[m,n] * Y[n]", "Intermediate use: the row's good, by the column's sector")


def declare_factor_income(m: Rung, meaning: str) -> None:
    m.explicit(
        "4-22",
        "INCOME",
        "Household income",
        "I = w * LS + r * KS",
        meaning,
        note="Households own all labour and capital.",
    )


def declare_consumption(m: Rung, budget: str) -> None:
    m.explicit(
        "4-5",
        "DEMAND",
        "Consumption",
        f"X[m] = {SHARE_OF_SPENDING} * {budget} / p[m]",
        "Consumption",
        note="With Cobb-Douglas utility each good takes a fixed share of spending.",
    )
    m.derived(
        f"CPI = PROD(m, (p[m] / BASE(p[m]))^({SHARE_OF_SPENDING}))",
        "Cost of living, 1 at the benchmark",
    )


def declare_factor_markets(m: Rung, *, rigid: bool = False) -> None:
    m.implicit(
        "4-3",
        "WAGE",
        "The labour market clears",
        "MIN(w, LS - SUM(m, L[m])) = 0" if rigid else "SUM(m, L[m]) = LS",
        "Wage",
        note="The wage moves until all labour is employed"
        + (", or falls to 0 if some is left over even then" if rigid else "")
        + ". Capital needs no equation: by Walras' law its market then clears too.",
        start="w = 1",
    )
    check_walras_law(m, "SUM(m, K[m])", "KS")
    if rigid:
        m.check(
            "There is labour enough to employ all capital. Idle capital would be free, and then "
            "no wage can be measured against it",
            "SUM(m, K[m]) > KS * (1 - 1e-7)",
        )
    m.check(
        "Every price is above 0, and no quantity is negative",
        "AND(SMIN(m, p[m]) > 0, "
        "MIN(SMIN(m, X[m]), SMIN(m, Y[m]), SMIN(m, L[m]), SMIN(m, K[m])) > -1e-9)",
    )


def check_walras_law(m: Model, demand: str, supply: str) -> None:
    m.check(
        "Walras' law: the capital market clears, though no equation says so",
        f"ABS({demand} - {supply}) < 1e-7 * {supply}",
    )


def declare_wage_indicators(m: Model, budget: str) -> None:
    m.section("Wages and welfare")
    m.indicator("w")
    m.indicator("WREAL = w / CPI", "Real wage")
    m.indicator(f"CREAL = {budget} / CPI", "Real consumption")
    m.indicator("LSHARE = w * LS / I", "Labour's share of factor income")


def declare_sector_indicators(m: Model) -> None:
    m.section("Sectors")
    for name in ("p", "Y", "L"):
        m.indicator(name)
