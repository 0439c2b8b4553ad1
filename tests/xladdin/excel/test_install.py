"""`addin install`, `status` and `remove`, in a home folder laid out as on Windows or a Mac."""

import os
import re
import subprocess
import sys

import pytest
from pyopenvba import ExcelFile

from xladdin.cli.main import main
from xladdin.desk.install_checks import python_link
from xladdin.excel import entry, install

ON_WINDOWS = pytest.mark.parametrize("home", ["win32"], indirect=True)


@pytest.fixture(params=["win32", "darwin"])
def home(request, tmp_path, monkeypatch):
    home = tmp_path / "Ann's R&D"
    monkeypatch.setattr(install, "system", lambda: request.param)
    for variable, folder in {"HOME": home, "USERPROFILE": home, "APPDATA": home / "App"}.items():
        monkeypatch.setenv(variable, str(folder))
    monkeypatch.setattr(subprocess, "call", as_cmd_would(subprocess.call))
    return home


def as_cmd_would(call):
    """tests/windows has the real cmd.exe."""

    def start(command, **options):
        if isinstance(command, list):
            return call(command, **options)
        python, flags, code, log = re.search(
            r'& "(.*?)" (.*) -c "(.*?)".* 2> "(.*)"', command
        ).groups()
        with open(log, "w") as errors:
            return call([python, *flags.split(), "-c", code], **options | {"stderr": errors})

    return start


def files(home):
    return {str(path.relative_to(home)) for path in home.rglob("*") if path.is_file()}


def test_install_status_and_remove(home, capsys):
    assert main(["addin", "status"]) == 1
    assert main(["addin", "install"]) == 0
    script = "Library/Application Scripts/com.microsoft.Excel/xlwings-0.37.8.applescript"
    expected = {
        "win32": {"App/Microsoft/Excel/XLSTART/cgesheet.xlam", ".cgesheet/cgesheet.conf"},
        "darwin": {
            "Library/Group Containers/UBF8T346G9.Office/User Content.localized/"
            "Startup.localized/Excel/cgesheet.xlam",
            "Library/Containers/com.microsoft.Excel/Data/cgesheet.conf",
            script,
        },
    }
    assert files(home) == expected[install.system()]
    where = install.places()
    assert where.settings.read_text() == f'"{where.key}","{sys.executable}"\n'
    assert main(["addin", "status"]) == 0

    where.addin.write_bytes(b"old")
    where.settings.write_text(f'"{where.key}","{home / "gone"}"')
    capsys.readouterr()
    assert main(["addin", "status"]) == 1
    report = capsys.readouterr().out
    assert "BROKEN  Add-in" in report and "addin install" in report
    assert ("BROKEN  Python" in report) == (install.system() == "darwin")  # which reads settings

    assert main(["addin", "remove"]) == 0
    assert files(home) <= {script}


@pytest.mark.parametrize(
    "home, folder", [("win32", "100%"), ("darwin", "100%"), ("darwin", "北京")], indirect=["home"]
)
def test_a_python_that_excel_could_not_start_is_refused(home, monkeypatch, folder):
    monkeypatch.setattr(sys, "executable", f"/{folder}/python")
    assert main(["addin", "install"]) == 2
    assert not home.exists()


@ON_WINDOWS
def test_on_windows_the_python_may_lie_beyond_the_code_page(home, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/Győző/python")
    assert main(["addin", "install"]) == 0
    with ExcelFile(install.places().addin) as addin:
        assert f"ChrW({ord('ő')})" in addin.get_module("CgesheetCommand")


@ON_WINDOWS
@pytest.mark.parametrize("place, status", [("Packages/Python/LocalCache", 1), ("OneDrive", 0)])
def test_the_stores_private_copy_is_noticed_but_a_linked_folder_is_fine(
    home, capsys, place, status
):
    assert main(["addin", "install"]) == 0
    (home / place).parent.mkdir(parents=True, exist_ok=True)
    (home / "App").rename(home / place)
    (home / "App").symlink_to(home / place)
    assert main(["addin", "status"]) == status
    assert main(["addin", "install"]) == 2 * status
    said = capsys.readouterr()
    for text in (said.out, said.err):
        assert ("Microsoft Store" in text and "python.org" in text) == bool(status)
    assert install.places().addin.exists() != bool(status)


@pytest.mark.parametrize(
    "fault, words",
    [
        ("pass", None),
        ("os.environ['CONDA_PREFIX']", "KeyError"),
        ("assert 'terminal' in os.environ['PATH']", "AssertionError"),
        ("os._exit(0)", "no message, and exit code 0"),
        ("pysolver.solve = lambda book: os._exit(127)", "no message, and exit code 127"),
        ("pysolver.solve = lambda book: None", "where the answer is 3 and 4"),
    ],
)
def test_status_needs_a_real_solve_without_the_terminals_settings(monkeypatch, fault, words):
    monkeypatch.setenv("CONDA_PREFIX", "/terminal")
    monkeypatch.setenv("PATH", f"/terminal:{os.environ['PATH']}")

    def command(code, _log):
        return [sys.executable, "-c", f"import os, pysolver; {fault}; {code}"]

    link = python_link(sys.executable, "json", "install", command)
    assert (link.mend and words in link.found) if words else link.mend is None


def test_other_systems_are_sent_to_calc(monkeypatch, capsys):
    monkeypatch.setattr(install, "system", lambda: "linux")
    assert main(["addin", "install"]) == 2
    assert "--libreoffice" in capsys.readouterr().err


def test_a_busy_excel_gets_a_limited_wait_and_advice(monkeypatch):
    class Engine:
        N_COM_ATTEMPTS = 0

        def App(xl):
            raise OSError(-2147418111, "Call was rejected by callee.")

    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", Engine)
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=cgesheet.xlam", "--hwnd=1"])
    with pytest.raises(SystemExit, match="Finish the cell that you are typing"):
        entry.main("solve")
    assert Engine.N_COM_ATTEMPTS > 0
