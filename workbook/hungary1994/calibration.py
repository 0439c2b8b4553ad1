"""Policy inputs, calibrated parameters, and the 42 unknowns with their benchmark values."""

from __future__ import annotations

from functools import partial

from workbook.builder import NOT_NEGATIVE, ON_OFF, POSITIVE, SHARE, Bounds, Model

_ABATED = Bounds(0, 0.999)


def declare_policy(m: Model) -> None:
    """None of these is on Data: the base year has no such policy, and must stay a solution."""
    policy = m.parameter
    m.section("Emission taxes, in billion HUF of 1994 per kt (0.02 is 20 HUF per kg)")
    policy("TXENV0[p,j] = 0", "Emission tax on sectors")
    policy("TXENVH0[p] = 0", "Emission tax on households")

    m.section("Emission caps")
    policy("CAPON[p] = 0", "1 puts a cap on the sectors' total emissions", bounds=ON_OFF)
    policy("EMREDU[p] = 0", "Cut that the cap demands, as a fraction", bounds=Bounds(high=0.999))
    policy("EMBASE[p] = TEI0[p]", "Emissions that the cut is measured from, in kt", bounds=POSITIVE)

    m.section("Emission standards (sectors cannot be made to abate CO by EMAX, nor by a tax)")
    policy("EMAX[p,j] = 0", "Limit on a sector's emissions in kt; 0 is none", bounds=NOT_NEGATIVE)
    policy("AEI0[p,j] = 0", "Least share of emissions that a sector abates", bounds=_ABATED)
    policy("AEH0[p] = 0", "Share of emissions that households abate", bounds=_ABATED)
    optimal = "1 if sectors abate when that is cheaper than the tax"
    policy('OPTAE[p] = IF(p = "CO", 0, 1)', optimal, bounds=ON_OFF)

    m.section("Use of the revenue")
    policy(
        "RECSH = 0.95", "Share that recycle = lump or wage hands back (Appendix 7)", bounds=SHARE
    )
    policy("MONIT = 0", "1 spends the share 1 - RECSH on monitoring, as CGOV", bounds=SHARE)
    policy("LUMTOT0 = 0", "Real lump-sum refund, unless recycle = lump")
    policy("SSLUMP[j] = 0", "The sector's share of the refund; households get the rest",
           bounds=SHARE)  # fmt: skip


def declare_parameters(m: Model) -> None:
    shock, base = m.parameter, partial(m.parameter, shock=False)
    m.section("Final demand")
    base("C0[i] = CONS[i] - CTAX[i]", "Consumption at basic prices")
    shock("TXC[i] = CONS[i]/C0[i]", "One plus the consumption tax rate", bounds=POSITIVE)
    base("PC0[i] = TXC[i]", "Consumer price in the base year")
    base("SECINV0[j] = SUM(i, INV[i,j])", "Investment by sector")
    base("INVSH[j] = SECINV0[j]/SUM(i, SECINV0[i])", "The sector's share of investment")
    base("CGS[i] = SCO[i]/SUM(j, SCO[j])", "The good's share of government consumption")
    base("BHM[i,j] = RATIO(INV[i,j], SECINV0[j], 1/CARD(i))", "Goods per unit of investment")

    m.section("Foreign trade")
    base(
        """HTS0[i,u] = IF(u = "C", C0[i] + AAROW[i],
           IF(u = "I", SUM(j, INV[i,j]), SUM(j, IO[i,j]) + SCO[i] + DK[i]))""",
        "Home and imported goods together, by user",
    )
    shock("TXM[i,u] = 1 + RATIO(DUT[i,u], IMP[i,u], 0)", "One plus the duty rate", bounds=POSITIVE)
    shock("PWM[i,u] = 1/TXM[i,u]", "World price of imports", bounds=POSITIVE)
    base("SH[i,u] = 1 - RATIO(IMP[i,u] + DUT[i,u], HTS0[i,u], 0)", "Share of home goods in use")
    base("X0[i] = SUM(u, SH[i,u]*HTS0[i,u]) + Z0[i]", "Output")
    base("SD[i] = 1 - Z0[i]/X0[i]", "Share of output sold at home")
    shock("TXZ[i] = RATIO(Z0[i], Z0[i] - ZSUB[i], 1)", "One plus the export subsidy rate")
    shock("PWZ[i] = 1/TXZ[i]", "World price of exports when their volume is ZD", bounds=POSITIVE)
    shock("ZD[i] = Z0[i]", "Export demand at the price PWZ", bounds=NOT_NEGATIVE)

    m.section("Production")
    shock("AHM[n,j] = IO[n,j]/X0[j]", "Input of the row's good per unit of output")
    base('E0[j] = IO["ENERG",j]', "Fuel use")
    base("L0[j] = WAGE[j]", "Labour, counted in base-year wages")
    base("K0[j] = CAP[j]", "Capital")
    shock("FTX0[j] = RATIO(FTAX[j], E0[j], 0)", "Fuel tax rate")
    shock("PTX0[j] = PTAX[j]/X0[j]", "Production tax rate")
    shock("WG0[j] = SSC[j]/WAGE[j]", "Employers' contribution rate")
    base(
        "GOS[j] = X0[j] - SUM(i, IO[i,j]) - FTAX[j] - PTAX[j] - WAGE[j] - SSC[j]",
        "Gross operating surplus: what the costs leave of output",
    )
    shock("PROFC[j] = PROFSH*GOS[j]/X0[j]", "Mark-up per unit of output")
    base("PK0[j] = (1 - PROFSH)*GOS[j]/K0[j]", "User cost of capital")
    shock("AMR[j] = AMO[j]/K0[j]", "Depreciation rate")
    base("RS0[j] = PK0[j] - AMR[j]", "Net return on capital")
    base("PL0[j] = 1 + WG0[j]", "Cost of labour")
    base("PE0[j] = 1 + FTX0[j]", "Cost of fuel")
    base("LE0[j] = PL0[j]*L0[j] + PE0[j]*E0[j]", "Labour-energy bundle")
    base("AL[j] = PL0[j]*L0[j]/LE0[j]", "Labour's share in the bundle")
    base("AK[j] = PK0[j]*K0[j]/(PK0[j]*K0[j] + LE0[j])", "Capital's share in the three factors")
    for name, factor in (("RK", "capital"), ("RL", "labour"), ("RE", "fuel")):
        shock(f"{name}[j] = 1", f"Need for {factor}; below 1 is more efficient", bounds=POSITIVE)
    shock("TL = SUM(j, L0[j])", "Employment at which LU is 1", bounds=POSITIVE)
    shock("TK = SUM(j, K0[j])", "Mobile capital at which KU is 1", bounds=POSITIVE)

    m.section("Incomes")
    shock("INTERE[j] = INT[j]/X0[j]", "Interest paid per unit of output")
    shock("INVTRA[j] = RATIO(ITR[j], SECINV0[j], 0)", "Grant per unit of investment")
    base("INVENT[j] = RATIO(STR[j], SUM(i, STR[i]), 1/CARD(j))", "The sector's share of stocks")
    base("BANKSH[j] = RATIO(HHINT[j], SUM(i, HHINT[i]), 1/CARD(j))", "Its share of banking")
    base("HOUINV[j] = HOU[j]/SUM(i, HOU[i])", "Its share of the housing funds")
    base("PROFT0[j] = GOS[j] - INT[j] - AMO[j]", "Taxable profit")
    shock("GHOUSU = HINVES/SUM(i, HOU[i])", "Households' share of the housing funds")
    shock("WTX = SUM(j, SSC[j])", "Real sum that recycle = wage holds fixed")
    shock("HPIT = PIT/TL", "Personal income tax rate")
    shock("HSSC = SSCH/TL", "Employees' contribution rate")
    base("W0AV = 1 - HPIT - HSSC", "Net wage")
    base("DISPIN0 = W0AV*TL + GOTRAN", "Disposable income")
    shock("HSAVR = (DISPIN0 + GCONTR - HINVES - SUM(i, CONS[i]) - HSAVN)/DISPIN0", "Saving rate")

    m.section("Welfare")
    shock("CF[i] = CFS[i]*C0[i]", "Fixed consumption")
    base("VC0 = SUM(i, PC0[i]*(C0[i] - CF[i]))", "Spending beyond fixed consumption")
    base("AC[i] = PC0[i]*(C0[i] - CF[i])/VC0", "The good's share in that spending")
    base("CL0 = (1 - QEXPSH)*VC0", "Variable consumption")
    base("U0 = CL0/SHC", "Welfare")
    base("LEIS0 = SHL*(U0 - CL0)", "Leisure")
    base("Q0 = (1 - SHL)*(U0 - CL0)", "Environmental quality")
    shock("QENDOB = Q0 - QEXPSH*VC0", "Quality that nature gives at base-year emissions")
    shock("S_LU = 1", "Scale of labour supply, if labour = curve", bounds=POSITIVE)
    shock("S_Q = 1", "Index of environmental quality, if quality = fixed", bounds=POSITIVE)

    m.section("Emissions")
    shock("CE[p,j] = RATIO(EMI[p,j], E0[j], 0)", "Emissions per unit of a sector's fuel")
    shock('CEH[p] = EMH[p]/C0["ENERG"]', "Emissions per unit of households' fuel")
    base("TEI0[p] = SUM(j, CE[p,j]*E0[j])", "Emissions of sectors")
    base("TEH0[p] = EMH[p]", "Emissions of households")
    shock("DAMAG[p] = RATIO(DAMTOT*DAMSH[p], TEI0[p] + TEH0[p], 0)", "Damage per kt")


def declare_variables(m: Model) -> None:
    m.section("Unknowns by sector and pollutant")
    m.variable("P[i] = 1", "Price of home goods")
    m.variable("X[i] = X0[i]", "Output")
    m.variable("Z[i] = Z0[i]", "Exports")
    m.variable("RS[j] = RS0[j]", "Net return on capital")
    m.variable("AEI[p,j] = 0", "Abated share of emissions")
    m.variable("GENVTX[p] = 0", "Real permit price per kt")

    m.section("Unknowns of the whole economy")
    m.variable("W = 1", "Wage")
    m.variable("V = 1", "Exchange rate")
    m.variable("R = 1", "Index of the return on capital")
    m.variable("KU = 1", "Index of capital in use")
    m.variable("CPI = 1", "Consumer prices")
    m.variable("CONSC = 1", "Index of the household saving rate")
    m.variable("IWG = 1", "Index of employers' contribution rates")
    m.variable("IPTX = 1", "Index of production tax rates")
    m.variable("IFTX = 1", "Index of fuel tax rates")
    m.variable("CLTOT = CL0", "Variable consumption")
    m.variable("Q = Q0", "Environmental quality")
    m.variable("GINV = SUM(j, SECINV0[j])", "Investment")
    m.variable("CGOV = SUM(i, SCO[i])", "Government consumption")
    m.variable("LUMTOT = 0", "Lump-sum refund")
