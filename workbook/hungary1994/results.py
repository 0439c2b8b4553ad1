"""Checks on the data and the solution, headline results, and the policy scenarios."""

from __future__ import annotations

from workbook.builder import Model
from workbook.builder.algebra.declarations import Entry


def declare_checks(m: Model) -> None:
    m.check(
        "Walras' law: the four net lendings add up to zero, though no equation says so",
        "ABS(WALRAS) < 1e-8*SUM(j, PA[j]*X[j])",
    )
    m.check(
        "No output, export, consumption or investment is negative",
        "MIN(SMIN(i, X[i]), SMIN(i, Z[i]), SMIN(i, C[i]), GINV, CGOV) > -1e-6",
    )
    m.check("Households' spending on the environment, QEXP, is not negative", "QEXP > -1e-6")
    m.check("The sectors' shares of the refund add up to 1 at most", "SUM(j, SSLUMP[j]) < 1 + 1e-9")
    m.check(
        "Each cut in EMREDU has its cap switched on by CAPON",
        "SUM(p, (EMREDU[p] <> 0)*(CAPON[p] <= 0)) = 0",
    )
    m.check("No EMAX is set for CO, where it would do nothing", 'SUM(j, EMAX["CO",j]) = 0')
    for label, condition in (
        ("No user's imports and duty exceed its use", "SUM(i, SUM(u, 1*(SH[i,u] < -1e-9))) = 0"),
        ("Each sector's costs leave a positive operating surplus", "SMIN(j, GOS[j]) > 0"),
        ("The shares DAMSH add up to 1", "ABS(SUM(p, DAMSH[p]) - 1) < 1e-6"),
        ("The shares ABC add up to 1", "ABS(SUM(n, ABC[n]) - 1) < 1e-6"),
    ):
        m.check(label, condition, on_data=True)


def declare_indicators(m: Model) -> None:
    m.section("Welfare and activity")
    m.indicator("EV = UTIL - U0", "Equivalent variation, in billion HUF of 1994")
    for name in ("GDP", "LU", "ETOT", "CT", "GINV", "CGOV", "ZTOT", "MTOT", "Q"):
        m.indicator(name)
    m.section("Prices, taxes and balances")
    m.indicator("WREAL = W/CPI", "Real wage")
    for name in ("V", "R", "IWG", "IPTX", "IFTX", "CONSC", "REV", "LUMTOT", "SGOV", "BTR"):
        m.indicator(name)
    m.indicator('ABCOST = SUM(n, PHM[n,"O"]*SUM(j, ABI[n,j]) + TXC[n]*PHM[n,"C"]*ABH[n])',
                "Spending on abatement")  # fmt: skip
    m.section("Pollutants and sectors")
    for name in ("TEI", "TEH", "GENVTX", "X"):
        m.indicator(name)


def declare_scenarios(m: Model) -> None:
    def scenario(name: str, description: str, changes: dict[str, Entry]) -> None:
        """The neoclassical closure, because the default one holds welfare fixed."""
        m.scenario(name, {"CLOSURE": 10.4, "recycle": None, **changes}, description=description)

    def tax(pollutant: str, rate: float) -> dict[str, Entry]:
        return {f"TXENV0[{pollutant}]": rate, f"TXENVH0[{pollutant}]": rate}

    def cap(pollutant: str, cut: float) -> dict[str, Entry]:
        return {f"CAPON[{pollutant}]": 1, f"EMREDU[{pollutant}]": cut}

    sulphur = tax("SO", 0.02)
    scenario("SO2 tax", "20 HUF per kg; the government keeps the revenue", sulphur)
    for choice, description in (
        ("lump", "95% of the revenue is refunded to households"),
        ("wage", "95% of the revenue replaces employers' contributions"),
        ("iwg", "employers' contributions keep the deficit"),
        ("iptx", "production taxes keep the deficit"),
        ("iftx", "fuel taxes keep the deficit"),
    ):
        scenario(f"SO2 tax, {choice}", f"The same; {description}", {"recycle": choice, **sulphur})
    scenario(
        "CO2 tax, lump",
        "500 HUF per tonne; 95% is refunded, 30% of that to industry; 5% pays for monitoring",
        {"recycle": "lump", **tax("CO", 0.0005), "MONIT": 1, "SSLUMP[INDUS]": 0.3},
    )
    scenario(
        "SO2 cap",
        "Sectors must cut 20%; production taxes keep the deficit",
        {"recycle": "iptx", **cap("SO", 0.2)},
    )
    scenario(
        "CO2 and NOx caps",
        "Cuts of 3% and 1%. The first saves enough fuel to leave the second slack",
        cap("CO", 0.03) | cap("NO", 0.01),
    )
    scenario(
        "Standards",
        "SO2 limits of 350 kt for energy and 200 kt (slack) for industry; households abate 20% "
        "of their dust",
        {"EMAX[SO,ENERG]": 350, "EMAX[SO,INDUS]": 200, "AEH0[PT]": 0.2},
    )
    scenario(
        "Fuel tax +50%",
        "Employers' contributions keep the deficit",
        {"CLOSURE": 10.6, "IFTX_TARGET": "*1.5"},
    )
    scenario(
        "Oil price +20%",
        "Imported energy costs 20% more",
        {"PWM[ENERG]": "*1.2"},
    )
