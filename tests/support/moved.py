"""A book with all sorts of a user's work on the sheet Data, and edits that lay it out anew.

A column comes between B and C, and a row above. D2 goes to the new sheet Big, and D3 is gone.
"""

import io

import xlsxwriter

from pysolver.book.address import Area, Cell
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves
from pysolver.book.results import Chart, ResultCell, ResultSheet, Series
from xladdin.actions.icons import icon

OLD = {(1, 2): "food", (1, 3): "cloth", (2, 2): 60.0, (2, 3): 40.0, (2, 4): 7.0, (3, 4): 8.0}
NEW = {(2, 2): "food", (2, 3): "oil", (2, 4): "cloth", (3, 2): 60.0, (3, 3): 5.0, (3, 4): 40.0}
MOVES = Moves(
    {
        "Data": {
            (1, 2): Cell("Data", 2, 2),
            (1, 3): Cell("Data", 2, 4),
            (2, 2): Cell("Data", 3, 2),
            (2, 3): Cell("Data", 3, 4),
            (2, 4): Cell("Big", 5, 1),
            (3, 4): None,
        },
        "Terms": {(1, 1): None},
    }
)


def sheet_of(name, values, **rest):
    return ResultSheet(name, {at: ResultCell(value) for at, value in values.items()}, **rest)


def new_layout(**rest):
    series = Series("ours", Area("Data", 3, 2, 3, 4), Area("Data", 2, 2, 2, 4))
    sheets = [
        sheet_of("Data", NEW, charts=[Chart("line", "Ours", (series,), (30, 1))]),
        sheet_of("Big", {(5, 1): 7.0}),
    ]
    formulas = {Cell("Mine", 1, 1): "Data!D3"}
    return Edits(formulas=formulas, sheets=sheets, dropped=["Terms"], moves=MOVES, **rest)


def write_users_book(path, more=lambda book, data, mine: None):
    with xlsxwriter.Workbook(path) as book:
        data, terms, mine = map(book.add_worksheet, ("Data", "Terms", "Mine"))
        for (row, column), value in OLD.items():
            data.write(row - 1, column - 1, value)
        terms.write("A1", 1)
        data.write_comment("C2", "About cloth", {"author": "Ann"})
        data.write_comment("D2", "Far away", {"author": "Bob"})
        data.write_comment("H9", "Aside", {"author": "Ann"})
        data.insert_textbox("J2", "A shape")
        data.insert_image("J12", "logo.png", {"image_data": io.BytesIO(icon("solve", "000000", 8))})
        data.write_url("C1", "https://example.org/cloth", string="cloth")
        data.data_validation("B2", {"validate": "list", "source": [60, 70]})
        for sheet in (data, mine):
            chart = book.add_chart({"type": "column"})
            cells = {"categories": "=Data!$B$1:$C$1", "name": "=Data!$C$1"}
            chart.add_series({"values": "=Data!$B$2:$C$2", **cells})
            chart.set_title({"name": "=Data!$B$1"})
            sheet.insert_chart("A12", chart)
        mine.write_formula("A1", "=Data!C2", None, 40)
        mine.write_array_formula("A2", "{=SUM(Data!B2:C2*2)}", None, 200)
        mine.write_formula("A3", "=Local", None, 40)
        rule = {"type": "formula", "criteria": "=A1>Data!$C$2"}
        mine.conditional_format("A1:A3", {**rule, "format": book.add_format({"bold": True})})
        mine.data_validation("B1", {"validate": "list", "source": "=Data!$B$1:$C$1"})
        mine.data_validation("B2", {"validate": "decimal", "criteria": "<", "value": "=Data!$C$2"})
        mine.write_url("B3", "internal:Data!C2", string="Go")
        book.define_name("Mine!Local", "=Data!$C$2")
        book.define_name("Terms!Own", "=Terms!$A$1")
        mine.activate()
        more(book, data, mine)
    return path
