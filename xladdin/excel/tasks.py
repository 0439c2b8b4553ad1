"""Call the add-in's own VBA; `vba/Tasks.bas` lists what it can do."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from xladdin.desk.live import Refused

FIELD_END, RECORD_END = "\x1f", "\x1e"

_LONGEST_ADDRESS = 250
_FILE_PREFIX = re.compile(r"""("[^"]*"|'[^']*')|_xl(?:fn|ws|pm)\.""")


class OutOfDate(Refused):
    """The add-in is from an earlier release, which lacks this task."""


@dataclass(frozen=True)
class Tasks:
    app: Any
    addin: str
    """The name of its file."""
    mac: bool
    book: str = ""

    def __call__(self, task: str, sheet: str = "", *arguments: object) -> str:
        macro = self.app.macro(f"'{self.addin}'!CgesheetTask")
        answer = macro(task, self.book, sheet, *arguments)
        if not answer.startswith("+"):
            kind = OutOfDate if answer.startswith("-the add-in is out of date") else Refused
            raise kind(f"Excel reports: {answer[1:]}")
        return answer[1:]

    def records(self, task: str, sheet: str = "", *arguments: object) -> list[list[str]]:
        answer = self(task, sheet, *arguments)
        return [record.split(FIELD_END)[:-1] for record in answer.split(RECORD_END)[:-1]]


def as_typed(formula: str) -> str:
    """Without the prefixes that a file puts on newer functions."""
    return "=" + _FILE_PREFIX.sub(lambda piece: piece[1] or "", formula)


def batches(texts: Iterable[str]) -> Iterator[list[str]]:
    """As many at a time as Excel takes in one address."""
    batch: list[str] = []
    for text in texts:
        if batch and len(",".join([*batch, text])) > _LONGEST_ADDRESS:
            yield batch
            batch = []
        batch.append(text)
    if batch:
        yield batch
