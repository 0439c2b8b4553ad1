"""How a symbol's name is set: `sigmaF` as a sigma with an F below, and `X0` with its 0 above."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψω", strict=True))
GREEK |= {name.title(): GREEK[name].upper() for name in (
    "gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "phi", "psi", "omega",
)}  # fmt: skip
# In capitals a short name such as PI or XI is more often an abbreviation.
_SPELLINGS = {name.upper(): GREEK[name] for name in _NAMES.split() if len(name) > 2}
_SPELLINGS |= GREEK | {"alfa": "α", "ALFA": "α", "eps": "ε"}
_GREEK_START = re.compile(
    f"({'|'.join(_NAMES.split())})([A-Z]\\w*|\\d+)"
    # Only a long name is surely one when more letters of the same case follow.
    r"|((?i:alpha|beta|gamma|delta|theta|kappa|lambda|sigma|omega))(\w{1,3})"
)
_PLAIN = re.compile(r"[^\W_]+(_[^\W_]+)*")


class Look(NamedTuple):
    letters: str
    below: tuple[str, ...] = ()
    """Before the indices."""
    above: str = ""


def looks(names: Iterable[str]) -> dict[str, Look]:
    """Names that would look alike stay as they are written."""
    found = {name: _look(name) for name in names}
    counts = Counter(found.values())
    return {name: look if counts[look] == 1 else Look(name) for name, look in found.items()}


def _look(name: str) -> Look:
    if not _PLAIN.fullmatch(name):
        return Look(name)
    above = "0" if re.search(r"[^\W\d_]0$", name) else ""
    head, *below = name.removesuffix(above).split("_")
    if match := _GREEK_START.fullmatch(head):
        head, below = match[1] or match[3], [match[2] or match[4], *below]
    return Look(_SPELLINGS.get(head, head), tuple(below), above)
