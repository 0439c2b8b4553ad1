"""Shared and inline strings, plain or in runs of rich text."""

from __future__ import annotations

import re

from pysolver.xlsx import limits, markup

_PLAIN = r'<t(?: xml:space="preserve")?>([^<\r]*+)</t>'
_PLAIN_TEXT = re.compile(_PLAIN)
_PLAIN_ITEM = re.compile(f"<si>{_PLAIN}</si>")


def read_text(escaped: str) -> str:
    return markup.from_coded(markup.unescape(escaped))


def read_shared_strings(text: str) -> list[str]:
    limits.require_within(limits.MAX_CELLS, text.count("<si") + text.count(":si"), "strings")
    pieces = _PLAIN_ITEM.split(text)
    rest = "".join(pieces[::2])
    if rest.count("<") > 2 or any(pieces[2:-1:2]):
        return _read_items(text)
    markup.parse(rest)
    return list(map(read_text, pieces[1::2]))


def read_inline_string(content: str) -> str:
    if "<" not in content:
        return read_text(content)
    plain = _PLAIN_TEXT.fullmatch(content)
    return read_text(plain[1]) if plain else _read_items(f"<si>{content}</si>")[0]


def _read_items(text: str) -> list[str]:
    items: list[str] = []
    runs: list[str] = []
    path: list[str] = []

    def end(tag: str) -> None:
        path.pop()
        if tag == "si":
            items.append(markup.from_coded("".join(runs)))
            runs.clear()

    def data(characters: str) -> None:
        # rPh is a guide to pronunciation, and no part of the text.
        if path[-1] == "t" and "rPh" not in path:
            runs.append(characters)

    markup.stream(text, lambda tag, _: path.append(tag), end, data)
    return items
