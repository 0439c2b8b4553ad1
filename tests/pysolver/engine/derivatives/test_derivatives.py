"""Every function's derivatives, against central differences."""

import numpy as np
import pytest

from pysolver.book.address import parse_area
from pysolver.engine.calculator import Calculator
from pysolver.engine.compiler.functions import every_function
from pysolver.engine.derivatives.linearise import Lineariser
from pysolver.engine.runtime.store import NUMBER
from tests.support.books import rows, snapshot
from tests.support.functions import CELLS, SMOOTH
from tests.support.random_formulas import ROWS, random_sheet

OF_A_FRACTION = """ABS SQRT LN LOG LOG10 EXP SIN COS TAN ASIN ACOS ATAN ACOT SINH COSH TANH ASINH
ATANH COT SEC CSC COTH SECH CSCH RADIANS DEGREES PHI NORMSDIST N""".split()  # noqa: SIM905
SLOPED = [
    *(f"{name}(A1*B1)" for name in OF_A_FRACTION),
    *(
        f"{name}(A1:C3,E1:E3,A2*B1)"
        for name in ("SUM", "SUMSQ", "PRODUCT", "MIN", "MAX", "AVERAGE")
    ),
    *(f"{name}(A1,B3,A2,B2,1)" for name in ("PV", "FV", "PMT")),
    *(f'{name}(B1:B3,C1:C3,"p*",A1:A3,">0")' for name in ("SUMIFS", "AVERAGEIFS", "MINIFS")),
    *("ACOSH(B1)", "ACOTH(B1)", "ATAN2(B2,A1)", "LOG(B1,A1)", "POWER(B1,A1)", "MOD(B3,A2)"),
    *("-A1%/B1-B2^2", "A1+A2-A3+B1-B2+B3", "NORM.S.DIST(A1,TRUE)*NORM.S.DIST(B2,FALSE)"),
    *(
        "PMT(A1-0.31,B3,A2)",
        "NPV(A1,A2:E3,B1)",
        "SUMPRODUCT(NPV(A1:B1,A2:B3))",
        "SUMXMY2(A1:A3,B1:B3)",
    ),
    *("SUMPRODUCT(A1:A3,B1:B3,D1:D3)", "SUMPRODUCT(A1:B1*A2:B3*B2:B3)", "SUMPRODUCT(A1:A3*B1:B3)"),
    *('SUMIF(C:C,"pear",A:A)', 'SUMIF(A1:B3,">"&D1)', 'AVERAGEIF(C1:C3,"<>fig",B1)'),
    *('MAXIFS(B1:B3,C1:C3,"pear")', "IF(A1>B1,A2,A3^2)", "IFS(A1>1,A2,B1>1,B2*A1)"),
    *('SWITCH(C2,"pear",A1,"fig",A2^2)', "IFERROR(LN(B2),A1)*IFNA(B1,A2)", "CHOOSE(D2,A1,B1^2)"),
    *("SUM(IF(A1>0,A1:A3,B1:B2))", "INDEX(A1:B3,D3,D2)", "SUMSQ(INDEX(A1:B3,0,D2))"),
    *("VLOOKUP(0.6,A1:B3,2)", "HLOOKUP(1,A1:B3,3)", "LOOKUP(2,D1:D3,B1:B3)"),
    *('XLOOKUP("fig",C1:C3,A1:A3,B1)*XLOOKUP("no",C1:C3,A1:A3,B1)', "SUMSQ(OFFSET(A1,D1,0,2,2))"),
    *("SUMSQ(A1:INDEX(B1:B3,D2))", "SUMSQ(A1:B2 B1:B3)", "SUMSQ((A1,B2:B3))", 'INDIRECT("B"&D2)'),
    *("SUMSQ(MMULT(TRANSPOSE(A1:B3),A1:B3))", "SUMPRODUCT(MINVERSE(A1:B2),{1,2;3,5})"),
    *("LET(x,A1*B1,x*x+x)", "@A1:A3*2", "SUMSQ(MINVERSE(MUNIT(2)-A1:B2*{1,0}))"),
    *SMOOTH,
]
WITHOUT_SLOPE = """AND OR XOR NOT TRUE FALSE NA PI ISERROR ISERR ISNA ISNUMBER ISTEXT ISNONTEXT
ISBLANK ISLOGICAL ISFORMULA COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS MATCH XMATCH ROW ROWS COLUMN
COLUMNS ROUND ROUNDUP ROUNDDOWN TRUNC INT SIGN LEFT RIGHT MID FIND LEN UPPER LOWER TRIM EXACT
VALUE TEXT CONCATENATE RANK RANK.EQ FACT COMBIN QUOTIENT MROUND CEILING FLOOR CEILING.MATH
FLOOR.MATH CEILING.PRECISE FLOOR.PRECISE ISO.CEILING""".split()  # noqa: SIM905
OPERATORS = ["NEGATE", "PERCENT", "RANGE", "UNION", "INTERSECT", "SINGLE", "ANCHORARRAY"]


def linearised(cells, sources, outputs):
    calculator = Calculator(snapshot({"S": cells}))
    nodes = (calculator.cells.within(parse_area(area, "S")) for area in (sources, outputs))
    return Lineariser(calculator, *nodes)


def both_jacobians(problem, point, step=1e-6):
    problem.values(point)
    exact = problem.jacobian().dot(np.eye(len(point)))
    moves = step * np.eye(len(point))
    columns = [(problem.values(point + m) - problem.values(point - m)) / (2 * step) for m in moves]
    return exact, np.column_stack(columns)


@pytest.mark.parametrize("formula", SLOPED)
def test_derivatives(formula):
    problem = linearised(CELLS | {"G2": "=" + formula}, "A1:B3", "G2")
    exact, numeric = both_jacobians(problem, problem.begin())
    assert abs(numeric).max() > 1e-3
    np.testing.assert_allclose(exact, numeric, rtol=1e-6, atol=1e-8)


def test_every_function_is_covered():
    tested = {name for name in every_function() if any(f"{name}(" in formula for formula in SLOPED)}
    assert set(every_function()) - tested - {*WITHOUT_SLOPE, *OPERATORS} == set()


def test_derivatives_follow_a_choice_that_moves():
    cells = {"G1": '=SUMIF(A1:A3,">0.6",B1:B3)', "G2": "=VLOOKUP(0.6,A1:B3,2)^2"}
    problem = linearised(CELLS | cells, "A1:B3", "G1:G2")
    start = problem.begin()
    before = both_jacobians(problem, start)
    after = both_jacobians(problem, start + 0.2)
    assert ((before[0] != 0) != (after[0] != 0)).any(axis=1).all()
    np.testing.assert_allclose(*after, atol=1e-8)


def test_derivatives_of_running_totals():
    cells = rows(*([row / 7, f"=SUMSQ(A$1:A{row})+AVERAGE(A{row}:A$50)"] for row in range(1, 51)))
    problem = linearised(cells, "A:A", "B:B")
    np.testing.assert_allclose(*both_jacobians(problem, problem.begin()), atol=1e-6)


def test_derivatives_of_random_formulas():
    # References may not move with the sources.
    cells = {
        address: content
        for address, content in random_sheet(seed=2, shapes=600).items()
        if not any(word in str(content) for word in ("OFFSET", ":INDEX"))
    }
    problem = linearised(cells, f"A1:A{ROWS}", f"J1:XFD{ROWS}")
    point = problem.begin() + np.random.default_rng(0).uniform(0.01, 0.05, ROWS)
    exact, fine = both_jacobians(problem, point)
    coarse = both_jacobians(problem, point, step=4e-6)[1]
    # Where the two differences disagree, there is a jump or an error value, and no derivative.
    smooth = np.isclose(fine, coarse, rtol=1e-6, atol=1e-8).all(axis=1)
    smooth &= problem.calculator.store.tags[problem.left] == NUMBER
    assert smooth.mean() > 0.5
    assert np.count_nonzero(fine[smooth]) > 1500
    np.testing.assert_allclose(exact[smooth], fine[smooth], rtol=1e-5, atol=1e-6)
