"""Welfare, the headline results and the checks. CompaRes charts the first of each section."""

from __future__ import annotations

from workbook.builder import Model


# fmt: off
def declare_welfare(m: Model, is_dynamic: bool) -> None:
    """A dynamic book measures it against the baseline of the same period."""
    define = m.define
    spare, index, spending = "SPARE0[h]", "INDEX[h]", "EH0[h]"
    if is_dynamic:
        m.section("The baseline in the same period; Run sets these")
        m.parameter("SPAREB[h] = SPARE0[h]", "Spare spending in the baseline")
        m.parameter("INDEXB[h] = 1", "Its price index in the baseline")
        m.parameter("EHB[h] = EH0[h]", "Spending on consumption in the baseline")
        for name in ("SPARE", "INDEX", "EH"):
            m.from_baseline(f"{name}B", name)
        spare, index, spending = "SPAREB[h]", "(INDEX[h]/INDEXB[h])", "EHB[h]"
    m.section("Welfare, which covers consumption only")
    define("INDEX[h] = EXP(SUM(c, betam[c,h]*LN(PQH[c,h]/BASE(PQH[c,h]))) "
        "+ SUM(ah, SUM(c, betah[ah,c,h]*LN(PXH[ah,c]))))", "Price index of spare spending")
    define(f"EV[h] = SPARE[h]/{index} - {spare}", "Household's gain in money: equivalent variation")
    define(f"CV[h] = SPARE[h] - {spare}*{index}", "The same at new prices: compensating variation")
    define(f"EVPC[h] = 100 * EV[h]/{spending}", "Household's gain, per cent of its consumption")
    define("RCONS[h] = SUM(c, PQ0[c]*QH[c,h]) + SUM(ah, SUM(c, QHA[ah,c,h]))",
        "Consumption at base prices")
    m.section("GDP")
    define("GDP = TABS + EXR*(EXPORTS - IMPORTS)", "GDP at current prices")
    define("RPRIV = SUM(h, RCONS[h])", "Real household consumption")
    define("RGOV = SUM(c, PQ0[c]*QG[c])", "Real government consumption")
    define("RINV = SUM(c, PQ0[c]*QINV[c]) + SUM(c, PQ0[c]*qdst[c])", "Real investment and stocks")
    define("REXP = SUM(c, BASE(pwe[c])*QE[c])", "Real exports")
    define("RIMP = SUM(c, BASE(pwm[c])*QM[c])", "Real imports")
    define("RGDP = RPRIV + RGOV + RINV + REXP - RIMP", "Real GDP")


def declare_indicators(m: Model, has_emissions: bool) -> None:
    def show(section: str, *indicators: str | tuple[str, str]) -> None:
        m.section(section)
        for each in indicators:
            m.indicator(*([each] if isinstance(each, str) else each))

    show("GDP and its parts", "RGDP", "RPRIV", "RGOV", "RINV", "REXP", "RIMP", "GDP")
    show("Who gains and loses", ("EVTOTAL = SUM(h, EV[h])", "Gain of all households, in money"),
        "EVPC")
    tax, saving = "SUM(i, TINS[i]*YI[i])/SUM(i, YI[i])", "SUM(i, MPS[i]*YI[i])/SUM(i, YI[i])"
    show("The budget",
        ("BUDGETRISE = 100*(GSAV/REL - BASE(GSAV))/BASE(GDP)",
            "Rise of government saving, in points of GDP"),
        "GSAV", "YG", "EG",
        (f"TAXRISE = 100*({tax} - BASE({tax}))", "Rise of the mean direct tax rate, in points"),
        (f"SAVERISE = 100*({saving} - BASE({saving}))", "Rise of the mean saving rate, in points"),
        "REV")
    if has_emissions:
        show("Emissions", "EMIS", "TCO2")
    show("Trade and prices", "EXR", "FSAV",
        ("TRADEBAL = EXPORTS - IMPORTS", "Trade balance, in foreign money"), "CPI", "DPI")
    show("Output by sector", "QA")
    show("Factor incomes", ("RYF[f] = YF[f] / REL", "Real factor income"), "QFS")
    show("Further detail", "QE", "QM", *(["EV"] if len(m.sets["h"]) > 1 else []))


def declare_checks(m: Model) -> None:
    check = m.check
    check("Walras' law: saving equals investment", "ABS(WALRAS) <= 1e-7*TABS")
    check("The SAM after the shock balances", "SMAX(z, ABS(GAP[z])) <= 1e-7*TABS")
    check("No activity is driven to almost nothing. If one is, set FCLOS to specific for capital",
        "SMIN(a, QA[a]/QA0[a]) > 0.01")
    check("Every household can pay for what it must have", "SMIN(h, SPARE[h]) > 0")
    check("No consumption or investment is negative",
        "SUM(c, SUM(h, QH[c,h] < 0)) + SUM(ah, SUM(c, SUM(h, QHA[ah,c,h] < 0))) "
        "+ (IADJ < 0) + (GADJ < 0) = 0")
    check("No price, wage or rent is negative",
        "SUM(c, (PE[c] < 0) + (PDS[c] < 0) + (PQ[c] < 0)) + SUM(f, SUM(a, WFA[f,a] < 0)) = 0")
    check("No tax takes a whole income. A rate is a share: 0.2 is 20%",
        "SUM(i, (TINS[i] >= 1)*(BASE(tinsbar[i]) < 1)) "
        "+ SUM(f, (tf[f] >= 1)*(BASE(tf[f]) < 1)) = 0")
    check("A carbon tax or cap has emissions to act on, for fuels in the set e on Algebra",
        "OR(BASE(EMIS) > 0, AND(tco2bar = 0, co2cap = 0))")
    check("The tax that GOVCLOS 3 or 4 scales is not 0 throughout",
        "IF(GOVCLOS = 3, SUM(i, ABS(tinsbar[i]*tins01[i])), IF(GOVCLOS = 4, "
        "SUM(c, tq[c]*tq[c]), 1)) > 0")
# fmt: on
