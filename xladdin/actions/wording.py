"""The solver's messages are worded for a terminal. These changes fit them to a message box."""

from __future__ import annotations

import re

_LONGEST_MESSAGE = 2500
_SHORTEST_CUT_LINE = 200
_OPTION = re.compile(r"(?<![\w-])--[a-z]{2}")
_ON_THE_RIBBON = {
    r", as in --swap \S+=INPUT": ", with the Swap button",
    r", give changes with --set, or type them": ", or type changes",
    r"Use finite steps, as with --step [\d.]*\d": "Choose finite steps under Elasticities",
    r"--method (?=[a-z]+-ras|gras|insd|entropy)": "the method ",
    r"another --method": "another method",
}


def for_the_ribbon(message: str) -> str:
    for pattern, words in _ON_THE_RIBBON.items():
        message = re.sub(pattern, words, message)
    message = _shortened(message)
    if _OPTION.search(message):
        message += "\nOptions that start with -- belong to the command line: see cgesheet --help."
    return message


def _shortened(message: str) -> str:
    """Long lines give way first, since each line is a finding of its own."""
    if len(message) <= _LONGEST_MESSAGE:
        return message
    lines = message.splitlines()
    room = max(_LONGEST_MESSAGE // len(lines) - 1, _SHORTEST_CUT_LINE)
    return _cut("\n".join(_cut(line, room) for line in lines), _LONGEST_MESSAGE)


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 2].rsplit(" ", 1)[0] + " …"
