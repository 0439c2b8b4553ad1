"""Write the travel times that a workbook's list of links gives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pysolver.book.address import MAX_ROW, Area, Cell
from pysolver.book.edits import Edits
from pysolver.book.host import Book
from pysolver.book.snapshot import Snapshot, Value
from pysolver.common.arrays import Floats
from pysolver.common.display import Displayed
from pysolver.common.paths import FilePath
from pysolver.common.wording import listed
from pysolver.errors import BadInput
from pysolver.formats.opening import open_host
from pysolver.network import reading
from pysolver.network.paths import is_shorter, shortest_times, with_links


@dataclass(frozen=True)
class Journey:
    origin: str
    destination: str
    before: float
    after: float


@dataclass(frozen=True, repr=False)
class TravelUpdate(Displayed):
    links: int
    junctions: tuple[str, ...]
    shortened: tuple[Journey, ...]
    """Each direction on its own, the largest saving first."""
    area: Area
    """Where the new times stand."""
    notes: tuple[str, ...]

    def summary(self) -> str:
        lines = [
            f"Wrote the travel times to {self.area}. Links: {self.links}. "
            f"Journeys made shorter, counting each direction: {len(self.shortened)}."
        ]
        if self.junctions:
            lines.append(f"Taken as junctions: {listed(self.junctions)}.")
        for best in self.shortened[:1]:
            lines.append(
                f"The largest saving is from {best.origin} to {best.destination}: "
                f"{best.before:.3g} falls to {best.after:.3g}."
            )
        return "\n".join([*lines, *self.notes])


def travel_times(book: Book, output: FilePath | None = None) -> TravelUpdate:
    """Add the links under the name `Travel_Links` to `Travel_Times`, giving `Travel_Times_New`."""
    host = open_host(book, output)
    snapshot = host.snapshot()
    network = reading.read_network(snapshot)
    target, old = _target(snapshot), network.times
    new = with_links(old, network.links)
    values: dict[Cell, Value | None] = dict(zip(target.cells(), new.ravel().tolist(), strict=True))
    values |= _receipt(snapshot, checksum(old, len(network.links)))
    host.apply(Edits(_changed(snapshot, values)))

    journeys = [
        Journey(network.regions[i], network.regions[j], float(old[i, j]), float(new[i, j]))
        for i, j in np.argwhere(new < old).tolist()
    ]
    journeys.sort(key=lambda journey: journey.after - journey.before)
    notes = network.notes
    detours = is_shorter(shortest_times(old), old * 0.99) & ~np.eye(len(old), dtype=bool)
    if detours.any():
        notes += (
            f"{detours.sum()} of the old times are longer than a detour through other regions. "
            "They are kept unless a link beats that detour.",
        )
    return TravelUpdate(len(network.links), network.junctions, tuple(journeys), target, notes)


def checksum(times: Floats, links: int) -> float:
    """Weighted by place, so that it also notices times that change places or edits that cancel.

    It counts the links because deleting a row of the list deletes that row of its copy too.
    """
    numbers = np.arange(1, len(times) + 1)
    return float(numbers @ times @ np.sqrt(numbers)) + links


def checksum_formula(hours: Area) -> str:
    """The same for a cell. `hours` is the column of the links' times, from its heading down."""
    row, column = (f"{f}({reading.TIMES})-MIN({f}({reading.TIMES}))+1" for f in ("ROW", "COLUMN"))
    return f"SUMPRODUCT({reading.TIMES}*({row})*SQRT({column}))+COUNTA({hours.local('$')})-1"


def _target(snapshot: Snapshot) -> Area:
    old, new = (reading.required_area(snapshot, n) for n in (reading.TIMES, reading.NEW_TIMES))
    same_size = (old.height, old.width) == (new.height, new.width)
    if not same_size or (old.sheet == new.sheet and any(old.holds(*c[1:]) for c in new.cells())):
        raise BadInput(
            f"The name {reading.NEW_TIMES} is {new}. It should cover {old.height} by {old.width} "
            f"cells apart from {old}."
        )
    return new


def _receipt(snapshot: Snapshot, total: float) -> dict[Cell, Value | None]:
    """What the times were made from, so that a formula can tell when they are out of date."""
    values: dict[Cell, Value | None] = {}
    if stamp := reading.named_area(snapshot, reading.CHECKSUM):
        values[next(stamp.cells())] = total
    if used := reading.named_area(snapshot, reading.LINKS_USED):
        links = reading.required_area(snapshot, reading.LINKS)
        used = used._replace(bottom=MAX_ROW, right=used.left + links.width - 1)
        values |= dict.fromkeys(reading.cell_values(snapshot, used))
        down, across = used.top - links.top, used.left - links.left
        for cell, value in reading.cell_values(snapshot, links._replace(bottom=MAX_ROW)).items():
            values[Cell(used.sheet, cell.row + down, cell.column + across)] = value
    return values


def _changed(snapshot: Snapshot, values: dict[Cell, Value | None]) -> dict[Cell, Value | None]:
    return {
        cell: value
        for cell, value in values.items()
        if snapshot.value(cell) != value or snapshot.sheets[cell.sheet].is_computed(cell.position)
    }
