"""A Cobb-Douglas economy with only the two names, as a user would type it, and its closed form."""

from tests.support.books import MemoryHost, rows, snapshot

ALPHA, BETA = {"food": 0.6, "cloth": 0.3}, {"food": 0.5, "cloth": 0.5}
NAMES = {"Variables": "Model!$B$8:$C$10", "Residuals": "Model!$B$14:$C$16"}
MODEL = rows(
    [None, *ALPHA],
    ["alpha", *ALPHA.values()],
    ["beta", *BETA.values()],
    ["LS", 90],
    ["KS", 110],
    ["r", 1],
    ["idle", 5],
    ["p", 1, 1],
    ["Y", 50, 50],
    ["w", 2],
    [],
    ["income", "=B10*B4+B6*B5"],
    ["L", "=B2*B8*B9/$B$10", "=C2*C8*C9/$B$10"],
    ["profit", "=B8-$B$10^B2*$B$6^(1-B2)", "=C8-$B$10^C2*$B$6^(1-C2)"],
    ["market", "=B9-B3*$B$12/B8", "=C9-C3*$B$12/C8"],
    ["labour", "=SUM(B13:C13)-B4"],
)


def sheets(**typed):
    """Each keyword is a further sheet, given by its rows."""
    return {"Model": MODEL} | {name: rows(*table) for name, table in typed.items()}


def host(**typed):
    return MemoryHost(snapshot(sheets(**typed), NAMES))


def equilibrium(labour=90, capital=110, alpha=ALPHA):
    """Each factor earns a fixed share of income."""
    share = sum(BETA[good] * alpha[good] for good in alpha)
    income = capital / (1 - share)
    wage = share * income / labour
    prices = {f"p[{good}]": wage ** alpha[good] for good in alpha}
    outputs = {f"Y[{good}]": BETA[good] * income / prices[f"p[{good}]"] for good in alpha}
    return prices | outputs | {"w": wage}
