"""The cells of a generated sheet as XML. A large model has half a million of them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, filterfalse, groupby
from operator import itemgetter

from pysolver.book.address import Position, column_letters
from pysolver.book.results import ResultCell, ResultSheet, Style
from pysolver.book.snapshot import Sheet
from pysolver.formats.xlsx import markup
from pysolver.formats.xlsx.cell_xml import MAX_TEXT_CHARACTERS, cell_xml
from pysolver.formats.xlsx.generated.styles import StyleWriter
from pysolver.formats.xlsx.strings import StringWriter

_CELLS_A_PIECE = 5_000


def row_pieces(
    result: ResultSheet, sheet: Sheet, styles: StyleWriter, strings: StringWriter
) -> Iterator[str]:
    """In pieces, each of which is zipped while the next is made."""
    cells, values, formulas = result.cells, sheet.values, _formula_elements(sheet)
    # Not by way of a set: cells come nearly in order, and so are quick to sort.
    others = filterfalse(cells.__contains__, chain(values, formulas))
    positions = sorted([*cells, *set(others)])
    rows = {row: list(found) for row, found in groupby(positions, itemgetter(0))}
    particular, plain = result.particular_cells(), ResultCell()
    usual: dict[tuple[Style, str], int] = {}
    piece: list[str] = []
    for row in sorted({*rows, *result.heights}):
        height = result.heights.get(row)
        size = "" if height is None else f' ht="{min(height, 409):g}" customHeight="1"'
        piece.append(f'<row r="{row}"{size}>')
        after_letters = f'{row}" s="'
        for position in rows.get(row, ()):
            cell, value = cells.get(position, plain), values.get(position)
            formula, key = formulas.get(position), (cell.style, cell.number_format)
            stays_text = False
            if isinstance(value, str):
                value = value[:MAX_TEXT_CHARACTERS]
                stays_text = not formula and value.startswith(("=", "+", "-", "@", "'"))
            is_usual = not stays_text and position not in particular
            if not is_usual or (style := usual.get(key)) is None:
                look = result.look(position, cell.style)
                style = styles.cell_style(look, cell.number_format, stays_text)
                if is_usual:
                    usual[key] = style
            if type(value) is float and value - value == 0:
                piece.append(
                    f'<c r="{column_letters(position[1])}{after_letters}{style}">{formula or ""}'
                    f"<v>{repr(value).removesuffix('.0')}</v></c>"
                )
            else:
                piece.append(cell_xml(position, f' s="{style}"', value, formula, strings))
        piece.append("</row>")
        if len(piece) > _CELLS_A_PIECE:
            yield "".join(piece)
            piece.clear()
    yield "".join(piece)


def _formula_elements(sheet: Sheet) -> dict[Position, str]:
    """Escaped all at once, unless one of them has a line break to part them by."""
    texts = list(sheet.formulas.values())
    escaped = markup.text_content("\n".join(texts)).split("\n")
    if len(escaped) != len(texts):
        escaped = list(map(markup.text_content, texts))
    return {p: f"<f>{text}</f>" for p, text in zip(sheet.formulas, escaped, strict=True) if text}
