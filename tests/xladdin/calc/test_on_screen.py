"""The installed extension in a real LibreOffice under Xvfb, worked by mouse and keyboard.

LibreOffice is started from a terminal in which cgesheet's venv is active.
"""

import ast
import csv
import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import workbook
from harness.office import cgesheet, private_environment, running_office, wait_for
from pysolver.formats.xlsx.host import FileHost
from tests.support.books import write_book
from xladdin.calc.build import build_extension
from xladdin.calc.sources import sources
from xladdin.desk.install_checks import python_link

CGEMINI = workbook.models()[0].path
PUBLISHED = Path(__file__).parents[2] / "workbook/cgemini/published_solution.csv"
ROOT = {"S": {"A1": 1, "B1": "=A1^2-C1", "C1": 4}}, {"Variables": "S!$A$1", "Residuals": "S!$B$1"}


@pytest.fixture
def calc(screen):
    yield screen
    screen.close_all()


@contextmanager
def python_replaced(calc, script):
    python = Path(shutil.which("python", path=calc.environment["PATH"]))
    aside = python.rename(python.with_name("aside"))
    try:
        if script:
            python.write_text(script)
            python.chmod(0o755)
        yield
    finally:
        aside.replace(python)


def rows_of(sheet, symbol):
    values = FileHost(CGEMINI).snapshot().sheets[sheet].values
    return [row for (row, column), value in values.items() if column == 1 and value == symbol]


def test_solve_reproduces_the_papers_run_and_undo_takes_it_back(calc):
    book = calc.open(CGEMINI)
    book.cell(f"ParSimu!D{rows_of('ParSimu', 'OPTV')[0]}").Value = 2231
    for row in rows_of("ParSimu", "PWM"):
        prices = book.range(f"ParSimu!D{row}:H{row}")
        prices.DataArray = (tuple(v * 1.02 if v != "" else v for v in prices.DataArray[0]),)
    before = book.range("VarSimu!A1:H300").DataArray
    assert book.cell("Acta!J1").Value > 1

    with calc.outcome() as note:
        book.click("Solve")
    assert note["ok"] and note["message"].startswith("Solved 307 equations")
    assert book.cell("Acta!J1").Value < 1e-15
    (row,) = rows_of("VarSimu", "X")
    with PUBLISHED.open() as table:
        printed = [line for line in csv.DictReader(table) if line["symbol"] == "X"]
    for found, line in zip(book.range(f"VarSimu!D{row}:H{row}").DataArray[0], printed, strict=True):
        assert found == pytest.approx(float(line["value"]), abs=10 ** -int(line["decimals"]))
    assert book.shows_message_bar()

    with calc.outcome():
        book.click("Undo")
    assert book.range("VarSimu!A1:H300").DataArray == before


def test_a_cell_still_being_typed_counts_and_calcs_own_undo_works(calc, tmp_path):
    book = calc.open(write_book(tmp_path / "R&D's $(model).xlsx", *ROOT))
    book.select("S!C1")
    book.focus()
    calc.xdotool("type", "81")
    with calc.outcome():
        book.click("Solve")
    assert book.cell("S!A1").Value == pytest.approx(9)
    assert book.shows_message_bar()
    book.uno.UndoManager.undo()
    assert book.range("S!A1:C1").DataArray == ((1, -80, 81),)
    wait_for(lambda: not book.shows_message_bar(), "the outdated message to go")


def test_questions_and_bad_news_come_as_dialogs(calc, tmp_path):
    book = calc.open(write_book(tmp_path / "book.xlsx", *ROOT))
    with calc.outcome() as note:
        book.click("Undo")
    assert "nothing to undo" in note["message"]
    calc.answer("Return")

    book.select("S!C1")
    with calc.outcome() as note:
        book.click("Mark as variables")
        calc.answer("Escape")
    assert note["message"] == "Cancelled."
    with calc.outcome():
        book.click("Mark as variables")
        calc.answer("Down", "Return")
    assert book.uno.NamedRanges.getByName("Variables_2").Content == "$S.$C$1"


@pytest.mark.parametrize("stand_in", [None, "#!/bin/sh\necho broken >&2; exit 3"])
def test_a_python_that_is_gone_or_dies_ends_in_a_message(calc, tmp_path, stand_in):
    book = calc.open(write_book(tmp_path / "book.xlsx", *ROOT))
    with python_replaced(calc, stand_in):
        book.click("Solve")
        calc.answer("Return")
    with calc.outcome():
        book.click("Solve")
    assert book.cell("S!A1").Value == pytest.approx(2)


def test_a_second_click_stops_the_work(calc, tmp_path):
    book = calc.open(write_book(tmp_path / "book.xlsx", *ROOT))
    stopped = tmp_path / "stopped"
    endless = f"""#!/bin/sh
        while echo '["window", "status", ["Working"]]' && read reply; do
            case $reply in *cancelled*) break;; esac; sleep 0.1
        done
        echo '["window", "tell", [null, true]]'; read reply; touch {stopped}"""
    with python_replaced(calc, endless):
        book.click("Solve")
        book.click("Check")
        calc.answer("alt+y")
        wait_for(stopped.exists, "the work to stop")


def test_a_click_and_status_put_condas_libraries_on_the_path(tmp_path):
    python, seen = tmp_path / "conda/python", tmp_path / "path"
    (libraries := python.with_name("Library") / "bin").mkdir(parents=True)
    python.write_text(f'#!/bin/sh\necho "$PATH" > {seen}.part; mv {seen}.part {seen}')
    python.chmod(0o755)
    python_link(str(python), "xladdin.calc.entry", "install")
    assert seen.read_text().startswith(f"{libraries}:")
    seen.unlink()
    (extension := tmp_path / "cgesheet.oxt").write_bytes(build_extension(str(python)))
    with running_office(tmp_path / "home", screen=(1280, 720), extension=extension) as office:
        office.open(write_book(tmp_path / "book.xlsx", *ROOT)).dispatch("solve")
        wait_for(seen.exists, "the click")
        office.answer("Return")
    assert seen.read_text().startswith(f"{libraries}:")


def test_an_extension_from_another_version_is_told_so():
    command = [sys.executable, "-m", "xladdin.calc.entry", "0.0", "solve"]
    run = subprocess.run(command, input='{"result": null}\n', capture_output=True, text=True)
    assert "addin install --libreoffice" in json.loads(run.stdout)[2][0]


def test_status_follows_install_and_remove(tmp_path):
    environment = private_environment(tmp_path)

    def run(verb):
        done = cgesheet(environment, "addin", verb, "--libreoffice")
        return done.returncode, done.stdout

    assert run("install")[0] == 0
    status, report = run("status")
    assert status == 0 and f"Python: {tmp_path}/Ann's R&D é/bin/python" in report
    assert run("remove")[0] == 0
    status, report = run("status")
    assert status == 1 and "Extension: not installed" in report
    assert not list(tmp_path.rglob("cgesheet*.pth"))


def test_the_extension_needs_only_python_3_8_and_its_standard_library():
    allowed = {*sys.stdlib_module_names, "uno", "unohelper", "com", "cgesheet_calc"}
    for source in sources().values():
        for node in ast.walk(ast.parse(source, feature_version=(3, 8))):
            if isinstance(node, ast.Import):
                assert {alias.name.split(".")[0] for alias in node.names} <= allowed
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] in allowed
