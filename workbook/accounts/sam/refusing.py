"""One message for several faults of a table."""

from __future__ import annotations

from collections.abc import Iterable

from pysolver.errors import BadInput

_MOST_NAMED = 12


def refuse(heading: str, faults: Iterable[str], advice: str) -> None:
    """Does nothing if there are no faults."""
    lines = list(faults)
    if len(lines) > _MOST_NAMED:
        lines[_MOST_NAMED:] = [f"and {len(lines) - _MOST_NAMED} more"]
    if lines:
        raise BadInput("\n".join([heading, *(f"  {line}" for line in lines), advice]))
