"""Which calls the `formulas` library may answer: those in which it agrees with Excel.

`benchmarks/excel_agreement.py` measures that on workbooks that Excel saved. A function that is not
listed here is refused, and so is a call that leaves the cases in which it was found right.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

from pysolver.book.snapshot import ErrorValue
from pysolver.engine.runtime.library.arguments import (
    OMITTED,
    Argument,
    are_numbers,
    elements,
    single,
)
from pysolver.engine.runtime.store import text_as_number


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Each argument must be a number, TRUE or FALSE.
_OF_NUMBERS = _names("""
    BETA.DIST BETA.INV CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT CONFIDENCE.T F.DIST F.DIST.RT
    F.INV F.INV.RT FISHER FISHERINV GAMMA.DIST GAMMA.INV HYPGEOM.DIST T.DIST T.DIST.2T T.DIST.RT
    T.INV T.INV.2T EVEN ODD ISEVEN ISODD FACTDOUBLE GCD LCM MULTINOMIAL PERMUT PERMUTATIONA
    SQRTPI MDETERM GESTEP FVSCHEDULE ISPMT PDURATION RRI SYD DOLLARDE PROB DEC2HEX
""")
OF_DATES = _names("""
    DATE DAY MONTH YEAR WEEKDAY ISOWEEKNUM DAYS EDATE EOMONTH WORKDAY HOUR MINUTE SECOND TIME
    COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DISC INTRATE TBILLPRICE TBILLYIELD
""")
# Of their ranges only the numbers count.
_OF_SAMPLES = _names("MODE.SNGL")
_OF_ONE_SAMPLE = _names("PERCENTRANK.EXC PERCENTRANK.INC TRIMMEAN Z.TEST")
_OF_ANY_VALUES = _names("""
    AVERAGEA MAXA MINA STDEVA STDEVPA VARA VARPA F.TEST CHISQ.TEST RANK.AVG SUMX2MY2 SUMX2PY2
    CHOOSECOLS CHOOSEROWS DROP EXPAND HSTACK VSTACK TAKE TOCOL SORT SORTBY UNIQUE FILTER CONCAT
    PROPER REPT SEARCH SUBSTITUTE T TEXT TEXTJOIN TEXTSPLIT TYPE UNICODE DECIMAL BIN2DEC HEX2DEC
    OCT2DEC ARRAYTOTEXT IMABS IMAGINARY IMREAL IMCOS IMCOSH IMCOT IMCSC IMCSCH IMDIV IMEXP IMLN
    IMLOG10 IMLOG2 IMPRODUCT IMSEC IMSECH IMSIN IMSINH IMSQRT IMSUB IMSUM IMTAN
""")
TRUSTED = _OF_NUMBERS | OF_DATES | _OF_SAMPLES | _OF_ONE_SAMPLE | _OF_ANY_VALUES

OLD_NAMES = dict(
    pair.split("=")
    for pair in _names("""
    MODE=MODE.SNGL PERCENTRANK=PERCENTRANK.INC GAMMADIST=GAMMA.DIST GAMMAINV=GAMMA.INV
    CHIDIST=CHISQ.DIST.RT CHIINV=CHISQ.INV.RT FDIST=F.DIST.RT FINV=F.INV.RT TINV=T.INV.2T
    BETAINV=BETA.INV CHITEST=CHISQ.TEST FTEST=F.TEST ZTEST=Z.TEST
    """)
)
"""Excel keeps these for older workbooks, and computes them as their successors."""

_PLAIN_DATE = re.compile(r"(yyyy|mm|dd)([-./ ](yyyy|mm|dd))*")
_FIRST_DATE, _LAST_DATE = 367, 2_900_000


def _is_filled(argument: Argument) -> bool:
    return not any(each is None or isinstance(each, ErrorValue) for each in elements(argument))


_CASES: dict[str, Callable[..., Any]] = {
    "DATE": lambda year, month, day: 1901 <= year + min(month, 0) / 12 + min(day, 0) / 365 < 9000,
    "EDATE": lambda start, months: _FIRST_DATE < start + 31 * min(months, 0) < _LAST_DATE,
    **dict.fromkeys(("EVEN", "ODD"), lambda number: abs(number) < 1e15),
    "LCM": lambda *numbers: all(n < 2**26 for each in numbers for n in elements(each)),  # type: ignore[operator]
    "SORT": lambda values, *_: _is_filled(values),
    "UNIQUE": lambda values, *_: _is_filled(values),
    "FILTER": lambda values, kept, *_: _is_filled(values) and _is_filled(kept),
    "REPT": lambda text, count: count >= 0,
    "SEARCH": lambda part, *_: not set(part) & set("*?~"),
    "SUBSTITUTE": lambda text, old, *_: bool(old),
    "TEXTJOIN": lambda separator, *_: isinstance(separator, str),
    "TEXT": lambda date, code: _FIRST_DATE < date < _LAST_DATE and _PLAIN_DATE.fullmatch(code),
}


def trusted_arguments(name: str, arguments: list[Argument]) -> list[Argument] | None:
    """As the library must be given them; None if it cannot be trusted with this call."""
    if name in _OF_SAMPLES | _OF_ONE_SAMPLE:
        count = len(arguments) if name in _OF_SAMPLES else 1
        samples = [each for each in map(_numbers_only, arguments[:count]) if each != []]
        if not samples:
            return None
        arguments = [*samples, *arguments[count:]]
    if name not in _OF_ANY_VALUES:
        values = [value for each in arguments for value in elements(each)]
        if OMITTED in values or not all(isinstance(v, float | bool | ErrorValue) for v in values):
            return None
    try:
        return arguments if name not in _CASES or _CASES[name](*map(single, arguments)) else None
    except TypeError:  # An array, or a value of another kind, in the place of one number.
        return None


def _numbers_only(argument: Argument) -> Argument:
    if isinstance(argument, str) and not math.isnan(number := text_as_number(argument)):
        return number
    if not isinstance(argument, list) or are_numbers(argument):
        return argument
    return [[v] for v in elements(argument) if isinstance(v, float | ErrorValue)]
