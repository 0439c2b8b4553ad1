"""Write the add-in: xlwings' template with our ribbon, icons and VBA. Needs no Excel."""

from __future__ import annotations

import io
import re
import tempfile
import zipfile
from importlib.util import find_spec
from pathlib import Path
from xml.sax.saxutils import quoteattr

from pysolver.errors import BadInput
from xladdin.actions.buttons import BUTTONS, GROUPS, Button
from xladdin.actions.icons import icon
from xladdin.excel.command import vba_module
from xladdin.excel.launcher import XLWINGS_VERSION, patched

_RIBBON_MODULE = "CgesheetRibbon"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_IMAGE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/image"
_ICON_PIXELS = 64  # twice the large size, for dense screens


def xlwings_file(name: str) -> Path:
    package = find_spec("xlwings")
    path = Path(package.origin).with_name(name) if package and package.origin else None
    if path is None or not path.is_file():
        raise BadInput(f"xlwings has no {name}. Run `pip install xlwings=={XLWINGS_VERSION}`.")
    return path


def require_plain_name(name: str) -> None:
    """The add-in's own name goes on a command line, and the VBA refuses the same."""
    if not re.fullmatch(r"[A-Za-z0-9 ._-]+", name):
        raise BadInput(
            f"{name} will not do as the add-in's name. Use English letters, digits, spaces, "
            "dots and dashes, as in cgesheet.xlam."
        )


def build_addin(python: str = "", home: str = "") -> bytes:
    """For Windows it can hold its Python and that Python's base folder. Else it reads settings."""
    parts = _template_with_our_vba(vba_module(python, home))
    # The template has the kind that goes with Office 2010's namespace, and its ribbon has 2007's.
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(
        b"/2007/relationships/ui/extensibility", b"/2006/relationships/ui/extensibility"
    )
    parts["customUI/customUI.xml"] = _ribbon().encode()
    links = ""
    for group in GROUPS:
        for name in (button.name for button in group.buttons):
            parts[f"customUI/images/{name}.png"] = icon(name, group.colour, _ICON_PIXELS)
            links += f'<Relationship Id="{name}" Type="{_IMAGE}" Target="images/{name}.png"/>'
    parts["customUI/_rels/customUI.xml.rels"] = (
        f'<Relationships xmlns="{_RELATIONSHIPS}">{links}</Relationships>'.encode()
    )
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"<Default ", b'<Default Extension="png" ContentType="image/png"/><Default ', 1
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            # Undated, so that `status` can compare the installed file with a fresh one.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _template_with_our_vba(command: str) -> dict[str, bytes]:
    from pyopenvba import ExcelFile

    with (
        tempfile.TemporaryDirectory() as folder,
        ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as template,
    ):
        project = template.vba_project()
        project.delete_module("RibbonMyAddin")
        template.set_module("xlwings", _with_crlf(patched(template.get_module("xlwings"))))
        paths = sorted(Path(__file__).with_name("vba").glob("*.bas"))
        sources = {path.stem: path.read_text(encoding="ascii") for path in paths}
        for stem, source in (sources | {"Command": command}).items():
            name = f"Cgesheet{stem}"
            if name == _RIBBON_MODULE:
                source += "".join(map(_callback, BUTTONS.values()))
            project.add_module(name, _with_crlf(f'Attribute VB_Name = "{name}"\n{source}'))
        template.save(Path(folder, "cgesheet.xlam"))
        with zipfile.ZipFile(Path(folder, "cgesheet.xlam")) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _with_crlf(source: str) -> str:
    return source.replace("\n", "\r\n")


def _callback_name(button: Button) -> str:
    return "Cgesheet" + button.name.title().replace("_", "")


def _callback(button: Button) -> str:
    return (
        f"\nPublic Sub {_callback_name(button)}(control As IRibbonControl)\n"
        f'    Launch "{button.name}", {button.needs_workbook}\n'
        "End Sub\n"
    )


def _ribbon() -> str:
    groups = "".join(
        f'<group id="cgesheet{group.label}" label={quoteattr(group.label)}>'
        f"{''.join(map(_control, group.buttons))}</group>"
        for group in GROUPS
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        f'<tab id="cgesheetTab" label="cgesheet">{groups}</tab></tabs></ribbon></customUI>'
    )


def _control(button: Button) -> str:
    label = quoteattr(button.label)
    return (
        f'<button id="cgesheet_{button.name}" label={label} size="large" image="{button.name}" '
        f"screentip={label} supertip={quoteattr(button.tip)} "
        f'onAction="{_RIBBON_MODULE}.{_callback_name(button)}"/>'
    )
