"""Workbooks spelt out part by part, for what no library writes."""

import io
import zipfile

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
SHEET = "xl/worksheets/sheet1.xml"


def relationships(*links):
    """Each link is a kind and a target. They are numbered rId1, rId2 and so on."""
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links, 1)
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{items}</Relationships>'


def worksheet(rows, before="", after=""):
    return f'<worksheet xmlns="{MAIN}">{before}<sheetData>{rows}</sheetData>{after}</worksheet>'


def book_parts(sheet, strings=None, settings="", chain=None):
    """One sheet, called S."""
    parts = {SHEET: sheet}
    links = [("worksheet", "worksheets/sheet1.xml")]
    for kind, tag, content in (
        ("sharedStrings", "sst", strings),
        ("calcChain", "calcChain", chain),
    ):
        if content is not None:
            parts[f"xl/{kind}.xml"] = f'<{tag} xmlns="{MAIN}">{content}</{tag}>'
            links.append((kind, f"{kind}.xml"))
    overrides = "".join(
        f'<Override PartName="/xl/{target}" ContentType="{TYPE}.{kind}+xml"/>'
        for kind, target in [("sheet.main", "workbook.xml"), *links]
    )
    return {
        "[Content_Types].xml": (
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="rels" '
            f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{overrides}'
            "</Types>"
        ),
        "_rels/.rels": relationships(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": (
            f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">{settings}'
            '<sheets><sheet name="S" sheetId="1" r:id="rId1"/></sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": relationships(*links),
        **parts,
    }


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def save(folder, parts, name="book.xlsx"):
    path = folder / name
    path.write_bytes(zipped(parts))
    return path


def save_rows(folder, rows, **options):
    return save(folder, book_parts(worksheet(rows), **options))


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_strict(parts):
    transitional = {
        MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        LINKS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    }
    for old, new in transitional.items():
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return parts
