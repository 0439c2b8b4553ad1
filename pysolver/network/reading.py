"""Find a workbook's travel times and links by their defined names, and check them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from pysolver.book.address import MAX_ROW, Area, Cell, parse_area
from pysolver.book.snapshot import Snapshot, Value
from pysolver.common.arrays import Floats
from pysolver.errors import BadInput, LimitError
from pysolver.network.paths import Link
from pysolver.tables import Labels, Record, grid_of, read_records
from pysolver.tables.labels import label_text, loose

TIMES, NEW_TIMES, LINKS = "Travel_Times", "Travel_Times_New", "Travel_Links"
LINKS_USED, CHECKSUM = "Travel_Links_Used", "Travel_Checksum"
MOST_JUNCTIONS = 2000

_MEANINGS = {
    TIMES: "the square table of travel times, with the regions' names in the row above it",
    NEW_TIMES: "a table of the same size for the new times",
    LINKS: "the headings From, To and Hours of the list of links",
}


@dataclass(frozen=True)
class Network:
    regions: tuple[str, ...]
    junctions: tuple[str, ...]
    times: Floats
    links: tuple[Link, ...]
    notes: tuple[str, ...]


def named_area(snapshot: Snapshot, name: str) -> Area | None:
    defined = snapshot.name(name)
    if defined is None:
        return None
    area = parse_area(defined.formula)
    sheet = area and snapshot.sheet(area.sheet)
    if not area or not sheet:
        raise BadInput(f"The name {name} is {defined.formula}. Make it one rectangle of cells.")
    return area._replace(sheet=sheet.name)


def required_area(snapshot: Snapshot, name: str) -> Area:
    area = named_area(snapshot, name)
    if area is None:
        raise BadInput(
            f"This workbook has no name {name}, which should cover {_MEANINGS[name]}. "
            "The model gmr has such a road network."
        )
    return area


def cell_values(snapshot: Snapshot, area: Area) -> dict[Cell, Value]:
    """What stands in the area, with formulas as their values."""
    grid = grid_of(snapshot, area)
    return {
        Cell(area.sheet, row, column): value
        for row, values in zip(grid.row_numbers, grid.rows, strict=True)
        for column, value in zip(grid.column_numbers, values, strict=True)
        if value is not None
    }


def read_network(snapshot: Snapshot) -> Network:
    regions, times = _read_times(snapshot, required_area(snapshot, TIMES))
    listing = required_area(snapshot, LINKS)._replace(bottom=MAX_ROW)
    records = read_records(grid_of(snapshot, listing), {"From": (), "To": (), "Hours": ("Time",)})
    places = _Places(regions)
    links = tuple(places.link(record) for record in records)
    places.refuse_loose_ends(links)
    return Network(regions, tuple(places.names[len(regions) :]), times, links, (*records.notes,))


def _read_times(snapshot: Snapshot, area: Area) -> tuple[tuple[str, ...], Floats]:
    if area.height != area.width or area.top == 1:
        raise BadInput(f"The name {TIMES} is {area}. It should cover {_MEANINGS[TIMES]}.")
    values = cell_values(snapshot, area._replace(top=area.top - 1))
    headings = list(area._replace(top=area.top - 1, bottom=area.top - 1).cells())
    regions = tuple(label_text(values.get(cell)) for cell in headings)
    labels = Labels(regions)
    for place, (cell, region) in enumerate(zip(headings, regions, strict=True)):
        if not region or labels.find(region) != place:
            raise BadInput(f"{cell} needs a region's name that no other column has.")
    times = []
    for cell in area.cells():
        time = values.get(cell)
        if not isinstance(time, float) or time < 0:
            raise BadInput(f"{cell} needs a travel time: a number that is not negative.")
        times.append(time)
    return regions, np.reshape(times, (area.height, area.width))


class _Places:
    """The regions, and after them every other name in the list of links: the junctions."""

    def __init__(self, regions: tuple[str, ...]) -> None:
        self.regions = Labels(regions)
        self.names = list(regions)
        self._junctions: dict[str, int] = {}
        self._first_seen: dict[int, str] = {}

    def link(self, record: Record) -> Link:
        start, end = self._place(record, "From"), self._place(record, "To")
        if start == end:
            raise BadInput(f"{record.where()} links {self.names[start]} to itself. Change one end.")
        time = record.number("Hours")
        if time < 0:
            raise BadInput(f"{record.where('Hours')} is {time:g}. A time cannot be negative.")
        return Link(start, end, time)

    def _place(self, record: Record, column: str) -> int:
        name = record.text(column)
        if not name:
            raise BadInput(f"{record.where(column)} is empty. Name a region or a junction there.")
        if (region := self.regions.find(name)) is not None:
            return region
        place = self._junctions.setdefault(loose(name), len(self.names))
        if place == len(self.names):
            self.names.append(name)
            self._first_seen[place] = record.where(column)
        if len(self._junctions) > MOST_JUNCTIONS:
            raise LimitError(f"The links have more than {MOST_JUNCTIONS:,} junctions. Merge some.")
        return place

    def refuse_loose_ends(self, links: tuple[Link, ...]) -> None:
        """A junction that no journey can pass through is most likely a misspelt name."""
        neighbours: dict[int, set[int]] = defaultdict(set)
        for start, end, _ in links:
            neighbours[start].add(end)
            neighbours[end].add(start)
        for place in sorted(self._first_seen, key=lambda each: len(neighbours[each])):
            reached, frontier = {place}, [place]
            while frontier:
                fresh = neighbours[frontier.pop()] - reached
                reached |= fresh
                frontier += fresh & self._first_seen.keys()
            if len(neighbours[place]) < 2 or len(reached - self._first_seen.keys()) < 2:
                name = self.names[place]
                near = get_close_matches(name, [each for each in self.names if each != name], 1)
                raise BadInput(
                    f"{self._first_seen[place]}: {name} is not a region, and as a junction it "
                    "does not lie between two regions. "
                    + (f"Did you mean {near[0]}?" if near else "Add the links that lead on.")
                )
