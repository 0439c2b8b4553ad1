"""`addin selftest` on real Calc and on the stand-in for Excel, sound and broken."""

import json
from pathlib import Path

import pytest

from harness.office import cgesheet, private_environment
from tests.support import excel_objects
from tests.support.vba import ComError
from xladdin.desk import selftest, store
from xladdin.excel import install
from xladdin.excel.selftest import open_scratch

SELFTEST = "addin", "selftest", "--libreoffice"
STEPS = ("Python", "Check", "Solve", "Undo", "Reset to benchmark", "Write a result sheet")
STEPS += ("Rebuild", "Undo the rebuild")


def test_on_calc_before_and_after_the_install_and_with_a_damaged_extension(tmp_path):
    environment = private_environment(tmp_path, "hu-HU")
    run = cgesheet(environment, *SELFTEST)
    assert run.returncode == 1 and "FAILED  Extension: not installed" in run.stdout

    assert cgesheet(environment, "addin", "install", "--libreoffice").returncode == 0
    last_click = Path(environment["XDG_CACHE_HOME"], "cgesheet/last-click.json")
    last_click.parent.mkdir(parents=True, exist_ok=True)
    last_click.write_text(json.dumps({"message": "The user's own figures"}))
    run = cgesheet(environment, *SELFTEST)
    assert run.returncode == 0, run.stdout + run.stderr
    assert all(f"ok      {step}" in run.stdout for step in STEPS)
    assert "LibreOffice 7." in run.stdout and "Solved 307 equations" in run.stdout
    assert "own figures" not in run.stdout and "own figures" in last_click.read_text()

    # `status` cannot see this: only a click reads it.
    (settings,) = tmp_path.glob("**/cgesheet_calc/settings.json")
    settings.write_text(settings.read_text().replace("calc.entry", "calc.gone"))
    run = cgesheet(environment, *SELFTEST)
    assert run.returncode == 1 and "FAILED  Check: The button did not start" in run.stdout


@pytest.fixture
def seat(sit, program, monkeypatch, tmp_path):
    """An Excel in which the user has a workbook of her own."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(install, "system", lambda: {"windows": "win32", "mac": "darwin"}[program])
    seat = sit({"S": {"A1": 1, "B1": "=A1^2-4"}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"})
    seat.excel.system.on_command = seat.excel._start_python
    return seat


def steps_on(seat):
    with seat.excel.as_engine():
        steps = list(selftest.run(open_scratch))
    assert seat.excel.application.Workbooks == [seat.book] and seat.values("S!A1") == [1]
    assert seat.person.messages == [] == seat.excel.macros.interpreter.dialogs
    return steps


@pytest.mark.parametrize("program", ["windows", "mac"])
def test_on_excel_every_click_goes_through_the_vba_and_shows_no_box(seat):
    steps = steps_on(seat)
    assert [step for step in steps if not step.ok] == []
    assert steps[-1].name == "Undo the rebuild"
    assert len(seat.excel.system.commands) == 8
    assert store.load("unattended") is None


def forbid_programs(seat, _monkeypatch):
    def refuse(_command):
        error = ComError("Permission denied")
        error.number = 70
        raise error

    seat.excel.system.on_command = refuse


def unload_the_add_in(seat, monkeypatch):
    def refuse(*_):
        raise ComError("Cannot run the macro")

    monkeypatch.setattr(seat.excel.macros, "run", refuse)


def lose_the_solution(_seat, monkeypatch):
    monkeypatch.setattr("pysolver.model.model.Model.edits", lambda self: selftest.Edits())


def refuse_charts(_seat, monkeypatch):
    def refuse(*_):
        raise ComError("No charts")

    monkeypatch.setattr(excel_objects.Worksheet, "_add_chart", refuse)


@pytest.mark.parametrize("program", ["windows"])
@pytest.mark.parametrize(
    "damage, step, words",
    [
        (unload_the_add_in, "Open a scratch workbook", "Restart Excel"),
        (forbid_programs, "Check", "administrator"),
        (lose_the_solution, "Solve", ""),
        (refuse_charts, "Write a result sheet twice", "No charts"),
    ],
)
def test_a_broken_excel_fails_at_the_right_step(seat, monkeypatch, damage, step, words):
    damage(seat, monkeypatch)
    *before, last = steps_on(seat)
    assert all(each.ok for each in before)
    assert (last.name, last.ok) == (step, False) and words in last.found
