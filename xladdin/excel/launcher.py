"""On the Mac, xlwings' VBA starts Python. Patched so that no workbook has a say in what it runs."""

from __future__ import annotations

import re

from pysolver.errors import BadInput
from xladdin.excel.command import FLAGS

XLWINGS_VERSION = "0.37.8"

# A regular expression, its replacement, and how often it must match.
_PATCHES = (
    (r'PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "cgesheet"', 1),
    # Settings come from the user's own file: not from a sheet, nor from a file beside the book.
    (r'Optional source As String = ""', 'Optional source As String = "user"', 1),
    # Nothing is imported from the workbook's folder.
    (r'GetConfig\("ADD_WORKBOOK_TO_PYTHONPATH", "true"\)', '"false"', 2),
    # A sheet named *.py is not code.
    (r"(?s)    For i = 1 To 2\n        If i = 1 Then\n.*?    Next i\n", "", 1),
    (r"Private Sub CleanUp\(\)", "Private Sub ShowLog()", 1),
    # The workbook's path and name reach neither a shell nor AppleScript.
    (
        r'(?s)    #If Mac Then\n        If InStr\(ActiveWorkbook.FullName, "://"\).*?#End If\n',
        "",
        1,
    ),
    (r'(?<="\|" \+ )ActiveWorkbook\.Name', "ThisWorkbook.Name", 1),
    # Windows has a launcher of our own, in `vba/Ribbon.bas`.
    (r"(?s)    Dim ShowConsole As Integer\n.*?\nEnd Function", "End Function", 1),
    # The interpreter's path also needs quotes, in case it has spaces.
    (
        r'"\|" \+ PythonInterpreter',
        rf'''"|'" + Replace(PYTHON_MAC, "'", "'\''") + "' {FLAGS}"''',
        1,
    ),
)


# An add-in's procedures can be called from any workbook's formulas and shapes, without macros.
# So each of xlwings' does nothing unless a ribbon callback has opened the gate.
_PROCEDURE = re.compile(
    r"(?m)^(?:Public |Private )?(Sub|Function) (\w+)\((?:.* _\n)*.*\n(?:#End If\n)?"
)

# On the Mac, xlwings' Python calls this as it ends.
_CLEAN_UP = """
Private Sub CleanUp()
    On Error Resume Next
    Launching = True
    ShowLog
    Launching = False
    RestoreSettings
End Sub
"""


def patched(source: str) -> str:
    source = source.replace("\r\n", "\n")
    for pattern, replacement, expected in _PATCHES:
        source, count = re.subn(pattern, replacement.replace("\\", r"\\"), source)
        if count != expected:
            raise BadInput(
                "This xlwings has other VBA code than cgesheet knows how to make safe. "
                f"Run `pip install xlwings=={XLWINGS_VERSION}`."
            )
    return _PROCEDURE.sub(_gated, source) + _CLEAN_UP


def _gated(header: re.Match[str]) -> str:
    if header.string.startswith("#Else", header.end()):
        return header[0]  # the first of two alternative headers
    return f"{header[0]}    If Not Launching Then Exit {header[1]}\n"
