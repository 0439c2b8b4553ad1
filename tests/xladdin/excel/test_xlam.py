"""The built add-in: its package, its ribbon, and the command that its VBA would launch."""

import re
import shlex
import sys
import zipfile
from unittest.mock import patch
from xml.etree import ElementTree

import pytest
import xlsxwriter
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from harness.office import Person
from tests.support.excel import MAC_PYTHON, WINDOWS_PYTHON, Excel
from tests.support.excel_objects import Noted
from tests.support.ooxml import findings
from tests.support.vba import ComError, addin_modules, runnable_modules
from xladdin.actions.buttons import BUTTONS
from xladdin.cli.main import main
from xladdin.excel import install
from xladdin.excel.launcher import patched

SOLVE = "from xladdin.excel.entry import main; main('solve')"


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "cgesheet.xlam"
    assert main(["addin", "build", str(path)]) == 0
    return path


def excel_with(name="Model.xlsx", mac=False, installed=()):
    """The workbook has a name and nothing else: looking at its sheets or path would fail."""
    excel = Excel(Person(), mac, installed)
    excel.application.ActiveWorkbook = Noted("Workbook", Name=name)
    return excel


def test_the_package_is_valid(addin):
    assert findings(addin) == []
    with ExcelFile(addin) as project:
        assert project.validate() == []


def test_every_button_has_an_icon_a_tip_a_callback_and_an_action(addin):
    with zipfile.ZipFile(addin) as archive:
        ribbon = ElementTree.fromstring(archive.read("customUI/customUI.xml"))
        links = ElementTree.fromstring(archive.read("customUI/_rels/customUI.xml.rels"))
        icons = {link.get("Id"): archive.read("customUI/" + link.get("Target")) for link in links}
    controls = ribbon.findall(".//{*}button")
    assert len(set(icons.values())) == len(controls) == len(BUTTONS)
    excel = excel_with()
    for control, button in zip(controls, BUTTONS.values(), strict=True):
        assert icons[control.get("image")].startswith(b"\x89PNG") and control.get("supertip")
        module, callback = control.get("onAction").split(".")
        assert f"Public Sub {callback}(control As IRibbonControl)" in addin_modules()[module]
        excel.macros.press(callback)
        assert f"main('{button.name}')" in excel.system.commands[-1]
        assert button.view is not None or callable(button.action())


def test_the_ribbon_is_registered_as_the_kind_that_it_is(addin):
    kinds = {  # from Microsoft's [MS-CUSTOMUI] and [MS-CUSTOMUI2]
        "http://schemas.microsoft.com/office/2006/01/customui": "2006",
        "http://schemas.microsoft.com/office/2009/07/customui": "2007",
    }
    with zipfile.ZipFile(addin) as archive:
        links = ElementTree.fromstring(archive.read("_rels/.rels"))
        (link,) = (each for each in links if "customUI" in each.get("Target"))
        ribbon = ElementTree.fromstring(archive.read(link.get("Target")))
    year = kinds[ribbon.tag[1:].partition("}")[0]]
    assert link.get("Type").endswith(f"/office/{year}/relationships/ui/extensibility")


def test_the_command_on_windows():
    excel = excel_with()
    excel.macros.press("CgesheetSolve")
    home = WINDOWS_PYTHON.removesuffix(r"\python.exe")
    assert excel.system.commands == [
        r'%SystemRoot%\System32\cmd.exe /D /C cd /D "%SystemRoot%" & '
        rf'set "PATH={home};{home}\Library\mingw-w64\bin;{home}\Library\usr\bin;'
        rf'{home}\Library\bin;{home}\Scripts;%SystemRoot%\System32;%SystemRoot%" & '
        f'"{WINDOWS_PYTHON}" -E -P -c "import os;'
        f"os.environ.setdefault('OPENBLAS_NUM_THREADS','1');{SOLVE}\" "
        r'--wb="cgesheet.xlam" --hwnd="4711" 2> "C:\Temp\x.log"'
    ]
    assert excel.application.EnableCancelKey == 0
    assert excel.macros.interpreter.dialogs == []


def test_an_installed_add_in_needs_no_settings_and_starts_what_status_starts(monkeypatch):
    python, home = r"C:\Users\Győző\env\Scripts\python.exe", r"C:\Users\Győző\北京" + "x" * 300
    excel = excel_with(installed=(python, home))
    excel.system.files = {python: {}}
    excel.application.Hwnd = 0
    excel.macros.press("CgesheetSolve")
    (command,) = excel.system.commands
    assert f'"{python}"' in command and rf";{home}\Library\bin;" in command
    assert addin_modules(python, home)["CgesheetCommand"].isascii()

    monkeypatch.setenv("SystemRoot", r"C:\Windows")
    with patch.multiple(sys, executable=python, base_prefix=home):
        checked = install._windows_command(SOLVE, r"C:\Temp\x.log")
    assert checked == command.replace("%SystemRoot%", r"C:\Windows", 1)


@pytest.mark.parametrize(
    "log, words", [("", "exit code was 0xC06D007F"), ("No module named x", "No module named x")]
)
def test_a_python_that_dies_is_reported_with_its_log_or_its_exit_code(log, words):
    excel = excel_with()
    excel.system.log, excel.system.exit_code = log, 0xC06D007F - 2**32
    excel.macros.press("CgesheetSolve")
    ((_, message, *_),) = excel.macros.interpreter.dialogs
    assert words in message and "addin status" in message
    assert excel.application.StatusBar is False and excel.system.log == ""


@pytest.mark.parametrize("number, forbidden", [(70, True), (7, False)])
def test_a_rule_against_starting_programs_is_explained(number, forbidden):
    def refuse(_command):
        error = ComError("Refused")
        error.number = number
        raise error

    excel = excel_with()
    excel.system.on_command = refuse
    excel.macros.press("CgesheetSolve")
    ((_, message, *_),) = excel.macros.interpreter.dialogs
    assert "could not start Python: Refused" in message
    assert ("administrator" in message and "cgesheet solve" in message) == forbidden
    assert len(excel.system.commands) == 1 and excel.application.StatusBar is False


def test_the_macs_status_bar_stays_whatever_number_stands_for_true():
    ours = "".join(text for name, text in addin_modules().items() if name.startswith("Cgesheet"))
    assert set(re.findall(r"#(?:Else)?If (.*) Then", ours)) == {"Mac"}
    excel = excel_with(mac=True)
    excel.macros.press("CgesheetSolve")
    assert excel.application.StatusBar


def test_the_command_on_the_mac():
    excel = excel_with(mac=True)
    excel.macros.press("CgesheetSolve")
    search_path, python, code, book, *_ = excel.system.commands[0].split("|")
    assert shlex.split(python) == [MAC_PYTHON, "-E", "-P"]
    assert (search_path, code, book) == ("false;;;;;;;", SOLVE, "cgesheet.xlam")


@pytest.mark.parametrize("mac", [False, True])
def test_a_workbook_has_no_say_in_the_command(mac):
    plain, odd = excel_with(mac=mac), excel_with("""R&D's "100%" $(x) `y` a=b|c.xlsx""", mac)
    book = odd.application.ActiveWorkbook
    book.FullName, book.Path = f"/inbox/{book.Name}", "/inbox"
    book.Sheets = book.Worksheets = [Noted("Worksheet", Name=n) for n in ("cgesheet.conf", "a.py")]
    for path in ("/inbox/cgesheet.conf", r"/inbox\cgesheet.conf"):
        odd.system.files[path] = dict.fromkeys(["INTERPRETER_WIN", "INTERPRETER_MAC"], "/other")
    for excel in (plain, odd):
        excel.macros.press("CgesheetSolve")
    assert odd.system.commands == plain.system.commands != []
    assert odd.system.scripts == plain.system.scripts
    assert odd.macros.run("CgesheetTask", "Clicked", "", "") == f"+{book.Name}"


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize(
    "missing, words", [("settings", "addin install"), ("book", "Open a model")]
)
def test_nothing_is_launched_without_settings_or_a_workbook(mac, missing, words):
    excel = excel_with(mac=mac)
    if missing == "settings":
        excel.system.files.clear()
    else:
        excel.application.ActiveWorkbook = None
    excel.macros.press("CgesheetSolve")
    assert excel.system.commands == []
    assert words in excel.macros.interpreter.dialogs[0][1]


@pytest.mark.parametrize("mac", [False, True])
def test_a_workbooks_formulas_and_shapes_cannot_use_the_add_in(mac):
    excel = excel_with(mac=mac)

    def call_from_workbook(_command=None):
        excel.system.on_command = lambda command: None
        excel.macros.run("RunPython", "print(1)")
        excel.macros.run("ExecuteWindows", True, "notepad", "notepad")
        excel.macros.run("StartPython", "print(1)")
        excel.macros.run("RunOnWindows", "notepad", "", "print(1)")
        excel.macros.run("Launch", "x');print('", False)
        assert not excel.macros.run("GetConfig", "INTERPRETER_WIN")

    call_from_workbook()
    if not mac:  # where a recalculation can come while the VBA waits for Python
        excel.system.on_command = call_from_workbook
    excel.macros.press("CgesheetSolve")
    call_from_workbook()
    (command,) = excel.system.commands
    assert SOLVE in command
    for caller in (Noted("Range"), "Rectangle 1"):
        excel.application.Caller = caller
        assert excel.macros.run("CgesheetTask", "Clicked", "", "") == ""
        excel.macros.run("PressButton", "solve", "Other.xlsx")
    excel.application.Caller = Noted("Range")
    excel.macros.run("PressButton", "solve", "")
    assert len(excel.system.commands) == 1


def test_every_procedure_of_xlwings_is_behind_the_gate():
    source = addin_modules()["xlwings"]
    ends = len(re.findall(r"(?m)^End (Sub|Function)", source))
    assert source.count("If Not Launching Then Exit") == ends - 1  # CleanUp takes no arguments


def test_vba_that_the_patches_do_not_fit_is_refused():
    with pytest.raises(Exception, match="pip install xlwings"):
        patched(addin_modules()["xlwings"])


@pytest.mark.parametrize("name", ["addin.zip", "R&D.xlam"])
def test_build_refuses_unusable_names(tmp_path, name):
    assert main(["addin", "build", str(tmp_path / name)]) == 2
    assert not list(tmp_path.iterdir())


def test_the_tasks_on_pyopenvbas_own_model_of_excel(tmp_path):
    """A second opinion on our stand-in, and the only one that has spills and filters."""
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        sheet = book.add_worksheet("S")
        sheet.write_column("A1", [1, 2, 3])
        sheet.write_array_formula("B1:B3", "{=A1:A3*2}")
    excel = ExcelApplication.open(tmp_path / "b.xlsx")
    for name, source in runnable_modules(mac=False).items():
        excel.add_module(
            re.sub(r".*(SavedAsArray|\.Caller).*", "", source), name=name
        )  # it lacks these
    excel.add_module('Sub Fill()\nRange("D1").Formula2 = "=A1:A3"\nRange("E2") = "=1/0"\nEnd Sub')
    excel.run("Fill")

    def task(name, *arguments):
        answer = excel.run("CgesheetTask", name, "b.xlsx", "S", *arguments)
        return answer.replace("\x1f", " ").replace("\x1e", "/")

    assert task("Arrays") == "+$B$1:$B$3 /$D$1:$D$3 /"
    assert task("Errors", "D1:E3") == "+1 1 2007 /"
    assert task("Define", "Variables", "=S!$A$1,S!$A$3") == "+"
    assert task("Names") == "+1 1 /Variables =S!$A$1,S!$A$3 /"
    assert task("CellObstacle", "A1:A2") == "+"
    excel.add_module("Sub Guard()\nActiveSheet.Protect\nEnd Sub")
    excel.run("Guard")
    assert task("CellObstacle", "A1:A2") == "+locked $A$1:$A$2 /"
    assert task("AddSheet", "Out") == task("Freeze", 1, 2) == "+"
    assert excel.evaluate("Worksheets.Count & ActiveWindow.SplitColumn") == "22"
