"""Carry a whole workbook through the moves."""

from __future__ import annotations

from dataclasses import replace
from xml.etree.ElementTree import Element

from pysolver.book.edits import Edits
from pysolver.book.following import Follower
from pysolver.book.snapshot import DefinedName, Snapshot
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.moved.belongings import kept_of
from pysolver.formats.xlsx.moved.notes import Notes
from pysolver.formats.xlsx.moved.references import (
    follow_in_parts,
    follow_pivot_sources,
    followed_sheet,
)
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.reader import Document, sheet_names
from pysolver.formats.xlsx.tabs import tab_parts


def follow_moves(
    package: Package, document: Document, edits: Edits, follower: Follower, after: Snapshot
) -> tuple[Document, dict[str, Element]]:
    """Gives the document with its rules and links changed, and what stays of each replaced sheet.

    The new sheets must have their tabs already, and the dropped ones must still have theirs.
    """
    parts = tab_parts(package, document.workbook_part)
    laid_out = [name for name in parts if follower.is_laid_out(name)]
    kept = {}
    if edits.moves is not None:
        for name in laid_out:
            is_old = name in document.sheet_parts
            kept[name] = kept_of(package, document, name, follower) if is_old else Element("new")
        Notes(package, document.workbook_part, parts, kept).follow(follower)
    staying = {name: part for name, part in parts.items() if not follower.is_dropped(name)}
    follow_in_parts(package, staying, follower, after)
    follow_pivot_sources(package, document, follower)
    _follow_names(package.edit(document.workbook_part), follower.names(document.snapshot))
    sheet_xml = {
        name: xml if name in laid_out else followed_sheet(xml, follower, name)
        for name, xml in document.sheet_xml.items()
    }
    return replace(document, sheet_xml=sheet_xml), kept


def _follow_names(workbook: Element, changed: dict[DefinedName, str]) -> None:
    places = {name: str(index) for index, name in enumerate(sheet_names(workbook))}
    formulas = {(old.name, places[old.sheet or ""]): new for old, new in changed.items()}
    for element in workbook.iterfind("definedNames/definedName"):
        key = markup.from_coded(element.get("name", "")), element.get("localSheetId", "")
        if key in formulas:
            element.text = markup.to_coded(formulas[key])
