"""Calls of the statistical and financial functions, each with a slope by some cell in A1:B3."""

from tests.support.books import rows

CELLS = rows(
    [0.31, 1.7, "pear", 1, 2, 45000],
    [0.52, -0.6, "fig", 2, None, 45200.5],
    [0.83, 2.4, "pear", 3, "x", 45900],
)
_OF_SAMPLES = """VAR VAR.S VARP VAR.P STDEV STDEV.S STDEVP STDEV.P DEVSQ AVEDEV SKEW SKEW.P KURT
MEDIAN"""
_OF_PAIRS = "COVAR COVARIANCE.P COVARIANCE.S CORREL PEARSON RSQ SLOPE INTERCEPT STEYX"
_OF_A_SHARE = """NORMSINV NORM.S.INV GAUSS ERF ERF.PRECISE ERFC ERFC.PRECISE GAMMA GAMMALN
GAMMALN.PRECISE"""
_DISTRIBUTIONS = {
    "NORM.DIST NORMDIST LOGNORM.DIST WEIBULL WEIBULL.DIST": "B1,A1,A3",
    "EXPON.DIST EXPONDIST": "A1,B1",
    "POISSON POISSON.DIST": "D3,B1",
    "BINOMDIST BINOM.DIST": "D2,7,A1",
}
_CALLS = {
    _OF_SAMPLES: "A1:C3,E1:E3,A2*B1",
    _OF_PAIRS: "A1:C3,D1:F3",
    "GEOMEAN HARMEAN": "A1:A3,B1,C1:C2",
    "COVAR CORREL SLOPE INTERCEPT STEYX RSQ": "A1:A3,B1:B3",
    "FORECAST FORECAST.LINEAR": "A1*3,A1:A3,B1:B3",
    "SMALL LARGE QUARTILE QUARTILE.INC QUARTILE.EXC": "A1:C3,D3",
    "PERCENTILE PERCENTILE.INC PERCENTILE.EXC": "A1:C3,A1",
    _OF_A_SHARE: "A1*B1",
    "NORM.INV NORMINV LOGNORM.INV LOGINV LOGNORMDIST STANDARDIZE SLN": "A1,B2,B1",
    "CONFIDENCE CONFIDENCE.NORM": "A1,B1,9",
    "CUMIPMT CUMPRINC": "A1,9,B1,1,4,1",
    "CUMPRINC CUMIPMT": "A1,9,B1,2,4,0",
    "EFFECT NOMINAL": "A1,4",
    "IPMT PPMT": "A1,D3,B3+5,A2,B2",
}
SMOOTH = [
    *(f"{name}({given})" for names, given in _CALLS.items() for name in names.split()),
    *(
        f"{name}({given},{cumulative})"
        for names, given in _DISTRIBUTIONS.items()
        for name in names.split()
        for cumulative in ("TRUE", "FALSE")
    ),
    *(f"SUBTOTAL({kind},A1:C3,E1:E3)" for kind in (1, 4, 5, 6, 7, 8, 9, 10, 11, 109)),
    *("ERF(A1,B1)", "MEDIAN(A1:B3)", "SUMPRODUCT(LARGE(A1:B3,{1,3}))", "POISSON(0,B1,FALSE)"),
    *("IRR(B2:B3)", "IRR(B2:E2)", "MIRR(A2:E2,A1,A2)"),
    *("XIRR(B2:B3,F2:F3)", "XNPV(A1,B1:B3,F1:F3)", "IPMT(A1,D3,B3+5,A2,B2,1)"),
    *("RATE(B3*4,-A1,B1)", "RATE(B3*4,-A1,B1,B2,1,0.2)", "RATE(D3*2,-A1,6*0.31)"),
    *("NPER(A1/9,-A2,B1)", "NPER(A1/9,-A2,B1,B2,1)", "BINOMDIST(0,7,A1,FALSE)"),
]
