"""Rung 6: taxes, government, saving and investment (the thesis' CGE-3, section 2.2.2.3).

The thesis gives a SAM but no functional forms. Those here are our choice, calibrated to that SAM.
"""

from __future__ import annotations

from workbook.builder import NOT_NEGATIVE, POSITIVE, SHARE, Bounds, Model
from workbook.builder.algebra.declarations import Values
from workbook.ladder import blocks
from workbook.ladder.rung import AMOUNT, Rung
from workbook.ladder.sam import declare_sam
from workbook.ladder.technology import COBB_DOUGLAS_VALUE_ADDED


def declare_mixed_economy(m: Rung) -> None:
    m.solves_benchmark = False
    _declare_base_year(m)
    _declare_calibration(m)
    m.section("Firms")
    blocks.declare_firms_with_inputs(m, COBB_DOUGLAS_VALUE_ADDED, tax="(1 + t[m]) * ")
    _declare_households(m)
    _declare_government(m)
    _declare_markets(m)
    blocks.declare_wage_indicators(m, "IC")
    m.section("Government and investment")
    m.indicator("GREAL = SUM(m, XG[m])", "Government purchases at benchmark prices")
    m.indicator("IREAL = SUM(m, XI[m])", "Investment at benchmark prices")
    m.indicator("TAXES = SUM(m, TS[m]) + TH", "Tax revenue")
    blocks.declare_sector_indicators(m)
    m.number_format("IO0 K0 TS0 XI0 TH0 TR0 SH0 DEF0 DEF IO K SH TS TH TR XI IREAL", AMOUNT)
    _declare_sam(m)
    _declare_exercises(m)


def _declare_base_year(m: Model) -> None:
    def printed(name: str, meaning: str, values: Values, bounds: Bounds | None = None) -> None:
        m.data(name, meaning, values, unit="value", origin="Table 2-7", bounds=bounds)

    m.section("What the sectors pay")
    inputs = ((5.0, 19.7, 12.1), (8.5, 39.4, 38.9), (5.0, 40.2, 50.0))
    printed("IO0[m,n]", "The row's good, bought by the column's sector", inputs, NOT_NEGATIVE)
    printed("L0[m]", "Wages", (19.8, 64.9, 184.2), POSITIVE)
    printed("K0[m]", "Capital income", (17.2, 67.4, 99.4), POSITIVE)
    printed("TS0[m]", "Taxes", (10.6, 57.9, 84.4))
    m.section("Investment and government")
    printed("XI0[m]", "Goods bought for investment", (3.2, 33.9, 20.9), NOT_NEGATIVE)
    printed("XG0[m]", "Goods bought by government", (6.2, 66.0, 149.3), NOT_NEGATIVE)
    printed("TH0", "Income tax", 72.5)
    printed("TR0", "Transfers to households", 21.9)

    m.section("What is left over: these keep the SAM in balance when you change a figure")
    for text, meaning in (
        ("Y0[m] = SUM(n, IO0[n,m]) + L0[m] + K0[m] + TS0[m]", "Output"),
        ("X0[m] = Y0[m] - SUM(n, IO0[m,n]) - XI0[m] - XG0[m]", "Consumption"),
        ("SH0 = SUM(m, L0[m] + K0[m]) + TR0 - TH0 - SUM(m, X0[m])", "Household saving"),
        ("DEF0 = SUM(m, XG0[m]) + TR0 - SUM(m, TS0[m]) - TH0", "Government deficit"),
    ):
        m.balancing_item(text, meaning, unit="value")
    m.check(
        "No good's other uses exceed its output, which would leave consumption below 0",
        "SMIN(m, X0[m]) >= 0",
        on_data=True,
    )


def _declare_calibration(m: Model) -> None:
    m.section("Supplies, in units that earn 1 in the base year")
    m.parameter("LS = SUM(m, L0[m])", "Labour supply", bounds=POSITIVE)
    m.parameter("KS = SUM(m, K0[m])", "Capital supply", bounds=POSITIVE)
    m.section("Technology")
    m.parameter("alpha[m] = L0[m] / (L0[m] + K0[m])", "Labour's share of value added", bounds=SHARE)
    m.parameter(
        """TFP[m] = Y0[m] / IF(alpha[m] * (1 - alpha[m]) = 0, L0[m] + K0[m],
           L0[m]^alpha[m] * K0[m]^(1 - alpha[m]))""",
        "Total factor productivity",
        bounds=POSITIVE,
    )
    m.parameter(
        "A[m,n] = IO0[m,n] / Y0[n]",
        "The row's good used per unit of the column's output",
        bounds=NOT_NEGATIVE,
    )
    m.section("Policy")
    m.parameter("t[m] = TS0[m] / (L0[m] + K0[m])", "Tax rate on value added")
    m.parameter("t_h = TH0 / (LS + KS)", "Tax rate on wages and capital income")
    m.parameter("DEF = DEF0", "Government deficit, in units of the numeraire")
    m.parameter("g[m] = XG0[m] / (SUM(n, XG0[n]) + TR0)", "Share of outlay; transfers get the rest")
    m.section("Spending and saving")
    m.parameter("s_h = SH0 / (LS + KS + TR0 - TH0)", "Share of disposable income that is saved")
    m.parameter("beta[m] = X0[m] / SUM(n, X0[n])", "Weight in consumption", bounds=NOT_NEGATIVE)
    m.parameter("b[m] = XI0[m] / SUM(n, XI0[n])", "Weight in investment", bounds=NOT_NEGATIVE)
    blocks.declare_numeraire(m)


def _declare_households(m: Rung) -> None:
    m.section("Households")
    blocks.declare_factor_income(m, "Wages and capital income")
    m.explicit(
        "2-22",
        "SAVING",
        "Household saving",
        "SH = s_h * (I + TR - TH)",
        "Household saving",
        note="A fixed share of what is left after transfers and tax.",
    )
    m.explicit(
        "",
        "SPENDING",
        "Spending on consumption",
        "IC = I + TR - TH - SH",
        "Spending on consumption",
        note="What is neither taxed nor saved.",
    )
    blocks.declare_consumption(m, "IC")


def _declare_government(m: Rung) -> None:
    m.section("Government")
    for number, name, title, text, note in (
        (
            "2-20",
            "SECTOR_TAX",
            "Taxes paid by the sectors",
            "TS[m] = t[m] * eta[m] * Y[m]",
            "A fixed rate on value added.",
        ),
        ("2-21", "INCOME_TAX", "Income tax", "TH = t_h * I", "Transfers are not taxed."),
        (
            "",
            "BUDGET",
            "Government outlay",
            "G = SUM(m, TS[m]) + TH + r * DEF",
            "The deficit is given, so outlay follows revenue.",
        ),
        (
            "2-25",
            "PURCHASES",
            "Goods bought by government",
            "XG[m] = g[m] * G / p[m]",
            "Each good takes a fixed share of outlay.",
        ),
        (
            "2-24",
            "TRANSFERS",
            "Transfers to households",
            "TR = (1 - SUM(m, g[m])) * G",
            "The rest of the outlay.",
        ),
    ):
        m.explicit(number, name, title, text, title, note=note)


def _declare_markets(m: Rung) -> None:
    m.section("Markets")
    m.explicit(
        "2-23",
        "INVESTMENT",
        "Saving is invested",
        "XI[m] = b[m] / SUM(n, b[n]) * (SH - r * DEF) / p[m]",
        "Goods bought for investment",
        note="The deficit is paid for first. The rest of saving buys goods in fixed value shares.",
    )
    m.implicit(
        "",
        "GOODS",
        "The goods markets clear",
        "Y[m] = X[m] + XI[m] + XG[m] + SUM(n, A[m,n] * Y[n])",
        "Output",
        note="Output goes to households, investment, government and the sectors.",
        start="Y[m] = Y0[m]",
    )
    blocks.declare_factor_markets(m)
    m.check("Saving covers the deficit, so investment is not negative", "SMIN(m, XI[m]) > -1e-9")
    m.check("No government purchase or transfer is negative", "MIN(SMIN(m, XG[m]), TR) > -1e-9")


def _declare_sam(m: Model) -> None:
    declare_sam(
        m,
        inputs=True,
        accounts=["inv", "gov"],
        purchases=[("m", '"inv"', "XI[m]"), ("m", '"gov"', "XG[m]")],
        payments=[
            'SAM["gov",m] = TS[m]',
            'SAM["gov","hh"] = TH',
            'SAM["hh","gov"] = TR',
            'SAM["inv","hh"] = SH',
            'SAM["inv","gov"] = -r * DEF',
        ],
    )


def _declare_exercises(m: Model) -> None:
    m.scenario("More labour", {"LS": "*1.01"}, description="Immigrants add 1% to the labour supply")
    m.scenario("Income tax up", {"t_h": "*1.1"}, description="Its rate rises by a tenth")
    m.scenario(
        "Industry tax down",
        {"t[ind]": "*0.9"},
        description="The rate on industry's value added falls by a tenth",
    )
    m.scenario("Smaller deficit", {"DEF": "*0.5"}, description="Outlay falls to halve the deficit")
    m.scenario("More saving", {"s_h": "*1.1"}, description="The saving rate rises by a tenth")
    m.scenario(
        "Better industry", {"TFP[ind]": "*1.05"}, description="Industry's productivity rises by 5%"
    )
