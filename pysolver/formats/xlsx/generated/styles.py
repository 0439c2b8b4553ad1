"""Add our looks to a workbook's styles, reusing any that are there already."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from pysolver.book.results import Look, Mark
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.namespaces import OFFICE_TYPE, namespaces_of
from pysolver.formats.xlsx.package import Package

_SECTIONS = (
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
)
_SIDES = ("left", "right", "top", "bottom")
_NO_BORDER = "<border><left/><right/><top/><bottom/><diagonal/></border>"
# Spreadsheets give the first entries a meaning of their own, so ours must never stand there.
_FIRST_ENTRIES = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/></font>'],
    "fills": [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")],
    "borders": [_NO_BORDER],
    "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
    "cellXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'],
    "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
}
_FIRST_CUSTOM_FORMAT = 164


class StyleWriter:
    def __init__(self, package: Package, workbook_part: str) -> None:
        spaces = namespaces_of(package.tree(workbook_part))
        part = package.companion(
            workbook_part,
            f"{spaces.relationships}/styles",
            f"{OFFICE_TYPE}spreadsheetml.styles+xml",
        )
        if not package.text(part).strip():
            package.put(part, [f'<styleSheet xmlns="{spaces.sheet}"/>'])
        self._root = package.edit(part)
        self._indices: dict[str, dict[str, int]] = {}
        self._cell_styles: dict[tuple[Look, str, bool], int] = {}
        for name, entries in _FIRST_ENTRIES.items():
            for entry in entries[len(self._section(name)) :]:
                self._append(name, markup.parse(entry))
        typeface = self._root.find("fonts/font/name")
        self._typeface = "Calibri" if typeface is None else typeface.get("val", "Calibri")

    def cell_style(self, look: Look, number_format: str, stays_text: bool) -> int:
        """`stays_text` keeps text such as =1+1 from becoming a formula when the cell is edited."""
        key = look, number_format, stays_text
        if key not in self._cell_styles:
            self._cell_styles[key] = self._index("cellXfs", self._cell_format(*key))
        return self._cell_styles[key]

    def conditional_style(self, mark: Mark) -> int:
        look, shown = mark.look, ""
        if code := mark.number_format:
            shown = f'<numFmt numFmtId="{self._number_format(code)}" formatCode="{code}"/>'
        fill = f'<fill><patternFill><bgColor rgb="FF{look.fill}"/></patternFill></fill>'
        font = f'<font>{_emphasis(look)}<color rgb="FF{look.colour}"/></font>'
        return self._index("dxfs", f"<dxf>{font}{shown}{fill}</dxf>")

    def _cell_format(self, look: Look, number_format: str, stays_text: bool) -> str:
        font = (
            f'<font>{_emphasis(look)}<sz val="{look.size}"/><color rgb="FF{look.colour}"/>'
            f"<name val={markup.quote(self._typeface)}/></font>"
        )
        fill = (
            f'<fill><patternFill patternType="solid"><fgColor rgb="FF{look.fill}"/>'
            '<bgColor indexed="64"/></patternFill></fill>'
        )
        alignment = f' horizontal="{look.align}"' if look.align else ""
        alignment += ' wrapText="1"' if look.wrap else ""
        alignment += ' indent="1"' if look.indented else ""
        colour = f'<color rgb="FF{look.border}"/>'
        sides = "".join(f'<{side} style="thin">{colour}</{side}>' for side in _SIDES)
        border = f"<border>{sides}<diagonal/></border>" if look.border else _NO_BORDER
        return (
            f'<xf numFmtId="{self._number_format(number_format)}"'
            f' fontId="{self._index("fonts", font)}"'
            f' fillId="{self._index("fills", fill) if look.fill else 0}"'
            f' borderId="{self._index("borders", border)}" xfId="0"'
            + (' quotePrefix="1"' if stays_text else "")
            + ' applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1"'
            ' applyAlignment="1">'
            f'<alignment vertical="{"top" if look.top_aligned else "center"}"{alignment}/></xf>'
        )

    def _number_format(self, code: str) -> str:
        if code == "General":
            return "0"
        if code == "@":
            return "49"
        for known in self._section("numFmts"):
            if known.get("formatCode") == code:
                return known.get("numFmtId", "0")
        taken = [each.get("numFmtId", "") for each in self._root.iter("numFmt")]
        number = max([_FIRST_CUSTOM_FORMAT, *(int(n) + 1 for n in taken if n.isdecimal())])
        self._append("numFmts", Element("numFmt", numFmtId=str(number), formatCode=code))
        return str(number)

    def _section(self, name: str) -> Element:
        return markup.child(self._root, name, after=_SECTIONS[: _SECTIONS.index(name)])

    def _append(self, name: str, entry: Element) -> int:
        section = self._section(name)
        section.append(entry)
        section.set("count", str(len(section)))
        return len(section) - 1

    def _index(self, name: str, text: str) -> int:
        if name not in self._indices:
            entries = enumerate(self._section(name))
            self._indices[name] = {markup.serialise(each).strip(): i for i, each in entries}
        entry = markup.parse(text)
        key = markup.serialise(entry)
        if key not in self._indices[name]:
            self._indices[name][key] = self._append(name, entry)
        return self._indices[name][key]


def _emphasis(look: Look) -> str:
    marks = (("<b/>", look.bold), ("<i/>", look.italic), ("<u/>", look.underlined))
    return "".join(mark for mark, wanted in marks if wanted)
