"""Which rows of a sheet are hidden, and whether by a filter. SUBTOTAL tells the two apart."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from pysolver.book.address import parse_area
from pysolver.formats.xlsx.cells import SheetXml

_HIDDEN = re.compile(r'<row r="([0-9]+)"[^<>]*? hidden="(?:1|true)"')


def hidden_rows(xml: SheetXml, tables: list[Element]) -> dict[int, bool]:
    rows = [int(row) for run in xml.blocks if run.hides_rows for row in _HIDDEN.findall(run.text)]
    if not rows:
        return {}
    # A file does not say why a row is hidden. Inside a filter that is set, the filter hides it.
    filters = [each for root in (xml.outline, *tables) for each in root.findall("autoFilter")]
    areas = [
        parse_area(f.get("ref", "")[:40], "")
        for f in filters
        if f.find("filterColumn/*") is not None
    ]
    is_advanced = not areas and xml.outline.find("sheetPr[@filterMode='1']") is not None
    return {row: is_advanced or any(a and a.top < row <= a.bottom for a in areas) for row in rows}
