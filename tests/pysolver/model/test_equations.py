import pytest

import pysolver
from pysolver.model.model import Model
from pysolver.solving.solve import solve_model
from tests.support.books import MemoryHost, snapshot

# The equations are B1 = C1 and B2 = C2, whose solution is A1 = 2 and A2 = 1.
SIDES = {"A1": 5, "A2": 7, "B1": "=A1+A2", "B2": "=A1-A2", "C1": 3, "C2": 1, "W1": 4, "W2": 0.5}
DIFFERENCES = {"D1": "=B1-C1", "D2": "=B2-C2", "E1": "=D1^2", "E2": "=D2*D2"}


def book(cells, variables="S!$A$1:$A$2", residuals="S!$Z$1"):
    return snapshot({"S": cells}, {"Variables": variables, "Residuals": residuals})


@pytest.mark.parametrize(
    "total",
    [
        "=SUMXMY2(B1:B2,C1:C2)",
        "=SUMXMY2(B1:B9,C1:C9)",
        "=SUMSQ(D1:D2)",
        "=SUMSQ(B1-C1,B2-C2)",
        "=(B1-C1)^2+(B2-C2)^2",
        "=POWER(D1,2)+POWER(D2,2)",
        "=SUM(E1:E2)",
        "=E1+E2",
        "=E1+E2+E1+E2+E1+E2",
        "=SUMPRODUCT(D1:D2,D1:D2)",
        "=SUMPRODUCT((B1:B2-C1:C2)^2)",
        "=SUMPRODUCT(W1:W2,E1:E2)",
        "=W1*E1+E2/W2",
        "=1000*SUM(E1:E2)",
        "=SQRT(SUMSQ(D1:D2))",
        "=ABS(D1)+ABS(D2)",
        "=AVERAGE(E1:E2)",
        "=MAX(ABS(D1),ABS(D2))",
        "=IF(W1>0,SUMSQ(D1:D2),0)",
        "=E1+E2+0*(A1-9)^2",
    ],
)
def test_a_sum_of_squares_is_one_equation_for_each_term(total):
    solution = pysolver.solve(MemoryHost(book(SIDES | DIFFERENCES | {"Z1": total})))
    assert solution.equations == 2
    assert list(solution.values.values()) == pytest.approx([2, 1], abs=1e-14)


@pytest.mark.parametrize(
    "formula",
    ["=E1+E2-1", "=E1+E2+W1", "=E1-E2", "=E1+D2", "=E1+(-1)*E2", "=D1^3+E2", "=A1*E1+E2", "=D1*D2"],
)
def test_what_only_looks_like_one_is_a_single_equation(formula):
    assert len(Model(book(SIDES | DIFFERENCES | {"Z1": formula})).system().equations) == 1


def test_a_total_and_its_parts_count_once():
    cells = SIDES | DIFFERENCES | {"E3": "=SUM(E1:E2)"}
    assert len(Model(book(cells, residuals="S!$E$1:$E$3")).system().equations) == 2


@pytest.mark.parametrize(
    "residual",
    [
        "=MIN(A1,B1)",
        "=MIN(A1:B1)",
        "=M1",
        "=IF(W1>0,M1,A1)",
        "=CHOOSE(W1,M1,A1)",
        "=M1-C1",
        "=M1/10",
        "=-M1",
        "=M1^2",
        "=SUMXMY2(M1:N1,C1:D1)",
        "=SUMXMY2(C1:D1,M1:N1)",
    ],
)
def test_a_min_is_recognised_however_it_is_reached(residual):
    cells = {"A1": 3, "B1": "=A1-1", "C1": "=0", "M1": "=MIN(A1,B1)", "W1": 1, "Z1": residual}
    model = Model(book(cells, "S!$A$1"))
    equations = model.system().equations
    assert [str(model.cell(n)) for n in (*equations.first, *equations.second)] == ["S!A1", "S!B1"]


@pytest.mark.parametrize("residual", ["=MIN(A1,B1)-1", "=IF(A1>0,MIN(A1,B1),B1)", "=MIN(A1,B1,4)"])
def test_other_uses_of_min_are_ordinary_equations(residual):
    model = Model(book({"A1": 3, "B1": "=A1-1", "Z1": residual}, "S!$A$1"))
    assert not len(model.system().equations.complementary)
    assert solve_model(model).converged


def test_the_reading_follows_a_switch_but_is_kept_through_other_changes():
    cells = {"A1": 3, "W1": 0, "W2": 2, "Z1": "=IF(W1>0,MIN(A1,A1+W2),A1+W2)"}
    model = Model(book(cells, "S!$A$1"))
    system = model.system()
    model.change(model.find_inputs("S!W2"), 5.0)
    model.change(model.find_inputs("S!W2"), 2.0)
    assert model.system() is system
    model.change(model.find_inputs("S!W1"), 1.0)
    assert len(model.system().equations.complementary) == 1
