"""What follows from the unknowns without solving. Numbers are those of the paper's Appendix 2."""

from __future__ import annotations

from workbook.builder import Model

# fmt: off


def declare_prices(m: Model) -> None:
    m.section("Trade prices (20)-(22), (27), (28)")
    m.define("PM[i,u] = V*TXM[i,u]*PWM[i,u]", "Price of imports, duty paid")
    m.define("PHM[i,u] = CES(MEL[i], SH[i,u], P[i], 1 - SH[i,u], PM[i,u])",
        "Price of home and imported goods together")
    m.define("PZ[i] = PWZ[i]*RATIO(Z[i], ZD[i], 1)^(1/ZELD[i])", "Export price in foreign money")
    m.define("PZD[i] = TXZ[i]*V*PZ[i]", "Export price that producers get")
    m.define("PA[i] = CES(ZELS[i], SD[i], P[i], 1 - SD[i], PZD[i])", "Average price of output")
    m.define("XDT[i] = SD[i]*X[i]*(PA[i]/P[i])^ZELS[i]", "Supply to the home market")

    m.section("Emission taxes, abatement costs and fuel prices (1), (2), (7)-(9), (12)-(17)")
    m.function("""UNITCOST(b, g, a) =
        IF(ABS(1+g) < 1e-6, -b*LN(1-a), b/(1+g)*(1 - (1-a)^(1+g)))""")
    m.define("TXENV[p,j] = TXENV0[p,j] + GENVTX[p]", "Sectors' real tax and permit price per kt")
    m.define("CAB[p,j] = UNITCOST(BC[p], GC[p], AEI[p,j])", "Inputs per kt abated")
    m.define("MABCOS[p,j] = PAB*(CAB[p,j] + AEI[p,j]*BC[p]*(1 - AEI[p,j])^GC[p])",
        "Marginal cost of abatement")
    m.define("AEMIN[p,j] = MAX(AEI0[p,j], IF(EMAX[p,j] > 0, 1 - RATIO(EMAX[p,j], POT[p,j], 1), 0))",
        "Least abatement that the standards allow")
    m.define("TXENVH[p] = TXENVH0[p] + GENVTX[p]", "Households' real tax and permit price per kt")
    m.define("CABH[p] = UNITCOST(BC[p], GC[p], AEH0[p])", "Households' inputs per kt abated")
    m.define('PAB = SUM(n, ABC[n]*PHM[n,"O"])', "Price of the sectors' abatement inputs")
    m.define('PABH = SUM(n, ABC[n]*TXC[n]*PHM[n,"C"])', "Price of households' abatement inputs")
    m.define("""PE[j] = PHM["ENERG","O"]*(1 + FTX0[j]*IFTX)
        + SUM(p, CE[p,j]*(CPI*TXENV[p,j]*(1 - AEI[p,j]) + PAB*CAB[p,j]*AEI[p,j]))""",
        "Cost of fuel, with taxes and abatement")
    m.define("""PHMUC[i] = TXC[i]*PHM[i,"C"] + IF(i = "ENERG",
        SUM(p, CEH[p]*(CPI*TXENVH[p]*(1 - AEH0[p]) + PABH*CABH[p]*AEH0[p])), 0)""",
        "Cost to households, with taxes and abatement")


def declare_production(m: Model) -> None:
    m.section("Production: capital against a bundle of labour and energy (29)-(33), (39)-(51)")
    m.define('PINV = SUM(j, PINVS[j]*INVSH[j])', "Price of investment")
    m.define('PINVS[j] = SUM(i, PHM[i,"I"]*BHM[i,j])', "Price of the sector's investment")
    m.define("WG[j] = IWG*WG0[j]", "Employers' contribution rate")
    m.define("PK[j] = PINVS[j]*(AMR[j] + RS[j])", "User cost of capital")
    m.define("PL[j] = W*(1 + WG[j])", "Cost of labour")
    m.define("PKI[j] = RK[j]*PK[j]/PK0[j]", "Index of the cost of effective capital")
    m.define("PLI[j] = RL[j]*PL[j]/PL0[j]", "Index of the cost of effective labour")
    m.define("PEI[j] = RE[j]*PE[j]/PE0[j]", "Index of the cost of effective fuel")
    m.define("PLE[j] = CES(ENEL[j], AL[j], PLI[j], 1 - AL[j], PEI[j])", "Price of the bundle")
    m.define("PR[j] = CES(REL[j], AK[j], PKI[j], 1 - AK[j], PLE[j])", "Price of all three factors")
    m.define("K[j] = K0[j]*X[j]/X0[j]*RK[j]*(PR[j]/PKI[j])^REL[j]", "Capital")
    m.define("LE[j] = LE0[j]*X[j]/X0[j]*(PR[j]/PLE[j])^REL[j]", "Labour-energy bundle")
    m.define("L[j] = L0[j]*LE[j]/LE0[j]*RL[j]*(PLE[j]/PLI[j])^ENEL[j]", "Labour")
    m.define("E[j] = E0[j]*LE[j]/LE0[j]*RE[j]*(PLE[j]/PEI[j])^ENEL[j]", "Fuel use")
    m.define("PTX[j] = IPTX*PTX0[j] - LUMTOT*SSLUMP[j]/(PA[j]*X[j])",
        "Production tax rate, net of the refund")


def declare_emissions(m: Model) -> None:
    m.section("Emissions and abatement (4)-(6), (10), (11), (71)")
    m.define("POT[p,j] = CE[p,j]*E[j]", "Emissions before abatement, in kt")
    m.define("EM[p,j] = (1 - AEI[p,j])*POT[p,j]", "Emissions, in kt")
    m.define("ABI[n,j] = ABC[n]*SUM(p, CAB[p,j]*AEI[p,j]*POT[p,j])", "Sectors' abatement inputs")
    m.define("""ABH[i] = IF(i in n, ABC[i]*SUM(p, CABH[p]*AEH0[p]*CEH[p])*C["ENERG"], 0)""",
        "Households' abatement inputs")
    m.define("TEI[p] = SUM(j, EM[p,j])", "Emissions of sectors, in kt")
    m.define('TEH[p] = (1 - AEH0[p])*CEH[p]*C["ENERG"]', "Emissions of households, in kt")
    m.define("TXRENV[p] = CPI*(SUM(j, TXENV[p,j]*EM[p,j]) + TXENVH[p]*TEH[p])",
        "Revenue from the pollutant")
    m.define("REV = SUM(p, TXRENV[p])", "Revenue from emission taxes and permits")
    m.define("QENDOW = QENDOB - SUM(p, DAMAG[p]*(TEI[p] - TEI0[p] + TEH[p] - TEH0[p]))",
        "Environmental quality that nature gives")


def declare_demand(m: Model) -> None:
    m.section("Consumption (34), (53), (62), (63), (70)")
    m.define("PCIND = CESSUM(i, CEL, AC[i], PHMUC[i]/PC0[i])", "Price of variable consumption")
    m.define("PQ = PCIND", "Price of environmental quality")
    m.define("HARM = SUM(p, DAMAG[p]*(1 - AEH0[p])*CEH[p])", "Damage per unit of households' fuel")
    # QEXP = Q - QENDOW, but the spending burns fuel and so lowers QENDOW. This solves that loop.
    m.define("""QEXP = (Q - QENDOB + SUM(p, DAMAG[p]*(TEI[p] - TEI0[p] - TEH0[p]))
        + HARM*(CF["ENERG"] + CLTOT*UNIT["ENERG"])) / (1 - HARM*UNIT["ENERG"])""",
        "Spending on the environment")
    m.define("UNIT[i] = AC[i]/PC0[i]*(PCIND*PC0[i]/PHMUC[i])^CEL",
        "Goods per unit of variable consumption")
    m.define("C[i] = CF[i] + (CLTOT + QEXP)*UNIT[i]", "Consumption")

    m.section("Demand and trade (23), (25), (26), (56), (77), (78), (81)")
    m.define("CG[i] = CGS[i]*CGOV", "Government consumption")
    m.define("SECINV[j] = INVSH[j]*GINV", "Investment by sector")
    m.define("B[i] = SUM(j, BHM[i,j]*SECINV[j])", "Investment by good")
    m.define("USE[i] = IF(i in n, SUM(j, AHM[i,j]*X[j] + ABI[i,j]), SUM(j, E[j]))",
        "Intermediate use")
    m.define("""HTS[i,u] = IF(u = "C", C[i] + ABH[i] + AAROW[i],
        IF(u = "I", B[i], USE[i] + CG[i] + DK[i]))""", "Demand, by user")
    m.define("XD[i,u] = SH[i,u]*HTS[i,u]*(PHM[i,u]/P[i])^MEL[i]", "Demand for home goods")
    m.define("M[i,u] = (1 - SH[i,u])*HTS[i,u]*(PHM[i,u]/PM[i,u])^MEL[i]", "Imports")
    m.define("ZVAL = SUM(i, PZ[i]*Z[i])", "Exports in foreign money")
    m.define("MVAL = SUM(i, SUM(u, PWM[i,u]*M[i,u]))", "Imports in foreign money")
    m.define("BTR = ZVAL - MVAL", "Trade balance in foreign money")


def declare_budgets(m: Model) -> None:
    m.section("Households and sectors (35), (38), (43), (52), (80)")
    m.define("WAGES = W*SUM(j, L[j])", "Gross wages")
    m.define("DISPIN = (1 - HPIT - HSSC)*WAGES + CPI*GOTRAN + (1 - SUM(j, SSLUMP[j]))*LUMTOT",
        "Disposable income")
    m.define("SHOU = DISPIN + CPI*(GCONTR + HINT) - PINV*HINVES - SUM(i, PHMUC[i]*C[i])",
        "Net lending of households")
    m.define("BANK = CPI*(SUM(j, INTERE[j]*X[j]) + GINTE - HINT) - V*INTROW", "Banks' net interest")
    m.define("SSEC = -SUM(j, CREDIT[j])", "Net lending of sectors")
    m.define("PROFIT[j] = PK[j]*K[j] + (PINV*PROFC[j] - CPI*INTERE[j])*X[j]", "Gross profit")
    m.define("INCTX[j] = PINV*ITX[j] + PRT*(PROFIT[j] - PINV*(AMR[j]*K[j] + PROFT0[j]))",
        "Profit tax")
    m.define("GRANT[j] = PINV*INVTRA[j]*SECINV[j]", "Investment grants")
    m.define("""FUNDS[j] = PROFIT[j] - CPI*OTR[j] - INCTX[j] + GRANT[j]
        + HOUINV[j]*PINV*HINVES/GHOUSU + BANKSH[j]*BANK""", "Own funds for investment")
    m.define('CREDIT[j] = PINVS[j]*SECINV[j] + INVENT[j]*SUM(i, PHM[i,"O"]*DK[i]) - FUNDS[j]',
        "Borrowing")

    m.section("Government and the rest of the world (36), (37)")
    m.define("TAXEMP = W*SUM(j, WG[j]*L[j])", "Employers' contributions")
    m.define("TAXDIR = (HPIT + HSSC)*WAGES + SUM(j, INCTX[j] + CPI*OTR[j])",
        "Direct taxes, and transfers from sectors")
    m.define("""TAXIND = SUM(j, (TXC[j] - 1)*PHM[j,"C"]*HTS[j,"C"]
        + IFTX*FTX0[j]*PHM["ENERG","O"]*E[j] + IPTX*PTX0[j]*PA[j]*X[j])""",
        "Taxes on consumption, fuel and production")
    m.define("TAXTRD = V*SUM(i, SUM(u, (TXM[i,u] - 1)*PWM[i,u]*M[i,u]) - (TXZ[i] - 1)*PZ[i]*Z[i])",
        "Import duty less export subsidy")
    m.define("""GTRANS = CPI*(GINTE + GCONTR + GOTRAN) + PINV*HINVES*(1/GHOUSU - 1)
        + SUM(j, GRANT[j]) + V*TURIST + LUMTOT""", "Interest and transfers paid by government")
    m.define('SGOV = TAXEMP + TAXDIR + TAXIND + TAXTRD + REV - GTRANS - SUM(i, PHM[i,"O"]*CG[i])',
        "Budget balance")
    m.define('SROW = V*(INTROW + TURIST - BTR) - SUM(i, TXC[i]*PHM[i,"C"]*AAROW[i])',
        "Net lending of the rest of the world")
    m.define("WALRAS = SHOU + SSEC + SGOV + SROW", "Their sum, which is 0 at every solution")


def declare_welfare(m: Model) -> None:
    m.section("Welfare: consumption against leisure and environment (57), (60), (61), (74)-(76)")
    m.define("LU = SUM(j, L[j])/TL", "Index of employment")
    m.define("LEIS = LEIS0 + W0AV*TL*(1 - LU)", "Leisure")
    m.define("WRIND = W*(1 - HPIT - HSSC)/W0AV", "Net wage, the price of leisure")
    m.define("LQ = CES(1/ELQ, SHL, LEIS/SHL, 1 - SHL, Q/(1 - SHL))", "Leisure-environment bundle")
    m.define("UTIL = CES(1/ELCW, SHC, CLTOT/SHC, 1 - SHC, LQ/(1 - SHC))", "Welfare")
    m.define("LAMBDA = PCIND*(CLTOT/(SHC*UTIL))^(1/ELCW)", "Marginal cost of welfare (92a)")
    m.define("MLQ = LAMBDA*((1 - SHC)*UTIL/LQ)^(1/ELCW)", "Marginal value of the bundle")
    m.define("SPEND = PCIND*CLTOT + WRIND*LEIS + PQ*Q",
        "Value of consumption, leisure and environment")

    m.section("What households would choose at these prices (64)-(69), (72), (73)")
    m.define("PLQ = CES(ELQ, SHL, WRIND, 1 - SHL, PQ)", "Price of the leisure-environment bundle")
    m.define("PUTIL = CES(ELCW, SHC, PCIND, 1 - SHC, PLQ)", "Price of welfare")
    m.define("UTOPT = SPEND/PUTIL", "Most welfare that SPEND could buy")
    m.define("SPOPT = UTIL*PUTIL", "Least spending that would give UTIL")
    m.define("CLOPT = UTOPT*SHC*(PUTIL/PCIND)^ELCW", "Chosen variable consumption")
    m.define("LQOPT = UTOPT*(1 - SHC)*(PUTIL/PLQ)^ELCW", "Chosen leisure-environment bundle")
    m.define("LEIOPT = LQOPT*SHL*(PLQ/WRIND)^ELQ", "Chosen leisure")
    m.define("QOPT = LQOPT*(1 - SHL)*(PLQ/PQ)^ELQ", "Chosen environmental quality")


def declare_totals(m: Model) -> None:
    m.section("Totals, at base-year prices")
    m.define("XTOT = SUM(i, X[i])", "Gross output")
    m.define("MTOT = SUM(i, SUM(u, M[i,u]))", "Imports")
    m.define("ZTOT = SUM(i, Z[i])", "Exports")
    m.define("ETOT = SUM(j, E[j])", "Fuel use of sectors")
    m.define("CT = SUM(i, C[i])", "Residents' consumption")
    m.define("INTER = SUM(i, USE[i])", "Intermediate use")
    m.define("GDP = XTOT - INTER", "GDP at producer prices")
    m.define("DKTOT = SUM(i, DK[i])", "Stock building")
    m.define("TOUR = SUM(i, AAROW[i])", "Tourists' consumption")
    m.define("TTRW = (ZVAL/ZTOT)/(MVAL/MTOT)", "Terms of trade")
