"""Labels that can stand in a key such as QH[food,rural]."""

from __future__ import annotations

import re

from pysolver.keys.vocabulary import RESERVED_HEADINGS, TOTAL, VERSION
from pysolver.tables.cells import Kind, kind_of


def safe_label(label: str) -> str:
    """A workbook's keys go by its headings, so no label may read like one, or like a number."""
    safe = label.replace("[", "(").replace("]", ")")
    safe = " ".join(re.sub(r'[,*?~="]', " ", safe).split()).lstrip("+-@' ") or "account"
    if kind_of(safe) != Kind.TEXT:
        return f"n{safe}"
    if safe.casefold() in RESERVED_HEADINGS or TOTAL.fullmatch(safe) or VERSION.fullmatch(safe):
        return f"{safe.replace(' ', '_')}_"
    return safe
