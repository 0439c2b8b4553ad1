"""`addin install`, `status` and `remove`, in a home folder laid out as on Windows or a Mac."""

import sys

import pytest

from xladdin.cli.main import main
from xladdin.excel import entry, install


@pytest.fixture(params=["win32", "darwin"])
def home(request, tmp_path, monkeypatch):
    home = tmp_path / "Ann's R&D"
    monkeypatch.setattr(install, "system", lambda: request.param)
    for variable, folder in {"HOME": home, "USERPROFILE": home, "APPDATA": home / "App"}.items():
        monkeypatch.setenv(variable, str(folder))
    return home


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
    assert "BROKEN  Add-in" in report and "BROKEN  Python" in report and "addin install" in report

    assert main(["addin", "remove"]) == 0
    assert files(home) <= {script}


@pytest.mark.parametrize("folder", ["100%", "北京"])
def test_a_python_that_excel_could_not_start_is_refused(home, monkeypatch, folder):
    monkeypatch.setattr(sys, "executable", f"/{folder}/python")
    assert main(["addin", "install"]) == 2
    assert not home.exists()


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
