"""The sustain and break points of two equal regions, as equations of the calibration system.

Both conditions also hold at T = 1, where location does not matter. Each is divided by a measure
of the transport cost, which removes that root.
"""

from __future__ import annotations

from workbook.builder import Model


def declare_thresholds(m: Model) -> None:
    m.section("Sustain and break points of two equal regions")
    m.parameter("rho = 1 - 1 / sigma", "Unless above mu, any T agglomerates", shock=False)
    m.parameter(
        'T_sustain = IF(rho > mu, IFERROR(EXP(y_sustain / (sigma - 1)), "none"), "none")',
        "Sustain point: a core lasts below this T",
        shock=False,
    )
    m.parameter(
        'T_break = IF(rho > mu, IFERROR(((1 + Z) / (1 - Z))^(1 / (sigma - 1)), "none"), "none")',
        "Break point: an even spread lasts above this T",
        shock=False,
    )
    m.number_format("T_sustain T_break", "0.0000")
    _sustain_point(m)
    _break_point(m)


def _sustain_point(m: Model) -> None:
    m.section("Sustain point: all workers in one region")
    m.calibrated("y_sustain = 1", "(sigma - 1) × ln T", shock=False)
    m.calibration_equation(
        "3-30",
        "SUSTAIN",
        "The empty region offers the core's real wage",
        "IF(rho > mu, 1 + LN((1 - mu)/2 + (1 + mu)/2 * EXP(-2 * y_sustain)) / y_sustain, y_sustain)"
        " = mu / rho",
        note="The logarithm of 3-30 at omega = 1, divided by y_sustain. "
        "There is no sustain point unless rho exceeds mu.",
    )


def _break_point(m: Model) -> None:
    m.section("Break point: a few workers leave an even spread")
    m.calibrated("Z = 0.5", "Barrier to trade: (1 - T^(1-sigma)) / (1 + T^(1-sigma))", shock=False)
    m.calibrated("dw = 0", "Change of their new region's wage, per worker, over Z", shock=False)
    m.calibrated("dG = -1", "Relative change of its price index, likewise", shock=False)
    m.calibration_equation(
        "3-13",
        "BREAK_PRICES",
        "Change of the price index",
        "dG = 2 / (1 - sigma) + Z * dw",
        note="The derivative by lambda at one half, divided by Z.",
    )
    m.calibration_equation(
        "3-14",
        "BREAK_WAGE",
        "Change of the wage",
        "sigma * dw = mu * (2 + Z * dw) + (sigma - 1) * Z * dG",
        note="Likewise. The first term is the gain in income, the second the added competition.",
    )
    m.calibration_equation("3-10", "BREAK_REAL", "The real wage stays as it was", "dw = mu * dG")
