"""Short ways to say what UNO says at length."""

from __future__ import annotations

from typing import Any

import uno

_PREFIX = "com.sun.star."
_LAYERS_OF_NOTES = (2, 4)


def create(context: Any, service: str) -> Any:
    return context.ServiceManager.createInstanceWithContext(_PREFIX + service, context)


def struct(name: str, *fields: Any) -> Any:
    return uno.createUnoStruct(_PREFIX + name, *fields)


def enum(name: str, value: str) -> Any:
    return uno.Enum(_PREFIX + name, value)


def constant(name: str) -> Any:
    return uno.getConstantByName(_PREFIX + name)


def options(**values: Any) -> tuple[Any, ...]:
    direct = enum("beans.PropertyState", "DIRECT_VALUE")
    return tuple(
        struct("beans.PropertyValue", key, 0, item, direct) for key, item in values.items()
    )


def configure(target: Any, **values: Any) -> Any:
    # Unlike setPropertyValue this converts to the property's type. A chart that is given a double
    # for a float draws well, but its document can no longer be saved.
    for name, value in values.items():
        setattr(target, name, value)
    return target


def command(context: Any, view: Any, name: str) -> None:
    """Run one of Calc's menu commands."""
    dispatcher = create(context, "frame.DispatchHelper")
    dispatcher.executeDispatch(view.getFrame(), f".uno:{name}", "", 0, ())


def format_key(document: Any, code: str) -> int:
    """Of a number format in English spelling."""
    formats, english = document.NumberFormats, struct("lang.Locale", "en", "US", "")
    key = formats.queryKey(code, english, True)
    return key if key >= 0 else formats.addNew(code, english)


def items(container: Any) -> list[Any]:
    return [container.getByIndex(index) for index in range(container.getCount())]


def range_of(document: Any, area: list[Any]) -> Any:
    sheet, top, left, bottom, right = area
    return document.Sheets.getByName(sheet).getCellRangeByPosition(
        left - 1, top - 1, right - 1, bottom - 1
    )


def ranges_of(document: Any, areas: list[list[Any]]) -> Any:
    """They are on one sheet."""
    index = document.Sheets.getByName(areas[0][0]).getRangeAddress().Sheet
    addresses = tuple(
        struct("table.CellRangeAddress", index, left - 1, top - 1, right - 1, bottom - 1)
        for _, top, left, bottom, right in areas
    )
    ranges = document.createInstance("com.sun.star.sheet.SheetCellRanges")
    ranges.addRangeAddresses(addresses, False)
    return ranges


def shapes(sheet: Any) -> list[Any]:
    """All that is drawn on the sheet, but for the boxes of notes."""
    return [each for each in items(sheet.DrawPage) if each.LayerID not in _LAYERS_OF_NOTES]


def chart_shapes(sheet: Any) -> list[Any]:
    """Oldest first, those in groups too."""

    def within(found: list[Any]) -> list[Any]:
        charts = []
        for shape in found:
            if shape.ShapeType.endswith("GroupShape"):
                charts += within(items(shape))
            elif getattr(shape, "PersistName", None) in names:
                charts.append(shape)
        return charts

    names = sheet.Charts.getElementNames()
    return within(items(sheet.DrawPage)) if names else []


def corners(address: Any) -> list[int]:
    return [
        address.StartRow + 1,
        address.StartColumn + 1,
        address.EndRow + 1,
        address.EndColumn + 1,
    ]


def used_range(sheet: Any) -> Any:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(True)
    end = cursor.getRangeAddress()
    return sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
