"""A multi-region trade model with invented data: as a workbook, and solved by two peers.

Each region makes every good from labour, capital and intermediates, and buys each good from all
regions through a CES (Armington) bundle. The unknowns are producer prices, outputs, wages and
rents. The first wage is the numeraire, and the first labour market is left out. The shock cuts
trade costs by up to 30%.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pysolver.book.address import column_letters
from pysolver.common.arrays import Floats

TOLERANCE = 1e-12


@dataclass(frozen=True)
class Economy:
    """Axes are sector, origin, destination; or sector, region."""

    weight: Floats
    trade_cost: Floats
    sigma: Floats
    inputs: Floats
    """Supplying sector by using sector, the same in all regions."""
    labour_share: Floats
    budget_share: Floats
    labour: Floats
    capital: Floats
    output: Floats

    @property
    def start(self) -> Floats:
        regions = len(self.labour)
        return np.r_[np.ones(self.output.size), self.output.ravel(), np.ones(2 * regions - 1)]


def invent(regions: int, sectors: int) -> Economy:
    random = np.random.default_rng(1)
    size = random.uniform(0.5, 2, regions)
    flows = random.uniform(0.2, 1, (sectors, regions, regions)) * np.outer(size, size)
    flows = flows + flows.transpose(0, 2, 1)
    flows += np.eye(regions) * flows.sum(axis=2)[:, :, None]
    output = flows.sum(axis=2)
    inputs = random.uniform(0.1, 0.6, (sectors, sectors)) / sectors
    value_added = output * (1 - inputs.sum(axis=0))[:, None]
    labour_share = random.uniform(0.4, 0.7, (sectors, regions))
    trade_cost = random.uniform(0.7, 1, flows.shape)
    trade_cost[:, range(regions), range(regions)] = 1
    return Economy(
        flows / output[:, None, :],
        trade_cost,
        random.uniform(2, 5, sectors),
        inputs,
        labour_share,
        (output - inputs @ output) / value_added.sum(axis=0),
        (labour_share * value_added).sum(axis=0),
        ((1 - labour_share) * value_added).sum(axis=0),
        output,
    )


def write_workbook(economy: Economy, path: Path) -> None:
    """Regions run across. Every formula is written out, with a cached value of 0."""
    import xlsxwriter

    sectors, regions = economy.output.shape
    columns = [column_letters(3 + region) for region in range(regions)]
    first, last = columns[0], columns[-1]
    with xlsxwriter.Workbook(path) as book:
        sheets = {name: book.add_worksheet(name) for name in ("Data", "Model", "Trade")}
        used = dict.fromkeys(sheets, 1)
        for sheet in sheets.values():
            sheet.write_row(0, 2, [f"r{region}" for region in range(regions)])

        def block(sheet: str, symbol: str, rows: Any) -> int:
            """Write rows of cells, and give the number of the first."""
            top = used[sheet] + 1
            for index, row in enumerate(rows):
                label = [symbol, f"i{index}" if len(rows) > 1 else None]
                sheets[sheet].write_row(top - 1 + index, 0, [*label, *row])
            used[sheet] += len(rows)
            return top

        def formulas(sheet: str, symbol: str, count: int, text: Any) -> int:
            return block(sheet, symbol, [[text(i, c) for c in columns] for i in range(count)])

        def span(column: str, top: int, count: int = sectors) -> str:
            return f"{column}${top}:{column}${top + count - 1}"

        weight = block("Data", "weight", economy.weight.reshape(-1, regions))
        cost = block("Data", "tau", economy.trade_cost.reshape(-1, regions))
        sigma = block("Data", "sigma", economy.sigma[:, None])
        uses = block("Data", "a_by_user", economy.inputs)
        supplies = block("Data", "a_by_supplier", economy.inputs.T)
        alpha = block("Data", "alpha", economy.labour_share)
        beta = block("Data", "beta", economy.budget_share)
        labour = block("Data", "LS", [economy.labour])
        capital = block("Data", "KS", [economy.capital])

        p = block("Model", "p", np.ones((sectors, regions)))
        y = block("Model", "Y", economy.output)
        w = block("Model", "w", [np.ones(regions)])
        r = block("Model", "r", [np.ones(regions)])
        terms, flows = 2, 2 + sectors * regions

        def unit(s: int, c: str) -> str:
            share = f"Data!{c}{alpha + s}"
            added = f"(1-SUM(Data!{span('$' + columns[s], uses)}))"
            return f"={added}*{c}${w}^{share}*{c}${r}^(1-{share})"

        def index(s: int, c: str) -> str:
            own = span(c, terms + s * regions, regions)
            return f"=SUM(Trade!{own})^(1/(1-Data!${first}{sigma + s}))"

        eta = formulas("Model", "eta", sectors, unit)
        price = formulas("Model", "P", sectors, index)
        income = formulas(
            "Model", "I", 1, lambda _, c: f"={c}{w}*Data!{c}{labour}+{c}{r}*Data!{c}{capital}"
        )
        demand = formulas(
            "Model",
            "Q",
            sectors,
            lambda s, c: (
                f"=Data!{c}{beta + s}*{c}${income}/{c}{price + s}"
                f"+SUMPRODUCT(Data!{span('$' + columns[s], supplies)},{span(c, y)})"
            ),
        )
        added = formulas("Model", "VA", sectors, lambda s, c: f"={c}{eta + s}*{c}{y + s}")

        def term(i: int, c: str) -> str:
            s, origin = divmod(i, regions)
            delivered = f"Model!${columns[origin]}${p + s}*Data!{c}{cost + i}"
            return f"=Data!{c}{weight + i}*({delivered})^(1-Data!${first}${sigma + s})"

        def flow(i: int, c: str) -> str:
            s, origin = divmod(i, regions)
            bundle = f"Model!{c}${price + s}^Data!${first}${sigma + s}*Model!{c}${demand + s}"
            return f"={c}{terms + i}*{bundle}/Model!${columns[origin]}${p + s}"

        formulas("Trade", "term", sectors * regions, term)
        formulas("Trade", "flow", sectors * regions, flow)

        def market(s: int, c: str) -> str:
            row = flows + s * regions + columns.index(c)
            return f"={c}{y + s}-SUM(Trade!${first}${row}:${last}${row})"

        def wages(c: str) -> str:
            return f"SUMPRODUCT(Data!{span(c, alpha)},{span(c, added)})"

        profit = formulas(
            "Model",
            "profit",
            sectors,
            lambda s, c: (
                f"={c}{p + s}-{c}{eta + s}"
                f"-SUMPRODUCT(Data!{span('$' + columns[s], uses)},{span(c, price)})"
            ),
        )
        formulas("Model", "market", sectors, market)
        rents = formulas(
            "Model",
            "capital",
            1,
            lambda _, c: f"=(SUM({span(c, added)})-{wages(c)})/{c}{r}-Data!{c}{capital}",
        )
        jobs = formulas("Model", "labour", 1, lambda _, c: f"={wages(c)}/{c}{w}-Data!{c}{labour}")

        def area(top: int, bottom: int, left: str = first) -> str:
            return f"Model!${left}${top}:${last}${bottom}"

        unknowns = [area(p, w - 1), area(w, w, columns[1]), area(r, r)]
        book.define_name("Variables", "=" + ",".join(unknowns))
        book.define_name("Residuals", f"={area(profit, rents)},{area(jobs, jobs, columns[1])}")


def solve_with_numpy(economy: Economy) -> Floats:
    """Newton's method with a Jacobian derived for this model alone: the yardstick."""
    sectors, regions = economy.output.shape
    count, a, alpha = sectors * regions, economy.inputs, economy.labour_share
    sigma, added_share = economy.sigma[:, None], (1 - economy.inputs.sum(axis=0))[:, None]
    point = economy.start
    own, every = np.arange(regions), np.arange(count).reshape(sectors, regions)
    for _ in range(30):
        p, y = point[: 2 * count].reshape(2, sectors, regions)
        w, r = np.r_[1, point[2 * count :]].reshape(2, regions)
        eta = added_share * w**alpha * r ** (1 - alpha)
        terms = economy.weight * (p[:, :, None] * economy.trade_cost) ** (1 - sigma[:, None])
        price = terms.sum(axis=1) ** (1 / (1 - sigma))
        final = economy.budget_share * (w * economy.labour + r * economy.capital) / price
        demand = final + a @ y
        per_unit = terms * (price**sigma)[:, None, :] / p[:, :, None]
        sold = (per_unit * demand[:, None, :]).sum(axis=2)
        hired, rented = alpha * eta * y / w, (1 - alpha) * eta * y / r
        errors = [p - eta - a.T @ price, y - sold, hired.sum(0), rented.sum(0)]
        errors = np.concatenate([each.ravel() for each in errors])
        errors[2 * count :] -= np.r_[economy.labour, economy.capital]
        scale = np.r_[np.ones(count), y.ravel(), economy.labour, economy.capital]
        if np.abs(errors / scale).max() < TOLERANCE:
            return point

        jacobian = np.zeros((2 * count + 2 * regions,) * 2)
        wage, rent = 2 * count + own, 2 * count + regions + own
        by_price = per_unit.transpose(0, 2, 1)  # of the price index, by Shephard's lemma
        jacobian[:count, :count] = -np.einsum("ks,kdo->sdko", a, by_price).reshape(count, count)
        jacobian[every, every] += 1
        jacobian[every, wage], jacobian[every, rent] = -alpha * eta / w, -(1 - alpha) * eta / r
        for s in range(sectors):
            rows = slice(count + s * regions, count + (s + 1) * regions)
            response = (sigma[s] * demand[s] - final[s]) / price[s]
            block = np.diag(sigma[s] * sold[s] / p[s]) - (per_unit[s] * response) @ by_price[s]
            jacobian[rows, s * regions : (s + 1) * regions] = block
            jacobian[rows, count : 2 * count] = -np.kron(a[s], per_unit[s])
            spent = per_unit[s] * economy.budget_share[s] / price[s]
            jacobian[rows, 2 * count :] = -np.c_[spent * economy.labour, spent * economy.capital]
        jacobian[count + every, count + every] += 1
        jacobian[wage, count + every], jacobian[rent, count + every] = hired / y, rented / y
        cross = (hired * (1 - alpha)).sum(0)
        jacobian[wage, wage], jacobian[wage, rent] = -cross / w, cross / r
        jacobian[rent, wage], jacobian[rent, rent] = cross / r, -cross * w / r**2
        # The numeraire takes the place of the first labour market.
        jacobian[wage[0]], jacobian[wage[0], wage[0]], errors[wage[0]] = 0, 1, 0
        point = point - np.delete(np.linalg.solve(jacobian, errors), wage[0])
    raise RuntimeError("The hand-written Newton did not converge.")


def solve_with_casadi(economy: Economy) -> Floats:
    """Build the model in CasADi's matrix notation (`MX`), its fastest here, and solve it."""
    import casadi as ca

    sectors, regions = economy.output.shape
    count, a, alpha = sectors * regions, economy.inputs, ca.DM(economy.labour_share.T)
    x = ca.MX.sym("x", len(economy.start))
    p, y = (ca.reshape(x[k * count : (k + 1) * count], regions, sectors) for k in range(2))
    w, r = ca.vertcat(1, x[2 * count : -regions]), x[-regions:]
    eta = ca.repmat(w, 1, sectors) ** alpha * ca.repmat(r, 1, sectors) ** (1 - alpha)
    eta *= ca.repmat(ca.DM(1 - a.sum(axis=0)).T, regions, 1)
    income, used = w * economy.labour + r * economy.capital, y @ a.T
    prices, sold = [], []
    for s, sigma in enumerate(economy.sigma):
        delivered = ca.repmat(p[:, s], 1, regions) * economy.trade_cost[s]
        terms = ca.DM(economy.weight[s]) * delivered ** (1 - sigma)
        prices.append(ca.sum1(terms).T ** (1 / (1 - sigma)))
        demand = income * economy.budget_share[s] / prices[s] + used[:, s]
        sold.append(terms @ (prices[s] ** sigma * demand) / p[:, s])
    errors = ca.vertcat(
        ca.vec(p - eta - ca.horzcat(*prices) @ a),
        ca.vec((y - ca.horzcat(*sold)) / economy.output.T),
        (ca.sum2(alpha * eta * y) / w / economy.labour - 1)[1:],
        ca.sum2((1 - alpha) * eta * y) / r / economy.capital - 1,
    )
    options = {"abstol": TOLERANCE, "linear_solver": "lapacklu", "line_search": False}
    solver = ca.rootfinder("solver", "newton", {"x": x, "g": errors}, options)
    return np.array(solver(economy.start, [])).ravel()
