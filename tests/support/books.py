"""Small workbooks for tests, written as {"Sheet": {"A1": 1, "B1": "=A1*2", "C1:C2": "{=...}"}}."""

import xlsxwriter

from pysolver.book.address import parse_area
from pysolver.book.edits import edited
from pysolver.book.snapshot import DefinedName, Sheet, Snapshot
from pysolver.engine.calculator import recalculate


def rows(*table, top=1):
    """Cells from lists of rows that start in column A; None leaves a cell empty."""
    return {
        f"{chr(65 + column)}{top + row}": value
        for row, values in enumerate(table)
        for column, value in enumerate(values)
        if value is not None
    }


def snapshot(sheets, names=None):
    """A name is "Name" or "Sheet!Name"."""
    book = Snapshot()
    for title, cells in sheets.items():
        sheet = book.sheets[title] = Sheet(title)
        for address, content in cells.items():
            area = parse_area(address, title)
            position = area.top, area.left
            if isinstance(content, str) and content.startswith("{="):
                sheet.formulas[position] = content[2:-1]
                sheet.arrays[position] = area
            elif isinstance(content, str) and content.startswith("="):
                sheet.formulas[position] = content[1:]
            else:
                sheet.values[position] = float(content) if type(content) is int else content
    for name, formula in (names or {}).items():
        scope, _, own = name.rpartition("!")
        book.names.append(DefinedName(own, formula.removeprefix("="), scope or None))
    return book


def write_book(path, sheets, names=None):
    """The same as a file, without cached values."""
    with xlsxwriter.Workbook(path, {"strings_to_urls": False}) as book:
        for title, cells in sheets.items():
            sheet = book.add_worksheet(title)
            for address, content in cells.items():
                if isinstance(content, str) and content.startswith("{="):
                    sheet.write_array_formula(address, content, None, "")
                elif isinstance(content, str) and content.startswith("="):
                    sheet.write_formula(address, content, None, "")
                else:
                    sheet.write(address, content)
        for name, formula in (names or {}).items():
            book.define_name(name, "=" + formula.removeprefix("="))
    return path


class MemoryHost:
    """A host that keeps its workbook as a snapshot, and every set of edits that it was given."""

    def __init__(self, book):
        self.book = book
        self.applied = []

    def snapshot(self):
        return self.book

    def apply(self, edits):
        self.applied.append(edits)
        self.book = edited(self.book, edits)
        computed = recalculate(self.book) if edits.computed is None else edits.computed
        for name, values in computed.items():
            sheet = self.book.sheets[name]
            merged = sheet.values | values
            fresh = {position: value for position, value in merged.items() if value is not None}
            self.book.sheets[name] = Sheet(**vars(sheet) | {"values": fresh})
        self.book.touched = frozenset()

    def value(self, address):
        area = parse_area(address)
        return self.book.sheets[area.sheet].values.get((area.top, area.left))
