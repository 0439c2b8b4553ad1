"""Turn a table of responses into another closure's by linear algebra: Révész's TABGENER."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.wording import suggestion
from pysolver.errors import BadInput, NoSolution, UnknownKey
from pysolver.model.changes import parse_swap

if TYPE_CHECKING:
    import pandas as pd

_NO_RESPONSE = 1e-10


@dataclass(frozen=True, eq=False)
class Responses:
    """Of each row's result to each column's input."""

    rows: list[str]
    columns: list[str]
    values: Floats

    def swapped(self, swaps: Sequence[str]) -> Responses:
        """Each swap is `ROW=COLUMN`. The row takes that column; the freed input gets a row."""
        pairs = [parse_swap(text) for text in swaps]
        held = [_place(variable, self.rows, "row") for variable, _ in pairs]
        freed = [_place(other, self.columns, "column") for _, other in pairs]
        if len(set(held)) < len(held) or len(set(freed)) < len(freed):
            raise BadInput("A row or a column is named in two swaps. Each can be in one only.")
        self._require_admissible(held, freed)
        rows, columns, unit = list(self.rows), list(self.columns), np.eye(len(self.columns))
        added = [column for column in freed if columns[column] not in rows]
        rows += [columns[column] for column in added]
        # The new inputs as functions of the old; an input that stays has a unit row.
        inputs = unit.copy()
        inputs[freed] = self.values[held]
        values = np.linalg.solve(inputs.T, np.vstack([self.values, unit[added]]).T).T
        values[held] = unit[freed]
        for row, column in zip(held, freed, strict=True):
            columns[column] = rows[row]
        return Responses(rows, columns, values)

    def _require_admissible(self, held: list[int], freed: list[int]) -> None:
        for row in held:
            if not np.isfinite(self.values[row]).all():
                raise BadInput(f"The row {self.rows[row]} lacks a figure, so it cannot be held.")
        if not held:
            return
        scaled = self.values / _largest(np.nan_to_num(self.values), axis=0)
        block = (scaled[held] / _largest(scaled[held], axis=1))[:, freed]
        block[np.abs(scaled[held]).max(axis=1) < 1e-3 * _NO_RESPONSE] = 0
        left, sizes, _ = np.linalg.svd(block)
        if sizes[-1] < _NO_RESPONSE:
            stuck = [self.rows[r] for r, w in zip(held, left[:, -1], strict=True) if abs(w) > 1e-6]
            levers = " or ".join(self.columns[column] for column in freed)
            fault = "does not respond" if len(stuck) == 1 else "do not respond independently"
            raise NoSolution(
                f"This closure is not admissible: {' and '.join(stuck)} {fault} to {levers}. "
                "Free an input that moves what is held."
            )


def _largest(values: Floats, axis: int) -> Floats:
    largest = np.abs(values).max(axis=axis, keepdims=True)
    return np.where(largest > 0, largest, 1.0)


def _place(label: str, labels: list[str], noun: str) -> int:
    folded = [each.casefold() for each in labels]
    if label in labels:
        return labels.index(label)
    if folded.count(label.casefold()) != 1:
        raise UnknownKey(f"The table has no {noun} {label}.{suggestion(label, labels)}")
    return folded.index(label.casefold())


def swap_table(table: pd.DataFrame, swaps: str | Sequence[str]) -> pd.DataFrame:
    """A table of derivatives or elasticities, with a row for each result and a column for each
    input, as it would be if each `RESULT=INPUT` of `swaps` held the result and freed the input."""
    import pandas as pd

    try:
        values = table.to_numpy(float)
    except (TypeError, ValueError) as error:
        raise BadInput(f"The table must hold numbers only ({error}).") from None
    given = Responses(list(map(str, table.index)), list(map(str, table.columns)), values)
    swapped = given.swapped([swaps] if isinstance(swaps, str) else swaps)
    return pd.DataFrame(swapped.values, swapped.rows, swapped.columns)
