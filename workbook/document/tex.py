"""Text and boxes as LaTeX. A workbook's text never becomes a command."""

from __future__ import annotations

import re
import unicodedata

from workbook.document.boxes import NOTHING, Box
from workbook.document.symbols import GREEK

_SPECIAL = {sign: f"\\{sign}" for sign in "#$%&_{}"}
_SPECIAL |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_SPECIAL |= {'"': r"\textquotedbl{}", "`": r"\textasciigrave{}", "[": "{[}", "*": "{*}"}
_SIGNS = {letter: f"\\{name}" for name, letter in GREEK.items()} | {"ε": r"\varepsilon"}
_SIGNS |= {"−": "-", "·": r"\cdot", "×": r"\times", "≠": r"\neq", "≤": r"\leq", "≥": r"\geq"}
_SIGNS |= {"∈": r"\in", "⊥": r"\perp", "∑": r"\sum", "∏": r"\prod", "→": r"\to", "≈": r"\approx"}
_SIGNS |= {"⊖": r"\ominus", "⊕": r"\oplus"}
_SIGNS |= {"∞": r"\infty", "&": r"\mathbin{\&}", "{": r"\{", "}": r"\}"}
_IN_THE_FONTS = re.compile(r"(?![ĦħĸĿŀŉŦŧſ])[ -~¡-¬®-ſȘ-ț–—‘’‚“”„†•…‰€]")
_LIGATURE = re.compile(r"([-<>,'])(?=\1)")
_LONG_WORD = re.compile(r"(\S{6,17}[\[,_]|\S{18})(?=\S{4})")
_SOFT_BREAK = "\0"


def escaped(text: str) -> str:
    """On one line. A very long word may be broken."""
    text = unicodedata.normalize("NFC", text)
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    text = "".join(_SPECIAL.get(c, c) for c in _LONG_WORD.sub(rf"\1{_SOFT_BREAK}", text))
    return _LIGATURE.sub(r"\1{}", text).replace(_SOFT_BREAK, r"\allowbreak{}")


def declarations(source: str) -> list[str]:
    """For each character that pdfLaTeX lacks: its sign, or else its number in Unicode."""
    return [
        rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{"
        + (
            rf"\ensuremath{{{_SIGNS[c]}}}}}"
            if c in _SIGNS
            else rf"{{\tiny[U+{ord(c):04X}]}}\allowbreak}}"
        )
        for c in sorted(set(source))
        if not c.isascii() and not _IN_THE_FONTS.match(c)
    ]


def maths(box: Box) -> str:
    text, parts = box.text, [maths(part) for part in box.parts]
    match box.shape:
        case "name" | "upright":
            return _letters(text, italic=box.shape == "name")
        case "number" | "sign":
            return _SIGNS.get(text, text.replace("−", "-"))
        case "word":
            return rf"\text{{ {text} }}"
        case "fraction":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "scripts":
            marked = zip("_^", box.parts[1:], parts[1:], strict=True)
            base = parts[0] if box.parts[0].shape in ("name", "fenced") else f"{{{parts[0]}}}"
            return base + "".join(f"{mark}{{{tex}}}" for mark, own, tex in marked if own != NOTHING)
        case "under":
            operator = parts[0] if box.parts[0].shape == "sign" else f"\\{box.parts[0].text}"
            return f"{operator}_{{{parts[1]}}}"
        case "fenced":
            opening, closing = (_SIGNS.get(bracket, bracket) for bracket in text)
            return rf"\left{opening} {parts[0]} \right{closing}"
        case "root":
            return rf"\sqrt{{{parts[0]}}}"
        case "bar":
            return rf"\overline{{{parts[0]}}}"
        case "lines":
            return _aligned([parts[0], *(rf"\qquad {{}} {part}" for part in parts[1:])])
        case "cases":
            return rf"\left\{{ {_aligned(parts)} \right" + (r"\}" if text else ".")
        case "case":
            return " && ".join(parts)
    return " ".join(parts)


def _aligned(lines: list[str]) -> str:
    return "\\begin{aligned}\n& " + " \\\\\n& ".join(lines) + "\n\\end{aligned}"


def _letters(text: str, italic: bool) -> str:
    if text in GREEK.values():
        return _SIGNS[text]
    if text.isascii() and text.isalnum():
        return text if italic and len(text) == 1 else rf"\math{'it' if italic else 'rm'}{{{text}}}"
    return rf"\text{'it' if italic else 'rm'}{{{escaped(text)}}}"
