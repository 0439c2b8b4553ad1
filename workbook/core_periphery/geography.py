"""The regions: who lives in each, and how far apart they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pysolver.common.arrays import Floats


@dataclass(frozen=True)
class Geography:
    regions: tuple[str, ...]
    workers: Floats
    farmers: Floats
    distances: Floats
    """By origin, then destination."""
    origin: str = "assumed"
    distance_origin: str = "assumed"
    sources: Sequence[str] = ()

    @property
    def is_twins(self) -> bool:
        """Two regions that differ in their workers alone, as the textbook's diagrams assume."""
        return (
            len(self.regions) == 2
            and self.farmers[0] == self.farmers[1]
            and self.distances[0, 1] == self.distances[1, 0]
        )


def twins() -> Geography:
    return Geography(("r1", "r2"), np.full(2, 50.0), np.full(2, 50.0), 1 - np.eye(2))
