"""The Balance button."""

from __future__ import annotations

from pysolver.book.address import Area
from xladdin.desk import Desk, Outcome

_MOST_LISTED = 3


def balance_selection(desk: Desk) -> Outcome:
    """Balance the selected table onto a new sheet. Cells selected after it are held fixed."""
    from pysolver.balancing.methods import METHODS
    from pysolver.balancing.selection import SelectedTable
    from pysolver.tables.numbers import AmbiguousNumber

    snapshot, areas = desk.snapshot(), desk.selection()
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
