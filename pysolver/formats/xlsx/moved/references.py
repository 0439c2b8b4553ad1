"""Make the references outside cells follow the moves: in rules, links, charts and the like."""

from __future__ import annotations

import copy
import re
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from pysolver.book.address import parse_area
from pysolver.book.following import Follower
from pysolver.book.snapshot import Snapshot
from pysolver.errors import BadInput
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.cells import SheetXml
from pysolver.formats.xlsx.moved.caches import refresh_caches
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.reader import Document

_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "sqref")
_TABLE_FORMULA_TAGS = ("calculatedColumnFormula", "totalsRowFormula")
_FORMULA_ATTRIBUTES = {
    "cfvo": ("val",),
    "hyperlink": ("location",),
    "controlPr": ("linkedCell", "listFillRange"),
    "formControlPr": ("fmlaLink", "fmlaRange", "fmlaGroup", "fmlaTxbx"),
    "sp": ("textlink",),
    "cameraTool": ("cellRange",),
}
_OLD_CONTROL_FORMULA = re.compile(r"(<\w+:Fmla(?:Link|Range|Group|Txbx|Pict)>)([^<]+)")
_OWNERS = {
    "conditionalFormatting": "A conditional format",
    "dataValidation": "A data validation",
    "hyperlink": "A link",
    "sparklineGroup": "A sparkline",
    "control": "A control",
}
_PARTS = {
    "drawing": "A shape",
    "chart": "A chart",
    "chartEx": "A chart",
    "chartUserShapes": "A chart",
    "ctrlProp": "A control",
    "table": "A table",
}


def follow_in(root: Element, follower: Follower, sheet: str, owner: str = "A formula") -> bool:
    """Whether anything in the tree was changed."""
    name = markup.local_name(root)
    owner, changed = _OWNERS.get(name, owner), False

    def followed(coded: str) -> str:
        nonlocal changed
        old = markup.from_coded(coded)
        new = follower.formula(old, sheet, f"{owner} on {sheet}")
        changed |= new != old
        return markup.to_coded(new)

    if root.text and name in _FORMULA_TAGS + _TABLE_FORMULA_TAGS:
        root.text = followed(root.text)
    for key in root.attrib.keys() & _FORMULA_ATTRIBUTES.get(name, ()):
        root.set(key, followed(root.attrib[key]))
    for child in root:
        changed |= follow_in(child, follower, sheet, owner)
    return changed


def followed_sheet(xml: SheetXml, follower: Follower, sheet: str) -> SheetXml:
    """The same object if nothing round the cells changes."""
    outline = copy.deepcopy(xml.outline)
    if not follow_in(outline, follower, sheet):
        return xml
    markup.child(outline, "sheetData", ()).text = None
    head, _, tail = markup.serialise(outline).partition("<sheetData />")
    return replace(xml, head=f"{head}<sheetData>", tail=f"</sheetData>{tail}", outline=outline)


def follow_in_parts(
    package: Package, sheets: dict[str, str], follower: Follower, after: Snapshot
) -> None:
    """In the drawings, charts, controls and tables of these sheets, given with their parts."""
    waiting, seen = list(sheets.items()), set()
    while waiting:
        sheet, source = waiting.pop()
        package.retarget(source, partial(follower.formula, sheet=sheet, owner=f"A link on {sheet}"))
        for _, kind, part in package.links(source):
            if kind in _PARTS and part in package and part not in seen:
                seen.add(part)
                waiting.append((sheet, part))
                changed = follow_in(package.tree(part), follower, sheet, _PARTS[kind])
                if kind == "chart":
                    changed |= refresh_caches(package.tree(part), follower, after)
                if changed:
                    package.edit(part)
            elif kind == "vmlDrawing" and part in package:
                _follow_old_controls(package, part, follower, sheet)


def _follow_old_controls(package: Package, part: str, follower: Follower, sheet: str) -> None:
    """By pattern, since these drawings need not be well-formed XML."""

    def followed(found: re.Match[str]) -> str:
        text = follower.formula(markup.unescape(found[2]), sheet, f"A control on {sheet}")
        return found[1] + markup.escape(text)

    old = package.text(part)
    if (new := _OLD_CONTROL_FORMULA.sub(followed, old)) != old:
        package.put(part, [new])


def follow_pivot_sources(package: Package, document: Document, follower: Follower) -> None:
    for link in package.links(document.workbook_part, "pivotCacheDefinition"):
        cache = package.tree(link.part)
        for source in (*cache.iter("worksheetSource"), *cache.iter("rangeSet")):
            old = parse_area(source.get("ref", ""), markup.from_coded(source.get("sheet", "")))
            if old is None or markup.relationship_id(source):  # a name, or another workbook
                continue
            new = follower.moves.area(old)
            if new is None:
                raise BadInput(
                    f"A pivot table reads {old}, which has no place left. Give it another source, "
                    "or remove it, and try again. Nothing was changed."
                )
            if new != old:
                source.attrib.update(sheet=markup.to_coded(new.sheet), ref=new.local())
                package.edit(link.part).set("refreshOnLoad", "1")
