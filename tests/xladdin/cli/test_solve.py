"""`solve` and `check` as a person and a program see them."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from tests.support.books import rows, write_book
from xladdin.cli.main import main

ROOT = Path(__file__).parents[3]
NAMES = {"Variables": "S!$B$1:$B$2", "Residuals": "S!$B$3:$B$4"}


@pytest.fixture
def cgemini(tmp_path):
    return Path(shutil.copy(ROOT / "workbook" / "CGEMini.xlsx", tmp_path / "it's a & b.xlsx"))


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.setenv("CGESHEET_DEBUG", "1")

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def test_solve_prints_size_time_and_headlines(run, cgemini):
    status, out, _ = run("solve", cgemini, "--set", "PWM*=1.02")
    assert status == 0
    assert "Solved 307 equations" in out and " s)." in out
    (investment,) = [line for line in out.splitlines() if line.startswith("GINV")]
    assert investment.split()[-3:] == ["4,469.62", "4,396.59", "-1.63%"]
    assert run("check", cgemini)[0] == 0


def test_json_is_alone_on_standard_output(run, cgemini):
    before = cgemini.read_bytes()
    arguments = "--set", "PWM*=1.02", "--show", "TAXWP", "--show", "TG", "--dry-run", "--json"
    status, out, err = run("solve", cgemini, *arguments)
    result = json.loads(out)
    assert (status, result["converged"], result["unknowns"]) == (0, True, 307)
    assert len(result["values"]) == 309 and result["max_residual"] < 1e-12
    assert result["values"]["X[RAWMAT]"] == pytest.approx(5720.11986104, rel=1e-9)
    assert "Solved" in err and cgemini.read_bytes() == before


def test_check_names_the_failing_equations(run, tmp_path):
    cells = rows(["x", 1], ["y", 1], ["small", "=B1-1.1"], ["large", "=B2-5"])
    book = write_book(tmp_path / "a.xlsx", {"S": cells}, NAMES)
    status, out, _ = run("check", book)
    assert status == 1 and out.index("large (S!B4)") < out.index("small (S!B3)")
    failing = json.loads(run("check", book, "--json")[1])["failing"]
    assert [each["address"] for each in failing] == ["S!B4", "S!B3"]


@pytest.mark.parametrize(
    ("cells", "names", "status", "words"),
    [
        (["=B1-B5", "=B2-1", "oops"], NAMES, 2, ["S!B5", "oops"]),
        (["=B1-B5", "=B2-1", "=1/0"], NAMES, 2, ["S!B5", "#DIV/0!"]),
        (["=B1-B2", None, None], NAMES, 2, ["2 unknowns", "1 equation"]),
        (["=B1-1", "=B2-1", None], {}, 2, ["Variables", "Residuals"]),
        (["=B1^2+1", "=B2-1", None], NAMES, 1, ["No solution"]),
        (["=B1-B2", "=2*B1-2*B2", None], NAMES, 1, ["No solution"]),
    ],
)
def test_a_failure_leaves_the_file_as_it_was(run, tmp_path, cells, names, status, words):
    table = rows(["x", 1], ["y", 2], *([None, cell] for cell in cells))
    book = write_book(tmp_path / "a.xlsx", {"S": table}, names)
    before = book.read_bytes()
    result, out, err = run("solve", book)
    assert result == status and not out
    assert all(word in err for word in words), err
    assert book.read_bytes() == before and list(tmp_path.iterdir()) == [book]


def test_a_failure_is_json_too(run, cgemini):
    status, out, _ = run("solve", cgemini, "--set", "OPTV=2012", "--json")
    assert status == 1 and json.loads(out)["converged"] is False


@pytest.mark.parametrize("content", [None, b"", b"x,y\n1,2", b"PK\x03\x04 broken"])
def test_a_bad_file_is_named(run, tmp_path, content):
    book = tmp_path / "bad.xlsx"
    if content is not None:
        book.write_bytes(content)
    status, _, err = run("solve", book)
    assert status == 2 and "bad.xlsx" in err


def test_charts_shapes_and_comments_survive_byte_for_byte(run, tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet, chart = book.add_worksheet("S"), book.add_chart({"type": "bar"})
        sheet.write_column("B1", [1, 1, "=B1-2", "=B2-3"])
        sheet.write_comment("B1", "a start")
        sheet.insert_textbox("D1", "a shape")
        chart.add_series({"values": "=S!$B$1:$B$2"})
        sheet.insert_chart("D9", chart)
        for name, cells in NAMES.items():
            book.define_name(name, "=" + cells)
    assert run("solve", path, "-o", tmp_path / "b.xlsx")[0] == 0
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx") as new:
        assert old.namelist() == new.namelist()
        changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet1.xml"]


def test_labels_that_the_terminal_cannot_show_do_not_stop_it(tmp_path):
    cells = rows(["hő", 1], ["y", 1], [None, "=B1-2"], [None, "=B2-3"])
    book = write_book(tmp_path / "a.xlsx", {"S": cells}, NAMES)
    command = [Path(sys.executable).with_name("cgesheet"), "solve", book]
    assert b"h\\u0151" in subprocess.check_output(command, env={"PYTHONIOENCODING": "ascii"})


def test_a_small_solve_loads_no_heavy_library(cgemini):
    script = (
        "import sys; from xladdin.cli.main import main; assert main(sys.argv[1:]) == 0;"
        "print(sorted({'scipy', 'pandas', 'xlwings', 'formulas', 'xlsxwriter'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, "solve", cgemini, "--set", "PWM*=1.02"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).endswith("[]\n")
