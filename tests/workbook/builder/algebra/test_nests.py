"""A nest's demands are those that a direct minimisation of cost finds."""

import numpy as np
import pytest
from scipy.optimize import minimize

import pysolver
from workbook.builder import Model, build

WORTH, BASE_PRICES = np.array([30.0, 50.0, 0.0, 20.0]), np.array([1.0, 2.0, 0.0, 0.5])
PRICES, GROWTH = np.array([1.3, 1.6, 0.0, 0.6]), 1.1
USED = WORTH > 0
FORMS = {"CES": "CES(e)", "CET": "CET(e)", "CD": "Cobb-Douglas", "FIX": "LEONTIEF"}


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    m = Model("Nests")
    m.set("F", ["a", "b", "c"])
    m.set("J", ["busy", "idle"])
    m.data("e", "Elasticity", 0.5)
    m.data("V[F,J]", "Worth", np.c_[WORTH[:3], np.zeros(3)])
    m.data("VZ[J]", "Worth", [WORTH[3], 0])
    m.data("W[F]", "Price", BASE_PRICES[:3], shock=True)
    m.data("R", "Price", BASE_PRICES[3], shock=True)
    m.parameter("growth = 1", "Growth")
    m.variable("Y[J] = SUM(F, V[F,J]) + VZ[J]", "Quantity")
    m.equation("", "SCALE[J]", "Scale", "Y[J] = growth*BASE(Y[J])")
    for name, form in FORMS.items():
        inputs = f"X{name}[F,J] at W[F] worth V[F,J], Z{name}[J] at R worth VZ[J]"
        m.nest(f"P{name}[J]", "Price index", f"{form} of Y[J]: {inputs}")
    m.variable("PV[J] = 1", "An index that is an unknown")
    m.variable("ZV[J] = VZ[J]/R", "A demand that is an unknown")
    inputs = "XV[F,J] at W[F] worth V[F,J] where V[F,J] > 0; ZV[J] at R worth VZ[J]"
    m.nest("PV[J]", "", f"CES(e) of Y[J]: {inputs}")
    outer = "BUNDLE[J] at PIN[J] worth SUM(F, V[F,J]), ZOUT[J] at R worth VZ[J]"
    m.nest("POUT[J]", "Outer", f"CES(e) of Y[J]: {outer}")
    m.nest("PIN[J]", "Inner", "CES(e) of BUNDLE[J]: XOUT[F,J] at W[F] worth V[F,J]")
    build(m, path := tmp_path_factory.mktemp("nests") / "book.xlsx")
    return pysolver.Session(path)


def best_quantities(elasticity):
    """The cheapest inputs that give the growth; with a negative elasticity, the best sales."""
    shares, base = WORTH[USED] / WORTH.sum(), WORTH[USED] / BASE_PRICES[USED]
    if elasticity == 0:
        return GROWTH * base
    rho = 1 - 1 / elasticity

    def made(x):
        return np.prod(x**shares) if rho == 0 else (shares @ x**rho) ** (1 / rho)

    found = minimize(
        lambda x: np.sign(elasticity) * (PRICES[USED] * base) @ x / 100,
        np.ones(3),
        constraints={"type": "eq", "fun": lambda x: made(x) - GROWTH},
        bounds=[(0.05, 5)] * 3,
        options={"ftol": 1e-15},
        method="SLSQP",
    )
    return found.x * base


@pytest.mark.parametrize("e", [0, 0.5, 1, 3])
@pytest.mark.parametrize("name", [*FORMS, "V", "OUT"])
def test_demands_and_price_index(session, name, e):
    changes = [f"e={e}", f"growth={GROWTH}", f"R={PRICES[3]}"]
    changes += [f"W[{f}]={price}" for f, price in zip("abc", PRICES, strict=False)]
    show = [f"{letter}{name}" for letter in "PXZ"]
    values = session.solve(changes=changes, show=show, dry_run=True).values
    found = [values[key] for key in (f"X{name}[a,busy]", f"X{name}[b,busy]", f"Z{name}[busy]")]
    expected = best_quantities({"CET": -e, "CD": 1, "FIX": 0}.get(name, e))
    assert found == pytest.approx(expected, rel=1e-6)
    cost = PRICES[USED] @ expected
    assert values[f"P{name}[busy]"] * GROWTH * WORTH.sum() == pytest.approx(cost, rel=1e-9)
    assert values.get(f"X{name}[c,busy]", 0) == values[f"Z{name}[idle]"] == 0
    assert values[f"P{name}[idle]"] == 1
