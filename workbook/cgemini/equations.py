"""CGEMini's equations that hold under every closure, with the paper's numbers and GAMS names.

Each CES nest is in share form, which is the paper's function with its Cobb-Douglas limit. An
`unless` covers a flow that is zero in some tables: no exports, no energy use, no output at all.
"""

from __future__ import annotations

from workbook.builder import Model

# fmt: off


def declare_production(m: Model) -> None:
    m.section("Production")
    m.equation("M1", "EK[J]", "Production function",
        "X[J] = CES(1/REL[J], AK[J], K[J]/RK[J], ALE[J], LE[J])",
        unless={"AK[J] <= 0": "K[J] = RK[J]*X[J]",
            "REL[J] < 0.2": "K[J] = RK[J] * X[J] * (PR[J]*AK[J]/(RK[J]*PK[J]))^REL[J]"},
        note="Output is a CES of capital and a labour-energy bundle.\n"
            "CES(e, s, x, t, y) is (s*x^(1-e) + t*y^(1-e))^(1/(1-e)), and x^s * y^t at e = 1.\n"
            "Near fixed proportions its powers overflow, so the demand for capital stands for it.")
    m.equation("", "ECET[I]", "Output as sold", "CET[I] = X[I]", note="All output is sold.")
    m.equation("M2", "EL[J]", "Demand for labour",
        "L[J] = LE[J] * RL[J]^(1-ENEL[J]) * (PLE[J]*AL[J]/(PL[J]/ALFA))^ENEL[J]",
        unless={"AL[J] <= 0": "L[J] = LE[J]*RL[J]"},
        note="Sectors hire to minimise cost, reckoning with the labour cost PL/ALFA.")
    m.equation("M3", "EE[J]", "Demand for energy",
        "E[J] = LE[J] * RE[J]^(1-ENEL[J]) * (PLE[J]*AE[J]/PE[J])^ENEL[J]",
        unless={"AE[J] <= 0": "E[J] = LE[J]*RE[J]"},
        note="Energy gives way to labour as it becomes dearer.")
    m.equation("", "ELE[J]", "Demand for labour and energy",
        "LE[J] = X[J] * (PR[J]*ALE[J]/PLE[J])^REL[J]",
        unless={"ALE[J] <= 0": "LE[J] = X[J]"},
        note="The labour-energy bundle gives way to capital as it becomes dearer.")
    m.equation("M4", "EXHM[EN,J]", "Demand for each energy product",
        "XHM[EN,J] = AF[EN,J] * (PE[J]/PHMUT[EN,J])^EFUEL[J] * E[J]",
        note="The energy bundle is made up at least cost.")
    m.equation("M5", "EPHMUT[EN,J]", "User price of an energy product",
        'PHMUT[EN,J] = (1 + FTX0[EN,J]*IFTX) * PHM[EN,"O"]',
        note="Sectors pay fuel tax on top of the market price.")
    m.equation("M6", "EPE[J]", "Price of the energy bundle",
        "PE[J] = CESSUM(EN, EFUEL[J], SF[EN,J], PHMUT[EN,J]/PF0[EN,J])",
        unless={"E0[J] = 0": "PE[J] = CPI"},
        note="The bundle's least cost. CESSUM(set, e, share, x) is CES over a whole set.")
    m.equation("", "EPLE[J]", "Price of labour and energy",
        "PLE[J] = CES(ENEL[J], AL[J], PL[J]/ALFA*RL[J]/AL[J], AE[J], PE[J]*RE[J]/AE[J])",
        unless={"ALE[J] <= 0": "PLE[J] = 0"},
        note="The least cost of a unit of the labour-energy bundle.")
    m.equation("", "EPR[J]", "Unit cost of the three factors",
        "PR[J] = CES(REL[J], AK[J], RK[J]*PK[J]/AK[J], ALE[J], PLE[J]/ALE[J])",
        unless={"PR0[J] <= 0": "PR[J] = 0"},
        note="The least cost of capital, labour and energy per unit of output.")
    m.equation("", "ERK[J]", "Capital coefficient", "RK[J] = RK0[J]",
        note="Capital's productivity is given.")
    m.equation("", "ERL[J]", "Labour coefficient", "RL[J] = RL0[J]",
        note="Labour's productivity is given.")
    m.equation("", "ERE[J]", "Energy coefficient", "RE[J] = RE0[J]",
        note="Energy's productivity is given.")


def declare_trade(m: Model) -> None:
    m.section("Foreign trade")
    m.equation("M7", "EX[I]", "Home sales and exports",
        "CET[I] = CES(1/ZELS[I], SD[I], XDT[I]/SD[I], 1-SD[I], Z[I]/(1-SD[I]))",
        unless={"NOT(0.001 < SD[I] < 0.999)": "CET[I] = XDT[I] + Z[I]",
            "ZELS[I] = 0": "CET[I] = MAX(XDT[I]/SD[I], Z[I]/(1-SD[I]))",
            "ZELS[I] > -0.2":
                """CET[I] = XDT[I]/SD[I]
                * CES(1/ZELS[I], SD[I], 1, 1-SD[I], Z[I]/XDT[I]*SD[I]/(1-SD[I]))"""},
        note="Output divides between the two markets along a transformation curve (CET).")
    m.equation("M8", "EZ[I]", "Export supply",
        "Z[I] = Z0[I] * (TXZ[I]*V*PZ[I]/P[I])^(-ZELS[I]) * (XDT[I]/XDT0[I])^ZXEL[I]",
        unless={"Z0[I] = 0": "Z[I] = 0", "ABS(SD[I]) < 1e-9": "P[I] = PA[I]"},
        note="Exports rise with their price against the home price, and with home sales.")
    m.equation("M9", "EP[I]", "Home price",
        "P[I] = (PA[I]*CET[I] - TXZ[I]*V*PZ[I]*Z[I]) / XDT[I]",
        unless={"Z0[I] = 0": "P[I] = PA[I]", "ABS(SD[I]) < 1e-9": "P[I] = PDE[I]"},
        note="Home sales bring in the revenue that exports do not.")
    m.equation("M10", "EXDT[I]", "Home sales", "XDT[I] = SUM(U, XD[I,U])",
        note="The market for each home good clears.")
    m.equation("M11", "EMT[I]", "Imports", "MT[I] = SUM(U, M[I,U])",
        note="Imports for the three uses together.")
    m.equation("M12", "EXD[I,U]", "Home goods and imports",
        "HTS[I,U] = CES(1/MEL[I,U], SH[I,U], XD[I,U]/SH[I,U], 1-SH[I,U], M[I,U]/(1-SH[I,U]))",
        unless={"NOT(0.001 < SH[I,U] < 0.999)": "HTS[I,U] = XD[I,U] + M[I,U]",
            "MEL[I,U] < 0.2": "XD[I,U] = SH[I,U] * HTS[I,U] * (PHM[I,U]/P[I])^MEL[I,U]"},
        note="In each use, home goods and imports are imperfect substitutes (Armington).\n"
            "Near fixed proportions, the demand for home goods stands for this function.")
    m.equation("M13", "EM[I,U]", "Import demand",
        "M[I,U] = MH[I,U] * (P[I]/PM[I,U])^MEL[I,U] * XD[I,U]",
        unless={"SH[I,U] <= 0.001":
            "XD[I,U] = SH[I,U]/(1-SH[I,U]) * (PM[I,U]/P[I])^MEL[I,U] * M[I,U]"},
        note="Imports gain on home goods as they become cheaper.")
    m.equation("M14", "EPHM[I,U]", "Price to the user",
        "PHM[I,U] = (XD[I,U]*P[I] + M[I,U]*TXM[I,U]*V*PWM[I,U]) / HTS[I,U]",
        unless={"M0[I,U]*HTS0[I,U] = 0": "PHM[I,U] = P[I]"},
        note="The mean cost of home goods and imports in each use.")


def declare_prices(m: Model) -> None:
    m.section("Costs and prices")
    m.equation("M15", "EPL[J]", "Cost of labour", "PL[J] = W * WT0[J] * (1 + WG[J])",
        note="All wages move with one index; employers' contributions come on top.")
    m.equation("", "EWG[J]", "Employers' contribution rate", "WG[J] = WG0[J]",
        note="The rate is given.")
    m.equation("M16", "EPK[J]", "Cost of capital", "PK[J] = PINVS[J] * (AMR[J] + RS[J])",
        note="Depreciation and net return, at the price of new capital goods.")
    m.equation("M17", "EPINVS[J]", "Price of a sector's capital goods",
        'PINVS[J] = SUM(I, PHM[I,"I"]*BHM[I,J])',
        note="The cost of the sector's own mix of investment goods.")
    m.equation("M18", "EPDE[I]", "Home price of exports", "PDE[I] = TXZ[I] * V * PZ[I]",
        note="The foreign price in home currency, after export tax.")
    m.equation("", "EPZ[I]", "Export demand", "PZ[I] = PWZ[I] * (Z[I]/ZD[I])^(1/ZELD[I])",
        unless={"Z0[I] <= 0": "PZ[I] = PWZ[I]"},
        note="Selling more abroad takes a lower price.")
    m.equation("M19", "EPA[J]", "Price covers cost",
        """PA[J] = (SUM(NEN, PHM[NEN,"O"]*AHM[NEN,J])
           + (PE[J]*E[J] + PL[J]*L[J] + PK[J]*K[J])/X[J] + PINV*PROFC[J]) / (1 - PTX[J])""",
        unless={"X0[J] <= 0": "PA[J] = CPI"},
        note="After production tax, the price pays for materials, the factors and pure profit.")
    m.equation("", "EPTX[J]", "Production tax rate", "PTX[J] = IPTX * PTX0[J]",
        note="All rates move with one index.")
    m.equation("M20", "EPM[I,U]", "Home price of imports", "PM[I,U] = TXM[I,U] * V * PWM[I,U]",
        note="The world price in home currency, with duty.")


def declare_markets(m: Model) -> None:
    m.section("Demand and markets")
    m.equation("M21", "ELU", "Labour use", "LU = SUM(J, L[J]) / TL")
    m.equation("M22", "EKU", "Capital use", "KU = SUM(J, K[J]) / TK")
    m.equation("M23", "EC[G,I]", "Household demand",
        "C[G,I] = CF[G,I] + CL[G] * AC[G,I] * (CPIS[G]/PC[I])^CEL",
        note="A committed amount, plus a part of variable consumption that responds to prices.")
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
        note="Foreign saving pays for the deficit and for transfers abroad (TRW, M35).")
    m.equation("M32", "ESGOV", "Government budget",
        "SGOV + GOVEXP = TAXWP + TAXC + TAXM + TAXZ + TAXF + TRG",
        note="Taxes and net transfers (TRG, M36) are spent or saved. See the foot of VarSimu.")
    m.equation("M33", "ECREDIT[J]", "Budget of a sector", "-CREDIT[J] = SAVS[J]",
        note="A sector borrows what its profit and transfers (TRS, M39) leave of its investment.")
    m.equation("M34", "ESHOU[G]", "Budget of a household group",
        "SHOU[G] + SUM(I, PC[I]*C[G,I]) = WAGES[G] + TRH[G]",
        note="Wages and net transfers (TRH, M40) are spent or saved.")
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
