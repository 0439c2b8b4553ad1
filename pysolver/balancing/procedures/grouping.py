"""Which coarser group each product belongs to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pysolver.balancing.problem import Array, Label
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.tables.labels import Labels, fold


@dataclass(frozen=True, eq=False)
class Grouping:
    names: tuple[str, ...]
    members: NDArray[np.intp]
    """For each label, its group's place in `names`."""

    @classmethod
    def of(cls, groups: Mapping[Label, Label], labels: Sequence[str]) -> Grouping:
        finder = Labels(labels)
        found = {finder.find(str(label)): str(group) for label, group in groups.items()}
        if missing := [label for i, label in enumerate(labels) if not found.get(i)]:
            raise BadInput(f"No group is given for {listed(missing)}. Give each product a group.")
        names: dict[str, str] = {}
        for i in range(len(labels)):
            names.setdefault(fold(found[i]), found[i])
        places = {key: place for place, key in enumerate(names)}
        members = np.array([places[fold(found[i])] for i in range(len(labels))])
        return cls(tuple(names.values()), members)

    def add_up(self, rows: Array) -> Array:
        sums = np.zeros((len(self.names), *rows.shape[1:]))
        np.add.at(sums, self.members, rows)
        return sums
