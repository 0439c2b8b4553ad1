"""CGEMini's equations that hold under every closure, with the paper's numbers and GAMS names.

Each CES nest is in share form, which is the paper's function with its Cobb-Douglas limit. An IF
on a base-year figure covers a flow that is zero in some tables; five-sector Hungary needs few.
"""

from __future__ import annotations

from workbook.builder import Model

# fmt: off


def declare_production(m: Model) -> None:
    m.section("Production")
    m.equation("M1", "EK[J]", "Production function",
        """IF(AK[J] > 0, X[J], K[J])
           = IF(AK[J] > 0, CES(1/REL[J], AK[J], K[J]/RK[J], ALE[J], LE[J]), RK[J]*X[J])""",
        note="CES(e, s, x, t, y) is (s*x^(1-e) + t*y^(1-e))^(1/(1-e)), and x^s * y^t at e = 1.")
    m.equation("", "ECET[I]", "All output is sold", "CET[I] = X[I]")
    m.equation("M2", "EL[J]", "Demand for labour",
        """L[J] = LE[J] * IF(AL[J] > 0,
           RL[J]^(1-ENEL[J]) * (PLE[J]*AL[J]/(PL[J]/ALFA))^ENEL[J], RL[J])""")
    m.equation("M3", "EE[J]", "Demand for energy",
        """E[J] = LE[J] * IF(AE[J] > 0,
           RE[J]^(1-ENEL[J]) * (PLE[J]*AE[J]/PE[J])^ENEL[J], RE[J])""")
    m.equation("", "ELE[J]", "Demand for the labour-energy bundle",
        "LE[J] = X[J] * IF(ALE[J] > 0, (PR[J]*ALE[J]/PLE[J])^REL[J], 1)")
    m.equation("M4", "EXHM[EN,J]", "Demand for each energy product",
        "XHM[EN,J] = AF[EN,J] * (PE[J]/PHMUT[EN,J])^EFUEL[J] * E[J]")
    m.equation("M5", "EPHMUT[EN,J]", "User price of an energy product",
        'PHMUT[EN,J] = (1 + FTX0[EN,J]*IFTX) * PHM[EN,"O"]')
    m.equation("M6", "EPE[J]", "Price of the energy bundle",
        "PE[J] = IF(E0[J] = 0, CPI, CESSUM(EN, EFUEL[J], SF[EN,J], PHMUT[EN,J]/PF0[EN,J]))",
        note="CESSUM(set, e, share, x) is CES over all the elements of a set.")
    m.equation("", "EPLE[J]", "Price of the labour-energy bundle",
        """PLE[J] = IF(ALE[J] > 0,
           CES(ENEL[J], AL[J], PL[J]/ALFA*RL[J]/AL[J], AE[J], PE[J]*RE[J]/AE[J]), 0)""")
    m.equation("", "EPR[J]", "Unit cost of capital, labour and energy",
        "PR[J] = IF(PR0[J] > 0, CES(REL[J], AK[J], RK[J]*PK[J]/AK[J], ALE[J], PLE[J]/ALE[J]), 0)")
    m.equation("", "ERK[J]", "Capital coefficient", "RK[J] = RK0[J]")
    m.equation("", "ERL[J]", "Labour coefficient", "RL[J] = RL0[J]")
    m.equation("", "ERE[J]", "Energy coefficient", "RE[J] = RE0[J]")


def declare_trade(m: Model) -> None:
    m.section("Foreign trade")
    m.equation("M7", "EX[I]", "Output divides into home sales and exports",
        """CET[I] = IF(0.001 < SD[I] < 0.999,
           CES(1/ZELS[I], SD[I], XDT[I]/SD[I], 1-SD[I], Z[I]/(1-SD[I])), XDT[I] + Z[I])""")
    m.equation("M8", "EZ[I]", "Export supply",
        """IF(ABS(SD[I]) > 1e-9, Z[I], P[I]) = IF(Z0[I] = 0, 0, IF(ABS(SD[I]) > 1e-9,
           Z0[I] * (TXZ[I]*V*PZ[I]/P[I])^(-ZELS[I]) * (XDT[I]/XDT0[I])^ZXEL[I], PA[I]))""")
    m.equation("M9", "EP[I]", "Home price",
        """P[I] = IF(Z0[I] = 0, PA[I], IF(ABS(SD[I]) > 1e-9,
           (PA[I]*CET[I] - TXZ[I]*V*PZ[I]*Z[I]) / XDT[I], PDE[I]))""")
    m.equation("M10", "EXDT[I]", "Home sales", "XDT[I] = SUM(U, XD[I,U])")
    m.equation("M11", "EMT[I]", "Imports", "MT[I] = SUM(U, M[I,U])")
    m.equation("M12", "EXD[I,U]", "Home goods and imports combine",
        """HTS[I,U] = IF(0.001 < SH[I,U] < 0.999,
           CES(1/MEL[I,U], SH[I,U], XD[I,U]/SH[I,U], 1-SH[I,U], M[I,U]/(1-SH[I,U])),
           XD[I,U] + M[I,U])""")
    m.equation("M13", "EM[I,U]", "Import demand",
        """IF(SH[I,U] > 0.001, M[I,U], XD[I,U]) = IF(SH[I,U] > 0.001,
           MH[I,U] * (P[I]/PM[I,U])^MEL[I,U] * XD[I,U],
           SH[I,U]/(1-SH[I,U]) * (PM[I,U]/P[I])^MEL[I,U] * M[I,U])""",
        note="Turned round where next to nothing comes from home.")
    m.equation("M14", "EPHM[I,U]", "Price of home goods and imports together",
        """PHM[I,U] = IF(M0[I,U]*HTS0[I,U] = 0, P[I],
           (XD[I,U]*P[I] + M[I,U]*TXM[I,U]*V*PWM[I,U]) / HTS[I,U])""")


def declare_prices(m: Model) -> None:
    m.section("Costs and prices")
    m.equation("M15", "EPL[J]", "Cost of labour", "PL[J] = W * WT0[J] * (1 + WG[J])")
    m.equation("", "EWG[J]", "Employers' contribution rate", "WG[J] = WG0[J]")
    m.equation("M16", "EPK[J]", "Cost of capital", "PK[J] = PINVS[J] * (AMR[J] + RS[J])")
    m.equation("M17", "EPINVS[J]", "Price of a sector's capital goods",
        'PINVS[J] = SUM(I, PHM[I,"I"]*BHM[I,J])')
    m.equation("M18", "EPDE[I]", "Home price of exports", "PDE[I] = TXZ[I] * V * PZ[I]")
    m.equation("", "EPZ[I]", "Export demand",
        "PZ[I] = PWZ[I] * IF(Z0[I] > 0, (Z[I]/ZD[I])^(1/ZELD[I]), 1)")
    m.equation("M19", "EPA[J]", "Price covers cost",
        """PA[J] = IF(X0[J] > 0, (SUM(NEN, PHM[NEN,"O"]*AHM[NEN,J])
           + (PE[J]*E[J] + PL[J]*L[J] + PK[J]*K[J])/X[J] + PINV*PROFC[J]) / (1 - PTX[J]), CPI)""")
    m.equation("", "EPTX[J]", "Production tax rate", "PTX[J] = IPTX * PTX0[J]")
    m.equation("M20", "EPM[I,U]", "Home price of imports", "PM[I,U] = TXM[I,U] * V * PWM[I,U]")


def declare_markets(m: Model) -> None:
    m.section("Demand and markets")
    m.equation("M21", "ELU", "Labour use", "LU = SUM(J, L[J]) / TL")
    m.equation("M22", "EKU", "Capital use", "KU = SUM(J, K[J]) / TK")
    m.equation("M23", "EC[G,I]", "Household demand",
        "C[G,I] = CF[G,I] + CL[G] * AC[G,I] * (CPIS[G]/PC[I])^CEL")
    m.equation("", "ECPIS[G]", "Price of variable consumption",
        "CPIS[G] = CESSUM(I, CEL, SC[G,I], PC[I]/PC0[I])")
    m.equation("M24", "EPC[I]", "Consumer price", 'PC[I] = TXC[I] * PHM[I,"C"]')
    m.equation("M25", "ECT[I]", "Household consumption", "CT[I] = SUM(G, C[G,I])")
    m.equation("", "EYCT[I]", "Purchases of tourists", "YCT[I] = ICONTU * AAROW[I]")
    m.equation("M26", "EHTSC[I]", "Market for consumer goods", 'HTS[I,"C"] = CT[I] + YCT[I]')
    m.equation("M27", "EHTSI[I]", "Market for investment goods", 'HTS[I,"I"] = B[I]')
    m.equation("M29", "EHTS1[EN]", "Market for other uses of energy",
        'HTS[EN,"O"] = SUM(J, XHM[EN,J]) + CG[EN] + DK[EN]')
    m.equation("M29", "EHTS2[NEN]", "Market for other uses of the rest",
        'HTS[NEN,"O"] = SUM(J, AHM[NEN,J]*X[J]) + CG[NEN] + DK[NEN]')
    m.equation("", "ECG[I]", "Government demand", "CG[I] = CGS[I] * CGOV")
    m.equation("", "EB[I]", "Demand for investment goods", "B[I] = SUM(J, BHM[I,J]*SECINV[J])")
    m.equation("", "EGINV", "Gross investment", "GINV = SUM(J, SECINV[J])")


def declare_budgets(m: Model) -> None:
    m.section("Budgets")
    m.equation("M30", "EDE", "Trade deficit net of tourism",
        "DE = -BTR - ICONTU*SUM(I, AAROW[I]*PC[I])/V")
    m.equation("", "EBTR", "Trade balance",
        "BTR = SUM(I, PZ[I]*Z[I]) - SUM(I, SUM(U, PWM[I,U]*M[I,U]))")
    m.equation("M31", "ESROW", "Budget of the rest of the world", "SROW = V*DE + TRW",
        note="TRW is M35; it stands with the other abbreviations at the foot of VarSimu.")
    m.equation("M32", "ESGOV", "Government budget",
        "SGOV + GOVEXP = TAXWP + TAXC + TAXM + TAXZ + TAXF + TRG", note="TRG is M36.")
    m.equation("M33", "ECREDIT[J]", "Budget of a sector", "-CREDIT[J] = SAVS[J]",
        note="SAVS is profit and transfers (TRS, M39), less investment and inventories.")
    m.equation("M34", "ESHOU[G]", "Budget of a household group",
        "SHOU[G] + SUM(I, PC[I]*C[G,I]) = WAGES[G] + TRH[G]", note="TRH is M40.")
    m.equation("M37", "EINCTX[J]", "Income tax of a sector", "INCTX[J] = PINV * INCTX0[J]")
    m.equation("M38", "EDISPIN[G]", "Disposable income",
        "DISPIN[G] = WAGES[G]*(1 - HPIT[G] - HSSC[G]) + CPI*HOTRAN[G]*GOTRAN")

    m.section("Indices and totals")
    m.equation("M42", "ECONSC", "Real exchange rate",
        "CONSC = V * SUM(I, PZ[I]*Z[I]) / SUM(I, P[I]*Z[I])")
    m.equation("M43", "ECPI", "Consumer price index",
        "CPI = SUM(I, PC[I]*CT[I]) / SUM(I, PC0[I]*CT[I])")
    m.equation("M45", "EPINV", "Price of investment", 'PINV = SUM(I, PHM[I,"I"]*B[I]) / GINV')
    m.equation("", "ERS1[J]", "Relative rate of return", "RS1[J] = RS[J] / R")
    m.equation("", "EPCIND", "Mean price of variable consumption",
        "PCIND = SUM(G, CPIS[G]*CL[G]) / SUM(G, CL[G])")
    m.equation("", "EWRIND", "Mean net wage",
        "WRIND = SUM(G, WAGES[G]*(1 - HPIT[G] - HSSC[G])) / SUM(J, L[J]) / W0AV")
    m.equation("", "ECLTOT", "Variable consumption of all households", "CLTOT = SUM(G, CL[G])")
    m.equation("", "ESSEC", "Saving of the sectors", "SSEC = -SUM(J, CREDIT[J])")


def declare_abbreviations(m: Model) -> None:
    m.section("Abbreviations: formulas, not unknowns")
    m.define("TAXWP = SUM(J, W*WT0[J]*WG[J]*L[J] + PA[J]*PTX[J]*X[J])",
        "Employers' contributions and production tax")
    m.define('TAXC = SUM(I, (CT[I] + YCT[I]) * PHM[I,"C"] * (TXC[I] - 1))', "Consumption tax")
    m.define("TAXM = SUM(I, SUM(U, (TXM[I,U] - 1)*V*PWM[I,U]*M[I,U]))", "Import duty")
    m.define("TAXZ = SUM(I, (1 - TXZ[I])*V*PZ[I]*Z[I])", "Export tax")
    m.define('TAXF = IFTX * SUM(J, SUM(EN, FTX0[EN,J]*PHM[EN,"O"]*XHM[EN,J]))', "Fuel tax")
    m.define('GOVEXP = CGOV * SUM(I, PHM[I,"O"]*CGS[I])', "Cost of government consumption")
    m.define("TRW = V * TURIST", "Net transfers to the rest of the world (M35)")
    m.define("""TRG = SUM(G, WAGES[G]*(HPIT[G] + HSSC[G]) + (IWG - 1)*DISPIN[G])
        + SUM(J, CPI*OTRANS[J] + INCTX[J]) - CPI*(GCONTR + GOTRAN) - TRW""",
        "Net transfers to government (M36)")
    m.define("HTSTOT = SUM(I, HTSSUM[I])", "All use of home and imported goods")
    m.define("LTOT = SUM(J, L[J])", "Employment")
    m.define("KTOT = SUM(J, K[J])", "Capital in use")
    m.define("TRS[J] = PINV*HOUINV[J]*SUM(G, HINVES[G]) - INCTX[J] - CPI*OTRANS[J]",
        "Net transfers to a sector (M39)")
    m.define("""SAVS[J] = PK[J]*K[J] + PINV*X[J]*PROFC[J] + TRS[J] - PINVS[J]*SECINV[J]
        - INVENT[J]*SUM(I, PHM[I,"O"]*DK[I])""", "Sector's saving, net of its investment")
    m.define("LCOEF[J] = IF(X0[J] > 0, L[J]/X[J], 0)", "Labour per unit of output")
    m.define("ECOEF[J] = IF(X0[J] > 0, E[J]/X[J], 0)", "Energy per unit of output")
    m.define("HTSSUM[I] = SUM(U, HTS[I,U])", "All use of a product")
    m.define("WAGES[G] = W * SUM(J, W0[G,J]*L[J])", "Gross wages")
    m.define("""TRH[G] = CPI*(HOTRAN[G]*GOTRAN + HCONTR[G]*GCONTR) - PINV*HINVES[G]
        - WAGES[G]*(HPIT[G] + HSSC[G]) - (IWG - 1)*DISPIN[G]""",
        "Net transfers to a household group (M40)")
