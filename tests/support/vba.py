"""Run the built add-in's VBA in pyOpenVBA's interpreter, with the operating system stubbed."""

import re
import tempfile
from functools import cache
from inspect import isroutine
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.interpreter._inventory import member_exists, type_known
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import UNRESOLVED, Interpreter
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    VBAArray,
    VBAErrorValue,
    VBAInt,
    error,
)

from xladdin.excel.build import build_addin

# Everything that touches files or the shell goes to the host's `System` object.
_STUBS = {
    "FileExists(ByVal path As String) As Boolean": "FileExists = OS.Exists(path)",
    "GetConfigFromFile(path As String, key As String, Optional found As String) As Boolean": (
        'found = OS.Setting(path, key): GetConfigFromFile = (found <> "")'
    ),
    "CreateObject(ByVal kind As String) As Object": "Set CreateObject = OS",
    "WScript() As Object": "Set WScript = OS",
    "Environ(ByVal key As String) As String": "Environ = OS.Variable(key)",
    "GetMacDir(key As String, plain As Boolean) As String": 'GetMacDir = OS.Variable("HOME")',
    "MacScript(ByVal script As String) As String": "MacScript = OS.AppleScript(script)",
    "AppleScriptTask(file, handler, text)": "AppleScriptTask = OS.Task(file, handler, text)",
    "ReadFile(ByVal path As String)": 'ReadFile = ""',
}


class ComError(Exception):
    """What VBA meets as a run-time error."""

    number = 1004


class CellError(int):
    """Excel's number for an error value."""


@cache
def addin_modules(*installed):
    """`installed` is what `addin install` builds in: a Python, and its base folder."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cgesheet.xlam")
        path.write_bytes(build_addin(*installed))
        with ExcelFile(path) as addin:
            return {name: addin.get_module(name) for name in addin.module_names()}


@cache
def runnable_modules(mac, *installed):
    modules = {}
    for name, source in addin_modules(*installed).items():
        if name == "xlwings" or name.startswith("Cgesheet"):
            # The interpreter stumbles over a comment after a directive.
            source = re.sub(r"(?m)^(\s*#.*?)\s+'.*$", r"\1", source.replace("\r\n", "\n"))
            modules[name] = strip_directives(source, constants={"Mac": mac})
    for signature, body in _STUBS.items():
        own = rf"(?ms)^Function {signature.partition('(')[0]}\(.*?^End Function"
        modules["xlwings"] = re.sub(own, "", modules["xlwings"])
        modules["xlwings"] += f"\nFunction {signature}\n{body}\nEnd Function\n"
    modules["xlwings"] = modules["xlwings"].replace("Kill LOG_FILE", "")
    # Unlike VBA, it cannot compare the text "False" with True.
    modules["xlwings"] = modules["xlwings"].replace('CONSOLE", False)', 'CONSOLE", 0)')
    return modules


class Macros:
    """The add-in, loaded into an application made of Python objects."""

    def __init__(self, application, system, mac, installed=()):
        self.interpreter = Interpreter(_Bridge(application, system))
        for name, source in runnable_modules(mac, *installed).items():
            self.interpreter.add_module(source, name=name)

    def run(self, name, *arguments):
        return _from_vba(self.interpreter.run(name, [_to_vba(each) for each in arguments]))

    def press(self, callback):
        self.interpreter.run(callback, [NOTHING])


class _Bridge(ExcelBridge):
    def __init__(self, application, system):
        super().__init__(_Proxy(application))
        self._objects = {"application": self.application, "os": _Proxy(system)}

    def global_object(self, name):
        return self._objects.get(name, UNRESOLVED)


class _Proxy(VBAObject):
    """A Python object as VBA sees it. Its `kind` is checked against Excel's type library."""

    def __init__(self, target):
        self.target = target
        self.vba_type_name = getattr(target, "kind", "Object")

    def _member(self, name):
        kind = self.vba_type_name
        assert member_exists(kind, name, "excel") or not type_known(kind, "excel"), (kind, name)
        return next((each for each in dir(self.target) if each.lower() == name.lower()), name)

    def vba_get(self, name, args=(), named=None):
        try:
            found = getattr(self.target, self._member(name)) if name else self.target
            if args or isroutine(found):
                found = found(*map(_from_vba, args))
        except ComError as failure:
            raise error(failure.number, str(failure)) from None
        return _to_vba(found)

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        try:
            setattr(self.target, self._member(name), _from_vba(value))
        except ComError as failure:
            raise error(failure.number, str(failure)) from None

    def vba_value(self):
        return self

    def vba_iterate(self):
        return map(_to_vba, self.target)


MIXED = object()
"""VBA's Null: a property that differs between the cells of a range."""


def _to_vba(item):
    if item is None or item is MIXED:
        return NOTHING if item is None else NULL
    if isinstance(item, CellError):
        return VBAErrorValue(int(item))
    if type(item) is int:
        return VBAInt(item, "Long")
    if isinstance(item, tuple):
        items = [EMPTY if c is None else _to_vba(c) for col in zip(*item, strict=True) for c in col]
        return VBAArray([(1, len(item)), (1, len(item[0]))], items=items)
    return item if isinstance(item, str | float | bool) else _Proxy(item)


def _from_vba(item):
    if item is MISSING or item is EMPTY or item is NOTHING:
        return None
    if isinstance(item, _Proxy):
        return item.target
    return int(item) if isinstance(item, VBAInt) else item
