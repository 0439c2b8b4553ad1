"""Add, hide and delete the tabs of a workbook."""

from __future__ import annotations

import posixpath
import re
from xml.etree.ElementTree import Element, SubElement

from pysolver.errors import BadInput
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.namespaces import OFFICE_TYPE, namespaces_of
from pysolver.formats.xlsx.package import Package
from pysolver.formats.xlsx.reader import sheet_names

_SHEET_NAME = re.compile(r"(?!')[^\[\]:*?/\\\x00-\x1f]{1,31}(?<!')")


def tab_parts(package: Package, workbook_part: str) -> dict[str, str]:
    """By name, chart sheets included."""
    workbook = package.tree(workbook_part)
    parts = {link.identifier: link.part for link in package.links(workbook_part)}
    links = map(markup.relationship_id, workbook.iterfind("sheets/sheet"))
    tabs = zip(sheet_names(workbook), links, strict=True)
    return {name: parts[link] for name, link in tabs if link in parts}


def add_tab(package: Package, workbook_part: str, name: str) -> None:
    """At the end, because names that belong to a sheet know it by its place."""
    workbook = package.edit(workbook_part)
    if not _SHEET_NAME.fullmatch(name):
        raise BadInput(
            f"A sheet cannot be called {name!r}. Use 1 to 31 characters, none of [ ] : * ? / \\, "
            "and no apostrophe at either end."
        )
    if name.casefold() in map(str.casefold, sheet_names(workbook)):
        raise BadInput(f"The results go on a sheet called {name}. Rename the tab of that name.")
    relationships = namespaces_of(workbook).relationships
    pattern = posixpath.join(posixpath.dirname(workbook_part), "worksheets/sheet{}.xml")
    part = package.new_part(pattern, f"{OFFICE_TYPE}spreadsheetml.worksheet+xml")
    tabs = markup.child(workbook, "sheets", ())
    numbers = [int(number) for tab in tabs if (number := tab.get("sheetId", "")).isdecimal()]
    tab = SubElement(tabs, "sheet", name=markup.to_coded(name))
    tab.set("sheetId", str(max(numbers, default=0) + 1))
    if workbook.get("xmlns:r") != relationships:
        tab.set("xmlns:r", relationships)
    tab.set("r:id", package.link(workbook_part, f"{relationships}/worksheet", part))


def drop_tab(package: Package, workbook_part: str, name: str) -> None:
    workbook = package.edit(workbook_part)
    tabs, place = markup.child(workbook, "sheets", ()), sheet_names(workbook).index(name)
    package.cut(workbook_part, {markup.relationship_id(tabs[place])})
    del tabs[place]
    for names in workbook.findall("definedNames"):
        names[:] = [each for each in names if each.get("localSheetId") != str(place)]
        if not len(names):
            workbook.remove(names)
    for key in ("localSheetId", "activeTab", "firstSheet"):
        for element in workbook.iterfind(f".//*[@{key}]"):
            if element.attrib[key].isdecimal() and int(element.attrib[key]) > place:
                element.set(key, str(int(element.attrib[key]) - 1))


def show_a_visible_tab(workbook: Element) -> None:
    """Excel repairs a file that opens on a tab which is hidden or gone."""
    tabs = workbook.findall("sheets/sheet")
    visible = [i for i, tab in enumerate(tabs) if tab.get("state", "visible") == "visible"]
    if not visible:
        raise BadInput("The workbook would have no visible sheet left. Add or unhide one.")
    for view in workbook.iterfind("bookViews/workbookView"):
        if view.get("activeTab", "0") not in map(str, visible):
            view.attrib.update(activeTab=str(visible[0]), firstSheet="0")
        elif view.get("firstSheet", "0") not in map(str, range(len(tabs))):
            view.set("firstSheet", "0")
    for view in workbook.iterfind("customWorkbookViews/customWorkbookView"):
        if view.get("activeSheetId") not in (tab.get("sheetId") for tab in tabs):
            view.set("activeSheetId", tabs[visible[0]].get("sheetId", "1"))
