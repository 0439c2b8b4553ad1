"""The parameters, as live formulas on the SAM. A suffix 0 marks the base year."""

from __future__ import annotations

from functools import partial

from workbook.accounts.sam.netting import NO_HOME_SALES
from workbook.builder import NOT_NEGATIVE, POSITIVE, Model
from workbook.standard.economy import Economy, K


def declare_calibration(m: Model, economy: Economy) -> None:
    _taxes(m, economy)
    _given(m, economy)
    _trade(m, economy)
    _production(m, economy)
    _incomes(m, economy)
    _consumption(m)


# fmt: off
def _taxes(m: Model, economy: Economy) -> None:
    policy, account = m.parameter, economy.account
    m.section("Tax rates")
    policy(f"tm[c] = SAM[{account(K.TAX_IMPORT)},c] / IMP0[c]", "Tariff rate", where="IMPORTED[c]")
    policy(f"te[c] = SAM[{account(K.TAX_EXPORT)},c] / EXP0[c]", "Export tax rate",
        where="EXPORTED[c]")
    policy(f"tq[c] = SAM[{account(K.TAX_SALES)},c] / (PQ0[c]*QQ0[c])",
        "Sales tax on all buyers, as a share of the price with tax: 15% on the net price is 0.1304",
        where="SOLD[c]")
    policy("tvat[c] = 0", "Further VAT, on what households buy; the base year's VAT is inside tq")
    policy(f"ta[a] = SAM[{account(K.TAX_ACTIVITY)},a] / QA0[a]", "Tax rate on an activity's sales")
    policy(f"tva[a] = RATIO(SAM[{account(K.TAX_VALUE_ADDED)},a], QVA0[a], 0)",
        "Tax rate on an activity's value added, exported or not")
    policy(f"tf[f] = SAM[{account(K.TAX_DIRECT)},f] / YF0[f]", "Tax rate on factor income")
    policy(f"tinsbar[i] = RATIO(SAM[{account(K.TAX_DIRECT)},i], PAID0[i], 0)", "Direct tax rate")
    policy("tco2bar = 0", "Carbon tax, in the SAM's money at base prices for a unit of emissions")
    policy("co2cap = 0", "Cap on emissions, which then sets the carbon tax; 0 is no cap",
        bounds=NOT_NEGATIVE)
    m.number_format("tm te tq tvat ta tva tf tinsbar", "0.0000")


def _given(m: Model, economy: Economy) -> None:
    given = m.parameter
    gov, row, saving, stocks = map(economy.account, (K.GOVERNMENT, K.WORLD, K.SAVING, K.STOCKS))
    m.section("The world")
    given("pwm[c] = IMP0[c] / QM0[c]", "World price of imports", bounds=POSITIVE,
        where="IMPORTED[c]")
    given("pwe[c] = EXP0[c] / QE0[c]", "World price of exports", bounds=POSITIVE,
        where="EXPORTED[c]")
    given(f"fsavbar = SAM[{saving},{row}]", "Foreign saving, under ROWCLOS 1")
    given("exrbar = 1", "Exchange rate, under ROWCLOS 2", bounds=POSITIVE)
    given(f"govrow = SAM[{gov},{row}]", "Net transfers from abroad to the government")
    given(f"trnsfr_row[i] = SAM[i,{row}]", "Net transfers from abroad")
    given(f"trnsfr_fac[f] = SAM[{row},f]", "Net factor income paid abroad")
    m.section("Government, saving and investment")
    given(f"qbarg[c] = SAM[c,{gov}] / PQ0[c]", "Government consumption", where="SOLD[c]")
    given(f"qbarinv[c] = SAM[c,{saving}] / PQ0[c]", "Investment", where="SOLD[c]")
    given(f"qdst[c] = SAM[c,{stocks}] / PQ0[c]", "Change in stocks", where="SOLD[c]")
    given(f"trnsfr_gov[i] = SAM[i,{gov}] / CPI0", "Net real transfers from the government")
    if "trshare" not in m.symbols:
        given("trshare[h] = EH0[h] / SUM(hh, EH0[hh])",
            "Household's share in the transfer of GOVCLOS 6", bounds=NOT_NEGATIVE)
    given(f"mpsbar[i] = RATIO(SAM[{saving},i], NET0[i], 1)", "Saving rate, of income after tax")
    given(f"gsavbar = SAM[{saving},{gov}]", "Government saving, under GOVCLOS 2 to 6")
    given(f"invshrbar = SUM(c, SAM[c,{saving}] + SAM[c,{stocks}]) / TABS0",
        "Investment's share of absorption, under SICLOS 4 and 5")
    given(f"govshrbar = SUM(c, SAM[c,{gov}]) / TABS0", "The same for government consumption")
    given("level = 1", "Price level: the value of the numeraire", bounds=POSITIVE)
    m.section("Factors and technology")
    given("qfsbar[f] = SUM(a, QF0[f,a])", "Supply of a mobile factor", bounds=POSITIVE)
    given("wfbar[f] = WF0[f]", "Real wage of a factor with unemployment", bounds=POSITIVE)
    given("qfbar[f,a] = QF0[f,a]", "Stock of a specific factor", bounds=POSITIVE,
        where="EMPLOYS[f,a]")
    given("wfdistbar[f,a] = WFA0[f,a] / WF0[f]", "Relative wage, unless specific",
        bounds=POSITIVE, where="EMPLOYS[f,a]")
    given("alphava[a] = 1", "Productivity of all factors", bounds=POSITIVE)
    given("pop[h] = 1", "Population, which scales what a household must have", bounds=POSITIVE)
    given("icd[ct,c] = md[ct,c] / PQ0[ct] / QD0[c]", "Margin service for a unit of home sales",
        where="LOCAL[c]")
    given("icm[ct,c] = mm[ct,c] / PQ0[ct] / QM0[c]", "Margin service for a unit of imports",
        where="IMPORTED[c]")
    given("ice[ct,c] = me[ct,c] / PQ0[ct] / QE0[c]", "Margin service for a unit of exports",
        where="EXPORTED[c]")
    given("ea[e,a] = RATIO(CO2A[e,a]*PQ0[e], SAM[e,a], 0)", "Emissions from a unit of an input")
    given("eh[e,h] = RATIO(CO2H[e,h]*PQ0[e], SAM[e,h], 0)", "Emissions from a unit of consumption")
    m.check("Emissions stand only where the SAM has a purchase",
        "SUM(e, SUM(a, CO2A[e,a]*(SAM[e,a] = 0)) + SUM(h, CO2H[e,h]*(SAM[e,h] = 0))) = 0",
        on_data=True)


def _trade(m: Model, economy: Economy) -> None:
    base, account = partial(m.parameter, shock=False), economy.account
    row = account(K.WORLD)
    m.section("Output and trade in the base year")
    base("QX0[c] = SUM(a, SAM[a,c])", "Output that is sold")
    base(f"IMP0[c] = SAM[{row},c]", "Imports at world prices")
    base(f"EXP0[c] = SAM[c,{row}]", "Exports at world prices")
    base(f"NETEXP0[c] = EXP0[c] - SAM[{account(K.TAX_EXPORT)},c] - SUM(mge, SAM[mge,c])",
        "Exports less their tax and margins")
    base(f"QD0[c] = IF(ABS(QX0[c] - NETEXP0[c]) <= {NO_HOME_SALES:g}*QX0[c], 0, "
        "QX0[c] - NETEXP0[c])", "Home sales")
    base("QE0[c] = QX0[c] - QD0[c]", "Exports")
    base("mix[ct,mg] = SAM[ct,mg] / PAID0[mg]", "Service's share in what a margin account buys")
    base("MD0[mgd,c] = SAM[mgd,c] * IF(mgd in mgm, RATIO(QD0[c], QD0[c] + IMP0[c], 0), 1)",
        "Margin on home sales")
    base("MM0[mgm,c] = SAM[mgm,c] * IF(mgm in mgd, RATIO(IMP0[c], QD0[c] + IMP0[c], 0), 1)",
        "Margin on imports")
    base("md[ct,c] = SUM(mgd, mix[ct,mgd]*MD0[mgd,c])", "Service used on home sales, in money")
    base("mm[ct,c] = SUM(mgm, mix[ct,mgm]*MM0[mgm,c])", "Service used on imports, in money")
    base("me[ct,c] = SUM(mge, mix[ct,mge]*SAM[mge,c])", "Service used on exports, in money")
    base("PDD0[c] = RATIO(QD0[c] + SUM(ct, md[ct,c]), QD0[c], 1)",
        "Price of home goods with margins, and also that of imports")
    base(f"QM0[c] = (IMP0[c] + SAM[{account(K.TAX_IMPORT)},c] + SUM(ct, mm[ct,c])) / PDD0[c]",
        "Imports")
    base("QQ0[c] = QD0[c] + QM0[c]", "Supply to the home market")
    base(f"PQ0[c] = PDD0[c] + RATIO(SAM[{account(K.TAX_SALES)},c], QQ0[c], 0)", "Buyers' price")
    base("se[c] = RATIO(QE0[c], QX0[c], 0)", "Share of output that is exported")
    base("sm[c] = RATIO(QM0[c], QQ0[c], 0)", "Share of supply that is imported")
    base("DW0[c] = IF(QD0[c] > 0, QX0[c] - EXP0[c] + SUM(mge, SAM[mge,c]), 0)",
        "Output less exports, which weights producer prices")
    base("dwts[c] = DW0[c] / SUM(cc, DW0[cc])", "Weight in the producer price index")


def _production(m: Model, economy: Economy) -> None:
    base = partial(m.parameter, shock=False)
    m.section("Production in the base year")
    base("QA0[a] = PAID0[a]", "Output of an activity")
    base("FAC0[a] = SUM(f, SAM[f,a])", "Its factor payments")
    base(f"QVA0[a] = FAC0[a] + SAM[{economy.account(K.TAX_VALUE_ADDED)},a]", "Its value added")
    base("EN0[a] = SUM(e, ENERGY[e]*SAM[e,a])", "Its energy inputs")
    base("OT0[a] = SUM(o, SAM[o,a]) + SUM(e, (1 - ENERGY[e])*SAM[e,a])", "Its other inputs")
    base("QOT0[a] = SUM(o, SAM[o,a]/PQ0[o])", "Quantity of its inputs other than fuels")
    base("sva[a] = RATIO(QVA0[a], QVA0[a] + EN0[a], 1)", "Share of value added in that and energy")
    base("sot[a] = OT0[a] / (QVA0[a] + EN0[a] + OT0[a])", "Share of other inputs in cost")
    base("sen[e,a] = RATIO(ENERGY[e]*SAM[e,a], EN0[a], 0)", "Good's share in energy")
    base("YF0[f] = SUM(a, SAM[f,a])", "What activities pay a factor")
    employs = partial(base, where="EMPLOYS[f,a]")
    base("sf[f,a] = RATIO(SAM[f,a], FAC0[a], 0)", "Factor's share in factor payments")
    employs("QF0[f,a] = IF(QFBASE[f,a] > 0, QFBASE[f,a], SAM[f,a])", "Factor use")
    employs("WFA0[f,a] = SAM[f,a] / QF0[f,a]", "Wage or rent in an activity")
    base("WF0[f] = YF0[f] / SUM(a, QF0[f,a])", "Average wage or rent")
    makes = partial(m.parameter, where="MAKES[a,c]", sheet="Products")
    m.section("Which activity makes which products")
    makes("theta[a,c] = (SAM[a,c] + IF(a in ah, SUM(h, QHA0[a,c,h]), 0)) / QA0[a]",
        "Product from a unit of an activity")
    makes("sx[a,c] = SAM[a,c] / QX0[c]", "Activity's share in the base year's sales of a product")


def _incomes(m: Model, economy: Economy) -> None:
    base = partial(m.parameter, shock=False)
    gov, saving, stocks = map(economy.account, (K.GOVERNMENT, K.SAVING, K.STOCKS))
    m.section("Incomes in the base year")
    base("OWN0[f] = SUM(ig, SAM[ig,f])", "Factor income that reaches its owners at home")
    base("shif[ig,f] = SAM[ig,f] / OWN0[f]", "Owner's share in that", where="OWNS[ig,f]")
    base(f"NET0[i] = PAID0[i] - SAM[{economy.account(K.TAX_DIRECT)},i]", "Income after tax")
    base(f"shii[i,j] = SAM[i,j] / (NET0[j] - SAM[{saving},j])",
        "Share of what the one above has left that it pays the one at the side", where="GETS[i,j]")
    base("EH0[h] = SUM(c, SAM[c,h]) + SUM(ah, SAM[ah,h])", "Consumption, bought and home-made")
    base(f"TABS0 = SUM(h, EH0[h]) + SUM(c, SAM[c,{gov}] + SAM[c,{saving}] + SAM[c,{stocks}])",
        "Absorption: consumption and investment")


def _consumption(m: Model) -> None:
    base = partial(m.parameter, shock=False)
    consumes, keeps = partial(base, where="CONSUMES[c,h]"), partial(base, where="KEEPS[ah,c,h]")
    m.section("Consumption in the base year: a linear expenditure system")
    base("BOUGHT0 = SUM(c, SUM(h, SAM[c,h]))", "All that households buy")
    consumes("cwts[c,h] = SAM[c,h] / BOUGHT0", "Weight in the consumer price index")
    base("cw[c] = SUM(h, cwts[c,h])", "The same for all households")
    base("CPI0 = SUM(c, cw[c]*PQ0[c])", "Consumer price index")
    base("QHA0[ah,c,h] = SAM[ah,h] * RATIO(SHRHOME[ah,c,h], SUM(cc, SHRHOME[ah,cc,h]), "
        "SAM[ah,c]/SUM(cc, SAM[ah,cc]))", "Home consumption",
        where="AND(SAM[ah,h] > 0, SAM[ah,c] > 0)")
    base("engel[h] = SUM(c, LESELAS1[c,h]*SAM[c,h]) "
        "+ SUM(ah, SUM(c, LESELAS2[ah,c,h]*QHA0[ah,c,h]))", "Makes marginal shares add up to 1")
    base("SPARE0[h] = -EH0[h] / FRISCH[h]", "Spending beyond what a household must have")
    base("betam[c,h] = LESELAS1[c,h]*SAM[c,h] / engel[h]", "Bought good's share of that")
    consumes("gammam[c,h] = (SAM[c,h] - betam[c,h]*SPARE0[h]) / PQ0[c]", "What it must have of it")
    keeps("betah[ah,c,h] = LESELAS2[ah,c,h]*QHA0[ah,c,h] / engel[h]", "Home-made good's share")
    keeps("gammah[ah,c,h] = QHA0[ah,c,h] - betah[ah,c,h]*SPARE0[h]", "What it must have of that")
# fmt: on
