"""Generated sheets and edits as JSON data, and back. Only the classes listed here are ever made."""

from __future__ import annotations

import math
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any

from pysolver.book.address import Area, Cell
from pysolver.book.edits import Edits
from pysolver.book.moves import Moves
from pysolver.book.results import Bounds, Chart, Mark, ResultCell, ResultSheet, Series, Style
from pysolver.book.snapshot import ErrorValue

_RECORDS: tuple[type, ...] = (Bounds, Chart, Edits, Moves, ResultCell, ResultSheet, Series)
_CLASSES: dict[str, Any] = {
    each.__name__: each for each in (*_RECORDS, Area, Cell, ErrorValue, Mark, Style)
}
_COLLECTIONS: dict[str, type] = {each.__name__: each for each in (tuple, set, frozenset, dict)}


def as_plain(value: Any) -> Any:
    """What JSON lacks becomes `{its class: its content}`. Fields at their default are left out."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else {"float": str(value)}
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list):
        return [as_plain(item) for item in value]
    kind = type(value).__name__
    if kind not in _CLASSES and kind not in _COLLECTIONS:
        raise TypeError(f"A {kind} has no plain form.")
    if isinstance(value, Enum):
        return {kind: value.name}
    if is_dataclass(value):
        given = ((name, getattr(value, name), usual) for name, usual in _defaults(kind).items())
        return {kind: {name: as_plain(item) for name, item, usual in given if item != usual}}
    if isinstance(value, dict):
        return {kind: [[as_plain(key), as_plain(item)] for key, item in value.items()]}
    return {kind: [as_plain(item) for item in (sorted(value) if "set" in kind else value)]}


def from_plain(data: Any) -> Any:
    """Raises `ValueError` for data that `as_plain` cannot have given."""
    try:
        return _revived(data)
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"These are not the data of a sheet: {error!r}") from None


def _revived(data: Any) -> Any:
    if isinstance(data, list):
        return [_revived(item) for item in data]
    if not isinstance(data, dict):
        return data
    ((kind, content),) = data.items()
    if kind == "float":
        return float(content)
    if kind in _COLLECTIONS:
        return _COLLECTIONS[kind](map(_revived, content))
    made = _CLASSES[kind]
    if made in _RECORDS:
        return made(**{name: _revived(item) for name, item in content.items()})
    return made[content] if issubclass(made, Enum) else made(*content)


@cache
def _defaults(kind: str) -> dict[str, Any]:
    return {
        each.name: each.default if each.default_factory is MISSING else each.default_factory()
        for each in fields(_CLASSES[kind])
        if each.compare
    }
