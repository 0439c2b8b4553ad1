"""Windows that xlwings takes for Excel's, with the add-in's real VBA behind them.

A click runs the VBA in an interpreter. It starts cmd.exe and Python for real, and Python calls back
over COM. Like Excel, the stand-in has one thread: it answers only while one of its methods waits.
"""

import ctypes
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

import pythoncom
import pywintypes
import win32con
import win32event
import win32gui

from tests.support.vba import Macros
from tests.support.windows import com
from tests.support.windows.objects import Application, Ignored
from tests.support.windows.shell import Shell

PATIENCE = 420
"""Seconds. Only a failing test waits so long."""

_CLASSES = ("XLMAIN", "XLDESK", "EXCEL7")
_WM_GETOBJECT, _OBJID_NATIVEOM = 0x3D, -16
_IDISPATCH = bytes.fromhex("0004020000000000c000000000000046")
_by_window = {}


class Excel:
    def __init__(self, python=sys.executable, home=sys.base_prefix):
        """The add-in is built as `addin install` builds it for this Python."""
        self.messages = []
        """The text of each message box that was shown, and then dismissed."""
        self.tasks = []
        """What `CgesheetTask` was asked for."""
        self.shell = Shell(self.wait_for)
        self._filter = com.MessageFilter()
        self._busy_after, self._choices = {}, []
        self._windows = _nested_windows()
        self._books_window = self._windows[-1]
        _by_window[self._books_window] = self
        self.application = Application(self._windows[0], self._run_macro, self.quit)
        self._macros = Macros(self.application, self.shell, False, (python, home))
        self._macros.interpreter.show_message = lambda text, *_: self.messages.append(text) or 1

    def open(self, path):
        return self.application.open(path)

    def click(self, button, *choices):
        """Returns the messages that were shown. `choices` begin the labels of buttons to press."""
        seen, self._choices = len(self.messages), list(choices)
        self._macros.press("Cgesheet" + button.title().replace("_", ""))
        return "\n".join(self.messages[seen:])

    def reject(self, calls=math.inf, after=None):
        """Reject so many calls, as Excel does while a cell is being typed: now, or after a task."""
        if after:
            self._busy_after[after] = calls
        else:
            self._filter.to_reject = calls

    rejected = property(lambda self: self._filter.rejected)

    def wait_for(self, probe, what):
        """Answer calls and dismiss message boxes until the probe gives something."""
        deadline = time.monotonic() + PATIENCE
        while not (found := probe()):
            assert time.monotonic() < deadline, f"Gave up waiting for {what}. {self.messages}"
            win32event.MsgWaitForMultipleObjects([], False, 50, win32event.QS_ALLINPUT)
            pythoncom.PumpWaitingMessages()
            self._answer_box()
        return found

    def during(self, function, *arguments, **options):
        """Call a function that blocks on another process, and answer that process meanwhile."""
        pool = ThreadPoolExecutor(1)
        call = pool.submit(function, *arguments, **options)
        pool.shutdown(wait=False)
        self.wait_for(call.done, function.__name__)
        return call.result()

    def quit(self):
        if _by_window.pop(self._books_window, None):
            self.application.Workbooks.clear()
            win32gui.DestroyWindow(self._windows[0])
            self._filter.remove()

    def _run_macro(self, name, *arguments):
        self.tasks += arguments[:1]
        if arguments and arguments[0] in self._busy_after:
            self.reject(self._busy_after.pop(arguments[0]))
        return self._macros.run(name, *arguments)

    def _answer_box(self):
        with suppress(pywintypes.error):  # there is none, or it has just gone
            box = win32gui.FindWindow("#32770", "cgesheet")
            if box and win32gui.IsWindowVisible(box):
                texts = _controls(box, "Static").values()
                self.messages.append("".join(texts).replace("\r\n", "\n"))
                win32gui.PostMessage(box, win32con.WM_COMMAND, self._choose(box), 0)
                while win32gui.IsWindow(box):
                    pythoncom.PumpWaitingMessages()

    def _choose(self, box):
        buttons = _controls(box, "Button")
        if len(buttons) == 1:
            return next(iter(buttons))
        wanted = self._choices.pop(0) if self._choices else "Cancel"
        return next(number for number, label in buttons.items() if label.startswith(wanted))


@cache
def _register_classes():
    for name in _CLASSES:
        window_class = win32gui.WNDCLASS()
        window_class.lpszClassName, window_class.lpfnWndProc = name, {_WM_GETOBJECT: _give_object}
        win32gui.RegisterClass(window_class)


def _nested_windows():
    _register_classes()
    windows = []
    for name in _CLASSES:
        style, parent = (win32con.WS_CHILD, windows[-1]) if windows else (0, 0)
        windows.append(win32gui.CreateWindow(name, "Excel", style, 0, 0, 9, 9, parent, 0, 0, None))
    return windows


def _give_object(window, _message, flags, wanted):
    if window not in _by_window or ctypes.c_long(wanted).value != _OBJID_NATIVEOM:
        return 0
    native = com.served(Ignored(Application=_by_window[window].application))
    address = int(repr(native).rpartition(" ")[2].rstrip(">"), 16)  # pywin32 tells it only so
    give = ctypes.windll.oleacc.LresultFromObject
    return give(_IDISPATCH, ctypes.c_size_t(flags), ctypes.c_void_p(address))


def _controls(box, kind):
    """The text of each control of this class, by its number."""
    found = []
    win32gui.EnumChildWindows(box, lambda control, _: found.append(control) or True, None)
    wanted = (each for each in found if win32gui.GetClassName(each) == kind)
    return {win32gui.GetDlgCtrlID(each): _text(each) for each in wanted}


def _text(window):
    text = ctypes.create_unicode_buffer(10_000)
    ctypes.windll.user32.SendMessageW(window, win32con.WM_GETTEXT, len(text), text)
    return text.value
