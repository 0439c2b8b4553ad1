"""How look-ups and criteria compare values: by kind first, and text in any letter case."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pysolver.common.arrays import Indices
from pysolver.engine.runtime.store import FIRST_TEXT, NUMBER, Store

_PIECE = re.compile(r"~[*?~]|.", re.DOTALL)


def ranked(store: Store, nodes: Indices) -> tuple[Indices, Indices]:
    """Each node's kind (its tag; FIRST_TEXT for any text), and its rank within that kind."""
    tags = store.tags[nodes]
    values = np.nan_to_num(store.numbers[nodes])
    worded = tags >= FIRST_TEXT
    if worded.any():
        used, which = np.unique(tags[worded], return_inverse=True)
        words = [store.texts[tag - FIRST_TEXT].lower() for tag in used.tolist()]
        places = {word: place for place, word in enumerate(sorted(set(words)))}
        values[worded] = np.array([places[word] for word in words])[which]
    kinds = np.clip(tags, NUMBER, FIRST_TEXT).astype(np.intp)
    return kinds, np.unique(values, return_inverse=True)[1]


def has_wildcards(text: str) -> bool:
    return "*" in text or "?" in text or "~" in text


@lru_cache(maxsize=1024)
def wildcard_test(pattern: str) -> Callable[[str], object]:
    """A test of lower-case text: `*` is any run, `?` any character, and `~` makes them plain."""
    runs = [""]
    for piece in _PIECE.findall(pattern.lower()):
        if piece == "*":
            runs.append("")
        else:
            runs[-1] += "." if piece == "?" else re.escape(piece[-1])
    # Atomic groups, so that many stars cannot make the search take for ever.
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    last = f".*{runs[-1]}" if len(runs) > 1 else ""
    return re.compile(runs[0] + middle + last, re.DOTALL).fullmatch
