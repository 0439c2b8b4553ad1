"""The paper's Table 13, who pays what to whom, as live formulas."""

from __future__ import annotations

from dataclasses import dataclass

from workbook.builder import Formula, Model

SHEET = "Table13"
AGENTS = ("Sectors", "Government", "Rest of the world", "Households")
_FORMAT = "#,##0.00"


@dataclass(frozen=True)
class _Item:
    label: str
    formulas: tuple[str | None, ...]
    """What each of `AGENTS` receives."""
    printed: tuple[float | None, ...]


def _paid_to_government(
    sectors: str | None, abroad: str | None, households: str | None
) -> tuple[str | None, ...]:
    """Signed as each payer's own receipt; the government has the other side of them all."""
    total = " + ".join(f"({each})" for each in (sectors, abroad, households) if each)
    return sectors, f"-({total})", abroad, households


_SUBSIDY = "V*SUM(i, (TXZ[i] - 1)*PZ[i]*Z[i])"
# fmt: off
_ITEMS = (
    _Item("Resources: output and imports",
        ("SUM(j, PA[j]*X[j])", None, "V*MVAL", None),
        (8175.40, None, 1545.10, None)),
    _Item("Intermediate use, with abatement",
        ('-SUM(i, PHM[i,"O"]*USE[i])', None, None, None),
        (-4363.79, None, None, None)),
    _Item("Gap between home and border prices",
        (f"-{_SUBSIDY}", f"TAXTRD + {_SUBSIDY}", None, None),
        (-39.80, 149.70, None, None)),
    _Item("Taxes on products and production", _paid_to_government(
        "-IPTX*SUM(j, PTX0[j]*PA[j]*X[j])",
        '-SUM(i, (TXC[i] - 1)*PHM[i,"C"]*AAROW[i])',
        '-SUM(i, (TXC[i] - 1)*PHM[i,"C"]*(C[i] + ABH[i]))'),
        (-33.62, 448.81, -25.19, -390.00)),
    _Item("Fuel tax, emission taxes and permits", _paid_to_government(
        """-IFTX*PHM["ENERG","O"]*SUM(j, FTX0[j]*E[j])
           - CPI*SUM(p, SUM(j, TXENV[p,j]*EM[p,j]))""",
        None,
        "-CPI*SUM(p, TXENVH[p]*TEH[p])"),
        (-40.70, 40.70, None, None)),
    _Item("Export subsidy", _paid_to_government(_SUBSIDY, None, None),
        (39.80, -39.80, None, None)),
    _Item("Social contributions", _paid_to_government("-TAXEMP", None, "-HSSC*WAGES"),
        (-639.80, 779.89, None, -140.09)),
    _Item("Gross earnings", ("-WAGES", None, None, "WAGES"),
        (-2359.65, None, None, 2359.65)),
    _Item("Interest",
        ("BANK - CPI*SUM(j, INTERE[j]*X[j])", "-CPI*GINTE", "V*INTROW", "CPI*HINT"),
        (8.58, -274.00, 135.20, 130.22)),
    _Item("Income taxes", _paid_to_government("-SUM(j, INCTX[j])", None, "-HPIT*WAGES"),
        (-114.71, 450.29, None, -335.58)),
    _Item("Transfers in kind", _paid_to_government(None, None, "CPI*GCONTR"),
        (None, -693.46, None, 693.46)),
    _Item("Investment transfers", _paid_to_government(
        "SUM(j, GRANT[j]) + PINV*HINVES/GHOUSU", None, "-PINV*HINVES"),
        (391.08, -226.28, None, -164.80)),
    _Item("Asset transfers (none)", (None,) * 4, (None,) * 4),
    _Item("Other transfers, with the refund", _paid_to_government(
        "LUMTOT*SUM(j, SSLUMP[j]) - CPI*SUM(j, OTR[j])",
        "V*TURIST",
        "CPI*GOTRAN + LUMTOT*(1 - SUM(j, SSLUMP[j]))"),
        (-321.92, -541.82, -6.67, 870.41)),
    _Item("Net borrowing", ("-SSEC", "-SGOV", "-SROW", "-SHOU"),
        (239.62, 433.05, -411.20, -261.47)),
    _Item("Stock building", ('-SUM(i, PHM[i,"O"]*DK[i])', None, None, None),
        (-90.13, None, None, None)),
    _Item("Other final use", (
        "-SUM(j, PINVS[j]*SECINV[j])",
        '-SUM(i, PHM[i,"O"]*CG[i])',
        '-V*ZVAL - SUM(i, PHM[i,"C"]*AAROW[i])',
        '-SUM(i, PHM[i,"C"]*(C[i] + ABH[i]))'),
        (-850.36, -527.08, -1237.24, -2761.80)),
)
# fmt: on


def declare_distribution(m: Model) -> None:
    sheet = m.sheet(
        SHEET,
        "Table 13: the distribution of income",
        "Who pays what to whom in this run, with the paper's base year below",
    )
    page, top = sheet.page, sheet.page.row
    page.row += 2
    labels = [f"{number}  {item.label}" for number, item in enumerate(_ITEMS, 1)]
    live = [[Formula(text) if text else None for text in item.formulas] for item in _ITEMS]
    for title, rows in (
        ("In this run", live),
        ("As printed, for 1994 (the totals are sums of the printed figures)",
         [item.printed for item in _ITEMS]),
    ):  # fmt: skip
        body = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        sheet.table(title, ["Item", *AGENTS], body, number_format=_FORMAT, totals=True)
    page.paragraph(
        page.area(top, 1, top, len(AGENTS) + 2),
        "Billion HUF at this run's prices. Receipts are positive and payments negative, so at a "
        "solution every column adds up to 0, and so does every row of transfers.",
    )
