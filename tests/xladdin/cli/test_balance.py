import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import pysolver
from harness.libreoffice import recalculate
from pysolver.balancing.methods import METHODS
from tests.support.books import rows, write_book
from tests.support.ooxml import findings
from xladdin.cli.main import main

EXAMPLES = Path(__file__).parents[3] / "examples" / "balancing"
TABLE = ",a,b,Target\nx,1,2,6\ny,3,4,4\nTarget,5,5,\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(TABLE)


def balance(line):
    return main(["balance", *line.split()])


def test_a_csv_result_has_the_same_labels_and_replaces_nothing_unasked(capsys):
    assert balance("t.csv") == 0
    result = pd.read_csv("t_balanced.csv", index_col=0)
    assert (list(result.index), list(result.columns)) == (
        ["x", "y", "Target"],
        ["a", "b", "Target"],
    )
    assert result.loc["x", "a"] == pytest.approx(2.7577, abs=5e-5)
    assert "ras, chosen because" in capsys.readouterr().out
    assert balance("t.csv") == balance("t.csv -o t.csv") == 2
    assert "--force" in capsys.readouterr().err
    assert Path("t.csv").read_text() == TABLE
    assert balance("t.csv --force --method insd") == 0
    assert pd.read_csv("t_balanced.csv").loc[0, "a"] == pytest.approx(2.36)


def test_a_messy_file_gives_the_clean_result(capsys):
    text = (
        "Tábla\n\n;TARGET;a;b;Összesen\nGoods\nx;6;1,0;2;3\ny;4;3;4;7\nTotal;;4;6;10\ntarget;;5;5\n"
    )
    Path("messy.csv").write_bytes(text.encode("utf-16"))
    assert balance("t.csv") == balance("messy.csv") == 0
    assert Path("messy_balanced.csv").read_text() == Path("t_balanced.csv").read_text()
    assert "Left out as totals: row Total, column Összesen" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        (TABLE.replace("1,2,6", "0,0,6"), "", 1, "Row x has only zero"),
        (TABLE.replace("1,2,6", "1,0,6"), "", 1, "row x must add up to 6"),
        (TABLE.replace("5,5", "5,6"), "", 2, "a gap of 1"),
        (TABLE.replace("2,6", "2,"), "", 2, "no target for row x"),
        (TABLE.replace("3,4", "-3,4"), "--method ras", 2, "line 3, column B"),
        (TABLE.replace("Target", "Total"), "", 2, "labelled Target"),
        (TABLE, "--fix x=1", 2, "ROW,COLUMN=VALUE"),
        (TABLE, "--epsilon 1", 2, "only with --procedure two-matrix"),
        (TABLE, "--tolerance nan", 2, "above 0"),
    ],
)
def test_a_failure_writes_nothing(capsys, text, options, status, message):
    Path("t.csv").write_text(text)
    assert balance(f"t.csv -o out.csv {options}") == status
    assert message in capsys.readouterr().err
    assert not Path("out.csv").exists()


def test_json_with_a_fixed_cell(capsys):
    assert balance("t.csv --fix X,a=2 --json --dry-run") == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["values"] == [pytest.approx([2, 4]), pytest.approx([3, 1])]
    assert not Path("t_balanced.csv").exists()


def test_fixed_cells_and_constraints_from_files():
    options = "--fixed consumption_fixed.csv --constraints consumption_constraints.csv"
    assert balance(f"consumption.csv {options}") == 0
    cells = pd.read_csv("consumption_balanced.csv", index_col=0)
    assert cells.loc["product_taxes", "alcohol"] == 270000
    assert cells.loc["trade", ["meat_eggs", "dairy_oils"]].sum() == pytest.approx(220000)
    assert cells.loc["hotels_catering", "alcohol"] == pytest.approx(395560 / 5)


def test_a_workbook_gains_a_sheet_whose_checks_are_live():
    cells = rows([None, "a", "b", "Target"], ["x", 1, 2, 6], ["y", 3, 4, 4], ["Target", 5, 5])
    book = openpyxl.load_workbook(write_book("t.xlsx", {"Balanced": cells}))
    book.active["A2"] = "=1+1"
    book.active["A2"].data_type = "s"
    book.save("t.xlsx")
    assert balance("t.xlsx") == balance("sam.csv --sam -o sam.xlsx") == 0
    assert findings("sam.xlsx") == []
    book = openpyxl.load_workbook("t.xlsx")
    assert book["Balanced"]["B2"].value == 1
    sheet = book["Balanced 2"]
    assert (sheet["A5"].value, sheet["A5"].data_type) == ("=1+1", "s")
    assert "colorScale" in {
        rule.type for area in sheet.conditional_formatting for rule in area.rules
    }
    sheet["B5"].value += 0.5
    book.save("edited.xlsx")
    verdicts = [
        [cell.value for cell in openpyxl.load_workbook(path, data_only=True).worksheets[-1][2][1:3]]
        for path in recalculate(["t.xlsx", "sam.xlsx", "edited.xlsx"], Path("fresh").resolve())
    ]
    fine = [pytest.approx(0, abs=1e-9), "Balanced"]
    assert verdicts == [fine, fine, [pytest.approx(0.5), "Not balanced"]]


def test_a_second_run_does_not_take_the_first_result_for_the_table():
    cells = rows([None, "a", "b", "Target"], ["x", 1, 2, 6], ["y", 3, 4, 4], ["Target", 5, 5])
    write_book("t.xlsx", {"Data": cells})
    assert balance("t.xlsx") == balance("t.xlsx --method insd") == 0
    assert openpyxl.load_workbook("t.xlsx")["Balanced 2"]["B5"].value == pytest.approx(2.36)


@pytest.mark.parametrize(
    ("name", "procedure", "result"),
    [
        ("two_matrix", "two-matrix", "Total"),
        ("update", "update", "Import matrix"),
        ("investment", "transformation", "Shares"),
    ],
)
def test_a_procedure_reads_a_folder_or_a_workbook_alike(name, procedure, result):
    with pd.ExcelWriter("book.xlsx") as book:
        for path in Path(name).iterdir():
            pd.read_csv(path).to_excel(book, sheet_name=path.stem.title(), index=False)
    for source in (name, "book.xlsx", f"{name} -o out"):
        assert balance(f"{source} --procedure {procedure}") == 0
    expected = pd.read_csv(f"out/{result.lower().replace(' ', '_')}_result.csv").iloc[0, 1]
    for path in (f"{name}_balanced.xlsx", "book.xlsx"):
        sheet = openpyxl.load_workbook(path, data_only=True)[f"{result} result"]
        assert (sheet["B5"].value, sheet["C2"].value) == (pytest.approx(expected), "Balanced")


def test_the_help_lists_every_method(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    with pytest.raises(SystemExit):
        balance("--help")
    assert set(METHODS) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--constraints", "constraint,row,column,wieght,equals\nk,x,a,2,5", "mean 'weight'"),
        ("--constraints", "constraint,row,column,lower,at most\nk,x,a,1,2", "under 'at most'"),
        ("--fixed", "row,column,known\nx,a,2", "under 'known'"),
    ],
)
def test_a_list_loses_no_column_to_a_wrong_heading(capsys, option, text, message):
    Path("list.csv").write_text(text)
    assert balance(f"t.csv {option} list.csv") == 2
    assert message in capsys.readouterr().err


def test_a_cell_fixed_by_name_overrides_its_fixed_row(capsys):
    Path("t.csv").write_text(",a,b,Target\nx,1,2,\ny,3,4,\nTarget,5,5,\n")
    assert balance("t.csv --fix x,a=2 --fix x,* --json --dry-run") == 0
    assert json.loads(capsys.readouterr().out)["values"][0] == [2, 2]


@pytest.mark.parametrize("corner", ["25", ""])
def test_a_total_under_an_unknown_label_is_left_out_of_a_sam(capsys, corner):
    Path("t.csv").write_text(f",a,b,c,All\na,0,2,3,5\nb,3,0,7,10\nc,4,6,0,10\nAll,7,8,10,{corner}")
    assert balance("t.csv --sam --dry-run") == 0
    said = capsys.readouterr().out
    assert "Left out as totals: row and column All" in said
    table = pd.read_csv("t.csv", index_col=0).fillna(0)
    warnings = pysolver.balance(
        table, row_targets=table.sum(axis=1), column_targets=table.sum()
    ).warnings
    assert [each.split()[3:5] for each in warnings] == [["row", "All"], ["column", "All"]]


def test_a_data_frame_loses_its_totals_as_a_file_does():
    clean = pd.read_csv("sam.csv", index_col=0).fillna(0)
    totalled = clean.assign(Total=clean.sum(axis=1))
    totalled.loc["Total"] = totalled.sum()
    result = pysolver.balance(totalled, sam=True)
    assert result.to_frame().equals(pysolver.balance(clean, sam=True).to_frame())
    assert "Left out as totals: row Total, column Total." in result.notes


def test_a_folder_needs_a_procedure(capsys):
    assert balance("update") == 2
    assert "--procedure" in capsys.readouterr().err
