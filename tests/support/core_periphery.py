"""The core-periphery model solved without a workbook, and its thresholds in closed form."""

import math

import numpy as np
from scipy.optimize import brentq

import pysolver
from workbook.catalog import find

BOOK = find("core-periphery").path


def solved(book, *changes, **options):
    solution = pysolver.solve(book, changes=changes, dry_run=True, **options)
    assert solution.converged, solution.message
    assert not solution.warnings
    return solution.to_json()["values"]


def short_run(workers, farmers, costs, sigma=5, mu=0.4):
    """Wages from each region's sales, by repeated substitution. `costs` is by origin first."""
    workers, farmers = (np.divide(each, np.sum(each)) for each in (workers, farmers))
    wage = np.ones(len(workers))
    for _ in range(20_000):
        income = mu * workers * wage + (1 - mu) * farmers
        reach = (wage[:, None] * costs) ** (1 - sigma)
        index = workers @ reach
        sales_per_worker = (reach / index) @ income
        if np.abs(sales_per_worker - wage).max() < 1e-13:
            prices = index ** (1 / (1 - sigma))
            return {"Y": income, "G": prices, "w": wage, "omega": wage / prices**mu}
        wage = wage * (sales_per_worker / wage) ** (1 / sigma)
    raise AssertionError("The wages did not settle.")


def break_point(sigma, mu):
    rho = 1 - 1 / sigma
    return ((rho + mu) * (1 + mu) / ((rho - mu) * (1 - mu))) ** (1 / (sigma - 1))


def sustain_point(sigma, mu):
    """The root above 1 of the thesis' equation 3-30."""

    def excess(log_cost):
        home, away = (math.exp((s * (1 - sigma) - mu * sigma) * log_cost) for s in (1, -1))
        return (1 + mu) / 2 * home + (1 - mu) / 2 * away - 1

    return math.exp(brentq(excess, math.log(break_point(sigma, mu)), 12, xtol=1e-14))
