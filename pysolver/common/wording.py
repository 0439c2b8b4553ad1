"""Pieces of the sentences that we show to users."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence with the nearest spellings, after a space; or nothing."""
    spelled = {candidate.casefold(): candidate for candidate in known}
    near = difflib.get_close_matches(word.casefold(), list(spelled), 3)
    return f" Did you mean {' or '.join(spelled[each] for each in near)}?" if near else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def remarks(warnings: list[str], notes: list[str]) -> list[str]:
    return [f"Warning: {each}" for each in warnings] + [f"Note: {each}" for each in notes]


def joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def format_table(rows: Sequence[Sequence[str]], text_columns: Sequence[int] = (0,)) -> str:
    """Aligned columns: text to the left, the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            text.ljust(widths[i]) if i in text_columns else text.rjust(widths[i])
            for i, text in enumerate(row)
        ).rstrip()
        for row in rows
    )


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, cut short when there are many."""
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
