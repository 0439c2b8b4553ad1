"""Shared and inline strings, plain or in runs of rich text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from pysolver.formats.xlsx import limits, markup
from pysolver.formats.xlsx.namespaces import OFFICE_TYPE, namespaces_of
from pysolver.formats.xlsx.package import Package

_PLAIN = r'<t(?: xml:space="preserve")?>([^<\r]*+)</t>'
_PLAIN_TEXT = re.compile(_PLAIN)
_PLAIN_ITEM = re.compile(f"<si>{_PLAIN}</si>")
_ROOT = re.compile(r"<([\w.-]+:)?sst\b[^>]*>")
_COUNTS = re.compile(r"""\s(?:count|uniqueCount)\s*=\s*["'][^"']*["']""")


@dataclass
class SharedStrings:
    items: list[str] = field(default_factory=list)
    formatted: set[int] = field(default_factory=set)
    """The items that carry fonts of their own."""


class StringWriter:
    """Numbers the texts to be written, adding the new ones to the end of the workbook's table."""

    def __init__(self, known: SharedStrings) -> None:
        self._known = known
        self._added: list[str] = []

    @cached_property
    def _numbers(self) -> dict[str, int]:
        known = self._known
        return {text: i for i, text in enumerate(known.items) if i not in known.formatted}

    def number(self, text: str) -> int:
        if text not in self._numbers:
            self._numbers[text] = len(self._known.items) + len(self._added)
            self._added.append(text)
        return self._numbers[text]

    def save(self, package: Package, workbook_part: str) -> None:
        if not self._added:
            return
        spaces = namespaces_of(package.tree(workbook_part))
        part = package.companion(
            workbook_part,
            f"{spaces.relationships}/sharedStrings",
            f"{OFFICE_TYPE}spreadsheetml.sharedStrings+xml",
        )
        text = package.text(part) if self._known.items else f'<sst xmlns="{spaces.sheet}"></sst>'
        root = _ROOT.search(text)
        if root is None:
            raise markup.Damaged(f"{part} is not a table of strings")
        prefix = root[1] or ""
        end = text.find(f"<{prefix}extLst") if f"<{prefix}extLst" in text else text.rindex("</")
        item = f'<{prefix}si><{prefix}t xml:space="preserve">{{}}</{prefix}t></{prefix}si>'
        added = "".join(item.format(markup.text_content(each)) for each in self._added)
        # The counts are optional, and we do not know how many cells use the table.
        package.put(part, [_COUNTS.sub("", root[0]) + text[root.end() : end] + added + text[end:]])


def read_text(escaped: str) -> str:
    return markup.from_coded(markup.unescape(escaped))


def read_shared_strings(text: str) -> SharedStrings:
    limits.require_within(limits.MAX_CELLS, text.count("<si") + text.count(":si"), "strings")
    pieces = _PLAIN_ITEM.split(text)
    rest = "".join(pieces[::2])
    if rest.count("<") > 2 or any(pieces[2:-1:2]):
        return _read_items(text)
    markup.parse(rest)
    return SharedStrings(list(map(read_text, pieces[1::2])))


def read_inline_string(content: str) -> str:
    if "<" not in content:
        return read_text(content)
    plain = _PLAIN_TEXT.fullmatch(content)
    return read_text(plain[1]) if plain else _read_items(f"<si>{content}</si>").items[0]


def _read_items(text: str) -> SharedStrings:
    strings = SharedStrings()
    runs: list[str] = []
    path: list[str] = []

    def end(tag: str) -> None:
        path.pop()
        if tag == "si":
            strings.items.append(markup.from_coded("".join(runs)))
            runs.clear()
        elif tag in ("r", "rPh"):
            strings.formatted.add(len(strings.items))

    def data(characters: str) -> None:
        # rPh is a guide to pronunciation, and no part of the text.
        if path[-1] == "t" and "rPh" not in path:
            runs.append(characters)

    markup.stream(text, lambda tag, _: path.append(tag), end, data)
    return strings
