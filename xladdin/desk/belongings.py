"""What an open workbook holds beside cells, and where that goes when sheets are laid out anew."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from pysolver.book.address import Area, Cell, parse_area
from pysolver.book.following import OUR_CHART, Follower, in_the_way, is_our_link
from pysolver.book.results import ResultSheet
from pysolver.book.snapshot import Snapshot

ARRAY, NAME, _NOTE = "array formula", "name", "note"
_IMMOVABLE = ("table", "pivot table", "sparkline")


class Reference(NamedTuple):
    kind: str
    """What holds it, in a word or two for the user."""
    sheet: str
    key: str
    """Its place in the program's own terms."""
    text: str
    """Addresses in it are spelt as Excel spells them."""


class Thing(NamedTuple):
    """Something on a sheet: a note, link, chart, shape, pivot table or sparkline."""

    kind: str
    name: str
    """Of a note or a link, its cell."""
    address: str = ""
    """Where a link leads, outside the workbook."""
    location: str = ""


class Link(NamedTuple):
    cell: Cell
    address: str
    location: str


class Trace(NamedTuple):
    """What became of a reference or of a note's cell. Undo goes by it, as no inverse is exact."""

    kind: str
    sheet: str
    after: str
    before: str


class Belongings(Protocol):
    """The program's side."""

    def references(self, charts_only: Sequence[str]) -> list[Reference]:
        """Of the whole workbook. On the sheets named, only those of the user's charts."""
        ...

    def repoint(self, references: Sequence[Reference]) -> None:
        """Give each its new text, array formulas and names too."""
        ...

    def things(self, sheet: str) -> list[Thing]: ...

    def carry_notes(self, notes: Sequence[tuple[Cell, Cell]]) -> None:
        """Copy each note from the first cell to the second, on a sheet that is still empty."""
        ...

    def link(self, links: Sequence[Link]) -> None: ...

    def delete_our_charts(self, sheet: str, among_first: int) -> None: ...


@dataclass
class Relocation:
    """All that follows the moves, worked out before anything is changed."""

    references: dict[Reference, str]
    """Each with the text that it is to have."""
    notes: dict[Cell, Cell]
    links: list[Link]

    @property
    def changed(self) -> dict[Reference, str]:
        return {old: text for old, text in self.references.items() if text != old.text}

    def traces(self, now: Sequence[Reference]) -> list[Trace]:
        """`now` are the references as the program has spelt them."""
        spelt = {each[:3]: each.text for each in now}
        return [
            Trace(old.kind, old.sheet, spelt.get(old[:3], text), old.text)
            for old, text in self.references.items()
        ] + [Trace(_NOTE, "", str(new), str(old)) for old, new in self.notes.items()]


def plan_relocation(
    book: Snapshot, program: Belongings, follower: Follower, traces: Sequence[Trace]
) -> Relocation:
    """Refuses what cannot be kept. What has a trace goes back to where it came from."""
    earlier = defaultdict(list)
    for trace in reversed(traces):
        earlier[trace[:3]].append(trace.before)
    laid_out = [name for name in book.sheets if follower.is_laid_out(name)]
    references = {}
    for each in (*program.references(laid_out), *own_references(book, follower)):
        if known := earlier.get((each.kind, each.sheet, each.text)):
            references[each] = known.pop()
        else:
            owner = (
                f"The {each.kind} {each.key}" if each.kind in (ARRAY, NAME) else f"A {each.kind}"
            )
            follow = follower.name_formula if each.kind == NAME else follower.formula
            references[each] = follow(each.text, each.sheet, f"{owner} on {each.sheet}")
    things = [(sheet, thing) for sheet in laid_out for thing in program.things(sheet)]
    things += [(t.area.sheet, Thing("table", t.name)) for t in book.tables]
    notes, links = {}, []
    for sheet, thing in things:
        _require_movable(sheet, thing, follower)
        if thing.kind == _NOTE:
            cell = _cell(thing.name, sheet)
            notes[cell] = [_cell(each) for each in earlier.get((_NOTE, "", str(cell)), ())]
        elif thing.kind == "link" and (thing.address or not is_our_link(thing.location)):
            links += _moved_link(sheet, thing, follower)
    places = follower.places((cell for cell, known in notes.items() if not known), _NOTE)
    return Relocation(references, {c: k[0] if k else places[c] for c, k in notes.items()}, links)


def own_references(book: Snapshot, follower: Follower) -> list[Reference]:
    """Those that a snapshot has: array formulas, and the names of single sheets."""
    return [
        Reference(ARRAY, sheet.name, area.local(), sheet.formulas[first])
        for sheet in book.sheets.values()
        if not follower.is_laid_out(sheet.name)
        for first, area in sheet.arrays.items()
    ] + [
        Reference(NAME, name.sheet, name.name, name.formula)
        for name in book.names
        if name.sheet and not follower.is_dropped(name.sheet)
    ]


def links_of(result: ResultSheet) -> list[Link]:
    tops = {at: str(Cell(sheet, 1, 1)) for at, sheet in result.links.items()}
    return [Link(Cell(result.name, *at), "", top) for at, top in tops.items()]


def _require_movable(sheet: str, thing: Thing, follower: Follower) -> None:
    is_deleted = follower.is_dropped(sheet)
    is_users = thing.kind == "shape" or (
        thing.kind == "chart" and not thing.name.startswith(OUR_CHART)
    )
    if (thing.kind in _IMMOVABLE and follower.is_laid_out(sheet)) or (is_users and is_deleted):
        raise in_the_way(f"the {thing.kind} {thing.name}", sheet, is_deleted)


def _moved_link(sheet: str, thing: Thing, follower: Follower) -> list[Link]:
    old = _cell(thing.name, sheet)
    if new := follower.moves.area(Area.of(old)):
        location = thing.location
        if not thing.address:
            location = follower.formula(location, sheet, f"A link on {sheet}")
        return [Link(Cell(new.sheet, new.top, new.left), thing.address, location)]
    follower.losses.append(f"The link in {old} loses its cell.")
    return []


def _cell(address: str, sheet: str = "") -> Cell:
    area = parse_area(address, sheet)
    assert area, "the program gave this address"
    return Cell(area.sheet, area.top, area.left)
