"""Random formulas on a small table, of the kinds that Excel and LibreOffice compute alike.

Left out, and tested by hand instead: LibreOffice takes a boolean for a number in ranges, tests and
joins; it gives 1 for 0^0 and takes odd roots of negative numbers; it refuses text that is typed
into SUM; and it does not see an error value in a range that is only searched.
"""

import random
import re

from pysolver.book.address import a1

ROWS = 8
COLUMNS = {
    "A": [2.5, -1.25, 3.0, 0.5, 7.0, -4.0, 1.0, 3.0],
    "B": [4.0, None, "pear", 0.0, -2.5, None, "fig", 3.0],
    "C": [1.5, "=1/0", 2.0, None, "=NA()", "plum", -3.0, 0.25],
    "D": [True, False, None, True, False, True, 0.0, 2.0],
    "E": ["pear", "Fig", "apple", "PEAR", "a b", "plum", "fig", "peach"],
    "F": [-3.0, -1.0, 0.5, 1.0, 2.0, 3.0, 4.5, 7.0],
    "G": ["3", "-1.5", "50%", "1e1", "x", "2", None, "7"],
}

# In a rule, <kind> is expanded in turn, @ is the formula's own row, and ~ is any small digit.
_RANGES = ["$A$1:$A$8", "$B$1:$B$8", "$F$1:$F$8"]
_LEAVES = {
    "n": ["A@", "B@", "C@", "F@", "A@", "F@", "$A$3", "<k>", "<k>", "(D@+0)", "(G@*1)", "$H$9"],
    "t": ["E@", "E@", "$E$5", '"fig"', '" two  words "', '""', "A@", "B@"],
    "c": ["D@", "TRUE", "FALSE", "A@>1", "ISBLANK(B@)", "ISTEXT(C@)", "ISNUMBER(C@)", "ISNA(C@)"],
}
_RULES = {
    "k": ["~", "~", "~.5", "0.~", "-~", "~%"],
    "i": ["~", "1", "2", "ROW()", "ABS(A@)+1"],
    "column": _RANGES,
    "numbers": ["$A$1:$A$8", "$F$1:$F$8"],
    "range": [*_RANGES, "A@:B@", "A$1:A@", "A@:C@", "$A$1:$C$8", "B:B", "B@", "$H$1:$H$3"],
    "criterion": ["A@", '">"&F@', '"<=1"', '"<>3"', "3", '"fig"', '"<>pear"', '"<>"', '"=0"'],
    "word": ['"p*"', '"*e*"', '"?ig"', "E@", '"<>"&E@', '"pea??"', '"none"'],
    "x": ["(<n>+0)"],
    "n": [
        *["<n>+<n>", "<n>-<n>", "<n>*<n>", "<n>/<n>", "(<n>+<n>)*<n>", "-<n>", "(<n>)%"] * 2,
        *["(ABS(<n>)+1)^F@", "(<n>)^2", "-A@^2", "2^-F@", "POWER(ABS(<n>)+0.5,A@)"],
        *["<n>+<n>-<n>+<n>-<n>+<n>", "LOG(<x>,3)", "MOD(<x>,F@)", "ATAN2(<x>,F@)"],
        *[f"{f}(<x>)" for f in ("ABS", "SQRT", "LN", "LOG", "LOG10", "SIGN", "INT", "TRUNC")],
        *[f"{f}(<x>)" for f in ("ATAN", "ASIN", "ACOS", "TANH", "ASINH", "ACOSH", "ATANH", "ACOT")],
        *[f"{f}(ATAN(<x>))" for f in ("EXP", "SIN", "COS", "SINH", "COSH", "SECH", "NORMSDIST")],
        *[f"{f}(F@)" for f in ("TAN", "COT", "SEC", "CSC", "COTH", "CSCH", "ACOTH", "DEGREES")],
        *[f"{f}(<x>,<digits>)" for f in ("ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC")],
        *[f"{f}(<range>)" for f in ("SUM", "SUMSQ", "MIN", "MAX", "AVERAGE", "COUNT", "COUNTA")],
        *[f"{f}(<range>,<x>)" for f in ("SUM", "PRODUCT", "MIN", "MAX", "AVERAGE")],
        *["IF(<c>,<n>,<n>)+0", "IFERROR(<x>,<x>)", "IFNA(C@,<x>)+0", "CHOOSE(<i>,<x>,<x>,<x>)"],
        *["_xlfn.IFS(<c>,<x>,<c>,<x>)", "_xlfn.SWITCH(A@,3,<x>,7,<x>,<x>)", "N(C@)", "N(D@)"],
        *["SUM(IF(<c>,<range>,<range>))", "MAX(CHOOSE(<i>,<range>,<range>,<range>))"],
        *["SUMPRODUCT(<numbers>,<numbers>)", "SUMPRODUCT(<column>*<numbers>)"],
        *["SUMPRODUCT((<numbers>>A@)*<numbers>^2)", "SUMPRODUCT($D$1:$D$8*<numbers>)"],
        *["SUMXMY2(<numbers>,<numbers>)", "SUMPRODUCT(--($E$1:$E$8=E@),<numbers>)"],
        *["SUMPRODUCT(MMULT(TRANSPOSE(<numbers>),<numbers>*A@))", "NPV(0.~,<column>,<x>)"],
        *["INDEX(MINVERSE({2,1;1,3}*A@+{0,1;0,0}),1,2)", "_xlfn.NORM.S.DIST(F@,<c>)"],
        *["SUMIF(<column>,<criterion>,<column>)", "SUMIF(<column>,<criterion>)"],
        *["COUNTIF(<column>,<criterion>)", "COUNTIF($E$1:$E$8,<word>)", "SUMIF(E:E,<word>,A:A)"],
        *["SUMIFS(<column>,<column>,<criterion>,$E$1:$E$8,<word>)", "COUNTBLANK(<column>)"],
        *["COUNTIFS(<numbers>,<criterion>,$E$1:$E$8,<word>)", "AVERAGEIF(E:E,<word>,F:F)"],
        *[
            "_xlfn.MAXIFS(<numbers>,$E$1:$E$8,<word>)",
            "_xlfn.MINIFS(<column>,<numbers>,<criterion>)",
        ],
        *["INDEX(<column>,<i>)+0", "INDEX($A$1:$C$8,<i>,<i>)+0", "SUM(INDEX($A$1:$B$8,0,<i>))"],
        *["SUM($A$1:INDEX($B$1:$B$8,<i>))", "SUM(OFFSET(A@,<i>,0,<i>,2))", "SUM(A:B A@:C@)"],
        *["MATCH(A@,<column>,0)", "MATCH(<k>,$F$1:$F$8)", "MATCH(E@,$E$1:$E$8,0)"],
        *['MATCH("p?u*",E:E,0)', "MATCH(A@,{9,3,1,-2},-1)", "LOOKUP(A@,$F$1:$F$8,<numbers>)"],
        *["VLOOKUP(E@,$E$1:$F$8,2,FALSE)", "VLOOKUP(A@,$F$1:$G$8,<i>)+0"],
        *["HLOOKUP(A@,{0,1,3;5,6,7},2)", "LEN(<t>)", "ROWS(<range>)+COLUMNS(<range>)"],
        *["PMT(0.0~,<i>,<x>,A@,1)", "PV(F@/10,<i>,<x>)", "FV(0,<i>,<x>,A@)", "COLUMN(B@)"],
    ],
    "digits": ["0", "1", "2", "-1"],
    "c": [
        *["<x><F@", "<x>>=<x>", "B@=<k>", "B@<E@", "B@=0", 'B@=""', "E@<>$E$1", "E@>=$E$2"],
        *["AND(<c>,<c>)", "OR(<c>,<c>)", "NOT(<c>)", "_xlfn.XOR(<c>,<c>)", "OR($D$1:D@)"],
        *["ISERROR(<n>)", "ISERR(C@)", "EXACT(<t>,<t>)", "_xlfn.ISFORMULA(C@)"],
    ],
    "t": [
        *["<t>&<t>", "CONCATENATE(<t>,<t>)", "LEFT(<t>,<i>)", "RIGHT(<t>)", "MID(<t>,<i>,2)"],
        *[
            "UPPER(<t>)",
            "LOWER(<t>)",
            "TRIM(<t>)",
            'IF(<c>,<t>,<t>)&""',
            "TEXT(A@*F@*<k>*PI(),<format>)",
        ],
    ],
    "format": ['"0.00"', '"0.0E+00"', '"0.0%"', '"#,##0"', '"+0.0;-0.0;0"', '"000.0#"'],
}
_SLOT = re.compile(r"<([a-z]+)>")
_PREFIXED = re.compile(r"\b(IFNA|ACOTH?|COTH?|SECH?|CSCH?)\(")


def _expand(chance, kind, depth):
    is_leaf = kind in _LEAVES and (depth <= 0 or chance.random() < 0.2)
    rule = chance.choice((_LEAVES if is_leaf else _RULES)[kind])
    deeper = depth - (kind in _LEAVES)
    return _SLOT.sub(lambda slot: _expand(chance, slot[1], deeper), rule)


def random_sheet(seed, shapes):
    """The table, and to its right each shape filled down a column with numbers of its own."""
    chance = random.Random(seed)
    cells = {
        f"{column}{row}": value
        for column, values in COLUMNS.items()
        for row, value in enumerate(values, 1)
        if value is not None
    }
    for column in range(10, 10 + shapes):
        shape = _expand(chance, chance.choice("nnnnct"), chance.randint(1, 3))
        shape = _PREFIXED.sub(r"_xlfn.\1(", shape)
        for row in range(1, ROWS + 1):
            text = re.sub("~", lambda _: str(chance.randint(1, 4)), shape)
            cells[a1(row, column)] = "=" + text.replace("@", str(row))
    return cells
