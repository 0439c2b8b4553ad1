"""The text of a change (`KEY=1.5`, `KEY=text`, `KEY*=1.02`) and of a swap (`VARIABLE=INPUT`)."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from pysolver.book.snapshot import Value
from pysolver.engine.runtime.store import text_as_number
from pysolver.errors import BadInput

_ASSIGNMENT = re.compile(r"((?:'[^']*'|\[[^\]]*\]|[^=])+?)\s*(\*?)=(.*)", re.DOTALL)


@dataclass(frozen=True)
class InputChange:
    key: str
    value: Value
    multiplies: bool = False


def parse_change(text: str) -> InputChange:
    match = _ASSIGNMENT.fullmatch(text.strip())
    if match is None or not match[3].strip():
        raise BadInput(f'"{text}" is not a change. Write KEY=1.5, KEY=text or KEY*=1.02.')
    key, multiplies, written = match[1], bool(match[2]), match[3].strip()
    number = text_as_number(written)
    if not math.isnan(number):
        return InputChange(key, number, multiplies)
    if multiplies:
        raise BadInput(f'In "{text}" the factor must be a number, such as {key}*=1.02.')
    return InputChange(key, {"TRUE": True, "FALSE": False}.get(written.upper(), written))


def parse_swap(text: str) -> tuple[str, str]:
    match = _ASSIGNMENT.fullmatch(text.strip())
    if match is None or match[2] or not match[3].strip():
        raise BadInput(
            f'"{text}" is not a swap. Write VARIABLE=INPUT: the variable to hold, and the input '
            "to solve for."
        )
    return match[1], match[3].strip()
