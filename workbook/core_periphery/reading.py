"""Read a table of regions: one line each, with its workers, its farmers and where it lies."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.common.paths import FilePath
from pysolver.errors import BadInput, LimitError
from pysolver.tables import Labels, ReadOptions, Record, Records, read_records
from workbook.accounts.regions import great_circle_km, require_usable_label
from workbook.core_periphery.geography import Geography

MOST_REGIONS = 100

_REQUIRED = {"Region": ("Name", "City", "County"), "Workers": ("lambda",), "Farmers": ("phi",)}
_OPTIONAL = {"X": (), "Y": (), "Latitude": ("Lat",), "Longitude": ("Lon", "Long")}
_PLANE, _GLOBE = ("X", "Y"), ("Latitude", "Longitude")
_WAYS = "X and Y, or Latitude and Longitude, or a column of distances for each region"


def read_geography(path: FilePath, options: ReadOptions | None = None) -> Geography:
    records = read_records(path, _REQUIRED, options, optional=_OPTIONAL)
    lines = list(records.keyed("Region").values())
    if not 2 <= len(lines) <= MOST_REGIONS:
        raise (LimitError if len(lines) > 2 else BadInput)(
            f"{records.grid.name} must list from 2 to {MOST_REGIONS} regions, not {len(lines)}."
        )
    for line in lines:
        require_usable_label(line, "Region")
    workers, farmers = (_people(lines, column) for column in ("Workers", "Farmers"))
    distances, distance_origin = _distances(records, lines)
    if not distances.any():
        raise BadInput(f"{records.grid.name} puts all regions in one place. Give them distances.")
    return Geography(
        tuple(line.text("Region") for line in lines),
        workers,
        farmers,
        distances,
        "your table",
        distance_origin,
        [f"Regions: {Path(path).name}.", *records.notes],
    )


def _number(line: Record, column: str, low: float = 0, high: float = math.inf) -> float:
    value = line.number(column)
    if not low <= value <= high:
        wanted = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise BadInput(f"{line.where(column)} is {value:g}, but it must be {wanted}.")
    return value


def _people(lines: Sequence[Record], column: str) -> Floats:
    counts = np.array([_number(line, column) for line in lines])
    if not counts.any():
        raise BadInput(f"{lines[0].where(column)}: {column} is 0 in every region. Give some.")
    return counts


def _distances(records: Records, lines: Sequence[Record]) -> tuple[Floats, str]:
    """With a note on where they come from."""
    regions = [line.text("Region") for line in lines]
    taken = {records.position(column) for column in _REQUIRED}
    spare = [heading for heading in records.headings if records.position(heading) not in taken]
    named = [region for region in regions if Labels(spare).find(region) is not None]
    if len(named) == len(regions):
        return _given(lines), "your table"
    for pair in (_PLANE, _GLOBE):
        if all(map(records.has, pair)):
            return _from_coordinates(lines, pair)
    if named:
        missing = next(region for region in regions if region not in named)
        raise BadInput(
            f"{records.grid.name} has a column of distances to {named[0]}, but none to {missing}. "
            "Add it, or check its spelling."
        )
    for heading in spare:
        if all(re.fullmatch(r"[-−+\d.,' ]+", line.text(heading)) for line in lines):
            raise BadInput(
                f"{records.grid.name} has figures under {heading!r}, but does not say where the "
                f"regions lie. Give {_WAYS}. If all are equally far apart, drop that column."
            )
    return 1 - np.eye(len(lines)), "assumed: all equally far apart"


def _from_coordinates(lines: Sequence[Record], pair: tuple[str, str]) -> tuple[Floats, str]:
    limits = (90, 180) if pair == _GLOBE else (math.inf, math.inf)
    first, second = (
        np.array([_number(line, column, -limit, limit) for line in lines])
        for column, limit in zip(pair, limits, strict=True)
    )
    if pair == _GLOBE:
        return great_circle_km(first, second), "great circles, km"
    return np.hypot(first[:, None] - first, second[:, None] - second), "straight lines"


def _given(lines: Sequence[Record]) -> Floats:
    """One triangle will do: a blank takes the distance of the way back."""
    distances = np.zeros((len(lines), len(lines)))
    for row, column in np.ndindex(distances.shape):
        origin, destination = lines[row], lines[column]
        there, back = destination.text("Region"), origin.text("Region")
        if origin.optional_number(there) is not None:
            distances[row, column] = _number(origin, there)
        elif destination.optional_number(back) is not None:
            distances[row, column] = _number(destination, back)
        elif row != column:
            raise BadInput(f"{origin.where(there)} needs the distance from {back} to {there}.")
        if row == column and distances[row, column]:
            raise BadInput(
                f"{origin.where(there)}: trade within a region is free, so its distance from "
                "itself must be 0 or blank."
            )
    return distances
