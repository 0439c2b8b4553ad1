"""xlwings' exit hook for Windows kills other Excels. Here a harmless one stands in its place."""

import subprocess
import sys

import pytest

PROGRAM = """
import atexit, sys, types, xlwings
for system in ("windows", "mac"):
    engine = sys.modules[f"xlwings._xl{system}"] = types.SimpleNamespace()
    engine.cleanup = atexit.register(lambda system=system: print(system))
"""


@pytest.mark.parametrize(
    "module, hooks", [("json", {"windows", "mac"}), ("xladdin.excel.entry", {"mac"})]
)
def test_only_the_macs_exit_hook_runs_after_a_click(module, hooks):
    command = [sys.executable, "-c", f"{PROGRAM}import {module}"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert set(run.stdout.split()) == hooks
