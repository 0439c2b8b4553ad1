"""The sheets Economy, which describes the base year, and NewSAM, the SAM of this run."""

from __future__ import annotations

from workbook.builder import Model, quoted
from workbook.standard.economy import Economy, K


# fmt: off
def declare_economy(m: Model, economy: Economy) -> None:
    gov, saving, stocks = map(economy.account, (K.GOVERNMENT, K.SAVING, K.STOCKS))

    def table(name: str, meaning: str, columns: dict[str, str]) -> None:
        symbol, _, index = name.rstrip("]").partition("[")
        m.set(across := symbol.lower(), list(columns))
        m.parameter(f"{symbol}[{index},{across}] = 0", meaning, sheet="Economy")
        for column, formula in columns.items():
            m.parameter(f"{symbol}[{index},{quoted(column)}] = {formula}", "")
        m.number_format(symbol, "0.0%")

    m.section("Size and structure in the base year")
    m.parameter("GDP0 = TABS0 + SUM(c, EXP0[c] - IMP0[c])", "GDP at market prices", sheet="Economy")
    for name, meaning, amount in (
        ("consumption", "Household consumption", "SUM(h, EH0[h])"),
        ("government", "Government consumption", f"SUM(c, SAM[c,{gov}])"),
        ("investment", "Investment and stocks", f"SUM(c, SAM[c,{saving}] + SAM[c,{stocks}])"),
        ("exports", "Exports less re-exports", "SUM(c, EXP0[c])"),
        ("imports", "Imports less re-exports", "SUM(c, IMP0[c])"),
        ("budget", "Government saving", "gsavbar"),
        ("deficit", "Current account deficit", "fsavbar"),
    ):
        m.parameter(f"sh_{name} = {amount} / GDP0", f"{meaning}, over GDP", sheet="Economy")
        m.number_format(f"sh_{name}", "0.0%")
    m.parameter("sh_tax[tx0] = PAID0[tx0] / GDP0", "Revenue by tax, over GDP", sheet="Economy")
    m.number_format("sh_tax", "0.0%")
    m.section("Sectors")
    table("SECTORS[a]", "Size and cost structure of each activity", {
        "Share of output": "QA0[a] / SUM(aa, QA0[aa])",
        "Share of value added": "QVA0[a] / SUM(aa, QVA0[aa])",
        "Value added in output": "QVA0[a] / QA0[a]",
        "Labour in value added": "RATIO(SUM(fl, SAM[fl,a]), QVA0[a], 0)",
        "Activity tax rate": "ta[a]",
    })
    m.section("Trade and taxes")
    table("GOODS[c]", "Trade shares and tax rates of each commodity", {
        "Share of exports": "RATIO(EXP0[c], SUM(cc, EXP0[cc]), 0)",
        "Share of imports": "RATIO(IMP0[c], SUM(cc, IMP0[cc]), 0)",
        "Output exported": "se[c]",
        "Supply imported": "sm[c]",
        "Tariff rate": "tm[c]",
        "Sales tax rate": "tq[c]",
        "Export tax rate": "te[c]",
    })
    m.section("Households")
    table("PEOPLE[h]", "Income and its use in each household", {
        "Share of consumption": "EH0[h] / SUM(hh, EH0[hh])",
        "Labour in income": "RATIO(SUM(fl, SAM[h,fl]), PAID0[h], 0)",
        "Net benefits in income": f"RATIO(SAM[h,{gov}], PAID0[h], 0)",
        "Direct tax rate": "tinsbar[h]",
        "Saving rate": "mpsbar[h]",
    })


def declare_new_sam(m: Model, economy: Economy) -> None:
    account, vat, carbon = economy.account, quoted(economy.vat), quoted(economy.carbon_tax)
    gov, saving, stocks, row = map(account, (K.GOVERNMENT, K.SAVING, K.STOCKS, K.WORLD))
    dtax = account(K.TAX_DIRECT)
    m.section("Margins in this run")
    m.define("MARGIN[mg,ct,c] = mix[ct,mg]*PQ[ct] * ("
        "IF(mg in mgd, icd[ct,c]*QD[c]*RATIO(MD0[mg,c], md[ct,c], 0), 0) "
        "+ IF(mg in mgm, icm[ct,c]*QM[c]*RATIO(MM0[mg,c], mm[ct,c], 0), 0) "
        "+ IF(mg in mge, ice[ct,c]*QE[c]*RATIO(SAM[mg,c], me[ct,c], 0), 0))",
        "What a margin account spends on a service for a commodity", sheet="Flows",
        where="AND(SAM[mg,c] <> 0, SAM[ct,mg] <> 0)")
    m.section("The social accounting matrix after the shock; columns pay and rows receive")
    m.define("NEWSAM[w,z]", "Payment from the account above to the one at the side", sheet="NewSAM")
    for cells, payment, condition in (
        ("a,c", "PXAC[a,c]*QXAC[a,c]", "MAKES[a,c]"),
        ("ah,h", "SUM(c, PXAC[ah,c]*QHA[ah,c,h])", ""),
        ("c,a", "PQ[c]*QINT[c,a]", "BUYS[c,a]"),
        ("ct,mg", "SUM(c, MARGIN[mg,ct,c])", ""),
        ("c,h", "PQ[c]*QH[c,h]", "CONSUMES[c,h]"),
        (f"c,{gov}", "PQ[c]*QG[c]", "SOLD[c]"),
        (f"c,{saving}", "PQ[c]*QINV[c]", "SOLD[c]"),
        (f"c,{stocks}", "PQ[c]*qdst[c]", "SOLD[c]"),
        (f"c,{row}", "EXR*pwe[c]*QE[c]", "EXPORTED[c]"),
        ("mg,c", "SUM(ct, MARGIN[mg,ct,c])", ""),
        ("f,a", "WFA[f,a]*QF[f,a]", "EMPLOYS[f,a]"),
        ("ig,f", "YIF[ig,f]", "OWNS[ig,f]"),
        ("i,j", "TRII[i,j]", "GETS[i,j]"),
        (f"i,{gov}", "TRGOV[i]", ""),
        (f"i,{row}", "EXR*trnsfr_row[i]", ""),
        (f"{gov},tx", "REV[tx]", ""),
        (f"{gov},{row}", "EXR*govrow", ""),
        (f"{account(K.TAX_ACTIVITY)},a", "ta[a]*PA[a]*QA[a]", ""),
        (f"{account(K.TAX_VALUE_ADDED)},a", "tva[a]*PVA[a]*QVA[a]", ""),
        (f"{account(K.TAX_SALES)},c", "TQ[c]*PQ[c]*QQ[c]", "SOLD[c]"),
        (f"{account(K.TAX_IMPORT)},c", "EXR*tm[c]*pwm[c]*QM[c]", "IMPORTED[c]"),
        (f"{account(K.TAX_EXPORT)},c", "EXR*te[c]*pwe[c]*QE[c]", "EXPORTED[c]"),
        (f"{dtax},f", "tf[f]*YF[f]", ""),
        (f"{dtax},i", "TINS[i]*YI[i]", ""),
        (f"{saving},i", "MPS[i]*(1 - TINS[i])*YI[i]", ""),
        (f"{saving},{gov}", "GSAV", ""),
        (f"{saving},{row}", "EXR*FSAV", ""),
        (f"{stocks},{saving}", "SUM(c, PQ[c]*qdst[c])", ""),
        (f"{row},c", "EXR*pwm[c]*QM[c]", "IMPORTED[c]"),
        (f"{row},f", "EXR*trnsfr_fac[f]", ""),
        (f"{vat},h", "SUM(c, TVAT[c]*PQ[c]*QH[c,h])", ""),
        (f"{carbon},a", "TCO2*REL * SUM(e, ea[e,a]*QFUEL[e,a])", ""),
        (f"{carbon},h", "TCO2*REL * SUM(e, eh[e,h]*QH[e,h])", ""),
    ):
        m.define(f"NEWSAM[{cells}] = {payment}", "", where=condition)
    m.define("PAID[z] = SUM(w, NEWSAM[w,z])", "All that the account pays", sheet="NewSAM")
    m.define("GAP[z] = SUM(w, NEWSAM[z,w]) - PAID[z]", "What it receives less that", sheet="NewSAM")
    money = economy.money_format
    m.number_format("NEWSAM", f"{money};-{money};")
    m.number_format("PAID GAP", money)
# fmt: on
