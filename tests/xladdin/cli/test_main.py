import subprocess
import sys
import tomllib
from pathlib import Path

from tests.support.books import write_book
from xladdin.cli.main import main


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"cgesheet {project['project']['version']}\n"


def test_python_runs_the_package_as_the_command(tmp_path):
    command = [sys.executable, "-m", "cgesheet", "check", "missing.xlsx"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 2 and run.stderr.startswith("cgesheet: ")
    assert "missing.xlsx" in run.stderr


def test_without_a_command_the_commands_are_listed(capsys):
    assert main([]) == 2
    assert "list the models" in capsys.readouterr().err


def test_a_full_disk_is_no_fault_of_ours(tmp_path):
    book = write_book(
        tmp_path / "b.xlsx",
        {"S": {"A1": 1, "B1": "=A1-2"}},
        {"Variables": "S!$A$1", "Residuals": "S!$B$1"},
    )
    program = "import sys; from xladdin.cli.main import main; sys.exit(main())"
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-c", program, "solve", book, "--json"]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 2 and "The disk is full" in run.stderr
    assert "Error" not in run.stderr
