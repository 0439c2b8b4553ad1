"""The namespaces for new parts, which must be strict in a strict file."""

from __future__ import annotations

from typing import NamedTuple
from xml.etree.ElementTree import Element

BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
OFFICE_TYPE = "application/vnd.openxmlformats-officedocument."


class Namespaces(NamedTuple):
    sheet: str
    relationships: str
    drawing: str
    """The stem of the drawing and chart namespaces."""
    strict: bool = False


_TRANSITIONAL = Namespaces(
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    "http://schemas.openxmlformats.org/drawingml/2006",
)
_STRICT = Namespaces(
    "http://purl.oclc.org/ooxml/spreadsheetml/main",
    "http://purl.oclc.org/ooxml/officeDocument/relationships",
    "http://purl.oclc.org/ooxml/drawingml",
    strict=True,
)


def namespaces_of(workbook: Element) -> Namespaces:
    return _STRICT if workbook.get("xmlns") == _STRICT.sheet else _TRANSITIONAL
