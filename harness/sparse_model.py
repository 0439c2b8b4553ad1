"""A sparse model of any size: towns on a grid, each trading with its four neighbours.

Each town's price clears its market. All demand also depends on one national price index, so
eliminating every intermediate formula would make the Jacobian full.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from pysolver.book.address import a1


def write_workbook(height: int, width: int, path: Path, is_solvable: bool = True) -> None:
    """If it is not to be solvable, the supplies are negative."""
    import xlsxwriter

    supply = np.random.default_rng(1).uniform(0.7, 1.4, (height, width)) * (
        1 if is_solvable else -1
    )
    with xlsxwriter.Workbook(path) as book:
        names = ("Price", "Supply", "Demand", "Market", "Index")
        price, supplied, demand, market, index = map(book.add_worksheet, names)
        towns = f"$B$2:${a1(1, width + 1)[:-1]}${height + 1}"
        index.write_formula(0, 0, f"=AVERAGE(Price!{towns})")
        for row, column in np.ndindex(height, width):
            own = a1(row + 2, column + 2)
            steps = ((-1, 0), (1, 0), (0, -1), (0, 1))
            inside = [
                (row + down, column + right)
                for down, right in steps
                if 0 <= row + down < height and 0 <= column + right < width
            ]
            shipped = "+".join(f"LN(Price!{a1(r + 2, c + 2)}/Price!{own})" for r, c in inside)
            place = row + 1, column + 1
            price.write_number(*place, 1.0)
            supplied.write_number(*place, supply[row, column])
            demand.write_formula(*place, f"=Price!{own}^-1.5*Index!$A$1^0.5")
            market.write_formula(*place, f"=Supply!{own}-Demand!{own}-({shipped})")
        book.define_name("Variables", f"=Price!{towns}")
        book.define_name("Residuals", f"=Market!{towns}")
