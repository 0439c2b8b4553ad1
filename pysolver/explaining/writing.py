"""A tree of parts, and a value, as plain text."""

from __future__ import annotations

import re

from pysolver.book.address import quote_sheet
from pysolver.book.snapshot import Value
from pysolver.explaining.parts import COMPARISONS, OVER, Kind, Part

RELATION, JOINING, SUM, PRODUCT, POWER, ATOM = range(6)
_STRENGTHS = dict.fromkeys((*COMPARISONS, "in"), RELATION)
_STRENGTHS |= {"&": JOINING, "+": SUM, "NEG": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}
_PLAIN_NAME = re.compile(r"[\w.']+|.+![A-Z\d:]+")
_SPACED = (*COMPARISONS, "in", "&")


def strength(part: Part) -> int:
    """How tightly it holds together without brackets."""
    return _STRENGTHS.get(part.text, ATOM) if part.kind is Kind.CALL else ATOM


def written(part: Part) -> str:
    name, args = part.text, part.args
    if part.kind is Kind.KEY:
        sheet = f"{quote_sheet(part.sheet)}!" if part.sheet else ""
        symbol = name if _PLAIN_NAME.fullmatch(name) else f"{{{name}}}"
        return sheet + symbol + (f"[{','.join(map(written, args))}]" if args else "")
    if part.kind is not Kind.CALL:
        return '"' + name.replace('"', '""') + '"' if part.kind is Kind.TEXT else name
    if name == "+":
        return " ".join([_bracketed(args[0], SUM), *map(signed, args[1:])])
    if name == "NEG":
        # A sheet and algebra read -x^2 differently.
        return "-" + _bracketed(args[0], ATOM if args[0].calls("^") else PRODUCT)
    if name in _STRENGTHS:
        own = strength(part)
        first = _bracketed(args[0], own if own in (PRODUCT, JOINING) else own + 1)
        sign = f" {name} " if name in _SPACED else name
        return sign.join([first, *(_bracketed(arg, own + 1) for arg in args[1:])])
    if name == "%":
        return _bracketed(args[0], ATOM) + "%"
    if name in ("RANGE", "INTERSECT"):
        return (":" if name == "RANGE" else " ").join(map(written, args))
    listed = ", ".join(map(written, args))
    if name == "SET":
        return f"{{{listed}}}"
    return f"{name.split()[0] if name in OVER.values() else name}({listed})"


def signed(term: Part) -> str:
    """A term of a sum, with its sign before it."""
    is_subtracted = term.calls("NEG")
    return "+-"[is_subtracted] + " " + _bracketed(term.args[0] if is_subtracted else term, PRODUCT)


def _bracketed(part: Part, least: int) -> str:
    return written(part) if strength(part) >= least else f"({written(part)})"


def figure(value: Value | None, digits: int = 6) -> str:
    if not isinstance(value, float):
        return (
            str(value).upper() if isinstance(value, bool) else "" if value is None else str(value)
        )
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"
