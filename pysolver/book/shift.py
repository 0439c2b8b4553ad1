"""Move a formula's relative references, as copying it to another cell does."""

from __future__ import annotations

import re

from pysolver.book.address import MAX_COLUMN, MAX_ROW, column_letters, column_number

_PIECE = re.compile(
    r""""[^"]*"|'[^']*'|\[[^\]]*\]|(?<![\w.$\\])(?:"""
    r"(?P<cell>\$?[A-Z]{1,3}\$?\d+)|(?P<lines>\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)"
    r")(?![\w.(!\[])"
)
_COORDINATE = re.compile(r"(\$?)([A-Z]+|\d+)")


def shift_formula(text: str, rows: int, columns: int) -> str:
    """References that leave the sheet wrap round, as they do in relative defined names."""

    def move(coordinate: re.Match[str]) -> str:
        anchor, label = coordinate.groups()
        if anchor:
            return coordinate[0]
        if label.isdigit():
            return str((int(label) + rows - 1) % MAX_ROW + 1)
        return column_letters((column_number(label) + columns - 1) % MAX_COLUMN + 1)

    def replace(piece: re.Match[str]) -> str:
        return _COORDINATE.sub(move, piece[0]) if piece.lastgroup else piece[0]

    return _PIECE.sub(replace, text)
