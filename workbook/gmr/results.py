"""Headline results."""

from __future__ import annotations

from workbook.builder import Model
from workbook.gmr.country import Country


def declare_results(m: Model, country: Country) -> None:
    m.section("The country")
    m.indicator("GDP = SUM(i, SUM(m, Y[i,m]))", "GDP in volume: at base-year prices")
    m.indicator("GDPV = SUM(i, SUM(m, q[i,m] * Y[i,m]))", "GDP in value: at this run's prices")
    m.indicator("LTOT")
    m.section("The regions")
    m.indicator("GRP[i] = SUM(m, Y[i,m])", "Regional GDP in volume")
    m.indicator("GRPV[i] = SUM(m, q[i,m] * Y[i,m])", "Regional GDP in value")
    m.indicator("LR", "Regional employment")
    m.indicator(
        "CONS[i] = EXP(SUM(m, beta[m] * LN(X[i,m] / N[i])) / SUM(m, beta[m]))",
        "Real consumption per head, an index",
    )
