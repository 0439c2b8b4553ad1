"""From year to year: Tobin-Q investment, the paths, welfare against the baseline, the scenarios."""

from __future__ import annotations

from workbook.builder import Formula, Model

YEARS = 11
_WITH_LABOUR = "LS muH TRO DTR TRfEU TRfROW TRtEU TRtROW LfEU LfROW EDIEU EDIROW"
_GROWTH = dict.fromkeys(_WITH_LABOUR.split(), "gL")
_GROWTH |= {"DS": "gD", "SAPS": "gDP", "TOPUP": "gDP", "TFPS": "gTFP"}


# fmt: off
def declare_next_year(m: Model) -> None:
    define = m.define
    m.section("Next year's capital, which does not feed back into this year")
    define("RRK[i] = RATIO(PK[i]*K[i] + PINVT*DEP[i], KSK[i], 0)", "Gross return on the stock")
    define("USC[i] = PINVT * (ir + RATIO(DEP[i], KSK[i], 0))", "User cost of capital")
    define("ISI[i] = IF(KSK[i] = 0, 0, KSK[i] * gammaIS[i] * (RRK[i]/USC[i])^deltaIS)",
        "Investment wanted, by Tobin's Q (82)")
    define("sisi[i] = RATIO(ISI[i], SUM(k, ISI[k]), 0)", "Sector's share of investment (83)")
    define("IS[i] = sisi[i] * INVT", "Investment by sector (84)")
    define("JS[i] = 2*IS[i] / (1 + SQRT(1 + 2*adjust*RATIO(IS[i], KSK[i], 0)))",
        "Capital installed, after adjustment costs (85)")
    define("KSK_NEXT[i] = KSK[i] - DEP[i] + JS[i]", "Next year's capital stock")


def declare_welfare(m: Model) -> None:
    m.section("The baseline in the same year; Run sets these")
    m.parameter("PTb[j] = PT0[j]", "Consumer price in the baseline")
    m.parameter("CBUDb[h] = CBUD0[h]", "Spending on consumption in the baseline")
    m.section("Welfare")
    m.define("EV[h] = SPARE[h] * EXP(SUM(j, alphaHLES[h,j] * LN(PTb[j]/PT[j]))) "
        "- (CBUDb[h] - SUM(j, PTb[j] * muH[h,j]))", "Equivalent variation against the baseline")
    m.define("EVTOTAL = SUM(h, EV[h])", "Equivalent variation of all households")


def declare_years(m: Model, first: int) -> None:
    m.periods(range(first, first + YEARS))
    for key, rate in _GROWTH.items():
        m.growth(key, rate)
    m.next_period("KSK", "KSK_NEXT")
    m.from_baseline("PTb", "PT")
    m.from_baseline("CBUDb", "CBUD")


def declare_scenarios(m: Model, first: int) -> None:
    start, none = first + 1, {"SAPS": 0, "TOPUP": 0}
    m.scenario("Baseline", description="Policy stays. Inputs grow at the rates on Data.")
    m.scenario("Full decoupling", {"dec": 1}, start=start,
        description="All payments become income of farm households.")
    m.scenario("No top-ups", {"TOPUP": 0}, start=start, description="National top-ups end.")
    m.scenario("No payments", none, start=start, description="SAPS and top-ups end at once.")
    m.scenario("Payments phased out", none, start=start, phase_in=5,
        description="SAPS and top-ups end in five equal steps.")
    m.scenario("No ROW tariffs", {"tmROW": 0}, start=start,
        description="Tariffs on the rest of the world end.")
    at_g = dict.fromkeys(("gL", "gD", "gDP"), Formula("g", number_format="0.0%"))
    m.scenario("Balanced growth", {**at_g, "gTFP": 0},
        description="A test, not a policy: land and payments grow at g too, so every quantity "
        "does, and prices stay put.")
# fmt: on
