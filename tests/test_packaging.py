"""The distribution works away from the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def wheel(folder):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def git_url(_folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_makes_and_solves_a_model(source, tmp_path):
    target = tmp_path / "installed"
    install = ["install", "--no-deps", "--no-index", "--no-build-isolation", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", *install, source(tmp_path)], check=True)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(target)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment)

    assert str(target) in run("-c", "import workbook; print(workbook.__file__)").decode()
    command = target / "bin" / "cgesheet"
    run(command, "new", "cgemini", "model.xlsx")
    result = json.loads(run(command, "solve", "model.xlsx", "--set", "PWM*=1.02", "--json"))
    assert result["values"]["GINV"] == pytest.approx(4396.58934395, rel=1e-9)
