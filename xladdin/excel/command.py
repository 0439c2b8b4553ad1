"""The command line that a click starts. The add-in's VBA and `addin status` both get it here."""

from __future__ import annotations

import re
from string import Formatter

from xladdin.desk.install_checks import ISOLATION

FLAGS = " ".join(ISOLATION)
# As on the command line. It must come before xlwings, which loads numpy.
ONE_THREAD = "import os;os.environ.setdefault('OPENBLAS_NUM_THREADS','1');"

# What `conda activate` adds. conda's numpy finds its libraries only there, and only at its first
# solve. Other Pythons lack these folders, and need nothing from Excel's own PATH.
_PATH = ";".join(
    [
        *("{home}" + end for end in ("", r"\Library\mingw-w64\bin", r"\Library\usr\bin")),
        *(r"{home}\Library\bin", r"{home}\Scripts", r"%SystemRoot%\System32", "%SystemRoot%"),
    ]
)
# The current folder may be the workbook's: it supplies no program, library or module.
WINDOWS = (
    rf'%SystemRoot%\System32\cmd.exe /D /C cd /D "%SystemRoot%" & set "PATH={_PATH}" & '
    f'"{{python}}" {FLAGS} -c "{ONE_THREAD}{{code}}" --wb="{{addin}}" --hwnd="{{handle}}" '
    '2> "{logFile}"'
)


def mac_command(python: str, code: str) -> list[str]:
    """As xlwings' AppleScript starts it."""
    return [python, *ISOLATION, "-B", "-u", "-W", "ignore", "-c", f"import xlwings.utils;{code}"]


def vba_module(python: str, home: str) -> str:
    """The paths are in the add-in, since VBA cannot read a file in every profile folder."""
    command: list[str] = []
    fields: dict[str, None] = {}
    for text, field, _, _ in Formatter().parse(WINDOWS):
        command += _terms(text)
        if field:
            command.append(field)
            fields[f"ByVal {field} As String"] = None
    return "".join(
        [
            "Option Explicit\nOption Private Module\n",
            _function("InstalledPython", "", _terms(python)),
            _function("InstalledHome", "", _terms(home)),
            _function("WindowsCommand", ", ".join(fields), command),
        ]
    )


def _function(name: str, parameters: str, terms: list[str]) -> str:
    body = "".join(f"    joined = joined & {term}\n" for term in terms)
    return (
        f"\nPublic Function {name}({parameters}) As String\n    Dim joined As String\n"
        f"{body}    {name} = joined\nEnd Function\n"
    )


def _terms(text: str) -> list[str]:
    """VBA's source is ANSI, its lines are short, and its text is UTF-16."""
    terms = []
    for plain, other in re.findall(r"(?s)([ -~]{1,200})|(.)", text):
        if plain:
            terms.append('"' + plain.replace('"', '""') + '"')
        units = other.encode("utf-16-be", "surrogatepass")
        terms += [f"ChrW({units[at] << 8 | units[at + 1]})" for at in range(0, len(units), 2)]
    return terms
