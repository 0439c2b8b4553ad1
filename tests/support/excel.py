"""A stand-in for Excel: the add-in's real VBA, and an xlwings engine, over LibreOffice.

Pressing a button runs its callback, xlwings' patched RunPython, and then, in this process, the
Python entry point that the resulting command line names.
"""

import re
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import patch

import xlwings
from xlwings import base_classes

from pysolver.book.address import Area
from tests.support.excel_objects import Application
from tests.support.vba import CellError, ComError, Macros
from xladdin.excel import entry

WINDOWS_PYTHON = r"C:\Users\Ann O'Neil\R&D\Scripts\python.exe"
MAC_PYTHON = "/Users/Ann O'Neil/R&D/bin/python"

_DESKTOP_LIBRARIES = ("win32api", "win32gui", "win32process", "osax", "appscript")
_VARIABLES = {"USERPROFILE": r"C:\Users\Ann", "Temp": r"C:\Temp", "HOME": "/sandbox"}


class System:
    """The files and the shell that the VBA sees."""

    def __init__(self):
        self.files = {
            r"C:\Users\Ann\.cgesheet\cgesheet.conf": {"INTERPRETER_WIN": WINDOWS_PYTHON},
            "/sandbox/cgesheet.conf": {"INTERPRETER_MAC": MAC_PYTHON},
            WINDOWS_PYTHON: {},
        }
        self.commands = []
        self.scripts = []
        self.log, self.exit_code = "", 0
        self.on_command = lambda command: None

    def Exists(self, path):
        return path in self.files

    FileExists = Exists

    def GetTempName(self):
        return "x.log"

    def BuildPath(self, folder, name):
        return f"{folder}\\{name}"

    def OpenTextFile(self, _path):
        if not self.log:
            raise ComError("Input past end of file")
        return SimpleNamespace(ReadAll=lambda: self.log)

    def DeleteFile(self, _path):
        self.log = ""

    def Setting(self, path, key):
        return self.files[path].get(key, "")

    def Variable(self, key):
        return _VARIABLES[key]

    def ExpandEnvironmentStrings(self, text):
        return text.replace("%TEMP%", _VARIABLES["Temp"])

    def AppleScript(self, script):
        self.scripts.append(script)
        return script.split('"')[1]

    def Run(self, command, _style, _wait):
        self.commands.append(command)
        self.on_command(command)
        return self.exit_code

    def Task(self, _file, _handler, text):
        return str(self.Run(text, 0, False))


class Desktop:
    """What Python asks of Windows or the Mac itself: boxes and keys, by their libraries' names."""

    k = SimpleNamespace(informational="informational", critical="critical")

    def __init__(self, person):
        self.person = person
        self.escape_is_down, self.program_in_front = False, _App.pid
        self.boxes = []
        """The style or the time limit of each."""

    def GetAsyncKeyState(self, key):
        return -0x8000 if key == 27 and self.escape_is_down else 0

    def GetForegroundWindow(self):
        return 1

    def GetWindowThreadProcessId(self, _window):
        return 1, self.program_in_front

    def MessageBox(self, _owner, message, _title, style):
        self.boxes.append(style)
        self.person.messages.append(message)

    def DialogBoxIndirect(self, _instance, layout, _owner, handlers):
        _, (_, question, *_), *options, cancel = layout
        index = self.person.answer(question, [each[1].replace("&&", "&") for each in options])
        handlers[0x111](1, 0x111, (cancel if index is None else options[index])[2], 0)
        return self._ending

    def EndDialog(self, _dialog, ending):
        self._ending = ending

    def OSAX(self, pid):
        return self

    def activate(self):
        pass

    def display_alert(self, _title, message, as_, timeout=120):
        self.boxes.append(timeout)
        self.person.messages.append(message)

    def choose_from_list(self, options, with_title, with_prompt, default_items, timeout=120):
        self.boxes.append(timeout)
        index = self.person.answer(with_prompt, options)
        return index is not None and [options[index]]


class Excel:
    def __init__(self, person, mac=False, installed=()):
        self.person, self.mac = person, mac
        self.application = Application(person)
        self.system = System()
        self.desktop = Desktop(person)
        self.macros = Macros(self.application, self.system, mac, installed)
        self.calls = []
        """What xlwings has asked of Excel."""
        self.before_write = lambda area: None

    def press(self, button):
        self.system.on_command = self._start_python
        self.macros.press("Cgesheet" + button.title().replace("_", ""))

    def desk(self):
        """The Desk that a press would get, for tests of the Desk alone."""
        found = []
        with patch.object(entry, "click", lambda _, desk, _start: found.append(desk)):
            self.system.on_command = self._start_python
            self.macros.press("CgesheetSolve")
        return found[0]

    def _start_python(self, command):
        if self.mac:
            arguments = [f"--wb={command.split('|')[3]}"]
        else:
            arguments = ["=".join(pair) for pair in re.findall(r'(--\w+)="([^"]*)"', command)]
        button = re.search(r"from xladdin\.excel\.entry import main; main\('(\w+)'\)", command)[1]
        with self.as_engine(), patch.object(sys, "argv", ["-c", *arguments]):
            entry.main(button)

    @contextmanager
    def as_engine(self):
        app = _App(self)
        windows = SimpleNamespace(App=lambda xl: {Application.Hwnd: app}[xl])
        with (
            patch.object(xlwings.engines, "active", xlwings.Engine(impl=app.engine)),
            patch.dict(sys.modules, {"xlwings._xlwindows": windows}),
            patch.dict(sys.modules, dict.fromkeys(_DESKTOP_LIBRARIES, self.desktop)),
        ):
            yield


class _App(base_classes.App):
    pid, hwnd, engine = 1234, Application.Hwnd, None

    def __init__(self, excel):
        self.excel = excel
        self.engine = SimpleNamespace(name="excel", type="desktop", apps=[self])
        self.engine.prepare_xl_data_element = lambda item, options: item

    @property
    def books(self):
        return lambda name: _Book(self, self.excel.application.Workbooks(name))

    @property
    def status_bar(self):
        return self.excel.application.StatusBar

    @status_bar.setter
    def status_bar(self, line):
        self.excel.application.StatusBar = line
        self.excel.person.status_lines.append(line)

    def activate(self, steal_focus):
        pass

    def calculate(self):
        self.excel.application.ActiveWorkbook.document.uno.calculate()

    def run(self, macro, args):
        addin, name = macro.split("!")
        assert addin == "'cgesheet.xlam'"
        args = list(args)
        self.excel.calls.append(args[0])
        return self.excel.macros.run(name, *args)


class _Book(base_classes.Book):
    app = None

    def __init__(self, app, book):
        self.app, self.book = app, book

    @property
    def sheets(self):
        return _Sheets(self)

    name = property(lambda self: self.book.Name)

    def activate(self):
        self.app.excel.application.ActiveWorkbook = self.book


class _Sheets(base_classes.Sheets):
    def __init__(self, book):
        self.book = book

    def __call__(self, name):
        return _Sheet(self.book, self.book.book.Worksheets(name))

    def __iter__(self):
        return (_Sheet(self.book, sheet) for sheet in self.book.book.Worksheets)


class _Sheet(base_classes.Sheet):
    book = None

    def __init__(self, book, sheet):
        self.book, self.sheet = book, sheet

    name = property(lambda self: self.sheet.Name)
    visible = property(
        lambda self: self.sheet.Visible, lambda self, shown: setattr(self.sheet, "Visible", shown)
    )
    used_range = property(lambda self: _Range(self, self.sheet.UsedRange))

    def range(self, address, corner=None):
        if corner is not None:
            address = Area("", address.row, address.column, corner.row, corner.column).local()
        return _Range(self, self.sheet.Range(address))

    def activate(self):
        self.sheet.Activate()


class _Range(base_classes.Range):
    sheet = column_width = row_height = None

    def __init__(self, sheet, block):
        self.sheet, self.block, self.excel = sheet, block, sheet.book.app.excel

    address = property(lambda self: self.block.Address())
    row = property(lambda self: self.block.Row)
    column = property(lambda self: self.block.Column)
    shape = property(lambda self: (self.block.area.height, self.block.area.width))

    def __call__(self, row, column):
        return _Range(self.sheet, self.block(row, column))

    @property
    def api(self):
        self.excel.calls.append("read values")
        if self.excel.mac:
            return SimpleNamespace(value2=SimpleNamespace(get=lambda: self._values(_on_mac)))
        return SimpleNamespace(Value2=self._values(_on_windows))

    def _values(self, convert):
        rows = [[convert(item) for item in row] for row in self.block.rows("values")]
        return rows[0][0] if self.shape == (1, 1) else rows

    @property
    def formula(self):
        self.excel.calls.append("read formulas")
        return self.block.Formula

    def _write(self, rows):
        self.excel.calls.append("write")
        try:
            self.excel.before_write(self.block.area)
            self.block.type(rows)
        except ComError:
            if not self.excel.mac:  # the Mac says nothing
                raise

    formula = formula.setter(_write)
    raw_value = property(None, _write)

    @property
    def conditional_formats(self):
        def add(spec):
            self.block.Worksheet.rules.append((self.block.area, spec["thresholds"]))

        return SimpleNamespace(add_color_scale=add)

    def clear_contents(self):
        self.block.ClearContents()

    def select(self):
        self.block.select()


def _on_windows(item):
    return -2146828288 + int(item) if isinstance(item, CellError) else item


def _on_mac(item):
    return "" if item is None or isinstance(item, CellError) else item
