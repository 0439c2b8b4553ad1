"""The switches that say what is fixed and what adjusts, and their equations."""

from __future__ import annotations

from workbook.accounts.sam import FACTORS, INSTITUTIONS
from workbook.builder import Model
from workbook.standard.economy import Economy, K

_FACTOR_CODES = {
    "mobile": "A given supply moves between activities; the wage clears the market",
    "specific": "Each activity keeps its stock, at its own rent; suits capital in the short run",
    "unemployed": "The real wage is given; employment adjusts",
}
_BUDGET_CODES = {
    1: "Government saving adjusts",
    2: "Direct tax rates adjust by equal points",
    3: "Direct tax rates adjust in proportion",
    4: "Sales tax rates adjust in proportion",
    5: "VAT adjusts by equal points",
    6: "Transfers to households adjust",
}
_ADJUSTERS = {2: "DTINS", 3: "TINSADJ", 4: "TQADJ", 5: "DVAT", 6: "DTRANS"}
_WORLD_CODES = {
    1: "Foreign saving is given; the exchange rate adjusts",
    2: "The exchange rate is given; foreign saving adjusts",
}
_SAVING_CODES = {
    1: "Investment is given; saving rates adjust by equal points",
    2: "Investment is given; saving rates adjust in proportion",
    3: "Saving rates are given; investment adjusts",
    4: "Investment and government keep their shares of absorption; saving rates adjust as in 1",
    5: "The same, and saving rates adjust as in 2",
}
_NEEDS = {
    "GOVCLOS": {"direct tax": [3], "sales tax": [4]},
    "ROWCLOS": {"trade": [1]},
    "SICLOS": {"private saving": [2, 5], "investment": [3, 4, 5]},
}


def invests(economy: Economy) -> bool:
    return bool(economy.received(economy.of(K.COMMODITY), K.SAVING).any())


def declare_switches(m: Model, economy: Economy, is_dynamic: bool) -> None:
    """A code that would scale what is 0 throughout is left off the list, and so is refused."""
    institutions, goods = economy.of(*INSTITUTIONS), economy.of(K.COMMODITY)
    m.section("Closure")
    fixed = economy.of(K.CAPITAL) if is_dynamic else []
    defaults = ["specific" if each in fixed else "mobile" for each in economy.of(*FACTORS)]
    m.switch("FCLOS[f]", "Factor market", _FACTOR_CODES, default=defaults)
    lacks = {
        "direct tax": not economy.paid(institutions, K.TAX_DIRECT).any(),
        "sales tax": not economy.collects(K.TAX_SALES),
        "trade": not (economy.paid(goods, K.WORLD).any() or economy.received(goods, K.WORLD).any()),
        "private saving": not economy.paid(institutions, K.SAVING).any(),
        "investment": not invests(economy),
    }

    def switch(name: str, meaning: str, codes: dict[int, str], default: int | None = None) -> None:
        barred = {code: what for what, own in _NEEDS[name].items() if lacks[what] for code in own}
        reasons = [
            f"There is no code {code}: the SAM has no {barred[code]}" for code in sorted(barred)
        ]
        offered = {code: text for code, text in codes.items() if code not in barred}
        m.switch(name, ". ".join([meaning, *reasons]), offered, default=default)

    switch("GOVCLOS", "What balances the government's budget", _BUDGET_CODES)
    switch("ROWCLOS", "What balances payments abroad", _WORLD_CODES)
    switch(
        "SICLOS", "What balances saving and investment", _SAVING_CODES, 3 if is_dynamic else None
    )
    numeraires = {"CPI": "Consumer prices", "DPI": "Producer prices of home sales"}
    m.switch("NUMERAIRE", "The price index that is held at level", numeraires)


# fmt: off
def declare_closures(m: Model) -> None:
    equation = m.equation
    m.section("Closure")
    equation("12", "FACTOR[f]", "Factor market",
        'FCLOS[f] = "mobile": QFS[f] = qfsbar[f]; FCLOS[f] = "specific": WF[f] = WF0[f]*level; '
        'FCLOS[f] = "unemployed": WF[f] = wfbar[f]*REL')
    equation("13", "FACTORUSE[f,a]", "An activity's stock is given, or its relative wage",
        'FCLOS[f] = "specific": QF[f,a] = qfbar[f,a]; '
        "otherwise WFDIST[f,a] = wfdistbar[f,a]", where="EMPLOYS[f,a]")
    equation("14", "ABROAD", "Foreign saving is given, or the exchange rate",
        "ROWCLOS = 1: FSAV = fsavbar; otherwise EXR = exrbar*level")
    for code, adjuster in _ADJUSTERS.items():
        equation(str(13 + code), f"GOVRULE{code}", f"{adjuster} holds government saving, or is 0",
            f"GOVCLOS = {code}: GSAV = gsavbar*REL; otherwise {adjuster} = 0")
    equation("20", "INVRULE", "What sets investment",
        "SICLOS <= 2: IADJ = 1; SICLOS = 3: DMPS = 0; otherwise INVSHR = invshrbar")
    equation("21", "GOVCONRULE", "What sets government consumption",
        "AND(SICLOS >= 4, govshrbar <> 0): GOVSHR = govshrbar; otherwise GADJ = 1")
    equation("22", "SAVRULE", "Saving rates move by equal points, or in proportion",
        "OR(SICLOS = 2, SICLOS = 5): DMPS = 0; otherwise MPSADJ = 0")
    equation("23", "PRICELEVEL", "Numeraire",
        'NUMERAIRE = "CPI": REL = level; otherwise DPI = level')
    equation("24", "CARBON", "The carbon tax is given, or keeps emissions within the cap",
        "co2cap > 0: MIN(TCO2*co2cap/TABS0, 1 - EMIS/co2cap) = 0; otherwise TCO2 = tco2bar",
        note="Under a cap, either the tax is 0 or the cap binds.")


def declare_idle_shocks(m: Model) -> None:
    """A shock that the closure does not read would seem to have no effect. Paths move them all."""
    m.function("MOVED(x) = 1*(x <> BASE(x))")
    m.check("Each factor's shock suits its FCLOS: qfsbar if mobile, qfbar if specific, wfbar if "
        "unemployed",
        'SUM(f, IF(FCLOS[f] = "mobile", 0, MOVED(qfsbar[f])) '
        '+ IF(FCLOS[f] = "specific", 0, SUM(a, MOVED(qfbar[f,a]))) '
        '+ IF(FCLOS[f] = "unemployed", 0, MOVED(wfbar[f]))) = 0')
    m.check("The closure reads each shock: fsavbar needs ROWCLOS 1, exrbar 2, gsavbar a GOVCLOS "
        "above 1, and tco2bar no cap",
        "IF(ROWCLOS = 1, MOVED(exrbar), MOVED(fsavbar)) + IF(GOVCLOS = 1, MOVED(gsavbar), 0) "
        "+ IF(co2cap > 0, MOVED(tco2bar), 0) = 0")
    m.check("invshrbar and govshrbar need SICLOS 4 or 5, and wfdistbar a factor that can move",
        "IF(SICLOS >= 4, 0, MOVED(invshrbar) + MOVED(govshrbar)) "
        '+ SUM(f, IF(FCLOS[f] = "specific", SUM(a, MOVED(wfdistbar[f,a])), 0)) = 0')
# fmt: on
