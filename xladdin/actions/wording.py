"""Fit a long message into a message box."""

from __future__ import annotations

_LONGEST_MESSAGE = 2500
_SHORTEST_CUT_LINE = 200


def for_the_ribbon(message: str) -> str:
    """Long lines give way first, since each line is a finding of its own."""
    if len(message) <= _LONGEST_MESSAGE:
        return message
    lines = message.splitlines()
    room = max(_LONGEST_MESSAGE // len(lines) - 1, _SHORTEST_CUT_LINE)
    return _cut("\n".join(_cut(line, room) for line in lines), _LONGEST_MESSAGE)


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 2].rsplit(" ", 1)[0] + " …"
