"""What a user has put on a sheet that is laid out anew: it is kept, or the edits are refused."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable
from functools import partial
from xml.etree.ElementTree import Element

from pysolver.book.address import parse_area
from pysolver.book.following import OUR_CHART, Follower, in_the_way, is_our_link
from pysolver.errors import BadInput
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.moved.references import follow_in
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.reader import Document

_KEPT = (
    "hyperlinks",
    "headerFooter",
    "customProperties",
    "drawing",
    "legacyDrawing",
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "AlternateContent",
    "extLst",
)
_IMMOVABLE_PARTS = {
    "table": "the table",
    "pivotTable": "the pivot table",
    "queryTable": "the query",
    "slicer": "a slicer",
    "timeline": "a timeline",
    "tableSingleCells": "an XML map",
}


def kept_of(package: Package, document: Document, sheet: str, follower: Follower) -> Element:
    """The worksheet's element with only what stays. The parts of the rest, and our charts, go."""
    part, old = document.sheet_parts[sheet], document.sheet_xml[sheet].outline
    is_deleted = follower.is_dropped(sheet)
    _require_movable(package, part, old, sheet, is_deleted)
    kept = Element("worksheet", old.attrib)
    kept.extend(copy.deepcopy(each) for each in old if markup.local_name(each) in _KEPT)
    # The other extensions are rules, which are laid out anew like the plain ones.
    _keep_only(
        kept, "extLst", lambda each: any(True for _ in markup.descendants(each, "sparkline"))
    )
    _keep_only(kept, "hyperlinks", _is_users_link)
    drawn = _remove_our_charts(package, part)
    if not drawn:
        _keep_only(kept, "drawing", lambda _: False)
    if is_deleted:
        others = [each for each in kept if each.tag in ("hyperlinks", "extLst")]
        if drawn or others:
            thing = drawn[0] if drawn else "a link or a sparkline"
            raise in_the_way(thing, sheet, deleted=True)
    follow_in(kept, follower, sheet)
    _move_links(kept, sheet, follower)
    package.unlink(part, "printerSettings")
    return kept


def _require_movable(package: Package, part: str, old: Element, sheet: str, deleted: bool) -> None:
    for link in package.links(part):
        if link.kind in _IMMOVABLE_PARTS:
            root = package.tree(link.part)
            name = root.get("displayName") or root.get("name", "")
            raise in_the_way(f"{_IMMOVABLE_PARTS[link.kind]} {name}".strip(), sheet, deleted)
    if old.find("scenarios/scenario") is not None:
        raise in_the_way("a scenario of the Scenario Manager", sheet, deleted)
    if any(each.get("sheet") in ("1", "true") for each in old.iterfind("sheetProtection")):
        raise BadInput(
            f"The sheet {sheet} is protected, so it cannot be replaced. Unprotect it and try again."
        )


def _keep_only(kept: Element, tag: str, is_wanted: Callable[[Element], bool]) -> None:
    for listed in kept.findall(tag):
        listed[:] = filter(is_wanted, list(listed))
        if not len(listed):
            kept.remove(listed)


def _is_users_link(link: Element) -> bool:
    return bool(markup.relationship_id(link)) or not is_our_link(link.get("location", ""))


def _move_links(kept: Element, sheet: str, follower: Follower) -> None:
    """A link cannot leave its sheet, whose relationship it is."""
    for link in kept.findall("hyperlinks/hyperlink"):
        old = parse_area(link.get("ref", ""), sheet)
        new = old and follower.moves.area(old)
        if new and new.sheet.casefold() == sheet.casefold():
            link.set("ref", new.local())
        else:
            follower.losses.append(f"The link in {old} loses its cell.")
            _keep_only(kept, "hyperlinks", partial(operator.is_not, link))


def _remove_our_charts(package: Package, part: str) -> list[str]:
    """Gives words for each thing that is still drawn."""
    others = []
    for link in package.links(part, "drawing"):
        for anchor in list(package.tree(link.part)) if link.part in package else ():
            name = next((each.get("name", "") for each in markup.descendants(anchor, "cNvPr")), "")
            charts = list(markup.descendants(anchor, "chart"))
            if charts and name.startswith(OUR_CHART):
                package.edit(link.part).remove(anchor)
                package.cut(link.part, set(map(markup.relationship_id, charts)))
            else:
                others.append(f'the {"chart" if charts else "picture or shape"} "{name}"')
    if not others:
        package.unlink(part, "drawing")
    return others
