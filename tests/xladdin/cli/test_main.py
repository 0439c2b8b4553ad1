import tomllib
from pathlib import Path

from xladdin.cli.main import main


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"cgesheet {project['project']['version']}\n"


def test_without_a_command_the_commands_are_listed(capsys):
    assert main([]) == 2
    assert "list the models" in capsys.readouterr().err
