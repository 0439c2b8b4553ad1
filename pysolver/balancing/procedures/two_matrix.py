"""The EU-GTAP model: domestic and imported flows together, in finer detail than the official table.

From Révész (2017), section 3.3, which reports the model of Rueda-Cantuche, Révész and others.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.frames import (
    TableLike,
    VectorLike,
    aligned,
    as_frame,
    full_vector,
    require_finite,
)
from pysolver.balancing.numerics.interior import minimise
from pysolver.balancing.numerics.objectives import ratios
from pysolver.balancing.numerics.programme import Conditions, Programme, conflict
from pysolver.balancing.obstacles import Infeasible
from pysolver.balancing.problem import COLUMNS, Array, Frame, Label, Problem, figure
from pysolver.balancing.procedures.grouping import Grouping
from pysolver.balancing.result import Estimate
from pysolver.balancing.review import review
from pysolver.common.doors import option
from pysolver.common.wording import listed
from pysolver.errors import BadInput, NoSolution

_TOLERANCE = 1e-9
_ORIGINS = ("domestic", "imports")


@dataclass(frozen=True)
class Bound:
    """Limits on a cell, or on each cell of a row or column if the other label is "*"."""

    row: Label
    column: Label
    lower: float = -math.inf
    upper: float = math.inf
    of: Literal["domestic", "imports", "total"] = "total"
    per: Literal["column", "row"] | None = None
    """Divide by the column's output (an input coefficient) or the row's (an export share)."""


def balance_two_matrices(
    domestic: TableLike,
    imported: TableLike,
    *,
    output: VectorLike,
    imports: VectorLike,
    value_added: VectorLike,
    groups: Mapping[Label, Label] | None = None,
    domestic_blocks: TableLike | None = None,
    import_blocks: TableLike | None = None,
    bounds: Iterable[Bound] = (),
    may_be_negative: Iterable[tuple[Label, Label]] = (),
    epsilon: float = 0.1,
    final_weight: float = 10.0,
) -> Estimate:
    """Gives the tables "Domestic", "Imports" and "Total".

    Both starts have a row for each product. A column with a product's label is intermediate
    use, and any other is final use. `value_added` is all of output that is not spent on these
    products, so it includes product taxes. The block tables hold the official cells, by the
    products' `groups` and the final uses.
    """
    if not (0 < epsilon < math.inf and 0 < final_weight < math.inf):
        raise BadInput("Epsilon and the weight of final uses must be above 0.")
    first = require_finite(as_frame(domestic, "The domestic table"))
    second = require_finite(aligned(as_frame(imported, "The import table"), *first.labels))
    model = _Model(first, second, output, imports, value_added)
    parts = model.margins()
    for origin, blocks in enumerate((domestic_blocks, import_blocks)):
        if blocks is not None:
            parts.append(model.blocks(origin, blocks, groups))
    conditions = Conditions.joined([*parts, *map(model.bound, bounds)])
    lower, upper = model.cell_limits(may_be_negative, epsilon)
    start = model.start.ravel()
    final = np.broadcast_to(model.producer < 0, model.start.shape).ravel()
    guess = np.where(start + epsilon > 0, 1, -1) * (np.abs(start) + epsilon)
    programme = Programme(conditions, lower, upper, guess)
    if conflicting := conflict(programme, _TOLERANCE):
        raise Infeasible(
            f"These conditions cannot hold together with the signs allowed: {conflicting}. "
            "Correct one of them, or list more cells that may be negative."
        )
    optimum = minimise(programme, ratios(start, epsilon, final, final_weight))
    shares = np.abs(conditions.gaps(optimum.cells)) / conditions.sizes(
        np.abs(optimum.cells) + epsilon
    )
    if not optimum.converged or shares.max() > _TOLERANCE:
        raise NoSolution(
            f"The two-matrix model did not converge in {optimum.steps} steps; the largest gap is "
            f"in {conditions.names[int(shares.argmax())]}. Try a larger {option('--epsilon')}."
        )
    binding = listed(conditions.binding(optimum.cells), 40) or "none"
    notes = (
        f"Epsilon was {figure(epsilon)}, in the table's own unit; final uses had the weight "
        f"{figure(final_weight)}.",
        f"Bounds that bind: {binding}.",
    )
    return model.estimate(optimum.cells.reshape(model.start.shape), optimum.steps, notes)


class _Model:
    """The cells are indexed by origin, product and user."""

    def __init__(
        self,
        domestic: Frame,
        imported: Frame,
        output: VectorLike,
        imports: VectorLike,
        value_added: VectorLike,
    ) -> None:
        self.frames = domestic, imported
        self.frame = domestic
        self.start = np.array([domestic.values, imported.values])
        self.products, self.users = domestic.labels
        self.output = full_vector(output, self.products, "Output")
        self.imports = full_vector(imports, self.products, "Imports")
        inputs = self.output - full_vector(value_added, self.products, "Value added")
        columns = [
            domestic.finders[COLUMNS].index(p, "column", domestic.name) for p in self.products
        ]
        self.producer = np.full(len(self.users), -1)
        self.producer[columns] = range(len(columns))
        self.inputs = np.where(self.producer >= 0, inputs[self.producer], np.nan)
        self.origin, self.product, self.user = np.indices(self.start.shape).reshape(3, -1)

    def margins(self) -> list[Conditions]:
        rows = [f"{what} of {p}" for what in ("output", "imports") for p in self.products]
        return [
            Conditions.sums(
                self.origin * len(self.products) + self.product,
                np.append(self.output, self.imports),
                rows,
            ),
            Conditions.sums(self.user, self.inputs, [f"inputs of {u}" for u in self.users]),
        ]

    def blocks(
        self, origin: int, table: TableLike, groups: Mapping[Label, Label] | None
    ) -> Conditions:
        if groups is None:
            raise BadInput("Block totals need the group of each product.")
        grouping = Grouping.of(groups, self.products)
        final = np.flatnonzero(self.producer < 0)
        users = (*grouping.names, *(self.users[j] for j in final))
        name = f"{_ORIGINS[origin]} block"
        totals = require_finite(
            aligned(as_frame(table, f"The {name} table"), grouping.names, users)
        )
        user_group = grouping.members[self.producer]
        user_group[final] = range(len(grouping.names), len(users))
        block = grouping.members[self.product] * len(users) + user_group[self.user]
        return Conditions.sums(
            np.where(self.origin == origin, block, -1),
            totals.values.ravel(),
            [f"{name} [{group}, {user}]" for group in grouping.names for user in users],
        )

    def bound(self, bound: Bound) -> Conditions:
        where = f"The bound on [{bound.row}, {bound.column}]"
        if bound.of not in (*_ORIGINS, "total") or bound.per not in (None, "row", "column"):
            raise BadInput(f"{where} must be of domestic, imports or total, per row or column.")
        if not bound.lower <= bound.upper or (bound.lower, bound.upper) == (-math.inf, math.inf):
            raise BadInput(f"{where} needs a limit, and the lower cannot be above the upper.")
        chosen = self._mask([(bound.row, bound.column)], where)
        if bound.per == "column":
            chosen &= self.producer >= 0
            if not chosen.any():
                raise BadInput(f"{where} is per column's output, but a final use has no output.")
        rows, columns = np.nonzero(chosen)
        divisors = {
            None: np.ones(len(rows)),
            "row": self.output[rows],
            "column": self.output[self.producer[columns]],
        }[bound.per]
        numbers = np.full(self.start.shape, -1)
        for origin, name in enumerate(_ORIGINS):
            if bound.of in (name, "total"):
                numbers[origin, rows, columns] = range(len(rows))
        names = [
            f"{bound.of} [{self.products[i]}, {self.users[j]}]"
            + (f" (limited per unit of the {bound.per}'s output)" if bound.per else "")
            for i, j in zip(rows, columns, strict=True)
        ]
        lower, upper = (
            limit * (divisors if math.isfinite(limit) else np.ones(len(rows)))
            for limit in (bound.lower, bound.upper)
        )
        sums = Conditions.sums(numbers.ravel(), np.zeros(len(rows)), names)
        return replace(sums, lower=lower, upper=upper)

    def cell_limits(
        self, exceptions: Iterable[tuple[Label, Label]], epsilon: float
    ) -> tuple[Array, Array]:
        signed = np.broadcast_to(
            self._mask(exceptions, "A cell that may be negative"), self.start.shape
        )
        self._refuse(
            (self.start < 0) & ~signed,
            "List it among the cells that may be negative (the table Exceptions), or correct it.",
        )
        self._refuse(
            np.abs(self.start + epsilon) < epsilon / 100,
            "That is too near minus epsilon, where the objective has no value. "
            f"Change {option('--epsilon')}.",
        )
        # The reciprocal term is infinite at minus epsilon, so no intermediate cell can cross it.
        walled = signed & (self.producer >= 0)
        above = self.start + epsilon > 0
        lower = np.where(walled & above, -epsilon, np.where(signed, -np.inf, 0.0))
        return lower.ravel(), np.where(walled & ~above, -epsilon, np.inf).ravel()

    def estimate(self, cells: Array, steps: int, notes: tuple[str, ...]) -> Estimate:
        free = np.full(len(self.users), np.nan)
        total = replace(self.frame, values=self.start.sum(axis=0), notes=())
        problems = {
            "Domestic": (Problem(self.frames[0], (self.output, free)), cells[0]),
            "Imports": (Problem(self.frames[1], (self.imports, free)), cells[1]),
            "Total": (Problem(total, (self.output + self.imports, self.inputs)), cells.sum(axis=0)),
        }
        tables = {
            name: review(
                problem,
                values,
                "two-matrix",
                steps,
                tolerance=_TOLERANCE,
                notes=problem.start.notes,
            )
            for name, (problem, values) in problems.items()
        }
        return Estimate(tables, notes)

    def _mask(self, cells: Iterable[tuple[Label, Label]], where: str) -> NDArray[np.bool_]:
        mask = np.zeros(self.frame.values.shape, bool)
        for row, column in cells:
            mask[self.frame.cells(row, column, where)] = True
        return mask

    def _refuse(self, cells: NDArray[np.bool_], advice: str) -> None:
        if cells.any():
            origin, row, column = np.argwhere(cells)[0]
            value = figure(self.start[origin, row, column])
            cell = self.frames[origin].cell(row, column)
            raise BadInput(f"The {_ORIGINS[origin]} cell {cell} is {value}. {advice}")
