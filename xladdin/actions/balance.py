"""The Balance button."""

from __future__ import annotations

from itertools import pairwise, product

from pysolver.book.address import Area
from xladdin.desk.protocol import Desk, Outcome

_MOST_LISTED = 3


def balance_selection(desk: Desk) -> Outcome:
    """Balance the selected table onto a new sheet. Cells Ctrl-clicked in it are held fixed."""
    from pysolver.balancing.methods import METHODS
    from pysolver.balancing.selection import SelectedTable
    from pysolver.tables.numbers import AmbiguousNumber

    snapshot, areas = desk.snapshot(), _table_and_held(desk.selection())
    try:
        table = SelectedTable.read(snapshot, areas)
    except AmbiguousNumber as doubt:
        comma = desk.choose(f"{doubt.question} What marks the decimals?", ("Point", "Comma"))
        table = SelectedTable.read(snapshot, areas, "," if comma else ".")
    methods = [m for m in METHODS.values() if m.objective or table.has_targets]
    task = "Balance to the targets" if table.has_targets else "Make each row equal its column"
    titles = [
        "Choose by the signs in the data",
        *(m.title[0].upper() + m.title[1:] for m in methods),
    ]
    choice = desk.choose(f"{task}, by which method?", titles)
    desk.progress("Balancing")
    result = table.balance(desk, methods[choice - 1].name if choice else None)
    desk.select(Area(str(result.sheet), 1, 1, 1, 1))
    return Outcome(f"The result is on the sheet {result.sheet}.\n{result.summary(_MOST_LISTED)}")


def _table_and_held(areas: list[Area]) -> list[Area]:
    """Ctrl-click adds a selected cell again in an older Excel, but elsewhere it cuts a hole."""
    if len({area.sheet for area in areas}) != 1:
        return areas
    sheet = areas[0].sheet
    rows = sorted({edge for area in areas for edge in (area.top, area.bottom + 1)})
    columns = sorted({edge for area in areas for edge in (area.left, area.right + 1)})
    holes = [
        Area(sheet, top, left, below - 1, beyond - 1)
        for (top, below), (left, beyond) in product(pairwise(rows), pairwise(columns))
        if not any(area.holds(top, left) for area in areas)
    ]
    # A table's labels are all selected: a gap among them means separate pieces.
    if not holes or any(hole.top == rows[0] or hole.left == columns[0] for hole in holes):
        return areas
    return [Area(sheet, rows[0], columns[0], rows[-1] - 1, columns[-1] - 1), *holes]
