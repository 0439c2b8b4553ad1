"""The 34 equations that every closure shares. Numbers are those of the paper's Appendix 2."""

from __future__ import annotations

from workbook.builder import Cases, Model


def declare_equations(m: Model) -> None:
    # fmt: off
    m.section("Goods")
    m.equation("19", "PRICE[j]", "Price equals cost",
        """PA[j]*(1 - PTX[j]) = SUM(n, PHM[n,"O"]*AHM[n,j])
           + (PE[j]*E[j] + PL[j]*L[j] + PK[j]*K[j])/X[j] + PINV*PROFC[j]""",
        note="The price after tax pays for materials, fuel, labour, capital and the mark-up.")
    m.equation("79", "MARKET[i]", "Market for home goods", "XDT[i] = SUM(u, XD[i,u])",
        note="What producers offer at home is what the three users buy.")
    m.equation("24", "EXPORT[i]", "Export supply",
        "Z[i] = (1 - SD[i])*X[i]*(PA[i]/PZD[i])^ZELS[i]",
        note="Producers export more as the export price rises against the average price.")

    m.section("Capital")
    m.switch("capital", "Capital market", {
        "mobile": "Moves between sectors, whose returns keep their proportions",
        "fixed": "Stays in its sector; every stock moves with KU",
    })
    m.equation("88", "RETURN[j]", "Capital by sector", Cases("capital", {
        "mobile": "RS[j] = R*RS0[j]",
        "fixed": "K[j]/K0[j] = KU",
    }), note="Either the returns move together, or the stocks do.")
    m.equation("58, 89", "CAPITAL", "Capital in total", Cases("capital", {
        "mobile": "SUM(j, K[j])/TK = KU",
        "fixed": "SUM(j, RS[j]*K[j])/SUM(j, RS0[j]*K[j]) = R",
    }), note="Defines whichever of the two indices the equation above leaves out.")

    m.section("Emissions")
    # Both sides are 0 at the benchmark, where a derivative follows the first: the tax's.
    m.equation("17", "ABATE[p,j]", "Abatement",
        """IF(p = "CO", AEI[p,j] - AEI0[p,j], IF(OPTAE[p] > 0,
           MIN((MABCOS[p,j]/CPI - TXENV[p,j])/BC[p], AEI[p,j] - AEMIN[p,j]),
           AEI[p,j] - AEMIN[p,j])) = 0""",
        note="A sector abates until the marginal cost meets the tax, or as far as a standard "
            "forces it, whichever is more. CO falls only with fuel use.")
    m.equation("3, 3'", "EMCAP[p]", "Emission cap",
        """IF(AND(CAPON[p] > 0, TEI0[p] > 0),
           MIN(GENVTX[p]*TEI0[p]/100, (EMBASE[p]*(1 - EMREDU[p]) - TEI[p])/TEI0[p]),
           GENVTX[p]) = 0""",
        note="Either the cap binds and permits have a price, or it is slack and they are free. "
            "The divisors only set the scale.")

    m.section("Households")
    m.switch("labour", "Labour supply", {
        "leisure": "Households weigh leisure against the net wage",
        "curve": "A supply curve with the elasticity ELS",
    })
    m.equation("90", "LABOUR", "Labour supply", Cases("labour", {
        "leisure": "MLQ*(SHL*LQ/LEIS)^(1/ELQ)/WRIND = 1",
        "curve": "LU = S_LU*(WRIND/CPI)^ELS",
    }), note="The last hour of leisure is worth the net wage, or work follows the real net wage.")
    m.switch("quality", "Demand for environmental quality", {
        "optimal": "Households buy it until it is worth its price",
        "fixed": "Households keep it at S_Q times the base year's",
    })
    m.equation("91", "QUALITY", "Environmental quality", Cases("quality", {
        "optimal": "MLQ*((1 - SHL)*LQ/Q)^(1/ELQ)/PQ = 1",
        "fixed": "Q/Q0 = S_Q",
    }), note="The last unit of quality is worth its price, or quality is given.")
    m.equation("94b", "SAVING", "Household saving",
        "SHOU = CONSC*HSAVR*DISPIN + CPI*(HINT + HSAVN)",
        note="Households save a share of their income, their interest, and a fixed real sum.")
    m.equation("54", "CPIDEF", "Consumer price index",
        'CPI = SUM(i, TXC[i]*PHM[i,"C"]*C[i])/SUM(i, PC0[i]*C[i])',
        note="This run's basket at this run's prices, over its cost at base-year prices.")
    m.equation("85", "LUMP", "Lump-sum refund", Cases("recycle", {
        "lump": "LUMTOT = RECSH*REV",
    }, otherwise="LUMTOT = CPI*LUMTOT0"),
        note="A share of the emission revenue, or a given real sum.")
    # fmt: on
