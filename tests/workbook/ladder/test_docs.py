"""The page's commands run in their order, and give the figures in their comments."""

import json
import re
import shlex
from pathlib import Path

from xladdin.cli.main import main

PAGE = Path(__file__).parents[3] / "docs" / "models" / "ladder.md"


def test_a_student_who_types_the_commands_finds_what_is_promised(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    checked = 0
    for line in re.findall(r"^cgesheet (.*)$", PAGE.read_text(encoding="utf-8"), re.MULTILINE):
        promised = re.findall(r"(\S+) = (-?\d+\.(\d+))", line.partition("#")[2])
        assert main([*shlex.split(line, comments=True), *["--json"] * bool(promised)]) == 0, line
        printed = capsys.readouterr().out
        for key, figure, decimals in promised:
            result = json.loads(printed)
            assert result["warnings"] == [], line
            assert round(result["values"][key], len(decimals)) == float(figure), line
            checked += 1
    assert checked > 25
