"""The paper's Appendix 1: the price elasticities that a nested CES implies, as live formulas."""

from __future__ import annotations

from functools import partial

from workbook.builder import Model

SHEET = "Appendix1"


def declare_substitution(m: Model) -> None:
    define = partial(m.define, sheet=SHEET)
    m.set("f g", ("capital", "labour", "energy"), "factors of production")
    m.set("a b", ("consumption", "leisure", "environment"), "sources of welfare")
    # One input stands outside a nest of the other two. `share` is that of the input whose price
    # moves, and `rest` that of the outside input. The paper's (15) is the last case.
    m.function("""NESTED(own, outside, outer, inner, share, rest) = IF(outside,
        IF(own, outer*(share - 1), outer*share),
        IF(own, outer*share + (inner - outer)*share/(1 - rest) - inner,
                outer*share + (inner - outer)*share/(1 - rest)))""")

    m.section("Price elasticities that the nested CES functions imply")
    define(
        """FSHARE[j,f] = IF(f = "capital", PK[j]*K[j], IF(f = "labour", PL[j]*L[j], PE[j]*E[j]))
           / (PK[j]*K[j] + PL[j]*L[j] + PE[j]*E[j])""",
        "Share in the cost of the three factors",
    )
    define(
        """FELAST[j,f,g] = NESTED(f = g, OR(f = "capital", g = "capital"),
           REL[j], ENEL[j], FSHARE[j,g], FSHARE[j,"capital"])""",
        "Elasticity of the row's factor to the column's price, at given output (15)",
    )
    define(
        "FALLEN[j,f,g] = RATIO(FELAST[j,f,g], FSHARE[j,g], 0)",
        "Allen-Uzawa elasticity of substitution; negative for complements (17)",
    )

    m.section("The same for households")
    define(
        """WSHARE[a] = IF(a = "consumption", PCIND*CLOPT,
           IF(a = "leisure", WRIND*LEIOPT, PQ*QOPT))/SPEND""",
        "Share in the least cost of welfare",
    )
    define(
        """WELAST[a,b] = NESTED(a = b, OR(a = "consumption", b = "consumption"),
           ELCW, ELQ, WSHARE[b], WSHARE["consumption"])""",
        "Elasticity of the row's demand to the column's price, at given welfare (15)",
    )
    define(
        "WALLEN[a,b] = WELAST[a,b]/WSHARE[b]",
        "Allen-Uzawa elasticity of substitution; negative for complements (17)",
    )
