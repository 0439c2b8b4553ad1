"""From period to period: new capital follows returns, as in Thurlow (2004), and the rest grows."""

from __future__ import annotations

from workbook.accounts.sam import FACTORS
from workbook.builder import Model
from workbook.standard.data import declare_input
from workbook.standard.economy import Economy, K
from workbook.standard.inputs import GROWTH, Inputs

_GROWING = "pop qbarg qbarinv qdst fsavbar gsavbar govrow trnsfr_gov trnsfr_row trnsfr_fac"


# fmt: off
def declare_dynamics(m: Model, economy: Economy, inputs: Inputs, periods: int) -> None:
    capital, define = economy.of(K.CAPITAL), m.define
    m.section("Growth")
    m.set("k", capital, "kinds of capital")
    for name in GROWTH:
        declare_input(m, inputs, name)
    m.section("Next period's capital, which does not feed back into this one")
    define("RETURN[k] = SUM(a, QF[k,a]*WFR[k,a]) / QFS[k]", "Average return over the base year's")
    define("NEW[k] = (g + d)*BASE(QFS[k]) * SUM(c, PQ0[c]*QINV[c])/SUM(c, PQ0[c]*BASE(QINV[c]))",
        "New capital")
    define("share[k,a] = QF[k,a]/QFS[k] * (1 + m*(WFR[k,a]/RETURN[k] - 1))",
        "Activity's share of new capital", where="EMPLOYS[k,a]")
    define("KNEXT[k,a] = (1 - d)*QF[k,a] + share[k,a]*NEW[k]", "Next period's capital",
        where="EMPLOYS[k,a]")
    define("KSNEXT[k] = SUM(a, KNEXT[k,a])", "The same in all activities")
    m.check("No activity's share of new capital is negative. If one is, lower m on Data",
        "SMIN(k, SMIN(a, share[k,a])) >= 0")

    m.periods(range(periods + 1))
    for name in _GROWING.split():
        m.growth(name, "g")
    for factor in economy.of(*FACTORS):
        for stock, following in (("qfsbar", "KSNEXT"), ("qfbar", "KNEXT")):
            if factor in capital:
                m.next_period(f"{stock}[{factor}]", f"{following}[{factor}]")
            else:
                m.growth(f"{stock}[{factor}]", "g")
# fmt: on
