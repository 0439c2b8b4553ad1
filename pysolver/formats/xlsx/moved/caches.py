"""Refresh the copies of cells that a chart keeps for previews."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element, SubElement

from pysolver.book.address import Area, parse_area
from pysolver.book.following import Follower
from pysolver.book.moves import references
from pysolver.book.snapshot import Snapshot
from pysolver.formats.xlsx import markup

_CACHES = ("numCache", "strCache", "multiLvlStrCache")
_MOST_POINTS = 100_000


def refresh_caches(chart: Element, follower: Follower, after: Snapshot) -> bool:
    """Those of the sheets that were laid out. One that is not a plain run of cells is dropped."""
    changed = False
    for holder in list(chart.iter()):
        text = markup.from_coded(holder.findtext("f") or "")
        cache = next((each for each in holder if each.tag in _CACHES), None)
        is_stale = "#REF!" in text or any(follower.is_laid_out(a.sheet) for a in references(text))
        if cache is None or not is_stale:
            continue
        changed, area = True, parse_area(text)
        is_run = area and 1 in (area.height, area.width) and cache.tag != "multiLvlStrCache"
        if area and is_run and area.height * area.width <= _MOST_POINTS:
            _fill(cache, area, after)
        else:
            holder.remove(cache)
    return changed


def _fill(cache: Element, area: Area, after: Snapshot) -> None:
    sheet = after.sheet(area.sheet)
    cache[:] = cache.findall("formatCode")
    SubElement(cache, "ptCount", val=str(area.height * area.width))
    for index, cell in enumerate(area.cells()):
        value = sheet.values.get(cell.position) if sheet else None
        if isinstance(value, float) and math.isfinite(value):
            text = repr(float(value)).removesuffix(".0")
        elif value is not None and cache.tag == "strCache":
            text = markup.to_coded(str(value))
        else:
            continue
        SubElement(SubElement(cache, "pt", idx=str(index)), "v").text = text
