"""TEXT for plain number formats, such as `0.00`, `#,##0`, `+0.0%;-0.0%` and `0.0E+00`."""

from __future__ import annotations

import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal

from pysolver.book.snapshot import Value
from pysolver.engine.runtime.operations.typed import as_text
from pysolver.engine.runtime.store import text_as_number

_PLAIN = r"""(?:"[^";]*"|\\[^;]|[-+$€£() %:])*"""
_SECTION = re.compile(
    rf"(?P<before>{_PLAIN})(?:(?P<whole>[#0]+(?:,[#0]+)*|(?=\.[#0]))(?P<fraction>\.0*#*)?"
    rf"(?:(?P<e>[Ee])(?P<sign>[-+])(?P<exponent>0+))?(?P<after>{_PLAIN}))?"
)
_QUOTED = re.compile(r'"([^"]*)"|\\(.)')
_WIDE = Context(prec=1000, rounding=ROUND_HALF_UP)


def _sections(code: str) -> list[re.Match[str]]:
    """For positive numbers, negative numbers and zero; empty if the format is not plain."""
    parts = code.split(";")
    found = [match for part in parts if (match := _SECTION.fullmatch(part))]
    plain = len(found) == len(parts) <= 3 and len(code) <= 255
    return found if plain and all(m["whole"] == "0" for m in found if m["e"]) else []


def is_plain(code: str) -> bool:
    return code.lower() == "general" or bool(_sections(code))


def format_value(value: Value | None, code: str) -> Value | None:
    """None where Excel's result is not known."""
    if not is_plain(code):
        return None
    number = text_as_number(value) if isinstance(value, str) else value or 0.0
    if isinstance(value, bool) or not isinstance(number, float) or math.isnan(number):
        return as_text(value)
    if code.lower() == "general":
        # It has room for 11 characters. Beyond these sizes it turns to powers of ten.
        decimals = 10 - len(str(int(abs(number))))
        is_plain_size = not number or 1e-4 <= abs(number) < 1e11
        return as_text(round(number, max(decimals, 0))) if is_plain_size else None
    sections = _sections(code)
    wanted = 0 if number > 0 else 1 if number < 0 else 2
    section = sections[wanted if wanted < len(sections) else 0]
    before, after = section["before"], section["after"] or ""
    size = Decimal(f"{abs(number):.15g}").scaleb(2 * _QUOTED.sub("", before + after).count("%"))
    digits = "" if section["whole"] is None else _digits(size, section)
    minus = "-" if number < 0 and len(sections) == 1 and re.search("[1-9]", digits) else ""
    return minus + _unquoted(before) + digits + _unquoted(after)


def _unquoted(text: str) -> str:
    return _QUOTED.sub(lambda match: match[1] or match[2] or "", text)


def _digits(size: Decimal, section: re.Match[str]) -> str:
    pattern = section["fraction"] or ""
    step = Decimal(1).scaleb(-len(pattern[1:]))
    power = ""
    if section["e"]:
        exponent = size.adjusted() if size else 0
        exponent += _WIDE.quantize(size.scaleb(-exponent), step) >= 10
        size = size.scaleb(-exponent)
        sign = "-" if exponent < 0 else section["sign"].strip("-")
        power = section["e"] + sign + str(abs(exponent)).zfill(len(section["exponent"]))
    whole, _, fraction = f"{_WIDE.quantize(size, step):f}".partition(".")
    whole = whole.lstrip("0").zfill(section["whole"].count("0"))
    if "," in section["whole"]:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole)
    return whole + pattern[:1] + fraction.rstrip("0").ljust(pattern.count("0"), "0") + power
