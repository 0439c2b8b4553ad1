"""An invented three-region case of GMR, and a second implementation of the model to check ours.

The case's results were computed by a separate prototype and have ten digits.
"""

import csv
from pathlib import Path

import numpy as np

from pysolver.book.address import Cell
from workbook.gmr.country import Country

REGIONS, SECTORS = ("r1", "r2", "r3"), ("ind", "agr", "ser", "pub")

with (Path(__file__).parents[1] / "workbook/gmr/toy.csv").open() as file:
    TOY = {(r["case"], r["symbol"], r["index"]): float(r["value"]) for r in csv.DictReader(file)}


def toy(case, symbol, prefix=""):
    """One symbol as an array, by region and then by sector or region."""
    values = [
        v for (c, s, i), v in TOY.items() if (c, s) == (case, symbol) and i.startswith(prefix)
    ]
    return np.reshape(values, (3, -1)) if len(values) in (9, 12) else np.array(values)


def toy_country():
    return Country(
        title="Toy",
        regions=REGIONS,
        sectors=SECTORS,
        value_added=toy("input", "VA"),
        employment=toy("input", "L"),
        population=toy("input", "N"),
        dwellings=toy("input", "H"),
        latitude=np.array([47.5, 47.7, 46.1]),
        longitude=np.array([19.0, 17.6, 18.2]),
        hours=toy("input", "kappa"),
        labour_shares=toy("input", "alpha"),
        transport_share=toy("input", "transport_share")[0],
        links=[("r1", "r3", 2.0, "Invented")],
    )


def cells(values, symbol):
    """The figures of one symbol among a solve's values, in the sheet's order."""
    found = [v for key, v in values.items() if key.partition("[")[0] == symbol]
    assert found, symbol
    return np.array(found)


def simulate(rule, gains):
    """Each year's q, L and K under the thesis' rule 5-30 ("size") or 5-33 ("growth")."""
    mu, g, constant, r_bar, trend = (
        2.439,
        0.118628517239652,
        0.306622277607848,
        0.379192915940344,
        1.01494,
    )
    alpha, people, homes, labour = (toy("input", s) for s in ("alpha", "N", "H", "L"))
    tau, beta, omega, c, capital, share, gamma = (
        toy("calibrated", s) for s in ("tau_bar", "beta", "omega", "c", "K", "TFPSHARE", "gamma")
    )
    markup = (1 + tau * toy("input", "kappa"))[:, :, None]
    jobs, investment = toy("input", "Lnat_scenario"), toy("input", "INV_scenario")
    shocks = np.outer(np.minimum(np.arange(13), 7) / 7, gains)
    q = np.ones((3, 4))
    for t in range(13):
        workers, stock = labour.sum(1), capital.sum(1)
        tfp = share * trend**t * (1 + share * shocks[t][:, None])
        output = (
            tfp * (omega * constant * workers**g)[:, None] * labour**alpha * capital ** (1 - alpha)
        )
        for _ in range(100):
            q = q * r_bar * stock.sum() / ((1 - alpha) * q * output).sum()
            income = (alpha * q * output).sum(1) + people / people.sum() * r_bar * stock.sum()
            delivered = q[:, None] * markup
            price = (gamma[:, None] * delivered ** (1 - mu)).sum(0) ** (1 / (1 - mu))
            bought = beta / beta.sum() * income[:, None] / price
            demand = (gamma[:, None] * (delivered / price) ** -mu * bought * markup).sum(1)
            q = q * (demand / output) ** (1 / mu)
        yield {"q": q, "L": labour, "K": capital}
        if t == 12:
            return
        pull = np.exp(0.1 * np.log(homes / workers) + np.log(bought / people[:, None]) @ beta + c)
        moved = workers + 0.05 * workers.sum() * (pull / pull.sum() - 1 / 3)
        nu = trend * (1 + shocks[t + 1]) / (1 + shocks[t]) - 1 if rule == "growth" else np.ones(3)
        grown = []
        for by_sector, start, total in (
            (labour, moved, jobs[t + 1]),
            (capital, stock, 0.9 * stock.sum() + investment[t]),
        ):
            elasticity = (total / start.sum() - 1) / np.average(nu, weights=start)
            change = start * (1 + elasticity * nu) - by_sector.sum(1)
            weights = share * by_sector / (share * by_sector).sum(1, keepdims=True)
            grown.append(by_sector + change[:, None] * weights)
        labour, capital = grown


def place_of(book, sheet, text):
    """The leftmost cell of a sheet that holds this text, and of those the highest."""
    found = (p for p, value in book.sheets[sheet].values.items() if value == text)
    return Cell(sheet, *min(found, key=lambda position: position[::-1]))
