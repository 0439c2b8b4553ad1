"""One equation in one unknown, without slopes: for a start on a plateau, or a staircase."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

_FIRST_STEP, _GROWTH, _PROBES = 0.01, 2.0, 45
_HALVINGS = 200


def sign_changes(value: Callable[[float], float], start: float) -> Iterator[tuple[float, float]]:
    """Outwards from the start, each as two neighbouring numbers, or a root twice."""
    first, scale = value(start), abs(start) or 1.0
    # For each way, the last probe whose value was a number other than 0.
    last = dict.fromkeys((1, -1), (start, first))
    for probe in range(_PROBES):
        for way, (before, at_before) in last.items():
            point = start + way * scale * _FIRST_STEP * _GROWTH**probe
            at_point = value(point)
            if at_point * math.copysign(1, at_before) < 0 and math.isfinite(at_before):
                yield _narrowed(value, before, point, at_before > 0)
            if at_point and math.isfinite(at_point):
                last[way] = point, at_point


def _narrowed(
    value: Callable[[float], float], near: float, far: float, starts_above: bool
) -> tuple[float, float]:
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        if middle in (near, far):
            break
        found = value(middle)
        if found == 0:
            return middle, middle
        near, far = (middle, far) if (found > 0) == starts_above else (near, middle)
    return near, far
