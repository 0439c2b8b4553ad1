"""As Python ends, xlwings kills each EXCEL.EXE that shows no workbook. cgesheet must not."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.windows.support import cgesheet, economy, program, run

# Wine's own tasklist prints nothing.
TASKLIST = """
print("\\nImage Name PID Session Name Session# Mem Usage\\n==========")
print("EXCEL.EXE {pid} Console 1 90,000 K")
"""


@pytest.fixture
def other_excel():
    """A process of ours, which a tasklist.exe of ours lists as an Excel."""
    sleep = [sys._base_executable, "-c", "import time; time.sleep(600)"]
    process = subprocess.Popen(sleep, creationflags=subprocess.CREATE_NO_WINDOW)
    # Windows looks beside the running program before it looks in its own folders.
    tasklist = program(Path(sys.base_prefix, "tasklist.exe"), TASKLIST.format(pid=process.pid))
    yield process
    tasklist.unlink()
    process.kill()


def test_it_survives_a_click_and_a_status_but_not_plain_xlwings(excel, other_excel, tmp_path):
    excel.open(economy(tmp_path / "book.xlsx"))
    assert excel.click("solve").startswith("Solved")
    cgesheet("addin", "install")
    excel.during(cgesheet, "addin", "status")
    assert other_excel.poll() is None
    excel.during(run, [sys.executable, "-c", "import xlwings"])
    excel.wait_for(lambda: other_excel.poll() is not None, "xlwings to kill it")
