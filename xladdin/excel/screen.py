"""Messages, a list to choose from, and the Esc key. VBA's own boxes spoil text beyond ANSI."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from xladdin.desk.protocol import Outcome

_TITLE = "cgesheet"
# An Apple event would give up on the user after two minutes.
_PATIENCE_SECONDS = 24 * 3600

# Windows' own numbers.
_ESCAPE, _IS_OR_WAS_DOWN = 0x1B, 0x8001
_INFORMATION, _WARNING, _IN_FRONT = 0x40, 0x30, 0x50000
_COMMAND, _CANCEL = 0x111, 2
_DIALOG, _TOPMOST = 0x90C808C0, 0x8  # a visible, centred, modal box with a title and a font
_TEXT, _TEXT_STYLE = 0x82, 0x50000080  # in which & is only a character
_BUTTON, _BUTTON_STYLE = 0x80, 0x50012000  # reached by Tab, with text that wraps
_FIRST_OPTION = 100
_WIDTH, _ROW, _CHARACTERS_IN_LINE = 280, 22, 65


class WindowsScreen:
    def __init__(self, app: Any) -> None:
        self._app = app
        self._api, self._gui = import_module("win32api"), import_module("win32gui")
        self._processes = import_module("win32process")
        self._api.GetAsyncKeyState(_ESCAPE)  # forgets a press from before the click

    def escape_pressed(self) -> bool:
        """Not if it was meant for another program."""
        if not self._api.GetAsyncKeyState(_ESCAPE) & _IS_OR_WAS_DOWN:
            return False
        front = self._gui.GetForegroundWindow()
        return self._processes.GetWindowThreadProcessId(front)[1] == self._app.pid

    def tell(self, outcome: Outcome) -> None:
        # Each workbook has its own window, and a newer one would cover the box.
        style = (_INFORMATION if outcome.ok else _WARNING) | _IN_FRONT
        self._api.MessageBox(self._app.hwnd, outcome.message, _TITLE, style)

    def choose(self, question: str, options: Sequence[str]) -> int | None:
        def pressed(dialog: int, _message: int, control: int, _sender: int) -> int:
            if control & 0xFFFF == _CANCEL or control & 0xFFFF >= _FIRST_OPTION:
                self._gui.EndDialog(dialog, control & 0xFFFF)
            return 1

        layout = _dialog(question, options)
        control = self._gui.DialogBoxIndirect(0, layout, self._app.hwnd, {_COMMAND: pressed})
        return control - _FIRST_OPTION if control >= _FIRST_OPTION else None


def _dialog(question: str, options: Sequence[str]) -> list[list[Any]]:
    """The question, over one button for each option."""
    inner = _WIDTH - 16
    top = 12 + 9 * sum(len(line) // _CHARACTERS_IN_LINE + 1 for line in question.split("\n"))
    bottom = top + _ROW * len(options) + 4
    layout: list[list[Any]] = [
        [_TITLE, (0, 0, _WIDTH, bottom + 22), _DIALOG, _TOPMOST, (9, "Segoe UI")],
        [_TEXT, question, -1, (8, 8, inner, top - 10), _TEXT_STYLE],
    ]
    for index, option in enumerate(options):
        place = 8, top + _ROW * index, inner, _ROW - 2
        label = option.replace("&", "&&")
        layout.append([_BUTTON, label, _FIRST_OPTION + index, place, _BUTTON_STYLE])
    return [*layout, [_BUTTON, "Cancel", _CANCEL, (_WIDTH - 58, bottom, 50, 14), _BUTTON_STYLE]]


class MacScreen:
    def __init__(self, app: Any) -> None:
        self._app = app
        self._osax, self._words = import_module("osax"), import_module("appscript").k

    def escape_pressed(self) -> bool:
        """Excel stays usable during a click, so the key belongs to Excel."""
        return False

    def tell(self, outcome: Outcome) -> None:
        kind = self._words.informational if outcome.ok else self._words.critical
        self._in_front().display_alert(
            _TITLE, message=outcome.message, as_=kind, timeout=_PATIENCE_SECONDS
        )

    def choose(self, question: str, options: Sequence[str]) -> int | None:
        chosen = self._in_front().choose_from_list(
            list(options),
            with_title=_TITLE,
            with_prompt=question,
            default_items=[options[0]],
            timeout=_PATIENCE_SECONDS,
        )
        return options.index(chosen[0]) if chosen else None

    def _in_front(self) -> Any:
        additions = self._osax.OSAX(pid=self._app.pid)
        additions.activate()
        return additions
