import sys

import pytest

from tests.windows.support import cgesheet, held


@pytest.fixture
def addin(profile):
    return profile / "AppData/Roaming/Microsoft/Excel/XLSTART/cgesheet.xlam"


def test_install_status_and_remove(addin, profile):
    assert str(addin) in cgesheet("addin", "install").stdout
    assert addin.is_file()
    assert sys.executable in cgesheet("addin", "status").stdout
    cgesheet("addin", "remove")
    assert not addin.exists() and not (profile / ".cgesheet").exists()
    assert "cgesheet addin install" in cgesheet("addin", "status", status=1).stdout


def test_while_excel_has_the_addin_loaded(addin):
    cgesheet("addin", "install")
    with held(addin):
        cgesheet("addin", "install")  # the same bytes need not be written
        assert "Close Excel" in cgesheet("addin", "remove", status=2).stderr
    addin.write_bytes(b"another version")
    with held(addin):
        assert "Close Excel" in cgesheet("addin", "install", status=2).stderr
