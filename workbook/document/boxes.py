"""Mathematics as it is laid out. MathML and LaTeX are both written from these boxes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

Shape = Literal[
    "name", "upright", "number", "sign", "word",
    "row", "lines", "fraction", "scripts", "under", "fenced", "root", "bar", "cases", "case",
    "link", "opener",
]  # fmt: skip

_SCRIPT, _INDENT, _NARROWEST = 0.75, 2.0, 9.0
_FRAMES = {"fenced": 1.3, "root": 1.2, "fraction": 0.4, "cases": 1.2, "case": 1.5}
"""What each adds to the width of its contents. All widths are in ems."""


@dataclass(frozen=True)
class Box:
    """`scripts` holds a base, a subscript and a superscript; a `case` a value and its condition.

    The text of `fenced` is its two brackets, of a `link` the key that it leads to, and of a
    `case` "taken" if it is. `cases` are "closed" by a second brace within a longer formula. A
    `word` is a sign in letters, such as "and".
    """

    shape: Shape
    text: str = ""
    parts: tuple[Box, ...] = ()

    def having(self, parts: Iterable[Box]) -> Box:
        return replace(self, parts=tuple(parts))


def row(*parts: Box) -> Box:
    return parts[0] if len(parts) == 1 else Box("row", parts=parts)


NOTHING = row()


def sign(text: str) -> Box:
    return Box("word" if text[0].isascii() and text[0].isalpha() else "sign", text)


def parted(parts: Iterable[Box], by: str) -> Box:
    return row(*[each for part in parts for each in (sign(by), part)][1:])


def fenced(inner: Box, brackets: str = "()") -> Box:
    return Box("fenced", brackets, (inner,))


def scripts(base: Box, below: Box = NOTHING, above: Box = NOTHING) -> Box:
    return base if below == above == NOTHING else Box("scripts", parts=(base, below, above))


def width(box: Box) -> float:
    """An estimate, on the wide side."""
    if not box.parts:
        if box.shape == "sign":
            return {",": 0.45, "/": 0.5, "·": 0.75}.get(box.text, 1.35)
        letters = sum(0.78 if letter.isupper() else 0.53 for letter in box.text)
        return letters + (0.8 if box.shape == "word" else 0)
    widths = [width(part) for part in box.parts]
    if box.shape == "scripts":
        return widths[0] + _SCRIPT * max(widths[1:])
    if box.shape == "under":
        return max(widths[0], _SCRIPT * widths[1]) + 0.4
    if box.shape == "cases":
        columns = zip(*(case.parts for case in box.parts), strict=True)
        return sum(max(map(width, column)) for column in columns) + (3.6 if box.text else 2.7)
    if box.shape == "lines":
        return max(widths[0], _INDENT + max(widths[1:]))
    return (max if box.shape == "fraction" else sum)(widths) + _FRAMES.get(box.shape, 0)


def fitted(box: Box, room: float) -> Box:
    """Broken over lines where it is wider than the room, and can be."""
    room = max(room, _NARROWEST)
    if not box.parts or box.shape == "under" or width(box) <= room:
        return box
    if box.shape == "row":
        return _in_lines(box, room)
    if box.shape == "scripts":
        base, *rest = box.parts
        return box.having([fitted(base, room - width(box) + width(base)), *rest])
    if box.shape == "cases":
        room -= _FRAMES["cases"] + _FRAMES["case"]
        values, tests = (max(width(case.parts[at]) for case in box.parts) for at in (0, 1))
        tests = min(tests, max(0.36 * room, room - values))
        rooms = room - tests, tests
        return box.having(case.having(map(fitted, case.parts, rooms)) for case in box.parts)
    return box.having(fitted(part, room - _FRAMES.get(box.shape, 0)) for part in box.parts)


def _in_lines(box: Box, room: float) -> Box:
    lines: list[list[Box]] = [[]]
    used, waiting = 0.0, _pieces(box.parts)[::-1]
    while waiting:
        *lead, last = piece = waiting.pop()
        needed = sum(map(width, piece))
        if used + needed > room:
            is_begun = bool(lines[-1]) and used > room / 4
            if last.shape == "row" and last.parts and not (is_begun and needed <= room - _INDENT):
                first, *others = _pieces(last.parts)
                waiting += [*reversed(others), [*lead, *first]]
                continue
            if is_begun:
                lines.append([])
                used = _INDENT
            piece = [*lead, fitted(last, room - used - sum(map(width, lead)))]
        lines[-1] += piece
        used += sum(map(width, piece))
    rows = tuple(row(*line) for line in lines)
    return Box("lines", parts=rows) if rows[1:] else rows[0]


def _pieces(parts: Sequence[Box]) -> list[list[Box]]:
    """A line may end before a sign, or after a comma."""
    pieces: list[list[Box]] = []
    for part in parts:
        follows_comma = bool(pieces) and pieces[-1][-1] == sign(",")
        if not pieces or follows_comma or (part.shape in ("sign", "word") and part.text != ","):
            pieces.append([])
        pieces[-1].append(part)
    return pieces
