"""Move notes and threaded comments with their cells.

A note stands in three parts: its text, its box in a drawing of the old kind, and its thread.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element, SubElement

from pysolver.book.address import Cell, a1, parse_area
from pysolver.book.following import Follower
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.namespaces import OFFICE_TYPE, namespaces_of
from pysolver.formats.xlsx.package import Package

_THREADS = "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"
_THREADS_TYPE = "application/vnd.ms-excel.threadedcomments+xml"
# By pattern, since these drawings need not be well-formed XML.
_SHAPE = re.compile(r"<(\w+):shape\s[^>]*(?<!/)>.*?</\1:shape>", re.S)
_NOTE = re.compile(r"""ObjectType\s*=\s*["']Note["']""")
_ROW, _COLUMN = (re.compile(rf"(:{tag}>)\s*(\d+)\s*(?=</)") for tag in ("Row", "Column"))
_ANCHOR = re.compile(r"(:Anchor>)\s*(\d+(?:\s*,\s*\d+){7})\s*(?=</)")
_SPACES = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_SHAPES_A_BLOCK = 1024


class Notes:
    """Of the sheets that are laid out. `kept` has what stays of each worksheet's element."""

    def __init__(
        self, package: Package, workbook_part: str, parts: dict[str, str], kept: dict[str, Element]
    ) -> None:
        self._package, self._parts, self._kept = package, parts, kept
        self._spaces = namespaces_of(package.tree(workbook_part))
        self._folder = posixpath.dirname(workbook_part)

    def follow(self, follower: Follower) -> None:
        found = [each for sheet in self._kept for each in self._entries(sheet)]
        places = follower.places({cell for cell, _, _ in found}, "note")
        places = {old: new for old, new in places.items() if new != old}
        for sheet in {cell.sheet for cell in places}:
            self._move_boxes(sheet, places)
        for cell, part, entry in found:
            if new := places.get(cell):
                self._package.edit(part)
                entry.set("ref", a1(*new.position))
                if new.sheet != cell.sheet:
                    self._hand_over(entry, part, new)
        for sheet in {cell.sheet for cell in places}:
            for link in self._package.links(self._parts[sheet]):
                if link.kind in ("comments", "threadedComment") and not self._listed(link.part):
                    self._package.cut(self._parts[sheet], {link.identifier})

    def _listed(self, part: str) -> list[Element]:
        root = self._package.tree(part)
        return [*root.iterfind("commentList/comment"), *root.iterfind("threadedComment")]

    def _entries(self, sheet: str) -> Iterator[tuple[Cell, str, Element]]:
        for _, kind, part in self._package.links(self._parts[sheet]):
            if kind in ("comments", "threadedComment") and part in self._package:
                for entry in self._listed(part):
                    if area := parse_area(entry.get("ref", "")):
                        yield Cell(sheet, area.top, area.left), part, entry

    def _move_boxes(self, sheet: str, places: dict[Cell, Cell]) -> None:
        def moved(shape: re.Match[str]) -> str:
            text = shape[0]
            row, column = _ROW.search(text), _COLUMN.search(text)
            if not (row and column and _NOTE.search(text)):
                return text
            old = Cell(sheet, int(row[2]) + 1, int(column[2]) + 1)
            new = places.get(old, old)
            return _shifted(text, old, new) if new.sheet == sheet else ""

        for link in self._package.links(self._parts[sheet], "vmlDrawing"):
            self._package.put(link.part, [_SHAPE.sub(moved, self._package.text(link.part))])

    def _hand_over(self, entry: Element, source: str, cell: Cell) -> None:
        """To another sheet, where a note gets a box of the usual size."""
        old = self._package.tree(source)
        entry.attrib.update({k: v for k, v in old.items() if k.startswith("xmlns:")})
        if entry.tag == "threadedComment":
            old.remove(entry)
            pattern = "threadedComments/threadedComment{}.xml"
            new = self._twin(old, cell.sheet, _THREADS, pattern, _THREADS_TYPE)
            new.insert(len(new.findall(entry.tag)), entry)
            return
        markup.child(old, "commentList", ()).remove(entry)
        kind, content = f"{self._spaces.relationships}/comments", "spreadsheetml.comments+xml"
        new = self._twin(old, cell.sheet, kind, "comments{}.xml", OFFICE_TYPE + content)
        authors = markup.child(new, "authors", ())
        known = {str(i): each.text for i, each in enumerate(old.iterfind("authors/author"))}
        SubElement(authors, "author").text = known.get(entry.get("authorId", ""))
        entry.set("authorId", str(len(authors) - 1))
        markup.child(new, "commentList", ("authors",)).append(entry)
        self._add_box(cell)

    def _twin(self, old: Element, sheet: str, kind: str, pattern: str, content: str) -> Element:
        """This sheet's part of the same kind as the old one, which is made if it is missing."""
        package, owner = self._package, self._parts[sheet]
        if links := package.links(owner, kind.rpartition("/")[2]):
            return package.edit(links[0].part)
        part = package.new_part(posixpath.join(self._folder, pattern), content)
        package.put(part, [markup.serialise(Element(old.tag, old.attrib))])
        package.link(owner, kind, part)
        return package.edit(part)

    def _add_box(self, cell: Cell) -> None:
        part = self._boxes_of(cell.sheet)
        text = self._package.text(part)
        numbers = [int(n) for n in re.findall(r"_x0000_s(\d+)", text)]
        numbers += [int(n) * _SHAPES_A_BLOCK for n in re.findall(r'idmap [^>]*data="(\d+)', text)]
        row, column = cell.row - 1, cell.column - 1
        box = (
            f'<v:shape {_SPACES} id="_x0000_s{max(numbers, default=_SHAPES_A_BLOCK) + 1}" '
            'type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto" '
            'style="position:absolute;width:144pt;height:72pt;visibility:hidden">'
            '<v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
            f"<x:Anchor>{column + 1}, 15, {row}, 2, {column + 4}, 15, {row + 5}, 2</x:Anchor>"
            f"<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
        )
        end = text.rindex("</")
        self._package.put(part, [text[:end], box, text[end:]])

    def _boxes_of(self, sheet: str) -> str:
        package, owner, kept = self._package, self._parts[sheet], self._kept[sheet]
        used = {markup.relationship_id(each) for each in kept.iterfind("legacyDrawing")}
        for link in package.links(owner, "vmlDrawing"):
            if link.identifier in used:
                return link.part
        drawings = [x.part for p in self._parts.values() for x in package.links(p, "vmlDrawing")]
        taken = " ".join(re.findall(r'data="([\d, ]+)"', "".join(map(package.text, drawings))))
        block = next(n for n in count(1) if str(n) not in re.findall(r"\d+", taken))
        pattern = posixpath.join(self._folder, "drawings/vmlDrawing{}.vml")
        part = package.new_part(pattern, f"{OFFICE_TYPE}vmlDrawing")
        start = (
            f'<xml {_SPACES}><o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{block}"/>'
            '</o:shapelayout><v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
            'path="m,l,21600r21600,l21600,xe"/></xml>'
        )
        package.put(part, [start])
        link_id = package.link(owner, f"{self._spaces.relationships}/vmlDrawing", part)
        SubElement(kept, "legacyDrawing", {"r:id": link_id})
        return part


def _shifted(shape: str, old: Cell, new: Cell) -> str:
    steps = (new.column - old.column, 0, new.row - old.row, 0) * 2

    def anchor(found: re.Match[str]) -> str:
        pairs = zip(found[2].split(","), steps, strict=True)
        return found[1] + ", ".join(str(max(0, int(at) + step)) for at, step in pairs)

    shape = _ROW.sub(rf"\g<1>{new.row - 1}", _ANCHOR.sub(anchor, shape))
    return _COLUMN.sub(rf"\g<1>{new.column - 1}", shape)
