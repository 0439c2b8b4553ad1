"""How many decimals each cell shows, for a workbook that computes with precision as displayed."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from pysolver.book.address import Position, column_number
from pysolver.formats.xlsx.cells import SheetXml, attributes_of

_CELL = re.compile(r'<c r="([A-Z]+)([0-9]+)"([^<>]*)>')
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_FIXED = re.compile(r"[^#0?.,Ee/]*(?:[#0?]+(?:,[#0?]+)*)?(?:\.([#0?]*))?[^#0?.,Ee/]*")
_BUILT_IN = {
    **dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44), "0.00"),
    **dict.fromkeys((11, 12, 13, 48), "0.0E+0"),
    9: "0%",
    10: "0.00%",
}


def rounding_styles(styles: Element) -> dict[str, int | None]:
    """By style, its decimals; None if it rounds in another way. Others do not round."""
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    codes |= {e.get("numFmtId", ""): e.get("formatCode", "") for e in styles.iterfind("numFmts/*")}
    found = {}
    for index, style in enumerate(styles.iterfind("cellXfs/xf")):
        code = _LITERAL.sub("", codes.get(style.get("numFmtId", "0"), ""))
        if sections := [each for each in code.split(";") if "0" in each or "#" in each]:
            decimals = {_decimals(section) for section in sections}
            found[str(index)] = decimals.pop() if len(decimals) == 1 else None
    return found


def _decimals(section: str) -> int | None:
    match = _FIXED.fullmatch(section)
    return None if match is None else len(match[1] or "") + 2 * section.count("%")


def rounded_cells(xml: SheetXml, styles: dict[str, int | None]) -> dict[Position, int | None]:
    return {
        (int(row), column_number(letters)): styles[style]
        for run in xml.blocks
        for letters, row, attributes in _CELL.findall(run.text)
        if (style := attributes_of(attributes).get("s", "0")) in styles
    }
