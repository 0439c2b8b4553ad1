"""The unknowns, the formulas that follow from them, and the equations that any closure has.

Bundles are written around the base year, with value shares. That equals the published form, needs
no shift parameters, and allows an elasticity of 0 or 1.
"""

from __future__ import annotations

from functools import partial

from workbook.builder import Model, quoted
from workbook.standard.economy import Economy, K


def declare_equations(m: Model, economy: Economy) -> None:
    _unknowns(m)
    _prices(m)
    _production(m)
    _trade(m)
    _households(m)
    _government(m, economy)
    _markets(m)


# fmt: off
def _unknowns(m: Model) -> None:
    unknown = m.variable
    m.section("Unknowns of the whole economy")
    unknown("EXR = 1", "Exchange rate; a rise is a depreciation")
    unknown("CPI = CPI0", "Consumer price index")
    unknown("FSAV = fsavbar", "Foreign saving, in foreign money")
    unknown("GSAV = gsavbar", "Government saving")
    unknown("IADJ = 1", "Scale of investment")
    unknown("GADJ = 1", "Scale of government consumption")
    unknown("DMPS = 0", "Points added to saving rates")
    unknown("MPSADJ = 0", "Proportional rise of saving rates")
    unknown("DTINS = 0", "Points added to direct tax rates")
    unknown("TINSADJ = 0", "Proportional rise of direct tax rates")
    unknown("TQADJ = 0", "Proportional rise of sales tax rates")
    unknown("DVAT = 0", "Points added to VAT")
    unknown("DTRANS = 0", "Further transfer to households, at base prices")
    unknown("TCO2 = 0", "Carbon tax on a unit of emissions")
    unknown("WALRAS = 0", "Saving less investment, which must come out as 0")
    m.section("Unknowns by account")
    unknown("QA[a] = QA0[a]", "Output by activity")
    unknown("QX[c] = QX0[c]", "Output that is sold", where="MADE[c]")
    unknown("PDS[c] = 1", "Producers' price of home sales", where="LOCAL[c]")
    unknown("PQ[c] = PQ0[c]", "Buyers' price, with sales tax", where="SOLD[c]")
    unknown("QQ[c] = QQ0[c]", "Supply to the home market", where="SOLD[c]")
    unknown("YI[i] = PAID0[i]", "Income")
    unknown("WF[f] = WF0[f]", "Average wage or rent, unless the factor is specific")
    unknown("WFDIST[f,a] = wfdistbar[f,a]", "Activity's wage or rent over WF", where="EMPLOYS[f,a]")
    unknown("PXH[ah,c] = 1", "Price of a product that is consumed at home", where="MAKES[ah,c]")


def _prices(m: Model) -> None:
    define = m.define
    m.section("Prices")
    define("REL = CPI / CPI0", "Consumer prices over the base year's")
    define("DPI = SUM(c, dwts[c]*PDS[c])", "Producer price index of home sales")
    define("PM[c] = pwm[c]*(1 + tm[c])*EXR + SUM(ct, PQ[ct]*icm[ct,c])", "Import price",
        where="IMPORTED[c]")
    define("PE[c] = pwe[c]*(1 - te[c])*EXR - SUM(ct, PQ[ct]*ice[ct,c])", "Export price",
        where="EXPORTED[c]")
    define("PDD[c] = PDS[c] + SUM(ct, PQ[ct]*icd[ct,c])", "Price of home sales, with margins",
        where="LOCAL[c]")
    define("PX[c] = CES(-SIGMAT[c], se[c], PE[c], 1 - se[c], PDS[c])", "Producers' price",
        where="MADE[c]")
    define("PARM[c] = CES(SIGMAQ[c], sm[c], PM[c]/PDD0[c], 1 - sm[c], PDD[c]/PDD0[c])",
        "Price index of imports and home goods together", where="SOLD[c]")
    define("TQ[c] = tq[c] * (1 + TQADJ)", "Sales tax rate", where="SOLD[c]")
    define("TVAT[c] = tvat[c] + DVAT", "Further VAT rate")
    define("PQR[c] = IF(SOLD[c], PQ[c]/PQ0[c], 1)", "Buyers' price over the base year's")
    define("PQA[e,a] = PQ[e] + TCO2*REL*ea[e,a]", "What an activity pays for a fuel")
    define("PQH[c,h] = IF(SOLD[c], PQ[c]*(1 + TVAT[c]), 1) + IF(c in e, TCO2*REL*eh[c,h], 0)",
        "What a household pays")


def _production(m: Model) -> None:
    define = m.define
    employs = partial(define, where="EMPLOYS[f,a]")
    m.section("Production: factors make value added, which joins energy, and then other inputs")
    employs("WFA[f,a] = WF[f] * WFDIST[f,a]", "Wage or rent in an activity")
    define("WFR[f,a] = IF(EMPLOYS[f,a], WFA[f,a]/WFA0[f,a], 1)", "The same over the base year's")
    define("PF[a] = CESSUM(f, PRODELAS[a], sf[f,a], WFR[f,a])", "Price index of factors")
    define("PVA[a] = PF[a]/alphava[a] * (1 - BASE(tva[a]))/(1 - tva[a])", "Price of value added")
    define("PQAR[e,a] = PQA[e,a] / PQ0[e]", "Fuel price over the base year's")
    define("PEN[a] = CESSUM(e, SIGMAEN[a], sen[e,a], PQAR[e,a])", "Price index of energy")
    define("POT[a] = RATIO(SUM(o, PQR[o]*SAM[o,a]) + SUM(e, (1 - ENERGY[e])*SAM[e,a]*PQAR[e,a]), "
        "OT0[a], 1)", "Price index of other inputs")
    define("PVE[a] = CES(SIGMAVE[a], sva[a], PVA[a], 1 - sva[a], PEN[a])",
        "Price index of value added with energy")
    define("COST[a] = CES(PRODELAS2[a], 1 - sot[a], PVE[a], sot[a], POT[a])", "Index of unit cost")
    define("PA[a] = COST[a] * (1 - BASE(ta[a]))/(1 - ta[a])", "Activity's price: cost and tax")
    define("VE[a] = QA[a]/QA0[a] * (COST[a]/PVE[a])^PRODELAS2[a]",
        "Volume index of value added with energy")
    define("OT[a] = QA[a]/QA0[a] * (COST[a]/POT[a])^PRODELAS2[a]", "Volume index of other inputs")
    define("EN[a] = VE[a] * (PVE[a]/PEN[a])^SIGMAVE[a]", "Volume index of energy")
    define("QVA[a] = QVA0[a] * VE[a] * (PVE[a]/PVA[a])^SIGMAVE[a]", "Value added")
    employs("QF[f,a] = QF0[f,a] * QVA[a]/QVA0[a]/alphava[a] * (PF[a]/WFR[f,a])^PRODELAS[a]",
        "Factor use")
    define("QFS[f] = SUM(a, QF[f,a])", "Employment of a factor")
    define("YF[f] = SUM(a, WFA[f,a]*QF[f,a])", "Factor income")
    define("QFUEL[e,a] = SAM[e,a]/PQ0[e] * IF(ENERGY[e] = 1, EN[a]*(PEN[a]/PQAR[e,a])^SIGMAEN[a], "
        "OT[a])", "Input of a fuel")
    define("QINTA[a] = QOT0[a]*OT[a] + SUM(e, QFUEL[e,a])", "All intermediate inputs")
    define("PINTA[a] = RATIO(OT0[a]*OT[a]*POT[a] + EN0[a]*EN[a]*PEN[a], QINTA[a], 1)",
        "Their average price")
    m.section("Intermediate inputs, factor incomes and transfers in this run")
    define("QINT[c,a] = IF(c in e, QFUEL[c,a], SAM[c,a]/PQ0[c] * OT[a])", "Intermediate input",
        where="BUYS[c,a]", sheet="Flows")
    define("YIF[ig,f] = shif[ig,f] * YFNET[f]", "Income from a factor", where="OWNS[ig,f]",
        sheet="Flows")
    define("TRII[i,j] = shii[i,j] * YD[j]", "Transfer from the second to the first",
        where="GETS[i,j]", sheet="Flows")


def _trade(m: Model) -> None:
    define = m.define
    makes = partial(define, where="MAKES[a,c]", sheet="Products")
    m.section("Each activity's products in this run")
    makes("QXAC[a,c] = theta[a,c]*QA[a] - IF(a in ah, SUM(h, QHA[a,c,h]), 0)",
        "Activity's sales of a product")
    makes("PXAC[a,c] = PX[c] * (sx[a,c]*QX[c]/QXAC[a,c])^(1/ELASAC[c])", "Its price")
    makes("XTERM[a,c] = sx[a,c] * IF(ABS(ELASAC[c] - 1) < 1e-6, LN(QXAC[a,c]/SAM[a,c]), "
        "(QXAC[a,c]/SAM[a,c])^(1 - 1/ELASAC[c]))", "Its term in the CES bundle of all makers")
    m.section("Trade")
    define("QE[c] = se[c]*QX[c] * (PE[c]/PX[c])^SIGMAT[c]", "Exports by commodity",
        where="EXPORTED[c]")
    define("QD[c] = (1 - se[c])*QX[c] * (PDS[c]/PX[c])^SIGMAT[c]", "Home sales", where="LOCAL[c]")
    define("QM[c] = sm[c]*QQ[c] * (PARM[c]*PDD0[c]/PM[c])^SIGMAQ[c]", "Imports by commodity",
        where="IMPORTED[c]")
    define("QT[ct] = SUM(c, icd[ct,c]*QD[c]) + SUM(c, icm[ct,c]*QM[c]) + SUM(c, ice[ct,c]*QE[c])",
        "Service used for margins")


def _households(m: Model) -> None:
    define = m.define
    m.section("Households and enterprises")
    define("YFNET[f] = (1 - tf[f])*YF[f] - trnsfr_fac[f]*EXR", "Factor income after tax, at home")
    define("TINS[i] = tinsbar[i]*(1 + TINSADJ*tins01[i]) + DTINS*tins01[i]", "Direct tax rate")
    define("MPS[i] = mpsbar[i]*(1 + MPSADJ*mps01[i]) + DMPS*mps01[i]", "Saving rate")
    define("YD[i] = (1 - MPS[i]) * (1 - TINS[i]) * YI[i]", "Income left after tax and saving")
    define("TRGOV[i] = trnsfr_gov[i]*CPI + IF(i in h, trshare[i]/SUM(h, trshare[h])*DTRANS*REL, 0)",
        "Net transfers from the government")
    define("EH[h] = (1 - SUM(i, shii[i,h])) * YD[h]", "Spending on consumption")
    define("SPARE[h] = EH[h] - pop[h]*(SUM(c, PQH[c,h]*gammam[c,h]) "
        "+ SUM(ah, SUM(c, PXH[ah,c]*gammah[ah,c,h])))", "Spending beyond what it must have")
    define("QH[c,h] = pop[h]*gammam[c,h] + betam[c,h]*SPARE[h]/PQH[c,h]", "Bought consumption",
        where="CONSUMES[c,h]")
    define("QHA[ah,c,h] = pop[h]*gammah[ah,c,h] + betah[ah,c,h]*SPARE[h]/PXH[ah,c]",
        "Home consumption", where="KEEPS[ah,c,h]")
    define("QHT[c] = SUM(h, QH[c,h])", "Bought consumption of all households")


def _government(m: Model, economy: Economy) -> None:
    define, account = m.define, economy.account
    gov = account(K.GOVERNMENT)
    m.section("Government, investment and emissions")
    define("QG[c] = GADJ * qbarg[c]", "Government consumption", where="SOLD[c]")
    define("QINV[c] = IADJ * qbarinv[c]", "Investment", where="SOLD[c]")
    define("EMIS = SUM(e, SUM(a, ea[e,a]*QFUEL[e,a])) + SUM(e, SUM(h, eh[e,h]*QH[e,h]))",
        "Emissions")
    define("REV[tx] = 0", "Revenue by tax")
    for tax, revenue in {
        account(K.TAX_ACTIVITY): "SUM(a, ta[a]*PA[a]*QA[a])",
        account(K.TAX_VALUE_ADDED): "SUM(a, tva[a]*PVA[a]*QVA[a])",
        account(K.TAX_SALES): "SUM(c, TQ[c]*PQ[c]*QQ[c])",
        account(K.TAX_IMPORT): "EXR * SUM(c, tm[c]*pwm[c]*QM[c])",
        account(K.TAX_EXPORT): "EXR * SUM(c, te[c]*pwe[c]*QE[c])",
        account(K.TAX_DIRECT): "SUM(i, TINS[i]*YI[i]) + SUM(f, tf[f]*YF[f])",
        quoted(economy.vat): "SUM(c, TVAT[c]*PQ[c]*QHT[c])",
        quoted(economy.carbon_tax): "TCO2*REL * EMIS",
    }.items():
        define(f"REV[{tax}] = {revenue}", "")
    define(f"YG = SUM(tx, REV[tx]) + SUM(f, shif[{gov},f]*YFNET[f]) + govrow*EXR",
        "Government income")
    define("GOVCON = SUM(c, PQ[c]*QG[c])", "Government consumption, in money")
    define("EG = GOVCON + SUM(i, TRGOV[i])", "Government spending")
    define("INVEST = SUM(c, PQ[c]*QINV[c]) + SUM(c, PQ[c]*qdst[c])",
        "Investment and stocks, in money")
    define("TABS = SUM(h, EH[h]) + GOVCON + INVEST", "Absorption")
    define("INVSHR = INVEST / TABS", "Investment's share of absorption")
    define("GOVSHR = GOVCON / TABS", "Government consumption's share of absorption")
    define("EXPORTS = SUM(c, pwe[c]*QE[c])", "Exports, in foreign money")
    define("IMPORTS = SUM(c, pwm[c]*QM[c])", "Imports, in foreign money")


def _markets(m: Model) -> None:
    equation = m.equation
    m.section("Prices and markets")
    equation("1", "PROFIT[a]", "An activity's products earn its price",
        "PA[a] = SUM(c, theta[a,c]*PXAC[a,c])")
    equation("2", "OUTPUT[c]", "A commodity is a bundle of its makers' products",
        "ABS(ELASAC[c] - 1) < 1e-6: QX[c] = QX0[c]*EXP(SUM(a, XTERM[a,c])); "
        "otherwise QX[c] = QX0[c]*SUM(a, XTERM[a,c])^(1/(1 - 1/ELASAC[c]))", where="MADE[c]")
    equation("3", "PRICE[c]", "Buyers pay for the bundle and the sales tax",
        "PQR[c]*(1 - TQ[c]) = PARM[c]*(1 - BASE(tq[c]))", where="SOLD[c]")
    equation("4", "HOMESALES[c]", "Home sales meet the demand for them",
        "QD[c] = (1 - sm[c])*QQ[c] * (PARM[c]*PDD0[c]/PDD[c])^SIGMAQ[c]", where="LOCAL[c]")
    equation("5", "MARKET[c]", "Supply meets all uses",
        "QQ[c] = SUM(a, QINT[c,a]) + QHT[c] + QG[c] + QINV[c] + qdst[c] + IF(c in ct, QT[c], 0)",
        where="SOLD[c]")
    equation("6", "KEPT[ah,c]", "Home consumption is valued at the activity's price",
        "PXH[ah,c] = PXAC[ah,c]", where="MAKES[ah,c]")
    equation("7", "PRICEINDEX", "Consumer price index", "CPI = SUM(c, SUM(h, cwts[c,h]*PQH[c,h]))")
    m.section("Budgets")
    equation("8", "INCOME[i]", "Income from factors and transfers",
        "YI[i] = SUM(f, YIF[i,f]) + SUM(j, TRII[i,j]) + TRGOV[i] + trnsfr_row[i]*EXR")
    equation("9", "BUDGET", "The government spends or saves its income", "YG = EG + GSAV")
    equation("10", "PAYMENTS", "Balance of payments",
        "IMPORTS + SUM(f, trnsfr_fac[f]) = EXPORTS + SUM(i, trnsfr_row[i]) + govrow + FSAV")
    equation("11", "SAVINV", "Saving pays for investment",
        "SUM(i, MPS[i]*(1 - TINS[i])*YI[i]) + GSAV + FSAV*EXR = INVEST + WALRAS",
        note="The other equations imply this one, so WALRAS must come out as 0.")
# fmt: on
