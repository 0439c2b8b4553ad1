"""The person's side of a click: selection, status bar, questions and the closing message."""

from __future__ import annotations

import os
import uuid
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XActionListener
from com.sun.star.util import XModifyListener

from .office import command, configure, constant, corners, create, enum, options, range_of

_TITLE = "cgesheet"
_OFFICE = f"{os.getpid()}-{uuid.uuid4().hex}"
_LONGEST_IN_BAR = 400
_DIALOG_WIDTH = 340  # dialogs measure in quarters of a character


class Window:
    def __init__(self, context: Any, document: Any) -> None:
        self._context = context
        self._document = document
        self._view = document.getCurrentController()
        self._indicator: Any = None

    def begin(self) -> None:
        """Take in the cell that is being typed, and clear the last message."""
        command(self._context, self._view, "AcceptFormula")
        _remove_bar(self._view)
        self.status("cgesheet: Starting")

    def identity(self) -> str:
        return f"Calc {_OFFICE} {self._document.RuntimeUID}"

    def file(self) -> list[str | None]:
        """The workbook's title, and its path if it has one."""
        return [self._document.Title, path_of(self._document)]

    def selection(self) -> list[list[Any]]:
        chosen = self._view.getSelection()
        if hasattr(chosen, "getRangeAddresses"):
            addresses = chosen.getRangeAddresses()
        else:
            addresses = [chosen.getRangeAddress()] if hasattr(chosen, "getRangeAddress") else []
        sheets = self._document.Sheets
        return [[sheets.getByIndex(each.Sheet).Name, *corners(each)] for each in addresses]

    def select(self, area: list[Any]) -> None:
        self._document.Sheets.getByName(area[0]).IsVisible = True
        self._view.select(range_of(self._document, area))

    def status(self, line: str) -> None:
        if self._indicator is None:
            self._indicator = self._view.getFrame().createStatusIndicator()
            self._indicator.start(line, 0)
        self._indicator.setText(line)

    def tell(self, message: str | None, ok: bool) -> None:
        if self._indicator is not None:
            self._indicator.end()
            self._indicator = None
        if message is None:
            return
        if ok and len(message) <= _LONGEST_IN_BAR and message.count("\n") < 3:
            success = constant("frame.InfobarType.SUCCESS")
            _remove_bar(self._view)
            self._view.appendInfobar(_TITLE, "", " ".join(message.split()), success, (), True)
            self._document.addModifyListener(_BarRemover(self._view))
        else:
            self._box("INFOBOX" if ok else "WARNINGBOX", "OK", message)

    def confirm(self, question: str) -> bool:
        return self._box("QUERYBOX", "YES_NO", question) == constant("awt.MessageBoxResults.YES")

    def open_new(self, path: str) -> None:
        create(self._context, "frame.Desktop").loadComponentFromURL(
            uno.systemPathToFileUrl(path), "_blank", 0, options(AsTemplate=True)
        )

    def _box(self, kind: str, buttons: str, text: str) -> int:
        parent = self._view.getFrame().getContainerWindow()
        box = parent.getToolkit().createMessageBox(
            parent,
            enum("awt.MessageBoxType", kind),
            constant(f"awt.MessageBoxButtons.BUTTONS_{buttons}"),
            _TITLE,
            text,
        )
        return box.execute()

    def choose(self, question: str, choices: list[str]) -> int | None:
        """None if the dialog is cancelled."""
        height = 10 * min(max(len(choices), 4), 14) + 4
        model = create(self._context, "awt.UnoControlDialogModel")

        def add(name: str, kind: str, x: int, y: int, width: int, height: int, **rest: Any) -> None:
            control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
            configure(control, PositionX=x, PositionY=y, Width=width, Height=height, **rest)
            model.insertByName(name, control)

        inner = _DIALOG_WIDTH - 16
        text_height = 10 * sum(len(line) // 75 + 1 for line in question.split("\n"))
        buttons = text_height + height + 18
        add("question", "FixedText", 8, 8, inner, text_height, Label=question, MultiLine=True)
        add("field", "ListBox", 8, text_height + 12, inner, height)
        add("ok", "Button", inner - 96, buttons, 50, 15, PushButtonType=1, DefaultButton=True)
        add("cancel", "Button", inner - 42, buttons, 50, 15, PushButtonType=2)
        configure(model, Title=_TITLE, Width=_DIALOG_WIDTH, Height=buttons + 22)
        dialog = create(self._context, "awt.UnoControlDialog")
        dialog.setModel(model)
        parent = self._view.getFrame().getContainerWindow()
        dialog.createPeer(parent.getToolkit(), parent)
        frame, own = parent.getPosSize(), dialog.getPosSize()
        middle = (frame.Width - own.Width) // 2, (frame.Height - own.Height) // 2
        dialog.setPosSize(*middle, 0, 0, constant("awt.PosSize.POS"))
        field = dialog.getControl("field")
        field.addItems(tuple(choices), 0)
        field.selectItemPos(0, True)
        field.addActionListener(_DoubleClick(dialog))
        field.setFocus()
        try:
            return field.getSelectedItemPos() if dialog.execute() else None
        finally:
            dialog.dispose()


class _DoubleClick(unohelper.Base, XActionListener):
    def __init__(self, dialog: Any) -> None:
        self._dialog = dialog

    def actionPerformed(self, _event: Any) -> None:
        self._dialog.endDialog(1)

    def disposing(self, _event: Any) -> None:
        pass


class _BarRemover(unohelper.Base, XModifyListener):
    """The next edit makes "Solved" untrue."""

    def __init__(self, view: Any) -> None:
        self._view = view

    def modified(self, event: Any) -> None:
        event.Source.removeModifyListener(self)
        _remove_bar(self._view)

    def disposing(self, _event: Any) -> None:
        pass


def path_of(document: Any) -> str | None:
    address = document.getURL()
    return uno.fileUrlToSystemPath(address) if address.startswith("file:") else None


def _remove_bar(view: Any) -> None:
    if view.hasInfobar(_TITLE):
        view.removeInfobar(_TITLE)
