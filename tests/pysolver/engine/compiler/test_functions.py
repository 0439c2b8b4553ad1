"""Cases that the random comparison leaves out. Expected values follow Excel's documented rules."""

import random

import formulas
import pytest

from pysolver.book.snapshot import ErrorValue
from pysolver.engine.calculator import Calculator
from pysolver.engine.runtime.operations import conditional
from tests.support.books import rows, snapshot
from tests.support.evaluation import evaluate, node, value, values

DIV0, VALUE, REF, NUM, NA, NAME, NULL = (
    ErrorValue[name] for name in ("DIV0", "VALUE", "REF", "NUM", "NA", "NAME", "NULL")
)
CELLS = rows(
    [1, True, "pear", 10, 30],
    [2, "5", "fig", 20, 10],
    [3, 5, "a*b", 30, 20],
    [4, None, "PEAR", 40, 10],
    [5, "=1/0", '=""', 50, "x"],
)
CASES = {
    "operators": {
        "10^-2": 0.01, "-2^2": 4, "2^2^3": 64, "1-2^2": -3, "2*-3%": -0.06, "1&2+3": "15",
        "(-8)^(1/3)": -2, "(-8)^(2/3)": NUM,
        "0^0": NUM, "0^-1": DIV0, "1/B4": DIV0, "C1+1": VALUE, "B2+B1": 6,
        "1E308*10": NUM, "0.1+0.2=0.3": True, 'B1&B4&1/4': "TRUE0.25", '"a"<TRUE': True,
        '9<"1"': True, "B1=1": False, "B2=5": False, "B4=FALSE": True, "NA()+1/0": NA,
        "C5+1": VALUE, "nosuch+1": NAME,
    },
    "booleans and text in sums": {
        "SUM(B1:B4)": 5, 'SUM(TRUE,"5")': 6, 'SUM("x")': VALUE, "SUM(B1,B2)": 0, "SUM(B:B)": DIV0,
        "COUNT(B1:B5)": 1, 'COUNT(TRUE,"5","x")': 2, "COUNTA(B1:B5)": 4, "AVERAGE(C1:C4)": DIV0,
        "MAX(C1:C4)": 0, "PRODUCT(C1:C4)": 0, "SUMPRODUCT(A1:A4,B1:B4)": 15,
        "SUMPRODUCT(A1:A4*B1:B4)": 26, "SUMPRODUCT((A1:A4+0)*B1:B4)": 26,
        "SUMPRODUCT((A1:A4+0)*C1:C4)": VALUE, "SUMPRODUCT((A1:A4+0)*A1:A3)": NA,
        "SUMPRODUCT(A1:A4,A1:A3)": VALUE, "SUMPRODUCT(A1:A4>2)": 0, "SUMXMY2(A1:A2,A1:A3)": NA,
        "ISNUMBER(B1)": False, "ISLOGICAL(B1)": True, "N(B2)": 0, "N(B5)": DIV0,
        "NPV(1,B1:B4,8)": 4.5, "NPV(-1,1)": DIV0, "AND(C1:C2)": VALUE, "AND(B1:B4)": True,
        "SUM(IF(TRUE,B2))": 0, 'SUM(IF(TRUE,"5",A1:A2))': 5, "SUM(INDEX(B1:B4,A2))": 0,
    },
    "domains": {
        "SQRT(-1)": NUM, "LN(0)": NUM, "LOG(8,1)": DIV0, "ASIN(2)": NUM, "ATAN2(0,0)": DIV0,
        "COT(0)": DIV0, "MOD(1,0)": DIV0, "MOD(-3,2)": 1, "MOD(3,-2)": -1, "ROUND(1.005,2)": 1.01,
        "ROUND(-2.5,0)": -3, "ROUND(1250,-2)": 1300, "ROUNDUP(0.1+0.2,1)": 0.3, "INT(-8.9)": -9,
        "ROUND(1E300,20)": 1e300, "ROUND(C1,1)": VALUE, "ROUND(1,B5)": DIV0, "SIGN(C1)": VALUE,
        "MMULT(A1:B1,A1:A2)": VALUE, "MMULT(A1:A2,A1:A2)": VALUE, "MINVERSE({1,2;2,4})": NUM,
        "MINVERSE(A1:A2)": VALUE, "MINVERSE({1E-20,0;0,1E20})": 1e20, "SUM(MUNIT(A3))": 3,
    },
    "choices": {
        "IF(C1,1,2)": VALUE, "IF(FALSE,1)": False, "IF(TRUE,,1)": 0, 'IF(TRUE,B4)&"x"': "x",
        "IF(A1,1,1/0)": 1, "IFS(FALSE,1)": NA, "IFS(TRUE,1,1/0,2)": 1, "SWITCH(9,1,2)": NA,
        'SWITCH(C4,"fig",1,"pear",2)': 2, "CHOOSE(3,1,2)": VALUE, "CHOOSE(1.9,7,8)": 7,
        "IFNA(1/0,1)": DIV0, "LET(x,2,y,x+1,LET(x,10,x*y)+x)": 32,
        "_xlfn.LET(_xlpm.r,A1:A5,SUM(_xlpm.r)/ROWS(_xlpm.r))": 3,
        "SUMPRODUCT(CHOOSE(A1,A1:A2,D1:D5))": 3, "SUM(A1:INDEX(IF(A1,A1:A5,D1:D5),A2))": 3,
        "SUM(IF({1,0},A1,D1))": 11, "VLOOKUP(2,CHOOSE(A2,D1:E5,A1:D5),4,0)": 20,
    },
    "criteria": {
        "COUNTIF(B1:B5,5)": 2, 'COUNTIF(B1:B5,"<>5")': 4, 'COUNTIF(B1:B5,">0")': 1,
        "COUNTIF(B1:B5,TRUE)": 1, "COUNTIF(B1:B5,1)": 0, 'COUNTIF(B1:B5,"#DIV/0!")': 1,
        'COUNTIF(C1:C6,"")': 2, 'COUNTIF(C1:C6,"=")': 1, 'COUNTIF(C1:C6,"<>")': 5,
        'COUNTIF(C1:C5,"a~*b")': 1, 'COUNTIF(C1:C5,">g")': 2, 'COUNTIF(A1:A5,"*")': 0,
        'COUNTIF(C:C,"<>pear")': 1048574, "COUNTIF(A1:A5,B4)": 0, 'SUMIF(A1:A5,"<5",B1:B5)': 5,
        "SUMIF(A1:A5,5,B1:B5)": DIV0, 'SUMIF(C1:C5,"pear",D1)': 50,
        "SUMIFS(D1:D4,A1:A5,1)": VALUE, "AVERAGEIF(A1:A5,9)": DIV0, 'SUMIF(B1:B5,">0",D1:D5)': 30,
        "SUM(SUMIF(A1:A5,{1,3},D1:D5))": 40, "SUMPRODUCT(1/COUNTIF(C1:C4,C1:C4))": 3,
        "SUMIF(#REF!,1,D1:D5)": REF, "MAXIFS(D1:D5,A1:A5,9)": 0,
    },
    "look-ups": {
        "MATCH(5,B1:B5,0)": 3, 'MATCH("5",B1:B5,0)': 2, "MATCH(1,B1:B5,0)": NA,
        "MATCH(0,A1:A5)": NA, "MATCH(1E99,E:E)": 4, "MATCH(B5,A1:A5)": DIV0,
        "MATCH(1,A1:B2,0)": NA, "MATCH(1,nosuch,0)": NAME, 'MATCH("a~*b",C1:C5,0)': 3,
        "LOOKUP(2,1/(E1:E5=10),A1:A5)": 4, "VLOOKUP(1,A1:D5,5,0)": REF,
        "VLOOKUP(1,A1:D5,0,0)": VALUE, "VLOOKUP(2.5,A1:D5,4,)": NA, 'VLOOKUP(4,A:B,2,0)&""': "",
        "INDEX(A1:A5,6)": REF, "INDEX(A1:A5,A5+1)": REF, "INDEX(A1:A5,-1)": VALUE,
        "INDEX(A:A,A5*1000)": 0, "INDEX(A1:E1,A4)": 10, "SUM(INDEX(D1:E5,A2,0))": 30,
        "SUM(INDEX(D1:E5,0,0))": 220, "INDEX((A1:A5,D1:D5),2,1,2)": 20, "INDEX(A1:A5*2,3)": 6,
        "INDEX(D1:E5,0,A1)": 20, "MATCH(1,INDEX((A1:A5>1)*(E1:E5=20),0),0)": 3,
        'XLOOKUP("p*",C1:C5,A1:A5)': NA, 'XLOOKUP("p*",C1:C5,A1:A5,,2,-1)': 4,
        'XLOOKUP(9,A1:A5,D1:D5,"none")': "none", "XLOOKUP(5,A1:A5,B1:B5,7)": DIV0,
        "SUM(XLOOKUP(2,A1:A5,D1:E5))": 30, "XLOOKUP(1,A1:A5,D1:D4)": VALUE,
        "SUM(XLOOKUP(2,A1:A5,D1:D5):XLOOKUP(4,A1:A5,D1:D5))": 90, "XMATCH(15,E1:E5,1)": 3,
        "XLOOKUP(30,D1:E1,XLOOKUP(3,A1:A5,D1:E5))": 20,
    },
    "references": {
        "SUM(A1:A2 D1:D2)": NULL, "OFFSET(A1,-1,0)": REF, "OFFSET(A1,B5,0)": DIV0,
        "SUM(OFFSET(A3,0,0,-2))": 5, "SUM(OFFSET(A1:A2,A1,3))": 50, "OFFSET(A1,0,0,0)": REF,
        "SUM(OFFSET(A1,OFFSET(A1,A1,0),0,2))": 7, "SUM(A1:A2:D1)": 33, 'INDIRECT("D"&A3)': 30,
        "INDIRECT(C1)": REF, "SUMPRODUCT(ROW(1:5000))": 12502500, "ROW(INDEX(D1:D5,A4))": 4,
        "SUM(A1:IF(A1=1,A3,A5))": 6, "ROWS(A:A)": 1048576, "COLUMNS({1,2,3})": 3,
    },
    "text": {
        'TEXT(-0.225,"0.0E+00")': "-2.3E-01", 'TEXT(9.99,"0.0E+00")': "1.0E+01",
        'TEXT(1234567.5,"#,##0")': "1,234,568", 'TEXT(-0.001,"0.0")': "0.0",
        'TEXT(0.5,"#.00")': ".50", 'TEXT(C1,"0")': "pear", 'TEXT(-3,"0;(0)")': "(3)",
        'TEXT(2,"0 ""kg""")': "2 kg", "LEFT(C1,-1)": VALUE, "MID(C1,0,1)": VALUE,
        "RIGHT(C1,0)": "", "LEN(B1)": 4, 'FIND("a",C1)': 3, 'FIND("A",C1)': VALUE,
        "VALUE(B2)": 5, "VALUE(B1)": VALUE, "VALUE(C1)": VALUE,
    },
}  # fmt: skip


@pytest.mark.parametrize("topic", CASES)
def test_excels_rules(topic):
    wrong = {}
    for formula, expected in CASES[topic].items():
        actual = evaluate("=" + formula, CELLS)
        if type(expected) in (int, float):
            right = type(actual) is float and actual == pytest.approx(expected, rel=1e-14)
        else:
            right = type(actual) is type(expected) and actual == expected
        if not right:
            wrong[formula] = actual
    assert wrong == {}


def test_xlookup_agrees_with_the_formulas_library():
    chance = random.Random(3)
    for _ in range(60):
        keys = ",".join(map(str, chance.sample(range(12), 6)))
        options = f"{chance.choice([0, 1, -1])},{chance.choice([1, -1])}"
        formula = f"=XLOOKUP({chance.randint(-1, 12)},{{{keys}}},{{1,2,3,4,5,6}},-9,{options})"
        assert evaluate(formula) == formulas.Parser().ast(formula)[1].compile()(), formula


def test_criteria_and_keys_are_followed_when_they_change():
    cells = CELLS | {"G1": "pear", "H1": "=SUMIF(C:C,G1,D:D)", "H2": "=VLOOKUP(G1,C1:D5,2,0)"}
    calculator = Calculator(snapshot({"S": cells}))
    for address, new, expected in [
        ("D1", 11.0, [51, 11]),
        ("C1", "plum", [40, 40]),
        ("G1", "fig", [20, 20]),
    ]:
        calculator.refresh()
        calculator.set(node(calculator, address), new)
        assert values(calculator, "H1:H2") == expected


def test_members_that_are_too_many_to_keep_give_the_same_sums(monkeypatch):
    monkeypatch.setattr(conditional, "_BATCH", 20)
    cells = rows(*([row, f'=SUMIF(A:A,"<="&A{row})'] for row in range(1, 41)))
    calculator = Calculator(snapshot({"S": cells}))
    assert values(calculator, "B:B") == [row * (row + 1) / 2 for row in range(1, 41)]
    calculator.set(node(calculator, "A1"), 0.0)
    assert value(calculator, "B40") == 819
