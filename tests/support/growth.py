"""Solow's growth model with full depreciation, as a user would type it, and its closed form."""

from tests.support.books import rows

ALPHA, SAVING, CAPITAL, GROWTH = 0.3, 0.2, 0.05, 1.02
YEARS = [str(year) for year in range(2020, 2028)]
NAMES = {"Variables": "Model!$B$7:$B$8", "Residuals": "Model!$B$10:$B$11", "Checks": "Model!$B$14"}


def sheets(*scenario_rows, dynamics=()):
    model = rows(
        ["alpha", ALPHA],
        ["s", SAVING],
        ["A", 1],
        ["K", CAPITAL],
        ["aid", 0],
        ["Y_BASE", 0],
        ["Y", 1],
        ["INV", 0.2],
        [],
        ["production", "=B7-B3*B4^B1"],
        ["saving", "=B8-B2*B7-B5"],
        ["K_NEXT", "=B8"],
        ["gap", "=B7-B6"],
        ["Investment is less than output", "=B8<B7"],
    )
    book = {
        "Model": model,
        "Dynamics": rows(
            ["Path", "Meaning", *map(int, YEARS)],
            ["A", "Productivity", *(GROWTH**t for t in range(len(YEARS)))],
            ["Next period", "Meaning"],
            ["K", "Capital", "=Model!B8"],
            *dynamics,
        ),
    }
    return book | ({"Scenarios": rows(*scenario_rows)} if scenario_rows else {})


def output(year, saving=SAVING, capital=CAPITAL):
    """ln K(t) = alpha^t ln K(0) + the sum over j < t of alpha^(t-1-j) ln(s A(j))."""
    stock = capital ** (ALPHA**year)
    for earlier in range(year):
        stock *= (saving * GROWTH**earlier) ** (ALPHA ** (year - 1 - earlier))
    return GROWTH**year * stock**ALPHA
