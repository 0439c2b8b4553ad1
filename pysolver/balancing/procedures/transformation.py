"""Transformation matrices: products by purpose of consumption, or by investing industry.

From Révész (2017), section 4.3.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pysolver.balancing.frames import TableLike
from pysolver.balancing.problem import COLUMNS, ROWS, Array, Frame, Label, Problem
from pysolver.balancing.procedures.grouping import Grouping
from pysolver.balancing.procedures.steps import scale_step, targeted
from pysolver.balancing.result import Balanced, Estimate
from pysolver.balancing.review import review
from pysolver.common.wording import listed
from pysolver.errors import BadInput

_CAUTION = (
    "The structure is borrowed from the start matrix and keeps its errors: label the result as "
    "an estimate. Row and column targets must be at the same prices."
)


def transformation_matrix(
    flows: TableLike,
    *,
    duties: TableLike | None = None,
    taxes: TableLike | None = None,
    groups: Mapping[Label, Label] | None = None,
) -> Estimate:
    """Gives "Flows", "Duties" and "Taxes" as balanced, then "Transformation" and "Shares".

    Each table is an older or foreign matrix with a Target row and column. `flows` include
    duties but not product taxes. "Transformation" has the products, added up by `groups` and
    net of duties, then a row each for duties and taxes. "Shares" divides it by its column sums.
    """
    layers = {}
    for name, table in (("Flows", flows), ("Duties", duties), ("Taxes", taxes)):
        if table is not None:
            problem = targeted(table, f"The table of {name.lower()}")
            layers[name] = scale_step(name, problem.start, problem.targets)
    assembly = _Assembly(layers, groups)
    values = assembly.stacked({name: layer.values for name, layer in layers.items()})
    start = assembly.stacked({name: layer.start for name, layer in layers.items()})
    result = assembly.reviewed(start, values, assembly.row_targets(), assembly.column_targets())
    if below := [
        assembly.frame(start).cell(*c) for c in np.argwhere(values < 0) if c[0] < assembly.products
    ]:
        result = replace(result, warnings=(f"Negative net of duties: {listed(below)}.",))
    spent = values.sum(axis=0) != 0
    no_targets = np.full(len(values), np.nan)
    shares = assembly.reviewed(_shares(start), _shares(values), no_targets, spent.astype(float))
    return Estimate({**layers, "Transformation": result, "Shares": shares}, (_CAUTION,))


def _shares(values: Array) -> Array:
    sums = values.sum(axis=0)
    return np.divide(values, sums, out=np.zeros_like(values), where=sums != 0)


class _Assembly:
    """Puts the layers together in the order of the flows' rows and columns."""

    def __init__(
        self, layers: Mapping[str, Balanced], groups: Mapping[Label, Label] | None
    ) -> None:
        self._layers = layers
        flows = layers["Flows"]
        self._flows = Frame(
            flows.values, (flows.row_labels, flows.column_labels), corner=flows.corner
        )
        own: dict[Label, Label] = {label: label for label in flows.row_labels}
        self._grouping = Grouping.of(own if groups is None else groups, flows.row_labels)
        self._extra = [name for name in layers if name != "Flows"]
        self.products = len(self._grouping.names)
        if clash := [x for x in self._grouping.names if x.capitalize() in self._extra]:
            raise BadInput(f"The flows have a row {clash[0]}, and there is a table of them too.")

    def stacked(self, cells: Mapping[str, Array]) -> Array:
        wide = {}
        for name, values in cells.items():
            wide[name] = np.zeros((len(values), self._flows.values.shape[1]))
            wide[name][:, self._places(name, COLUMNS)] = values
        return self._net(wide)

    def row_targets(self) -> Array:
        return self._net({name: layer.row_targets for name, layer in self._layers.items()})

    def column_targets(self) -> Array:
        totals = self._layers["Flows"].column_targets.copy()
        if "Taxes" in self._layers:
            totals[self._places("Taxes", COLUMNS)] += self._layers["Taxes"].column_targets
        return totals

    def frame(self, values: Array) -> Frame:
        labels = ((*self._grouping.names, *self._extra), self._flows.labels[COLUMNS])
        return Frame(values, labels, corner=self._flows.corner)

    def reviewed(self, start: Array, values: Array, across: Array, down: Array) -> Balanced:
        problem = Problem(self.frame(start), (across, down))
        return review(problem, values, "derived from the balanced tables", 0, tolerance=1e-8)

    def _net(self, parts: Mapping[str, Array]) -> Array:
        net = parts["Flows"].copy()
        if "Duties" in parts:
            net[self._places("Duties", ROWS)] -= parts["Duties"]
        totals = [parts[name].sum(axis=0, keepdims=True) for name in self._extra]
        return np.concatenate([self._grouping.add_up(net), *totals])

    def _places(self, name: str, axis: int) -> list[int]:
        layer = self._layers[name]
        labels = (layer.row_labels, layer.column_labels)[axis]
        kind = f"{('row', 'column')[axis]} of the flows called"
        return [self._flows.finders[axis].index(label, kind, name) for label in labels]
