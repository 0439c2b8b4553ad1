"""Write the extension: toolbars, a menu, icons, and the code that starts this Python."""

from __future__ import annotations

import io
import json
import sys
import zipfile
from xml.sax.saxutils import escape, quoteattr

from xladdin.actions.buttons import GROUPS, Button, Group
from xladdin.actions.icons import icon
from xladdin.calc.sources import sources, version
from xladdin.desk.install_checks import ISOLATION, library_folders

IDENTIFIER = "org.cgesheet.calc"
RUNS = "The cgesheet buttons. They run "
"""Starts the description, where `status` finds the interpreter."""

_TOOLBARS = {"cgesheet": GROUPS[:2], "cgesheet studies": GROUPS[2:]}
_FIRST_TOOLBAR_ROW = 3
_CALC = "com.sun.star.sheet.SpreadsheetDocument"
_ICON_SIZES = {"Small": 16, "Big": 26}
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


def address(button: str) -> str:
    return f"service:org.cgesheet.Buttons?{button}"


def build_extension(interpreter: str = sys.executable) -> bytes:
    code = sources()
    configuration = {"Addons.xcu": _addons(), "WindowState.xcu": _window_state()}
    command = [interpreter, *ISOLATION, "-m", "xladdin.calc.entry", version()]
    settings = {"command": command, "path": library_folders(interpreter)}
    parts: dict[str, str | bytes] = {
        "description.xml": _description(),
        "META-INF/manifest.xml": _manifest(list(configuration)),
        "component.py": code.pop("component.py"),
        "description.txt": RUNS + interpreter,
        "pythonpath/cgesheet_calc/settings.json": json.dumps(settings),
        **{f"pythonpath/cgesheet_calc/{name}": text for name, text in code.items()},
        **configuration,
    }
    for group in GROUPS:
        for button in group.buttons:
            for pixels in _ICON_SIZES.values():
                parts[f"icons/{button.name}_{pixels}.png"] = icon(button.name, group.colour, pixels)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _description() -> str:
    return (
        f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006" '
        'xmlns:xlink="http://www.w3.org/1999/xlink">'
        f'<identifier value="{IDENTIFIER}"/><version value="{version()}"/>'
        '<display-name><name lang="en">cgesheet</name></display-name>'
        '<extension-description><src xlink:href="description.txt" lang="en"/>'
        "</extension-description>"
        '<icon><default xlink:href="icons/solve_26.png"/></icon></description>'
    )


def _manifest(configuration: list[str]) -> str:
    kinds = {"component.py": "uno-component;type=Python"}
    kinds |= dict.fromkeys(configuration, "configuration-data")
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in kinds.items()
    )
    namespace = 'xmlns:manifest="http://openoffice.org/2001/manifest"'
    return f"{_XML}<manifest:manifest {namespace}>{entries}</manifest:manifest>"


def _addons() -> str:
    toolbars = [_entry(_toolbar_id(title), _items(groups)) for title, groups in _TOOLBARS.items()]
    menu = _entry(IDENTIFIER, _node("Submenu", _items(GROUPS)), Title="c~gesheet", Context=_CALC)
    images = [_image(button) for group in GROUPS for button in group.buttons]
    sections = {"OfficeToolBar": toolbars, "OfficeMenuBar": [menu], "Images": images}
    body = "".join(_node(name, "".join(entries)) for name, entries in sections.items())
    return _component("org.openoffice.Office", "Addons", _node("AddonUI", body))


def _items(groups: tuple[Group, ...]) -> str:
    items = []
    for group in groups:
        items.append({"URL": "private:separator"})
        items += [{"URL": address(each.name), "Title": each.label} for each in group.buttons]
    return "".join(
        _entry(f"item{index:02}", "", Context=_CALC, **item) for index, item in enumerate(items[1:])
    )


def _image(button: Button) -> str:
    files = {
        f"Image{size}URL": f"%origin%/icons/{button.name}_{pixels}.png"
        for size, pixels in _ICON_SIZES.items()
    }
    images = _node("UserDefinedImages", _properties(files))
    return _entry(f"{IDENTIFIER}.{button.name}", images, URL=address(button.name))


def _window_state() -> str:
    """Docked under the standard toolbars, with text beside the icons."""
    states = "".join(
        _entry(
            f"private:resource/toolbar/addon_{_toolbar_id(title)}",
            "",
            UIName=title,
            Visible="true",
            Docked="true",
            DockingArea="0",
            DockPos=f"0,{row}",
            Style="2",
        )
        for row, title in enumerate(_TOOLBARS, _FIRST_TOOLBAR_ROW)
    )
    body = _node("UIElements", _node("States", states))
    return _component("org.openoffice.Office.UI", "CalcWindowState", body)


def _toolbar_id(title: str) -> str:
    return "org." + title.replace(" ", ".")


def _component(package: str, name: str, body: str) -> str:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:package="{package}" oor:name="{name}">{body}</oor:component-data>'
    )


def _node(name: str, body: str) -> str:
    return f'<node oor:name="{name}">{body}</node>'


def _entry(name: str, body: str, **properties: str) -> str:
    return (
        f'<node oor:name={quoteattr(name)} oor:op="replace">{_properties(properties)}{body}</node>'
    )


def _properties(properties: dict[str, str]) -> str:
    return "".join(
        f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'
        for name, value in properties.items()
    )
