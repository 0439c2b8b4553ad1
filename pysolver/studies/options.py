"""Options that take one text or several."""

from __future__ import annotations

from collections.abc import Sequence

Texts = str | Sequence[str]
"""One item, or several."""


def listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)
